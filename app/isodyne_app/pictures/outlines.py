"""Lines on the unit sphere, each as (segments, 2 ends, xyz)."""

from functools import cache, lru_cache

import numpy as np

import isodyne_assets
from isodyne.fields import Field
from isodyne.geometry import Array, Mesh, from_degrees, to_cartesian
from isodyne.measurements import dip_equator_of

_LONGEST_CHORD = 0.09  # a longer one would dip visibly under the surface
_MAX_EDGES = 10_000  # more would merge into a grey veil


@lru_cache(maxsize=4)
def mesh_edges(mesh: Mesh) -> Array:
    if len(mesh) > _MAX_EDGES / 3:
        return np.empty((0, 2, 3))
    start, end = mesh.xyz[mesh.edges.T]
    pieces = max(1, int(np.ceil(np.linalg.norm(end - start, axis=1).max(initial=0) / _LONGEST_CHORD)))
    along = np.linspace(0, 1, pieces + 1)[:, None, None]
    path = start * (1 - along) + end * along
    path /= np.maximum(np.linalg.norm(path, axis=2, keepdims=True), 1e-12)
    return np.stack([path[:-1], path[1:]], axis=2).reshape(-1, 2, 3)


def _segments(longitude: Array, latitude: Array) -> Array:
    """Lines through the points in turn, broken at each NaN."""
    known = ~np.isnan(longitude)
    xyz = to_cartesian(from_degrees(np.nan_to_num(longitude), np.nan_to_num(latitude)))
    return np.stack([xyz[:-1], xyz[1:]], axis=1)[known[:-1] & known[1:]]


@cache
def graticule() -> Array:
    sweep = np.linspace(-90, 90, 61)
    parallels = [_segments(np.linspace(0, 360, 121), np.full(121, float(at))) for at in range(-60, 90, 30)]
    return np.concatenate(parallels + [_segments(np.full(61, float(at)), sweep) for at in range(0, 360, 30)])


@cache
def coastlines() -> Array:
    with np.load(isodyne_assets.COASTLINES) as stored:
        longitude, latitude = stored["degrees"].astype(float).T
    segments = _segments(longitude, latitude)
    # Land that crosses the date line is cut along it, and the cut is no coast.
    on_cut = (np.abs(segments[..., 1]) < 1e-6).all(axis=1) & (segments[..., 0] < 1e-6).all(axis=1)
    return segments[~on_cut]


def dip_equator(field: Field, radius: float) -> Array:
    xyz = to_cartesian(dip_equator_of(field, radius, meridians=180).directions)
    segments = np.stack([xyz, np.roll(xyz, -1, axis=0)], axis=1)
    return segments[np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1) < 0.2]
