"""Stations that their neighbours contradict, by far more than the field's local roughness explains."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from isodyne.geometry import Array
from isodyne.progress import Progress

_NEIGHBOURS = 24
_THRESHOLD = 6.0  # local sigmas
_MEDIAN_SIZE = 0.6745  # of a standard normal number
_ROUNDS = 8


def nearest_stations(position: Array, progress: Progress) -> Array:
    tree, count, found = KDTree(position.T), min(_NEIGHBOURS, position.shape[1]), []
    for start in range(0, position.shape[1], 100_000):
        progress("Finding each station's neighbours")
        found.append(tree.query(position.T[start : start + 100_000], count)[1].astype(np.int32))
    return np.vstack(found)


def suspects(values: Array, nearest: Array) -> Array:
    """By medians, which need no model. They are kept from the first estimate of the spectrum only."""
    departure = np.abs(values - np.median(values[nearest[:, :9]], axis=1))
    usual = np.maximum(np.quantile(departure[nearest], 0.75, axis=1), np.quantile(departure, 0.75))
    return (departure > _THRESHOLD * usual) & (usual > 0)


def find_outliers(root: csr_array, values: Array, nearest: Array, progress: Progress) -> tuple[Array, Array]:
    """The outliers, and each station's miss in sigmas when it is predicted from the others."""
    columns = root.tocsc()
    weight = np.sqrt(np.bincount(root.indices, root.data**2, len(values)))
    is_outlier, mended = np.zeros(len(values), bool), values
    for _ in range(_ROUNDS):
        progress("Looking for outliers")
        miss = root.T @ (root @ mended) / weight
        size = np.abs(miss)
        chosen = np.flatnonzero(size > _THRESHOLD)
        around = size[nearest[chosen]]
        # An outlier spoils its neighbours' predictions too, so only the worst of each neighbourhood goes at once.
        is_worst = size[chosen] >= around[:, :9].max(axis=1)
        chosen = chosen[is_worst & (size[chosen] > _THRESHOLD * np.median(around, axis=1) / _MEDIAN_SIZE)]
        if not len(chosen):
            break
        is_outlier[chosen] = True
        theirs, mended = columns[:, is_outlier], values.copy()
        mended[is_outlier] -= spsolve((theirs.T @ theirs).tocsc(), theirs.T @ (root @ values))
    return is_outlier, miss
