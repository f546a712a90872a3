"""Whether a fit's residual is white noise. What a false minimum or an omitted degree leaves is smooth."""

import math

import numpy as np

from isodyne.geometry import Array, Directions, sphere
from isodyne.geometry import harmonics as sh
from isodyne.measurements import Coverage

EXACT = 1e-9  # of the field's strength
_CORRELATED = 0.1


def is_noise(residual: Array, stations: Directions, coverage: Coverage, degree: int) -> bool:
    if sphere.rms(residual) < EXACT:
        return True
    return not _neighbours_agree(residual, coverage) and not _next_degrees_stand_out(residual, stations, degree)


def _neighbours_agree(residual: Array, coverage: Coverage) -> bool:
    some = np.arange(0, len(residual), len(residual) // 5000 + 1)
    here, beside = residual[some], residual[coverage.neighbours(some)[:, 0]]
    tolerated = max(_CORRELATED, 2 / math.sqrt(len(some)))
    return bool(here @ beside > tolerated * np.linalg.norm(here) * np.linalg.norm(beside))


def _next_degrees_stand_out(residual: Array, stations: Directions, degree: int) -> bool:
    """Evenly spread stations can be too far apart for neighbours to tell."""
    top = math.ceil(1.5 * degree) + 1
    probe = sh.to_vector(stations.values_adjoint(residual, top))[sh.vector_degrees(top) > degree]
    spare = max(1 - (degree + 1) ** 2 / len(residual), 0.1)
    of_noise = residual @ residual / (4 * np.pi * spare)
    return bool(np.mean(probe**2) > of_noise * (1 + 3 * math.sqrt(2 / len(probe))))
