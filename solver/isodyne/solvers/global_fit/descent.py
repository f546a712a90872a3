"""Gauss-Newton descent on the weighted misfit of intensities."""

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.progress import Progress
from isodyne.solvers.global_fit.design import Design

_MAX_STEPS = 80
_NEGLIGIBLE_STEP = 1e-13  # of the field's strength


class Descent:
    """Holds the current unknowns, and moves them downhill.

    The first rows are intensities. Any further rows are points of a dip equator, which ask for no radial
    component.
    """

    def __init__(self, design: Design, background: Array, measured: Array, start: Array, progress: Progress) -> None:
        self._design, self._measured, self._start, self._progress = design, measured, start, progress
        self.unknowns = start.copy()
        self.vectors = background + design.gradient(start)
        self.steps = 0

    def residual(self, vectors: Array | None = None) -> Array:
        vectors = self.vectors if vectors is None else vectors
        stations = len(self._measured)
        return np.concatenate([self._measured - sphere.length(vectors[:, :stations]), -vectors[0, stations:]])

    def rows(self) -> Array:
        """The unit vector along which each row sees a change of the field."""
        rows = self.vectors / np.maximum(sphere.length(self.vectors), 1e-300)
        rows[:, len(self._measured) :] = [[1], [0], [0]]
        return rows

    def run(self, weights: Array, damping: Array, tolerance: float) -> bool:
        """Step until the cost would fall by less than `tolerance` of itself. False if it never gets there."""

        def cost_of(unknowns: Array, vectors: Array) -> float:
            return float(weights @ self.residual(vectors) ** 2 + damping @ (unknowns - self._start) ** 2)

        cost = cost_of(self.unknowns, self.vectors)
        for _ in range(_MAX_STEPS):
            self.steps += 1
            step, gain = self._step(weights, damping)
            settled = gain <= tolerance * cost or float(np.linalg.norm(step)) < _NEGLIGIBLE_STEP
            change = self._design.gradient(step)
            for fraction in 0.5 ** np.arange(16):
                trial = self.unknowns + fraction * step, self.vectors + fraction * change
                if (lower := cost_of(*trial)) < cost:
                    (self.unknowns, self.vectors), cost = trial, lower
                    break
            else:
                return settled or cost < _NEGLIGIBLE_STEP**2
            if settled or cost < (_NEGLIGIBLE_STEP / 100) ** 2:
                return True
        return False

    def _step(self, weights: Array, damping: Array) -> tuple[Array, float]:
        residual = self.residual()
        rows = self.rows()
        downhill = self._design.adjoint(rows * (weights * residual)) - damping * (self.unknowns - self._start)
        status = f"Fitting: step {self.steps}, relative misfit {sphere.rms(residual):.1e}"
        step = self._design.solve(rows * np.sqrt(weights), damping, downhill, lambda: self._progress(status))
        return step, float(step @ downhill)
