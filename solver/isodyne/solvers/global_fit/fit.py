"""Fit one Field to a survey: how to weight and damp, and what to warn of."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.geometry import harmonics as sh
from isodyne.geometry.blas import one_blas_thread
from isodyne.measurements import Coverage, DipEquator, Survey
from isodyne.progress import Progress
from isodyne.solvers.global_fit.descent import Descent
from isodyne.solvers.global_fit.linearised import LinearSurvey
from isodyne.solvers.global_fit.magnetic import is_best_fit, magnetic_start
from isodyne.solvers.global_fit.outliers import robust_weights
from isodyne.solvers.global_fit.problem import Problem
from isodyne.solvers.solution import Solution
from isodyne.solvers.uncertainty import GlobalUncertainty, uncertainty_warnings

_LEAST_DAMPING = 1e-4  # at the highest degree, against 1 for the data
_MAX_ROUNDS = 12
_ROUNDING = 1e-11  # of the field's strength: no residual this small is an outlier
_HARMLESS = 1e-4  # likewise: outliers this small do not hold up a descent
_BACKUS_EFFECT = (
    "Intensity alone leaves a magnetic field ill-determined near the dip equator (the Backus effect): a small "
    "misfit does not mean a right direction. Give the dip equator to remove it."
)


class _Outcome(NamedTuple):
    converged: bool
    weights: Array  # of each row, in the last descent
    damping: Array
    is_outlier: Array
    noise: float  # the RMS residual without the outliers


@one_blas_thread()
def fit(survey: Survey, asked: int | None, equator: DipEquator | None, progress: Progress) -> tuple[Solution, bool]:
    """The solution, and whether a field of gravity points inward at every station."""
    progress("Looking at the coverage")
    coverage = Coverage(survey)
    degree = coverage.choose_degree(survey, asked)
    unsupported = coverage.unsupported_share(degree)
    problem = Problem(survey, equator, max(1 - unsupported, 1e-5))
    stations, is_gravity = problem.stations, survey.physics.has_monopole
    start = None if is_gravity else magnetic_start(problem, coverage, degree, progress)
    expected = problem.simple.harmonics if start is None else sh.resized(start.harmonics, 1)
    descent = problem.descent(degree, expected, progress)
    signal = sphere.rms(descent.residual())
    trust = np.ones(problem.points.size)
    if start is not None:
        trust[:stations] = start.trust
        descent.start_in_valley(problem.unknowns(start.harmonics, degree))
    outcome = _reweighted(problem, descent, coverage, degree, signal, trust)
    converged = outcome.converged
    if start is not None:
        residual = descent.residual()[:stations] * ~outcome.is_outlier
        converged = is_best_fit(problem, coverage, degree, residual, start.is_trusted and converged)

    field = replace(
        problem.simple,
        harmonics=sh.from_vector(descent.unknowns * problem.scale(degree)),
        surface=survey.surface,
        rotation=survey.rotation,
        epoch=survey.epoch,
        tide_system=survey.tide_system,
    )
    uncertainty = GlobalUncertainty(field, _linearised(problem, descent, outcome, degree))
    if converged and not (survey.is_exact and outcome.noise < _ROUNDING):
        field = replace(field, uncertainty=uncertainty)
    spare = max(stations - len(descent.unknowns) * problem.covered, 1)
    misfit = outcome.noise * field.strength * math.sqrt(stations / spare)

    lacks_equator = survey.physics.has_dip_equator and equator is None
    remedy = "Give the dip equator, or try" if lacks_equator else "Try"
    outliers = int(outcome.is_outlier.sum())
    possible = [
        (
            not converged and not outcome.converged,
            f"The fit did not converge in {descent.steps} steps. {remedy} a lower degree.",
        ),
        (
            not converged and outcome.converged,
            "The fit may have ended in a false minimum: what it leaves is not noise, and another field may fit "
            f"better. {remedy} a higher degree.",
        ),
        (
            unsupported > 0,
            f"The stations do not support degree {degree} on {_percent(unsupported)} of the sphere. The solution "
            "is damped, and says nothing reliable there; its long wavelengths suffer everywhere.",
        ),
        (outliers > 0, f"{outliers:,} of {stations:,} stations were down-weighted as outliers."),
        (
            outcome.noise > 0.05,
            f"The fit misses the data by {outcome.noise:.0%} of the field's strength. Check the positions and the "
            "degree.",
        ),
        (lacks_equator, _BACKUS_EFFECT),
    ]
    warnings = tuple(message for applies, message in possible if applies)
    if is_gravity and converged and not unsupported:
        warnings += uncertainty_warnings(field, uncertainty, misfit, stations)
    solution = Solution(
        survey,
        (field,),
        "converged",
        degree,
        converged=converged,
        warnings=warnings,
        steps=descent.steps,
        is_outlier=outcome.is_outlier,
        coverage=coverage,
        noise=float(np.median(survey.uncertainty)) if np.ndim(survey.uncertainty) else misfit,
    )
    if is_gravity:
        return solution, bool((descent.vectors[0] < -0.01 * sphere.length(descent.vectors)).all())
    return (solution.flipped() if field.harmonics[0, 1].real > 0 else solution), True


def _reweighted(
    problem: Problem, descent: Descent, coverage: Coverage, degree: int, signal: float, trust: Array
) -> _Outcome:
    """Descend until the weights of the outliers and the damping in gaps suit the residual that they lead to."""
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
        revised = robust_weights(residual / relative, _ROUNDING, coverage if redundant else None)
        noise = sphere.rms(residual * np.sqrt(revised))
        wanted = _damping(noise, signal, degree, stations / problem.covered) if has_gaps else 0.0
        if _settled(residual, trust[:stations], revised) and strength / 2 <= wanted <= strength * 2:
            break
        may_be_outliers = attempt < 2 and sphere.rms(residual) > max(2 * noise, _HARMLESS)
        if not converged and not may_be_outliers:
            break
        trust[:stations], strength = revised, wanted
    return _Outcome(converged, weights, damping, trust[:stations] < 0.5, noise)


def _linearised(problem: Problem, descent: Descent, outcome: _Outcome, degree: int) -> partial[LinearSurvey]:
    survey, rows, scale, stated = problem.survey, descent.rows(), problem.scale(degree), None
    if survey.is_exact:
        stated = np.zeros(problem.stations)
    elif np.ndim(survey.uncertainty):
        stated = np.asarray(survey.uncertainty) / problem.simple.strength
    return partial(
        LinearSurvey,
        problem.points,
        problem.stations,
        degree,
        outcome.weights,
        descent.residual(),
        (descent.unknowns - descent.expected) * scale,
        along=None if survey.physics.has_monopole else rows,
        stated=stated,
        covered=problem.covered,
        rows=rows,
        scale=scale,
        damping=outcome.damping,
    )


def _damping(noise: float, signal: float, degree: int, global_stations: float) -> float:
    """The variance that noise gives a harmonic of the highest degree, over the one Kaula's rule expects."""
    expected = max(signal, 1e-15) ** 2 / (2 * math.log(degree + 2) * (degree + 1) ** 2)
    return float(np.clip(noise**2 / global_stations / expected, _LEAST_DAMPING, 1))


def _settled(residual: Array, trust: Array, revised: Array) -> bool:
    """Whether new weights would change the stations' pull on the fit by much less than the noise does."""
    return bool(np.linalg.norm((trust - revised) * residual) <= 0.05 * np.linalg.norm(revised * residual))


def _percent(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"
