"""A regional grid."""

import numpy as np

from isodyne.geometry.blas import one_blas_thread
from isodyne.geometry.chebyshev import Stretch
from isodyne.geometry.harmonics import Array, degree_of
from isodyne.geometry.transforms.band import Meridians, series_on_rings
from isodyne.geometry.transforms.directions import FINEST_TOLERANCE, Directions
from isodyne.geometry.transforms.scatter import Scatter


class Window(Scatter):
    """Every one of some meridians on every one of some circles of latitude, circle by circle."""

    def __init__(self, rings: Array, meridians: Array, tolerance: float = FINEST_TOLERANCE) -> None:
        super().__init__(np.repeat(rings, len(meridians)), np.tile(meridians, len(rings)), tolerance)
        self.rings, self.meridians = np.clip(rings, 0, np.pi), np.asarray(meridians, float)
        self._sums: dict[int, Meridians] = {}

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
            self._sums[degree] = Meridians(self.meridians, degree)
        across = Stretch.for_waves(self.rings, degree, self._tolerance)
        interpolates = across.size < len(self.rings)
        values = self._sums[degree].values(series_on_rings(part, spin, across.nodes if interpolates else self.rings))
        if interpolates:
            with one_blas_thread():
                values = across.weights(self.rings).T @ values
        return values.reshape(len(values), -1)
