"""A finished least-squares fit, as it acts on small changes of its data."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.geometry import harmonics as sh
from isodyne.solvers.global_fit.design import FINE, ROUGH, Dense, Design, MatrixFree, Preconditioned, is_small
from isodyne.solvers.uncertainty import LinearFit


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearSurvey(LinearFit):
    rows: Array  # the unit vector along which each row sees a gradient
    scale: Array  # of the design's unknowns
    damping: Array

    @property
    def is_exact(self) -> bool:
        return is_small(self.points, self.scale)

    def predict(self, vector: Array) -> Array:
        unknowns = self._unscaled(vector)
        return self._jacobian @ unknowns if self.is_exact else sphere.dot(self.rows, self._design.gradient(unknowns))

    def solve(self, data: Array, tick: Callable[[], None], unseen: Array | None = None) -> Array:
        held_back = 0.0 if unseen is None else self.damping * self._unscaled(unseen)
        if self.is_exact:
            tick()
            return self.scale * (self._inverse @ ((self.weights * data) @ self._jacobian - held_back))
        right = self._design.adjoint(self.rows * (self.weights * data)) - held_back
        # Gaps and the Backus effect have their largest errors in what converges last.
        tolerance = 1e-2 if self.along is None and not self.damping.any() else 1e-4
        rows = self.rows * np.sqrt(self.weights)
        return self.scale * self._design.solve(rows, self.damping, right, tick, tolerance)[0]

    def covariance(self, variance: Array, prior: Array) -> Array:
        is_fitted = sh.vector_degrees(math.isqrt(len(prior)) - 1) <= self.degree
        gain = self.scale[:, None] * self._inverse
        from_data = gain @ (self._jacobian.T * self.weights)
        from_field = -np.diag(np.sqrt(prior))
        from_field[np.ix_(is_fitted, is_fitted)] = -gain * (self.damping * self._unscaled(np.sqrt(prior[is_fitted])))
        if not is_fitted.all():
            unfitted = Dense(self.points, np.sqrt(prior)).jacobian(self.rows)[:, ~is_fitted]
            from_field[np.ix_(is_fitted, ~is_fitted)] = from_data @ unfitted
        covariance = from_field @ from_field.T
        covariance[np.ix_(is_fitted, is_fitted)] += (from_data * variance) @ from_data.T
        return covariance

    def _unscaled(self, vector: Array) -> Array:
        return np.divide(vector, self.scale, out=np.zeros_like(vector), where=self.scale != 0)

    @cached_property
    def _design(self) -> Design:
        if self.along is not None:
            return Preconditioned(self.points.loosened(FINE), self.scale)
        return MatrixFree(self.points.loosened(ROUGH), self.scale)

    @cached_property
    def _jacobian(self) -> Array:
        return Dense(self.points, self.scale).jacobian(self.rows)

    @cached_property
    def _inverse(self) -> Array:
        weighted = self._jacobian * np.sqrt(self.weights)[:, None]
        return np.linalg.inv(weighted.T @ weighted + np.diag(self.damping + 1e-13))
