"""The covariance of a fit's errors at any point, interpolated from maps on a few spheres.

A map holds logarithms of standard deviations, and correlations, so what is interpolated is still a covariance.
A magnetic field is known far better along itself than across, so its maps are in axes that follow it.
"""

import math

import numpy as np

from isodyne.geometry import Array, Directions, Grid, Points, sphere
from isodyne.geometry import harmonics as sh
from isodyne.solvers.uncertainty.simulation import Errors

_LEVEL_STEP = 0.5  # in asinh(degree · log r): even near the sphere, and ever wider far from it
_PAIRS = np.triu_indices(4, 1)
_MAX_RINGS = 240
_TINY = 1e-150


class CovarianceMaps:
    def __init__(self, errors: Errors, guide: Array | None) -> None:
        """`guide` holds the harmonics of the field that the axes follow; without it they are up, south and east."""
        self._errors, self._guide = errors, guide
        self._degree = math.isqrt(errors.modes.shape[1]) - 1
        rings = int(np.clip((2 if errors.is_sampled else 4) * self._degree, 32, _MAX_RINGS))
        self._grid = Grid("CC", rings + 1, 2 * rings)
        self._levels: dict[int, Array] = {}

    def at(self, points: Points) -> Array:
        """(4, 4, n), of the potential and its gradient, for a field of unit strength and radius."""
        height = np.broadcast_to(np.log(points.radius), points.size)
        below = np.floor(np.arcsinh((self._degree + 2) * height) / _LEVEL_STEP).astype(int)
        upper = (height - self._height(below)) / (self._height(below + 1) - self._height(below))
        values = np.zeros((10, points.size))
        for level in range(below.min(), below.max() + 2):
            weight = np.where(below == level, 1 - upper, 0) + np.where(below == level - 1, upper, 0)
            if (near := np.flatnonzero(weight > 1e-9)).size:
                values[:, near] += weight[near] * self._interpolated(self._level(level), points.directions, near)
        covariance = np.ones((4, 4, points.size))
        covariance[_PAIRS] = covariance[_PAIRS[::-1]] = values[4:]
        sigma = np.exp(values[:4])
        covariance *= sigma * sigma[:, None]
        if self._guide is not None:
            axes = _axes_along(points.loosened(1e-5).gradient(self._guide))
            covariance[1:] = np.einsum("acn,abn->cbn", axes, covariance[1:])
            covariance[:, 1:] = np.einsum("bcn,abn->acn", axes, covariance[:, 1:])
        return covariance

    def _height(self, level: Array | int) -> Array:
        return np.sinh(level * _LEVEL_STEP) / (self._degree + 2)

    def _interpolated(self, maps: Array, directions: Directions, chosen: Array) -> Array:
        rings, meridians = len(self._grid.rings), self._grid.meridians
        south = directions.colatitude[chosen] * ((rings - 1) / np.pi)
        east = directions.longitude[chosen] * (meridians / (2 * np.pi))
        row, column = np.minimum(south.astype(int), rings - 2), np.floor(east).astype(int)
        total = np.zeros((len(maps), len(chosen)))
        for ring, of_ring in ((row, row + 1 - south), (row + 1, south - row)):
            for meridian, of_meridian in ((column, column + 1 - east), (column + 1, east - column)):
                total += maps.take(ring * meridians + meridian % meridians, axis=1) * (of_ring * of_meridian)
        return total

    def _level(self, level: int) -> Array:
        if level not in self._levels:
            self._levels[level] = self._maps(Points(self._grid, float(np.exp(self._height(level)))))
        return self._levels[level]

    def _maps(self, points: Points) -> Array:
        axes = None if self._guide is None else _axes_along(points.gradient(self._guide))
        halves = np.full((2, 4, points.size), _TINY**2)  # of the variance, from every other mode
        products = np.zeros((6, points.size))
        for index, mode in enumerate(self._errors.modes):
            harmonics = sh.from_vector(mode.astype(float))
            gradient = points.gradient(harmonics)
            error = np.vstack([points.potential(harmonics), gradient])
            if axes is not None:
                error[1:] = np.einsum("acn,cn->an", axes, gradient)
            halves[index % 2] += error**2
            for product, first, second in zip(products, *_PAIRS, strict=True):
                product += error[first] * error[second]
        variance = halves.sum(axis=0)
        sigma = np.sqrt(variance)
        correlation = products / (sigma[_PAIRS[0]] * sigma[_PAIRS[1]])
        if self._errors.is_sampled:
            variance = np.array([self._despeckled(*halves[:, part]) for part in range(4)])
            correlation = np.array([self._blurred(each) for each in correlation])
        return np.vstack([np.log(variance) / 2, correlation])

    def _despeckled(self, first: Array, second: Array) -> Array:
        """The variance from two halves of the draws, with only the features on which they agree (Wiener's filter)."""
        grid, top = self._grid, self._grid.max_degree
        whole, chance = grid.analysis(np.log(first + second), top), grid.analysis(np.log(first / second) / 2, top)
        # Gaps are often zonal, so those harmonics are judged apart from the others.
        group = 2 * np.round(2 * np.log2(np.maximum(sh.degrees(top), 4))).astype(int) + (sh.orders(top) > 0)
        whole_power, chance_power = (np.bincount(group[1:], np.abs(each[0, 1:]) ** 2) for each in (whole, chance))
        whole[:, 1:] *= np.clip(1 - 1.3 * chance_power / (whole_power + _TINY), 0, 1)[group[1:]]
        smooth = np.exp(grid.values(whole))
        return smooth * grid.mean((first + second) / smooth)  # a mean of logarithms is too small

    def _blurred(self, values: Array) -> Array:
        top = self._grid.max_degree
        kernel = np.exp(-((5 * np.arange(top + 1) / top) ** 2) / 2)
        return self._grid.values(sh.scaled(self._grid.analysis(values, top), kernel))


def _axes_along(vectors: Array) -> Array:
    """(axis, component, n): along the vectors, across them as near to east as can be, and across both."""
    along = vectors / np.maximum(sphere.length(vectors), _TINY)
    across = np.array([[1e-9], [0], [1]]) - along * (along[2] + 1e-9 * along[0])
    across /= sphere.length(across)
    return np.array([along, across, np.cross(along, across, axis=0)])
