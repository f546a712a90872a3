"""The errors of a fit's harmonics, from solves of simulated noise and of simulated fields above its degree."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from isodyne.errors import MAX_DEGREE
from isodyne.geometry import Array, Points, sphere
from isodyne.geometry import harmonics as sh
from isodyne.geometry.blas import one_blas_thread
from isodyne.progress import Progress
from isodyne.solvers.uncertainty.linear import LinearFit
from isodyne.solvers.uncertainty.omitted import Evidence, Law, continued, split

_BAND_ENDS = (1.15, 1.4, 2, 3.5, 7)  # times the fit's degree
_MAX_SIMULATED_DEGREE = 720  # what lies above the simulated degrees looks like noise to the fit
JOINT_DEGREES = 3
_ROUGH = 0.02
_MODEL_SPREAD = 0.05  # of a band's power: no real field is stationary


class Errors(NamedTuple):
    modes: Array  # vectors of `harmonics.to_vector`, whose outer products add up to the covariance
    is_sampled: bool  # each mode is then one draw, over the square root of their number
    omitted: Array  # the spectrum above the modes' degree
    resolved: int  # the degree up to which that was looked for in the residual


class _Trial(NamedTuple):
    """What a unit variance at the stations does to the fit."""

    errors: Array  # (draws, unknowns)
    statistics: Array
    at_equator: float  # the mean square that it leaves on the dip equator


@one_blas_thread()
def simulate_errors(fit: LinearFit, ground: Array, lowest: int, progress: Progress) -> Errors:
    """`ground` is the radius of the body's surface under each row. `lowest` is the first degree of no special size."""
    return _Simulation(fit, ground, progress).errors(lowest)


class _Simulation:
    def __init__(self, fit: LinearFit, ground: Array, progress: Progress) -> None:
        self.fit, self.progress, self.random = fit, progress, np.random.default_rng(0)
        self.each, self.ground = sh.vector_degrees(fit.degree), float(np.mean(ground))
        self.points = Points(fit.points.directions, fit.points.radius / ground).loosened(_ROUGH)
        self.is_station = np.arange(fit.points.size) < fit.stations
        self.share = fit.weights * self.is_station / fit.weights[: fit.stations].sum()
        wanted = max(3 * fit.degree, 1.5 * math.sqrt(fit.stations / fit.covered), 16)
        top = int(max(min(wanted, _MAX_SIMULATED_DEGREE), 1.125 * fit.degree + JOINT_DEGREES))
        ends = [math.ceil(fit.degree * each) for each in _BAND_ENDS]
        # The first omitted degrees of a magnetic field form Backus' series with the fitted ones' errors, so the modes
        # hold both.
        self.joint = fit.degree if fit.along is None else fit.degree + JOINT_DEGREES
        self.edges = np.unique([fit.degree, self.joint, *(end for end in ends if end < 0.8 * top), top])
        self.seen = self._seen(np.arange(max(MAX_DEGREE, 2 * fit.degree + 2) + 1))
        self.repeats = 16 if fit.is_exact else int(np.clip(3000 // len(self.each), 1, 8))
        self.draws = 0 if fit.is_exact else 2 * int(np.clip(2e6 // (fit.stations + 5 * len(self.each)), 6, 16))
        self.is_fitted = sh.vector_degrees(self.joint) <= fit.degree
        self.solves = 0

    def errors(self, lowest: int) -> Errors:
        fit, top = self.fit, int(self.edges[-1])
        pattern = self.is_station.astype(float)  # each row's variance, for a mean of 1
        stated = None if fit.stated is None else float(self.share[: fit.stations] @ fit.stated**2)
        if stated and fit.stated is not None:
            pattern[: fit.stations] = fit.stated**2 / stated
        noise = white = self._white_trial(pattern)
        if np.ptp(pattern[: fit.stations]):
            white = self._white_trial(self.is_station)

        found = self._statistics(fit.residual)
        blur = self._spectrum(noise.errors) * found[0] / noise.statistics[0]
        fitted = self._spectrum(fit.departure[None])
        law = continued(fitted, blur, lowest)
        bands = [self._band_trial(law, low, high) for low, high in pairwise(self.edges)]
        of_bands = np.array([each.statistics for each in (*bands, white)])
        evidence = Evidence(found, self._spread(), noise.statistics, of_bands, self.edges, self.seen)
        level, omitted = split(evidence, law, stated)

        *in_bands, above = np.add.reduceat(omitted * self.seen, self.edges + 1)
        variance = level * pattern + above
        if not self.is_station.all():
            causes = zip((level, above, *in_bands), (noise, white, *bands), strict=True)
            variance[fit.stations :] += self._equator_noise(sum(size * each.at_equator for size, each in causes))
        signal = np.maximum(fitted - blur, np.minimum(law.at(np.arange(len(fitted))), fitted))
        signal = np.append(signal, omitted[len(signal) : self.joint + 1])
        prior = _unknown_variance(signal * self.ground ** (2 * np.arange(len(signal)) + 4.0))
        omitted[: self.joint + 1] = 0
        if not fit.is_exact:
            return Errors(self._drawn(variance, omitted[: top + 1], prior), True, omitted, top)
        covariance, is_fitted = fit.covariance(variance, prior), np.ix_(self.is_fitted, self.is_fitted)
        for size, band, end in zip(in_bands, bands, self.edges[1:], strict=True):
            if end > self.joint:
                covariance[is_fitted] += band.errors.T @ band.errors * (size / self.repeats)
        return Errors(_modes(covariance), False, omitted, top)

    def _drawn(self, variance: Array, omitted: Array, prior: Array) -> Array:
        modes = np.empty((self.draws, len(prior)), np.float32)
        for mode in modes:
            field, data = self._white(prior), self._white(variance) + self._signal(omitted)
            if self.fit.along is not None:
                unfitted = sh.from_vector(field * ~self.is_fitted)
                data += sphere.dot(self.fit.along, self.fit.points.gradient(unfitted))
            mode[:] = -field
            mode[self.is_fitted] = self._solve(data, field[self.is_fitted])
        return modes / np.float32(math.sqrt(self.draws))

    def _white_trial(self, variance: Array) -> _Trial:
        return self._trial([self._white(variance) for _ in range(self.repeats)])

    def _band_trial(self, law: Law, low: int, high: int) -> _Trial:
        degrees = np.arange(high + 1)
        spectrum = law._replace(level=1.0).at(degrees) * (degrees > low)
        spectrum /= spectrum @ self.seen[: high + 1]
        return self._trial([self._signal(spectrum) for _ in range(self.repeats)])

    def _equator_noise(self, explained: float) -> float:
        """The variance of a point of the dip equator, from what the other causes leave unexplained there."""
        unit = self._white_trial(~self.is_station)
        return max(sphere.rms(self.fit.residual[self.fit.stations :]) ** 2 - explained, 0) / unit.at_equator

    def _solve(self, data: Array, unseen: Array | None = None) -> Array:
        self.solves += 1
        total = max(self.repeats * len(self.edges) + self.draws, self.solves)
        return self.fit.solve(data, lambda: self.progress(f"Uncertainty: solve {self.solves} of {total}"), unseen)

    def _trial(self, draws: list[Array]) -> _Trial:
        errors = np.array([self._solve(data) for data in draws])
        left = np.array([data - self.fit.predict(error) for data, error in zip(draws, errors, strict=True)])
        at_equator = 0.0 if self.is_station.all() else sphere.rms(left[:, self.fit.stations :]) ** 2
        return _Trial(errors, np.mean([self._statistics(each) for each in left], axis=0), at_equator)

    def _statistics(self, residual: Array) -> Array:
        top = int(self.edges[-1])
        probe = self.points.directions.values_adjoint(self.share * residual, top)
        power = np.bincount(sh.degrees(top), np.abs(probe[0]) ** 2)
        return np.append(self.share @ residual**2, np.add.reduceat(power, self.edges[:-1] + 1)) + 1e-60

    def _spread(self) -> Array:
        spare = max(self.fit.stations - len(self.each) * self.fit.covered, 1)
        freedom = np.append(spare, np.maximum(np.diff((self.edges + 1) ** 2) * self.fit.covered, 1))
        return np.hypot(np.sqrt(2 / freedom * (1 + 1 / self.repeats)), _MODEL_SPREAD)

    def _white(self, variance: Array) -> Array:
        return np.sqrt(variance, dtype=float) * self.random.standard_normal(len(variance))

    def _signal(self, spectrum: Array) -> Array:
        """The data of a random field."""
        degree = len(spectrum) - 1
        harmonics = sh.from_vector(self._white(_unknown_variance(spectrum)))
        if self.fit.along is None:
            return self.points.potential(sh.scaled(harmonics, np.arange(1.0, degree + 2))) / self.points.radius
        return sphere.dot(self.fit.along, self.points.gradient(harmonics))

    def _spectrum(self, vectors: Array) -> Array:
        degrees = np.arange(self.fit.degree + 1.0)
        power = np.bincount(self.each, np.mean(vectors**2, axis=0))
        return power * (degrees + 1) ** 2 / (4 * np.pi * self.fit.covered) * self.ground ** -(2 * degrees + 4)

    def _seen(self, degrees: Array) -> Array:
        radius = np.broadcast_to(self.points.radius, self.points.size)[: self.fit.stations]
        heights = np.log(np.quantile(radius, (np.arange(32) + 0.5) / 32))
        radial = 1.0 if self.fit.along is None else float(self.share @ self.fit.along[0] ** 2)
        direction = radial + (1 - radial) * degrees / (2 * degrees + 2)
        return direction * np.maximum(fading(heights, degrees, int(self.edges[-1])).mean(axis=0), 1e-100)


def fading(heights: Array, degrees: Array, resolved: int) -> Array:
    """Of each degree's mean square gradient, at logarithms of the radius over the ground's.

    A degree that the data say nothing of does not grow faster under the ground than the last of which they do.
    """
    rate = np.where(heights[:, None] < 0, np.minimum(degrees, resolved), degrees) + 2
    return np.exp(np.minimum(-2 * rate * heights[:, None], 200))


def _unknown_variance(spectrum: Array) -> Array:
    degrees = np.arange(len(spectrum))
    return (4 * np.pi * spectrum / ((2 * degrees + 1) * (degrees + 1.0) ** 2))[sh.vector_degrees(len(spectrum) - 1)]


def _modes(covariance: Array) -> Array:
    size = np.sqrt(np.maximum(np.diag(covariance), 1e-200))
    variances, vectors = np.linalg.eigh(covariance / np.outer(size, size))
    return (vectors * np.sqrt(np.maximum(variances, 0))).T * size
