"""Spherical-harmonic transforms. This is the only module that calls ducc0.

A set of harmonics is an array (parts, count) in ducc0's layout: orthonormal, with the Condon-Shortley
phase, sorted by order. A real function has one part; a complex one has its real and its imaginary part.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import ducc0
import numpy as np
from numpy.typing import NDArray

from isodyne.geometry.chebyshev import Stretch, unwrapped

Array: TypeAlias = NDArray[Any]

UNIT_MONOPOLE = math.sqrt(4 * math.pi)  # the harmonic of the constant function 1
FINEST_TOLERANCE = 3e-13  # the best that ducc0 offers at scattered points
_DIRECT_WORK = 200_000  # points × harmonics up to which a direct sum, exact to rounding, is as quick
_BAND_SHARE = 0.7  # rings per degree, up to which a band of latitudes is quicker than the whole sphere
_FEW_MERIDIANS = 600  # up to which a matrix product is quicker than a Fourier transform


def count(degree: int) -> int:
    return (degree + 1) * (degree + 2) // 2


def degree_of(harmonics: Array) -> int:
    return (math.isqrt(8 * harmonics.shape[-1] + 1) - 3) // 2


@lru_cache(maxsize=8)
def degrees(degree: int) -> Array:
    """The degree l of each harmonic."""
    return np.concatenate([np.arange(order, degree + 1, dtype=np.int16) for order in range(degree + 1)])


def orders(degree: int) -> Array:
    """The order m of each harmonic."""
    return np.repeat(np.arange(degree + 1, dtype=np.int16), np.arange(degree + 1, 0, -1))


def scaled(harmonics: Array, factor_by_degree: Array) -> Array:
    degree = degree_of(harmonics)
    if degree < 400:
        return harmonics * factor_by_degree[degrees(degree)]
    # Order by order, no table of factors as large as the harmonics is needed.
    factors, result, start = factor_by_degree[: degree + 1].astype(complex), np.empty_like(harmonics), 0
    for order in range(degree + 1):
        run = slice(start, start := start + degree + 1 - order)
        np.multiply(harmonics[:, run], factors[order:], out=result[:, run])
    return result


def resized(harmonics: Array, degree: int) -> Array:
    """Cut off at `degree`, or padded with zeros up to it."""
    held = degree_of(harmonics)
    if held == degree:
        return harmonics
    if held > degree:
        return np.ascontiguousarray(harmonics[:, degrees(held) <= degree])
    padded = np.zeros((len(harmonics), count(degree)), complex)
    padded[:, degrees(degree) <= held] = harmonics
    return padded


def _geodesy_factors(order: Array) -> Array:
    return np.where(order == 0, UNIT_MONOPOLE, np.where(order % 2, -1, 1) * math.sqrt(2 * math.pi))


def from_geodesy(coefficients: Array) -> Array:
    """Harmonics from 4π-normalised [C or S, l, m] without the Condon-Shortley phase."""
    degree = coefficients.shape[1] - 1
    order = orders(degree)
    cosine, sine = coefficients[:, degrees(degree), order]
    sine[order == 0] = 0
    parts = [np.real, np.imag] if np.iscomplexobj(coefficients) else [np.real]
    return np.array([(part(cosine) - 1j * part(sine)) * _geodesy_factors(order) for part in parts])


def to_geodesy(harmonics: Array) -> Array:
    degree = degree_of(harmonics)
    order = orders(degree)
    values = harmonics / _geodesy_factors(order)
    coefficients = np.zeros((2, degree + 1, degree + 1), float if len(harmonics) == 1 else complex)
    coefficients[:, degrees(degree), order] = _joined([np.array([part.real, -part.imag]) for part in values])
    coefficients[1, :, 0] = 0
    return coefficients


def to_vector(harmonics: Array) -> Array:
    """The (degree + 1)² real unknowns of a real function, whose dot product is the one on the sphere."""
    zonal = degree_of(harmonics) + 1
    rest = harmonics[..., 0, zonal:] * math.sqrt(2)
    return np.concatenate([harmonics[..., 0, :zonal].real, rest.real, rest.imag], axis=-1)


def from_vector(vector: Array) -> Array:
    zonal = math.isqrt(len(vector))
    real, imaginary = np.split(vector[zonal:] / math.sqrt(2), 2)
    return np.concatenate([vector[:zonal], real + 1j * imaginary])[None]


def vector_degrees(degree: int) -> Array:
    """The degree l of each unknown of `to_vector`."""
    return np.concatenate([degrees(degree), degrees(degree)[degree + 1 :]]).astype(int)


def _joined(parts: list[Array]) -> Array:
    return parts[0] if len(parts) == 1 else parts[0] + 1j * parts[1]


def _settings(degree: int, spin: int, points: int) -> dict[str, Any]:
    # Waking the thread pool costs more than a small transform does.
    threads = 1 if degree < 48 and points < 30_000 else 0
    return {"lmax": degree, "spin": spin, "mode": "DERIV1" if spin else "STANDARD", "nthreads": threads}


class Directions(ABC):
    """Places on the unit sphere, with the transforms to them and back."""

    size: int
    colatitude: Array
    longitude: Array

    @abstractmethod
    def _synthesis(self, part: Array, spin: int) -> Array: ...

    @abstractmethod
    def _adjoint(self, values: Array, degree: int, spin: int) -> Array: ...

    def values(self, harmonics: Array) -> Array:
        return _joined([self._synthesis(part[None], 0)[0] for part in harmonics])

    def slopes(self, harmonics: Array) -> Array:
        """∂/∂θ and ∂/(sin θ ∂φ). At a pole, the axes are those of the point's own meridian."""
        if degree_of(harmonics) == 0:
            harmonics = resized(harmonics, 1)
        return _joined([self._synthesis(part[None], 1) for part in harmonics])

    def values_adjoint(self, values: Array, degree: int) -> Array:
        return self._adjoint(values[None], degree, 0)

    def slopes_adjoint(self, slopes: Array, degree: int) -> Array:
        return self._adjoint(slopes, degree, 1)

    def subset(self, chosen: Array) -> "Directions":
        return Scatter(self.colatitude[chosen], self.longitude[chosen])

    def loosened(self, tolerance: float) -> "Directions":
        """The same places, with transforms that may trade accuracy for speed."""
        return self


def _ring_layout(colatitude: Array, meridians: int, first_longitude: Array) -> dict[str, Array]:
    return {
        "theta": colatitude,
        "phi0": first_longitude,
        "nphi": np.full(len(colatitude), meridians, np.uint64),
        "ringstart": np.arange(len(colatitude), dtype=np.uint64) * np.uint64(meridians),
    }


def _by_order(part: Array, spin: int, rings: Array) -> Array:
    """The Fourier series in longitude on each ring, as (components, rings, orders). Its real part is the function."""
    series = ducc0.sht.alm2leg(alm=part, theta=rings, **_settings(degree_of(part), spin, len(rings)))
    series[..., 1:] *= 2
    return series


def _fourier_sum(series: Array, angles: Array, tolerance: float) -> Array:
    """The real part of each series at angles (places, axes). The last axis has no negative wavenumbers."""
    # Padded, since the transform is least accurate at the ends of an axis, and the low orders are the largest.
    padded = np.concatenate([series, np.zeros_like(series)], axis=-1)
    threads = 1 if padded.size + len(angles) < 100_000 else 0
    call = {"forward": False, "fft_order": True, "epsilon": tolerance, "nthreads": threads}
    return ducc0.nufft.u2nu(grid=padded, coord=angles, **call).real


def _cosine_series(values: Array, axis: int) -> Array:
    """From values on the nodes of a Stretch, the coefficients of exp(ikt) for k ≥ 0. Those for −k are the same."""
    parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
    return _joined([ducc0.fft.dct(part, type=2, axes=(axis,), inorm=2) for part in parts])


class _Band:
    """Synthesis at places in a band of latitudes, from a few rings across it and, in a box, a few meridians."""

    def __init__(self, places: Directions, degree: int, tolerance: float) -> None:
        self.across = Stretch.for_waves(places.colatitude, degree, tolerance)
        self._places, self._degree, self._tolerance = places, degree, tolerance

    @cached_property
    def _layout(self) -> tuple["_Meridians | None", Array]:
        longitude = unwrapped(self._places.longitude)
        along = Stretch.for_waves(longitude, self._degree, self._tolerance)
        angles = self.across.angles(self._places.colatitude)
        if along.size > self._degree / 2:
            return None, np.column_stack([angles, longitude])
        return _Meridians(along.nodes, self._degree), np.column_stack([angles, along.angles(longitude)])

    def synthesis(self, part: Array, spin: int) -> Array:
        meridians, angles = self._layout
        series = _by_order(part, spin, self.across.nodes)
        if meridians is not None:
            series = _cosine_series(meridians.values(series), 2).astype(complex)
            series[..., 1:] *= 2
        series = _cosine_series(series, 1)
        both_signs = np.concatenate([series, series[:, :0:-1]], axis=1)
        # A loosened tolerance is of each degree's own size, and this sum errs by a share of the largest.
        return _fourier_sum(both_signs, angles, max(self._tolerance / 1000, FINEST_TOLERANCE))


class _Meridians:
    """Sums series in longitude on the same meridians of every ring."""

    def __init__(self, longitude: Array, degree: int) -> None:
        self._longitude, self._waves = longitude, None
        if len(longitude) <= _FEW_MERIDIANS:
            self._waves = np.exp(-1j * np.outer(longitude, np.arange(degree + 1))).view(float).T

    def values(self, series: Array) -> Array:
        rings = series.reshape(-1, series.shape[-1])
        if self._waves is None:
            values = np.ascontiguousarray(_fourier_sum(rings, self._longitude[:, None], FINEST_TOLERANCE))
        else:
            values = np.ascontiguousarray(rings).view(float) @ self._waves
        return values.reshape(*series.shape[:2], -1)


class Scatter(Directions):
    """Places anywhere. Each transform takes the quickest of a direct sum, a band and the whole sphere."""

    def __init__(self, colatitude: Array, longitude: Array, tolerance: float = FINEST_TOLERANCE) -> None:
        self.size = len(colatitude)
        self.colatitude = np.clip(np.asarray(colatitude, float), 0, np.pi)
        self.longitude = np.mod(longitude, 2 * np.pi, dtype=float)
        self._general = {"loc": np.column_stack([self.colatitude, self.longitude]), "epsilon": tolerance}
        self._tolerance = tolerance
        self._bands: dict[int, _Band] = {}

    def subset(self, chosen: Array) -> Directions:
        return Scatter(self.colatitude[chosen], self.longitude[chosen], self._tolerance)

    def loosened(self, tolerance: float) -> "Scatter":
        return Scatter(self.colatitude, self.longitude, tolerance)

    def _transform(self, direct: Callable[..., Array], general: Callable[..., Array], **call: Any) -> Array:
        if self.size <= max(32, _BAND_SHARE * call["lmax"], _DIRECT_WORK / count(call["lmax"])):
            return direct(**call, **_ring_layout(self.colatitude, 1, self.longitude))
        return general(**call, **self._general)

    def _synthesis(self, part: Array, spin: int) -> Array:
        degree = degree_of(part)
        if self.size > 32:
            if degree not in self._bands:
                self._bands[degree] = _Band(self, degree, self._tolerance)
            if self._bands[degree].across.size < min(_BAND_SHARE * degree, self.size / 1.5):
                return self._bands[degree].synthesis(part, spin)
        settings = _settings(degree, spin, self.size)
        return self._transform(ducc0.sht.synthesis, ducc0.sht.synthesis_general, alm=part, **settings)

    def _adjoint(self, values: Array, degree: int, spin: int) -> Array:
        direct, general = ducc0.sht.adjoint_synthesis, ducc0.sht.adjoint_synthesis_general
        return self._transform(direct, general, map=values, **_settings(degree, spin, self.size))

    def design(self, degree: int) -> Array:
        """Value and both slopes of each unknown of `to_vector`, as a dense (3, places, unknowns)."""
        each_degree, each_order = degrees(degree), orders(degree)
        table = np.empty((3, self.size, 1, count(degree)), complex)
        phase = np.exp(1j * np.outer(self.longitude, np.arange(degree + 1)))
        for l in range(degree + 1):  # noqa: E741
            top = max(l, 1)
            one_degree = (degrees(top) == l).astype(complex)[None]
            for spin, rows in ((0, slice(0, 1)), (1, slice(1, 3))):
                settings = _settings(top, spin, self.size)
                by_order = ducc0.sht.alm2leg(alm=one_degree, theta=self.colatitude, **settings)
                table[rows, :, 0, each_degree == l] = by_order[..., : l + 1]
        table *= phase[:, None, each_order]
        return to_vector(np.conj(table, out=table))


class Rings(Directions):
    """Places evenly spaced along circles of latitude: all of them, or those that `chosen` indexes."""

    def __init__(self, rings: Array, meridians: int, first_longitude: float = 0.0, chosen: Array | None = None) -> None:
        self.rings, self.meridians, self.first_longitude = rings, meridians, first_longitude
        self.size = len(rings) * meridians if chosen is None else len(chosen)
        self._chosen = chosen
        self._layout = _ring_layout(rings, meridians, np.full(len(rings), first_longitude))

    def subset(self, chosen: Array) -> Directions:
        if chosen.dtype != bool:
            return super().subset(chosen)
        cells = np.flatnonzero(chosen) if self._chosen is None else self._chosen[chosen]
        used = np.bincount(cells // self.meridians, minlength=len(self.rings)) > 0
        renumbered = (np.cumsum(used) - 1)[cells // self.meridians] * self.meridians + cells % self.meridians
        return Rings(self.rings[used], self.meridians, self.first_longitude, renumbered)

    def _picked(self, values: Array) -> Array:
        return values if self._chosen is None else values.take(self._chosen, axis=-1)

    @cached_property
    def colatitude(self) -> Array:  # type: ignore[override]
        return self._picked(np.repeat(self.rings, self.meridians))

    @cached_property
    def longitude(self) -> Array:  # type: ignore[override]
        ring = self.first_longitude + 2 * np.pi * np.arange(self.meridians) / self.meridians
        return self._picked(np.tile(ring, len(self.rings)))

    def _synthesis(self, part: Array, spin: int) -> Array:
        settings = _settings(degree_of(part), spin, self.size)
        return self._picked(ducc0.sht.synthesis(alm=part, **self._layout, **settings))

    def _adjoint(self, values: Array, degree: int, spin: int) -> Array:
        if self._chosen is not None:
            whole = len(self.rings) * self.meridians
            values = np.array([np.bincount(self._chosen, row, whole) for row in values])
        return ducc0.sht.adjoint_synthesis(map=values, **self._layout, **_settings(degree, spin, self.size))


# Rings of the grids that have an exact analysis, by ducc0's names, and the degree that n of them carry.
GEOMETRIES: dict[str, tuple[Callable[[int], Array], Callable[[int], int]]] = {
    "CC": (lambda n: np.linspace(0, np.pi, n), lambda n: n - 2),
    "F1": (lambda n: (np.arange(n) + 0.5) * np.pi / n, lambda n: n - 1),
    "GL": (ducc0.misc.GL_thetas, lambda n: n - 1),
    "DH": (lambda n: np.arange(n) * np.pi / n, lambda n: (n - 2) // 2),
}


class Grid(Rings):
    """A whole-sphere grid, north to south, from which harmonics follow by one fast transform."""

    def __init__(self, geometry: str, rings: int, meridians: int, first_longitude: float = 0.0) -> None:
        colatitudes, carried = GEOMETRIES[geometry]
        super().__init__(colatitudes(rings), meridians, first_longitude)
        self.geometry = geometry
        self.max_degree = min(carried(rings), (meridians - 1) // 2)

    @classmethod
    def gaussian(cls, degree: int) -> "Grid":
        return cls("GL", degree + 1, ducc0.fft.good_size(2 * degree + 1, True))

    def write_slopes(self, harmonics: Array, out: Array) -> None:
        degree = degree_of(harmonics)
        if len(harmonics) == 1 and degree:
            ducc0.sht.synthesis(alm=harmonics, map=out, **self._layout, **_settings(degree, 1, self.size))
        else:
            out[:] = self.slopes(harmonics)

    def mean(self, values: Array) -> Any:
        weights = ducc0.sht.get_gridweights(self.geometry, len(self.rings)) / (4 * np.pi)
        return weights @ values.reshape(-1, self.meridians).mean(axis=1)

    def analysis(self, values: Array, degree: int) -> Array:
        parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
        harmonics = np.empty((len(parts), count(degree)), complex)
        for index, part in enumerate(parts):
            ducc0.sht.analysis_2d(
                map=part.reshape(1, -1, self.meridians),
                alm=harmonics[index : index + 1],
                spin=0,
                lmax=degree,
                geometry=self.geometry,
                phi0=self.first_longitude,
                nthreads=_settings(degree, 0, self.size)["nthreads"],
            )
        return harmonics


class Window(Scatter):
    """Every one of some meridians on every one of some circles of latitude, circle by circle."""

    def __init__(self, rings: Array, meridians: Array, tolerance: float = FINEST_TOLERANCE) -> None:
        super().__init__(np.repeat(rings, len(meridians)), np.tile(meridians, len(rings)), tolerance)
        self.rings, self.meridians = np.clip(rings, 0, np.pi), np.asarray(meridians, float)
        self._sums: dict[int, _Meridians] = {}

    def loosened(self, tolerance: float) -> "Window":
        return Window(self.rings, self.meridians, tolerance)

    def subset(self, chosen: Array) -> Directions:
        if chosen.dtype == bool:
            rows = chosen.reshape(len(self.rings), -1)
            if (rows == rows[:, :1]).all():
                return Window(self.rings[rows[:, 0]], self.meridians, self._tolerance)
        return super().subset(chosen)

    def _synthesis(self, part: Array, spin: int) -> Array:
        degree = degree_of(part)
        if degree not in self._sums:
            self._sums[degree] = _Meridians(self.meridians, degree)
        across = Stretch.for_waves(self.rings, degree, self._tolerance)
        interpolates = across.size < len(self.rings)
        values = self._sums[degree].values(_by_order(part, spin, across.nodes if interpolates else self.rings))
        if interpolates:
            values = across.weights(self.rings).T @ values
        return values.reshape(len(values), -1)
