"""Fit one Field to a survey of the whole sphere, or of as much of it as has stations."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from isodyne.fields import Field
from isodyne.geometry import harmonics as sh
from isodyne.geometry import sphere
from isodyne.geometry.blas import one_blas_thread
from isodyne.measurements import Coverage, DipEquator, Survey
from isodyne.progress import Progress
from isodyne.solvers.global_fit.descent import Descent
from isodyne.solvers.global_fit.linearised import LinearSurvey
from isodyne.solvers.global_fit.magnetic import is_best_fit, magnetic_start
from isodyne.solvers.global_fit.problem import Problem
from isodyne.solvers.global_fit.reweighting import ROUNDING, Outcome, reweighted
from isodyne.solvers.global_fit.warnings import fit_warnings
from isodyne.solvers.solution import Solution
from isodyne.solvers.uncertainty import GlobalUncertainty, uncertainty_warnings


@one_blas_thread()
def fit(survey: Survey, asked: int | None, equator: DipEquator | None, progress: Progress) -> tuple[Solution, bool]:
    """The solution, and whether a field of gravity points inward at every station."""
    progress("Looking at the coverage")
    coverage, is_gravity = Coverage(survey), survey.physics.has_monopole
    degree = coverage.choose_degree(survey, asked)
    problem = Problem(survey, equator, max(1 - coverage.unsupported_share(degree), 1e-5))
    descent, outcome, converged = (_gravity if is_gravity else _magnetic)(problem, coverage, degree, progress)

    field = _field(problem, descent, degree)
    uncertainty = GlobalUncertainty(field, _linearised(problem, descent, outcome, degree))
    if converged and not (survey.is_exact and outcome.noise < ROUNDING):
        field = replace(field, uncertainty=uncertainty)
    spare = max(problem.stations - len(descent.unknowns) * problem.covered, 1)
    misfit = outcome.noise * field.strength * math.sqrt(problem.stations / spare)
    warnings = fit_warnings(problem, outcome, degree, converged)
    if is_gravity and converged and problem.covered == 1:
        warnings += uncertainty_warnings(field, uncertainty, misfit, problem.stations)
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


def _gravity(problem: Problem, coverage: Coverage, degree: int, progress: Progress) -> tuple[Descent, Outcome, bool]:
    descent = problem.descent(degree, problem.simple.harmonics, progress)
    signal, trust = sphere.rms(descent.residual()), np.ones(problem.stations)
    outcome = reweighted(problem, descent, coverage, degree, signal, trust)
    return descent, outcome, outcome.converged


def _magnetic(problem: Problem, coverage: Coverage, degree: int, progress: Progress) -> tuple[Descent, Outcome, bool]:
    start = magnetic_start(problem, coverage, degree, progress)
    descent = problem.descent(degree, sh.resized(start.harmonics, 1), progress)
    signal, trust = sphere.rms(descent.residual()), np.ones(problem.points.size)
    trust[: problem.stations] = start.trust
    descent.start_in_valley(problem.unknowns(start.harmonics, degree))
    outcome = reweighted(problem, descent, coverage, degree, signal, trust)
    residual = descent.residual()[: problem.stations] * ~outcome.is_outlier
    return descent, outcome, is_best_fit(problem, coverage, degree, residual, start.is_trusted and outcome.converged)


def _field(problem: Problem, descent: Descent, degree: int) -> Field:
    survey = problem.survey
    return replace(
        problem.simple,
        harmonics=sh.from_vector(descent.unknowns * problem.scale(degree)),
        surface=survey.surface,
        rotation=survey.rotation,
        epoch=survey.epoch,
        tide_system=survey.tide_system,
    )


def _linearised(problem: Problem, descent: Descent, outcome: Outcome, degree: int) -> partial[LinearSurvey]:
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
