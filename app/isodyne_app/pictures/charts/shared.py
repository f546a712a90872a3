"""What several charts share: the errors, their unit, and the method laid over the one shown."""

from dataclasses import replace

import numpy as np

from isodyne.fields import Field
from isodyne.geometry import Array, Directions, Points
from isodyne.results import potential_error_at
from isodyne.solvers import Solution
from isodyne_app.pictures.charts.chart import BLUE, ORANGE, VERMILION
from isodyne_app.session import ORDERS_AHEAD, Result
from isodyne_app.settings import View


def potential_unit(result: Result) -> str:
    unit = result.solution.field.units.potential
    return f" ({unit})" if unit else ""


def error_sizes(solution: Solution, reference: Field | None, nodes: Directions, radius: float) -> Array:
    """|v − vₖ| at the nodes."""
    assert reference is not None
    return np.abs(potential_error_at(Points(nodes, radius), solution, reference))


def other_method(view: View) -> tuple[str, View, str]:
    """The method to lay over the one shown, with its label and colour."""
    if view.method == "paper":
        return "accurate", replace(view, method="spectral", mesh=view.mesh or "icosahedron"), BLUE
    order = view.order if isinstance(view.order, int) else None
    other = replace(view, method="paper", mesh="icosahedron", order=order and min(order, ORDERS_AHEAD["paper"]))
    return "paper's rule, 12 nodes", other, VERMILION


def overlay_colour(view: View) -> str:
    """For the other method among curves by order, which have taken blue."""
    return ORANGE if view.method == "paper" else VERMILION
