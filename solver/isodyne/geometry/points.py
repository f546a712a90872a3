"""Exterior harmonics at points in space, each at its own radius.

A transform serves one radius. Points at many radii are served by a few shells: r^-(l+1) is interpolated
between Chebyshev nodes in log r, on as many shells as the degree and the spread of radii need.
"""

import math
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


class _Shell(NamedTuple):
    directions: Directions
    members: Array | slice
    radius: float
    weight: Array | float


class Points:
    """Directions with radii, in reference radii."""

    def __init__(self, directions: Directions, radius: Array | float, tolerance: float = 1e-15) -> None:
        self.directions, self.radius, self.size = directions, radius, directions.size
        self._tolerance = tolerance
        self._shells_by_degree: dict[int, list[_Shell]] = {}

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
        for directions, members, radius, weight in self._shells(degree):
            weighted = vectors[:, members] * weight
            total += sh.scaled(directions.values_adjoint(weighted[0], degree), _radial_factor(each, radius))
            total += sh.scaled(directions.slopes_adjoint(weighted[1:], degree), _tangential_factor(each, radius))
        return total

    def _sum(self, harmonics: Array, factor: Callable[[Array, float], Array], *, slopes: bool) -> Array:
        degree = sh.degree_of(harmonics)
        shells = self._shells(degree)
        total = np.zeros((2, self.size) if slopes else self.size, float if len(harmonics) == 1 else complex)
        continued = None
        for directions, members, radius, weight in shells:
            continued = sh.scaled(harmonics, factor(np.arange(degree + 1.0), radius), out=continued)
            values = directions.slopes(continued) if slopes else directions.values(continued)
            if len(shells) == 1:
                return values
            values *= weight
            total[..., members] += values
        return total

    def _shells(self, degree: int) -> list[_Shell]:
        if degree not in self._shells_by_degree:
            self._shells_by_degree[degree] = list(self._make_shells(degree))
        return self._shells_by_degree[degree]

    def _make_shells(self, degree: int) -> Iterator[_Shell]:
        if np.ptp(self.radius) == 0:
            yield _Shell(self.directions, slice(None), float(np.max(self.radius)), 1.0)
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
            for node, weight in zip(stretch.nodes, stretch.weights(height[band]), strict=True):
                yield _Shell(directions, members, math.exp(node), weight)


def _radial_factor(degree: Array, radius: float) -> Array:
    return -(degree + 1) * radius ** -(degree + 2)


def _tangential_factor(degree: Array, radius: float) -> Array:
    return radius ** -(degree + 2)
