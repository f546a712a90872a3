"""The weights of outliers and the damping in gaps, which both depend on the residual that they lead to."""

import math
from typing import NamedTuple

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.geometry import harmonics as sh
from isodyne.measurements import Coverage
from isodyne.solvers.global_fit.descent import Descent
from isodyne.solvers.global_fit.outliers import robust_weights
from isodyne.solvers.global_fit.problem import Problem

_LEAST_DAMPING = 1e-4  # at the highest degree, against 1 for the data
_MAX_ROUNDS = 12
ROUNDING = 1e-11  # of the field's strength: no residual this small is an outlier
_HARMLESS = 1e-4  # likewise: outliers this small do not hold up a descent


class Outcome(NamedTuple):
    converged: bool
    steps: int
    weights: Array  # of each row, in the last descent
    damping: Array
    is_outlier: Array
    noise: float  # the RMS residual without the outliers


def reweighted(
    problem: Problem, descent: Descent, coverage: Coverage, degree: int, signal: float, trust: Array
) -> Outcome:
    """Descend until both settle. `signal` is the RMS misfit of the field that damping pulls towards."""
    survey, stations, each = problem.survey, problem.stations, sh.vector_degrees(degree)
    has_gaps = problem.covered < 1
    relative = survey.uncertainty / np.median(survey.uncertainty)
    # With little redundancy one outlier drags its neighbours along, so they are no yardstick.
    redundant = survey.grid_degree or stations > 4 * len(each) * problem.covered
    strength = 1e-2 if has_gaps else 0.0
    for attempt in range(_MAX_ROUNDS):
        # Kaula's rule: the intensity's harmonics fall as 1/l, so their prior weight grows as l².
        weights, damping = problem.weights * trust, strength * ((each + 1) / (degree + 1)) ** 2
        converged = descent.run(weights, damping, tolerance=1e-3 if has_gaps else 1e-6)
        residual = descent.residual()[:stations]
        revised = robust_weights(residual / relative, ROUNDING, coverage if redundant else None)
        noise = sphere.rms(residual * np.sqrt(revised))
        wanted = _damping(noise, signal, degree, stations / problem.covered) if has_gaps else 0.0
        if _settled(residual, trust[:stations], revised) and strength / 2 <= wanted <= strength * 2:
            break
        may_be_outliers = attempt < 2 and sphere.rms(residual) > max(2 * noise, _HARMLESS)
        if not converged and not may_be_outliers:
            break
        trust[:stations], strength = revised, wanted
    return Outcome(converged, descent.steps, weights, damping, trust[:stations] < 0.5, noise)


def _damping(noise: float, signal: float, degree: int, global_stations: float) -> float:
    """The variance that noise gives a harmonic of the highest degree, over the one Kaula's rule expects."""
    expected = max(signal, 1e-15) ** 2 / (2 * math.log(degree + 2) * (degree + 1) ** 2)
    return float(np.clip(noise**2 / global_stations / expected, _LEAST_DAMPING, 1))


def _settled(residual: Array, trust: Array, revised: Array) -> bool:
    """Whether new weights would change the stations' pull on the fit by much less than the noise does."""
    return bool(np.linalg.norm((trust - revised) * residual) <= 0.05 * np.linalg.norm(revised * residual))
