"""The uncertainty of a regional field.

Collocation's own error covariance is computed at the nodes of a coarse lattice and at several heights, from the
nearest stations and from means of ever wider cells. Between the nodes it follows the distance to the nearest station.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from isodyne.geometry import Array, Points, Surface, sphere
from isodyne.geometry.blas import one_blas_thread
from isodyne.geometry.chart import Chart, Sheet
from isodyne.progress import Progress
from isodyne.solvers.regional.kernel import Readings, at_one_place
from isodyne.solvers.regional.layers import DEPTH, UNDER_GROUND, cell_keys
from isodyne.solvers.regional.neighbourhoods import with_noise
from isodyne.solvers.regional.roughness import roughness_at

_NEAREST, _MEANS = 20, 12  # stations, and cells of each width
_SLOPE = 0.15  # up to which a place is taken to lie on the same ground as its nearest station
_LEAST_CLEARANCE = 0.5  # of a layer's usual one
_CHUNK = 16_384


@dataclass(frozen=True, eq=False)
class RegionalUncertainty:
    chart: Chart
    surface: Surface
    reference_radius: float
    sign: float  # of the vector against the gradient
    stations: Array  # (n, 3): east and north on the chart, and the height above the ellipsoid
    roughness: tuple[Sheet, ...]  # of each layer
    spacings: Array  # of the layers
    clearances: Array  # of the usual station above them
    variances: Array
    carried: int
    east: Array  # the lattice's axes
    north: Array
    rises: Array  # above the stations
    least: Array  # (rises, 4): the variances at a usual station
    ratios: Array  # (east, north, rises, 4, 4): the covariance, over the sigmas of `_guess`

    def coefficient_sigmas(self) -> None:
        return None

    @one_blas_thread()
    def covariance(self, points: Points) -> Array:
        axes = sphere.local_axes(points.directions)
        radius = np.broadcast_to(points.radius * self.reference_radius, points.size)
        flat = self.chart.flatten(axes[0] * radius[:, None])
        height = radius - self.surface.radius_at(points.directions.colatitude)
        covariance = np.empty((4, 4, points.size))
        for start in range(0, points.size, _CHUNK):
            part = slice(start, start + _CHUNK)
            # The chart's up is within a fraction of a degree of the body's, so only the level axes turn.
            east = self.chart.frames(flat[part])[:, 0]
            angle = np.arctan2(*(np.einsum("nx,nx->n", east, each[part]) for each in axes[1:]))
            turn = np.zeros((len(east), 4, 4))
            turn[:, 0, 0], turn[:, 1, 3] = self.sign, 1
            turn[:, 2, 1], turn[:, 2, 2] = np.sin(angle), -np.cos(angle)
            turn[:, 3, 1], turn[:, 3, 2] = np.cos(angle), np.sin(angle)
            on_chart = self._on_chart(flat[part, :2], height[part])
            covariance[:, :, part] = (turn @ on_chart @ turn.transpose(0, 2, 1)).transpose(1, 2, 0)
        return covariance

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.stations[:, :2])

    def _on_chart(self, position: Array, height: Array) -> Array:
        gap, nearest = self._tree.query(position, eps=0.02)
        rise = height - self.stations[nearest, 2]
        rise -= np.clip(rise, -_SLOPE * gap, np.minimum(_SLOPE * gap, np.ptp(self.stations[:, 2])))
        held = np.maximum(rise, self.rises[0])
        index = [
            np.interp(x, axis, np.arange(len(axis))) for x, axis in zip((*position.T, held), self._axes, strict=True)
        ]
        ratios = _trilinear(self.ratios, index)
        sigmas = np.sqrt(self._guess(gap, held, np.column_stack([roughness_at(of, position) for of in self.roughness])))
        covariance = ratios * sigmas[:, :, None] * sigmas[:, None, :]
        if (deep := np.flatnonzero(rise < held)).size:
            # Under the floor the field is not continued, so all that it would gain there is missing.
            gain = np.maximum(self._prior(rise[deep]) - self._prior(held[deep]), 0).sum(axis=1)
            gain[:, 0] += (gain[:, 3] + covariance[deep, 3, 3]) * (held - rise)[deep] ** 2 / 4
            covariance[deep] += gain[:, :, None] * np.eye(4)
        return covariance

    @property
    def _axes(self) -> tuple[Array, Array, Array]:
        return self.east, self.north, self.rises

    def _clearance(self, rise: Array) -> Array:
        return np.maximum(self.clearances[:, None] + rise, _LEAST_CLEARANCE * self.clearances[:, None])

    def _prior(self, rise: Array) -> Array:
        """(n, layers, 4): the variances without any survey."""
        squared = (DEPTH * self.spacings / self._clearance(rise).T) ** 2
        upward = self.variances * squared**2
        potential = self.variances * squared * (2 * DEPTH * self.spacings) ** 2 / 6
        return np.stack([potential, upward / 2, upward / 2, upward], axis=2)

    def _guess(self, gap: Array, rise: Array, roughness: Array | None = None) -> Array:
        """(n, 4): variances that rise from those at a station, as each layer in turn is lost across the gap."""
        prior = self._prior(rise)
        lost = (1 - 1 / (1 + (gap[:, None] / self._clearance(rise).T) ** 2 * 4)) ** 2
        whole, missing = prior.sum(axis=1), np.einsum("nlc,nl->nc", prior, lost)
        share = np.column_stack([np.interp(rise, self.rises, each) for each in self.least.T])
        left = share * (whole - missing)
        if roughness is None:
            return missing + left
        # At a station the error lies in the layers that the noise hides, and so follows their roughness in part.
        hidden = prior / (1 + prior / (left[:, None] + 1e-300)) + 1e-300
        of_hidden = np.einsum("nlc,nl->nc", hidden, roughness) / hidden.sum(axis=1)
        return np.einsum("nlc,nl->nc", prior, lost * roughness) + left * of_hidden**0.7


def _trilinear(table: Array, index: list[Array]) -> Array:
    low = [np.minimum(each.astype(int), size - 2) for each, size in zip(index, table.shape, strict=False)]
    total = np.zeros((len(index[0]), 4, 4))
    for corner in product((0, 1), repeat=3):
        weight = np.prod([1 - np.abs(x - i - c) for x, i, c in zip(index, low, corner, strict=True)], axis=0)
        total += weight[:, None, None] * table[tuple(i + c for i, c in zip(low, corner, strict=True))]
    return total


def tabulated(draft: RegionalUncertainty, readings: Readings, noise: Array, progress: Progress) -> RegionalUncertainty:
    """`draft` with its lattice filled in."""
    finest, coarsest = draft.spacings[draft.carried - 1], draft.spacings[0]
    rises = np.append([-UNDER_GROUND * finest, 0], np.geomspace(finest, 4 * coarsest, 2 + draft.carried // 2))
    low, high, inner = (
        readings.position.min(axis=1),
        readings.position.max(axis=1),
        int(np.clip(len(readings) ** 0.5 / 4, 8, 24)),
    )
    outer = np.geomspace((high - low).max() / inner, 8 * coarsest + (high - low).max() / 4, 3)
    east, north = (
        np.concatenate([a - outer[::-1], np.linspace(a, b + 1, inner), b + outer])
        for a, b in zip(low, high, strict=True)
    )
    nodes = np.array(list(product(east, north)))
    probes = np.vstack([nodes, readings.position.T[np.linspace(0, len(readings) - 1, 24).astype(int)]])
    draft = replace(draft, east=east, north=north, rises=rises)
    exact = _errors(draft, probes, readings, noise, progress)
    least = np.median(np.diagonal(exact[len(nodes) :], axis1=2, axis2=3), axis=0) / draft._prior(rises).sum(axis=1)
    draft = replace(draft, least=least)
    gap = draft._tree.query(nodes)[0]
    sigmas = np.sqrt(draft._guess(np.repeat(gap, len(rises)), np.tile(rises, len(nodes))))
    ratios = exact[: len(nodes)].reshape(-1, 4, 4) / (sigmas[:, :, None] * sigmas[:, None, :])
    return replace(draft, ratios=ratios.reshape(len(east), len(north), len(rises), 4, 4))


def _errors(draft: RegionalUncertainty, probes: Array, readings: Readings, noise: Array, progress: Progress) -> Array:
    """(probes, rises, 4, 4)."""
    variances, clearance = draft.variances, draft._clearance(draft.rises)
    readings = replace(readings, gains=None, clearance=np.repeat(draft.clearances[:, None], len(readings), axis=1))
    readings, noise, members = _with_means(readings, noise, variances, probes, draft.spacings[draft.carried - 1])
    prior, rises = at_one_place(draft.spacings, clearance, variances).transpose(2, 0, 1), len(draft.rises)
    errors = np.empty((len(probes), rises, 4, 4))
    for start in range(0, len(probes), 8):
        progress("Estimating the uncertainty")
        batch, position = members[start : start + 8], probes[start : start + 8]
        among = with_noise(readings.covariance(batch, variances), batch, noise)
        cross = readings.with_place(
            np.repeat(batch, rises, axis=0),
            np.repeat(position, rises, axis=0).T,
            np.tile(clearance, len(batch)),
            variances,
        )
        cross = cross.transpose(1, 0, 2).reshape(len(batch), 4 * rises, -1)
        solved = np.linalg.solve(among, cross.transpose(0, 2, 1)).transpose(0, 2, 1)
        shape = (len(batch), rises, 4, -1)
        errors[start : start + 8] = prior - cross.reshape(shape) @ solved.reshape(shape).transpose(0, 1, 3, 2)
    return errors


def _with_means(
    readings: Readings, noise: Array, variances: Array, probes: Array, finest: float
) -> tuple[Readings, Array, Array]:
    """The readings and their cells' means, and each probe's members. A mean acts like a reading at some height."""
    tiers, noises, spacings = [readings], [noise], readings.spacings[:, None]
    tree = KDTree(readings.position.T)
    nearest = tree.query(probes, min(_NEAREST, len(readings)))[1]
    members, first = [nearest], len(readings)
    width = max(
        2 * finest, float(np.median(tree.query(tree.data[:: 1 + len(readings) // 500], nearest.shape[1])[0][:, -1]))
    )
    while len(tiers[-1]) > _MEANS * 1.5:
        cell = np.unique(cell_keys(np.floor(readings.position.T / width)), return_inverse=True)[1]
        count = np.bincount(cell)
        position, along = (
            np.array([np.bincount(cell, row) / count for row in each]) for each in (readings.position, readings.along)
        )
        spread = np.sqrt(np.bincount(cell, ((readings.position - position[:, cell]) ** 2).sum(axis=0)) / count)
        # The mean also holds what the stations in it are too sparse to average out.
        size = (spread / spacings) ** 2
        aliased = variances @ (size / (1 + size) * np.minimum(0.1 / (1 + size) + size / (size + count) / count, 1))
        tiers.append(Readings(position, along, readings.clearance[:, :1] + 0.4 * spread, readings.spacings))
        noises.append(np.bincount(cell, noise) / count**2 + aliased)
        members.append(first + KDTree(position.T).query(probes, range(1, min(_MEANS, len(count)) + 1))[1])
        first, width = first + len(count), 2.5 * width
    position, along, clearance = (
        np.hstack([getattr(tier, name) for tier in tiers]) for name in ("position", "along", "clearance")
    )
    return Readings(position, along, clearance, readings.spacings), np.concatenate(noises), np.hstack(members)
