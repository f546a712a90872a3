"""From an Intensity to a Solution: a background, and a small harmonic part found step by step."""

from isodyne.solvers.choice import solve
from isodyne.solvers.neumann.adaptive import Adaptive, rotated_icosahedron
from isodyne.solvers.neumann.paper import ring_moments
from isodyne.solvers.series import series_terms
from isodyne.solvers.solution import Order, Solution
from isodyne.solvers.summation import DEFAULT_ORDER
from isodyne.solvers.uncertainty import GlobalUncertainty

__all__ = [
    "DEFAULT_ORDER",
    "Adaptive",
    "GlobalUncertainty",
    "Order",
    "Solution",
    "ring_moments",
    "rotated_icosahedron",
    "series_terms",
    "solve",
]
