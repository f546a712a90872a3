"""Robust weights: a station far outside the spread of the others loses its say."""

import numpy as np

from isodyne.geometry import Array
from isodyne.measurements import Coverage

_THRESHOLD = 5.0  # robust standard deviations
_MEDIAN_TO_DEVIATION = 1.4826


def robust_weights(residual: Array, floor: Array | float, coverage: Coverage | None) -> Array:
    """1 within the threshold, and falling as the inverse fourth power beyond it.

    With `coverage`, a station is also measured against its neighbours. Mountains leave large residuals
    all around, from degrees that the fit lacks, and to down-weight them would bias the degrees that it has.
    """
    size = np.abs(residual)
    limit = np.maximum(np.full(len(size), _THRESHOLD * _MEDIAN_TO_DEVIATION * np.median(size)), floor)
    suspects = np.flatnonzero(size > limit)
    if coverage is not None and suspects.size:
        local = _MEDIAN_TO_DEVIATION * np.median(size[coverage.neighbours(suspects)], axis=1)
        limit[suspects] = np.maximum(limit[suspects], _THRESHOLD * local)
    return (limit / np.maximum(size, limit)) ** 4
