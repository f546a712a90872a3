"""Where a magnetic fit starts, and whether to believe where it ends.

A residual that is noise shows that no other field fits better. Any other residual may come from the degrees above
the fit or from a false minimum, and is believed only if descents from several starts end alike.
"""

import math
from typing import NamedTuple

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.geometry import harmonics as sh
from isodyne.measurements import Coverage
from isodyne.progress import Progress
from isodyne.solvers.global_fit.design import Dense
from isodyne.solvers.global_fit.outliers import robust_weights
from isodyne.solvers.global_fit.problem import EQUATOR_SHARE, Problem
from isodyne.solvers.global_fit.search import LEAST_OUTLIER, search
from isodyne.solvers.global_fit.whiteness import EXACT, is_noise

_SEARCH_DEGREE = 8
_RESTART_DEGREE = 13
_RESTARTS = (8, 1, 3, 2, 5, 4, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1)  # the degree at which each cuts the search's field
_AGREEING = 4  # restarts that must end at the best misfit: the first ones, or more than that many of all
_ALIKE = 1.003  # two descents that end in one minimum differ by less
_SHAKE = 0.05  # of the field's strength, added to a restart that has been tried
_GAP_DAMPING = 1e-4
_LEAST_STATIONS = 300
_STATIONS_PER_UNKNOWN = 4
_SMALL_REST = 0.05  # of the field's strength: what a start leaves is then too weak to reverse a patch
_SPIKE = 0.3  # in the logarithm of the intensity


class Start(NamedTuple):
    harmonics: Array
    trust: Array  # the robust weight of each station
    is_trusted: bool  # no better minimum is to be expected elsewhere


class _Candidate(NamedTuple):
    harmonics: Array
    misfit: float  # RMS, of the field's strength
    leaves_noise: bool
    is_confirmed: bool = False


def magnetic_start(problem: Problem, coverage: Coverage, degree: int, progress: Progress) -> Start:
    """From a few of the stations, at a degree that rises in steps until only noise is left.

    That may pass the fit's own degree, since the best fit of too low a degree can be reversed in patches.
    """
    carried = max(1, math.isqrt(problem.stations // 2) - 1)
    low, top = min(degree, _SEARCH_DEGREE, carried), min(_SEARCH_DEGREE, carried)
    trust: Array = np.ones(problem.stations)
    best = _Sample(problem, coverage, low, trust).searched(progress)
    if low < top and not best.leaves_noise:
        finer = _Sample(problem, coverage, top, trust).searched(progress)
        best = finer if finer.misfit < best.misfit / 2 else best
    residual = 1 - sphere.length(problem.survey.points.gradient(best.harmonics)) / problem.measured
    trust = robust_weights(residual, LEAST_OUTLIER, coverage)
    if not best.leaves_noise:
        top = min(max(degree, sh.degree_of(best.harmonics)), _RESTART_DEGREE, carried)
        best = _Sample(problem, coverage, top, trust).restarted(best.harmonics, progress)
    return Start(best.harmonics, trust, best.leaves_noise or (best.is_confirmed and best.misfit < _SMALL_REST))


def is_best_fit(problem: Problem, coverage: Coverage, degree: int, residual: Array, is_trusted: bool) -> bool:
    """Whether no other field of this degree is likely to fit much better. A trusted fit need not leave noise."""
    survey = problem.survey
    if survey.is_exact and degree >= (survey.degree or math.inf) and problem.points.size == problem.stations:
        return sphere.rms(residual) < EXACT  # one fits them exactly
    return is_trusted or is_noise(residual, survey.points.directions, coverage, degree)


class _Sample:
    """The problem at one degree, on as few stations as that needs, evenly spread."""

    def __init__(self, whole: Problem, coverage: Coverage, degree: int, trust: Array) -> None:
        count = max(_LEAST_STATIONS, _STATIONS_PER_UNKNOWN * (degree + 1) ** 2)
        chosen = np.arange(0, whole.stations, whole.stations // count or 1)
        if whole.stations > 2 * count:
            nearest = np.unique(coverage.nearest(sphere.spiral(count), _SEARCH_DEGREE))
            even = nearest[nearest >= 0]
            chosen = even if len(even) > 0.8 * count else np.union1d(even, chosen)
        # The search's squares make much of a spike, so stations far from their neighbours' values are left out.
        level = np.log(whole.measured * whole.survey.points.radius**3)
        jump = level[chosen] - np.median(level[coverage.neighbours(chosen)], axis=1)
        is_kept = np.minimum(trust[chosen], robust_weights(jump, _SPIKE, None)) > 0.5
        self._problem, self._degree = whole.thinned(chosen[is_kept], _LEAST_STATIONS), degree
        self._coverage = Coverage(self._problem.survey)

    def searched(self, progress: Progress) -> _Candidate:
        problem, stations, scale = self._problem, self._problem.stations, self._problem.scale(self._degree)
        # As if all rows stood at one radius, in a field of unit strength.
        lowered = np.broadcast_to(problem.points.radius / problem.typical_radius, problem.points.size) ** 3
        design = Dense(problem.points, scale).matrix * lowered[:, None]
        measured = problem.measured * lowered[:stations]
        strength, extra = sphere.rms(measured), problem.points.size - stations
        # A misfit of F² is twice that of F.
        equator = design[0, stations:] * 2 * math.sqrt(EQUATOR_SHARE * stations / max(extra, 1))
        dipole = problem.unknowns(problem.simple.harmonics, self._degree) / strength
        found = search(
            design[:, :stations], equator, measured / strength, sh.vector_degrees(self._degree), dipole, progress
        )
        harmonics = sh.from_vector(found.unknowns * strength * scale)
        return _Candidate(harmonics, found.misfit, self._is_noise(found.residual))

    def restarted(self, harmonics: Array, progress: Progress) -> _Candidate:
        """The best of several descents, each from the low degrees of `harmonics`."""
        problem, degree, each = self._problem, self._degree, sh.vector_degrees(self._degree)
        descent = problem.descent(degree, sh.resized(harmonics, 1), progress)
        first, random = problem.unknowns(harmonics, degree), np.random.default_rng(0)
        damping = _GAP_DAMPING * (problem.covered < 1) * ((each + 1) / (degree + 1)) ** 2
        found: list[_Candidate] = []
        for index, cut in enumerate(_RESTARTS):
            shake = _SHAKE * np.linalg.norm(first) * (cut in _RESTARTS[:index]) * ((each > 0) & (each <= cut + 2))
            descent.start_in_valley(first * (each <= cut) + shake * random.standard_normal(len(each)))
            descent.run(problem.weights, damping, tolerance=1e-3)
            residual = descent.residual()[: problem.stations] / sphere.rms(problem.measured)
            ended = sh.from_vector(descent.unknowns * problem.scale(degree))
            found.append(_Candidate(ended, sphere.rms(residual), self._is_noise(residual)))
            best = min(found, key=lambda one: one.misfit)
            if best.leaves_noise:
                return best
            agreeing = sum(one.misfit < _ALIKE * best.misfit for one in found)
            if agreeing == len(found) == _AGREEING:
                return best._replace(is_confirmed=True)
        return best._replace(is_confirmed=agreeing > _AGREEING)

    def _is_noise(self, residual: Array) -> bool:
        return is_noise(residual, self._problem.survey.points.directions, self._coverage, self._degree)
