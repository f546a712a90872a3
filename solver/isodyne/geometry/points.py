"""Exterior harmonics at points in space, each at its own radius.

A transform serves one radius. Points at many radii are served by a few shells: r^-(l+1) is interpolated
between Chebyshev nodes in log r, on as many shells as the degree and the spread of radii need.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from isodyne.geometry import harmonics as sh
from isodyne.geometry.chebyshev import Stretch
from isodyne.geometry.harmonics import Array
from isodyne.geometry.transforms import Directions

_BAND_DECAY = 4.0  # e-foldings of the highest degree across one band of radii
_INVISIBLE_DECAY = 42.0  # e-foldings past which a degree is lost in rounding
_ROUNDING = 1e-16  # per degree: what the Legendre recursion loses anyway


class _Band(NamedTuple):
    """Points of like radius, and the shells that serve them."""

    directions: Directions
    members: Array | slice
    radii: Array
    weights: Array  # (shells, members)


class Points:
    """Directions with radii, in reference radii."""

    def __init__(self, directions: Directions, radius: Array | float, tolerance: float = 1e-15) -> None:
        self.directions, self.radius, self.size = directions, radius, directions.size
        self._tolerance = tolerance
        self._bands_by_degree: dict[int, list[_Band]] = {}

    def loosened(self, tolerance: float) -> "Points":
        """The same points, quicker, with errors of about `tolerance` of the field's largest value."""
        return Points(self.directions.loosened(tolerance / 10), self.radius, tolerance)

    def potential(self, harmonics: Array) -> Array:
        return self._sum(harmonics, lambda l, r: r ** -(l + 1), slopes=False)  # noqa: E741

    def gradient(self, harmonics: Array) -> Array:
        radial = self._sum(harmonics, _radial_factor, slopes=False)
        return np.vstack([radial, self._sum(harmonics, _tangential_factor, slopes=True)])

    def gradient_adjoint(self, vectors: Array, degree: int) -> Array:
        each = np.arange(degree + 1.0)
        total = np.zeros((1, sh.count(degree)), complex)
        for directions, members, radii, weights in self._bands(degree):
            for radius, weight in zip(radii, weights, strict=True):
                weighted = vectors[:, members] * weight
                total += sh.scaled(directions.values_adjoint(weighted[0], degree), _radial_factor(each, radius))
                total += sh.scaled(directions.slopes_adjoint(weighted[1:], degree), _tangential_factor(each, radius))
        return total

    def _sum(self, harmonics: Array, factor: Callable[[Array, float], Array], *, slopes: bool) -> Array:
        degree = sh.degree_of(harmonics)
        bands, continued = self._bands(degree), np.empty_like(harmonics)
        total = np.empty((2, self.size) if slopes else self.size, float if len(harmonics) == 1 else complex)
        for directions, members, radii, weights in bands:
            shells = (sh.scaled(harmonics, factor(np.arange(degree + 1.0), each), out=continued) for each in radii)
            values = directions.blend(shells, weights, degree, slopes=slopes)
            if len(bands) == 1:
                return values
            total[..., members] = values
        return total

    def _bands(self, degree: int) -> list[_Band]:
        if degree not in self._bands_by_degree:
            self._bands_by_degree[degree] = list(self._make_bands(degree))
        return self._bands_by_degree[degree]

    def _make_bands(self, degree: int) -> Iterator[_Band]:
        if np.ptp(self.radius) == 0:
            yield _Band(self.directions, slice(None), np.array([np.max(self.radius)], float), np.ones((1, 1)))
            return
        height = np.log(self.radius)
        left = np.ones(self.size, bool)
        while left.any():
            bottom = height[left].min()
            decay = 2 + min(degree, max(8, _INVISIBLE_DECAY / max(bottom, 1e-9)))
            band = left & (height <= bottom + _BAND_DECAY / decay)
            left &= ~band
            directions = self.directions if band.all() else self.directions.subset(band)
            members = slice(None) if band.all() else np.flatnonzero(band)
            stretch = Stretch.for_decay(height[band], decay, max(self._tolerance, _ROUNDING * decay))
            yield _Band(directions, members, np.exp(stretch.nodes), stretch.weights(height[band]))


def _radial_factor(degree: Array, radius: float) -> Array:
    return -(degree + 1) * radius ** -(degree + 2)


def _tangential_factor(degree: Array, radius: float) -> Array:
    return radius ** -(degree + 2)
