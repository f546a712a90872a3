"""The linear map from a field's unknowns to its gradient at the stations, and least squares with it.

The unknowns are scaled so that each has the same effect on the intensity. With even coverage the normal
matrix is then close to the identity, and conjugate gradients need few steps.
"""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from isodyne.geometry import Array, Points, Scatter, sphere
from isodyne.geometry import harmonics as sh

_DENSE_UNKNOWNS = 1000
_DENSE_ENTRIES = 4_000_000
_ROUGH = 1e-3  # the normal matrix only steers a step; the misfit and its gradient stay exact
_MAX_ITERATIONS = 150

Tick: TypeAlias = Callable[[], None]  # may raise to cancel


class Design(Protocol):
    def gradient(self, unknowns: Array) -> Array: ...

    def adjoint(self, vectors: Array) -> Array: ...

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = _ROUGH) -> Array:
        """Solve (JᵀJ + damping) x = right, where J takes the gradient's component along `rows`."""


def is_small(points: Points, scale: Array) -> bool:
    return len(scale) <= _DENSE_UNKNOWNS and points.size * len(scale) <= _DENSE_ENTRIES


def design_for(points: Points, scale: Array) -> Design:
    return Dense(points, scale) if is_small(points, scale) else MatrixFree(points, scale)


class MatrixFree:
    def __init__(self, points: Points, scale: Array) -> None:
        self._points, self._scale = points, scale
        self._degree = sh.degree_of(sh.from_vector(scale))
        self._rough: MatrixFree | None = None

    def gradient(self, unknowns: Array) -> Array:
        return self._points.gradient(sh.from_vector(unknowns * self._scale))

    def adjoint(self, vectors: Array) -> Array:
        return sh.to_vector(self._points.gradient_adjoint(vectors, self._degree)) * self._scale

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = _ROUGH) -> Array:
        rough = self._rough = self._rough or MatrixFree(self._points.loosened(_ROUGH), self._scale)

        def normal(unknowns: Array) -> Array:
            tick()
            return rough.adjoint(rows * sphere.dot(rows, rough.gradient(unknowns))) + damping * unknowns

        operator = LinearOperator((len(right), len(right)), normal, dtype=float)
        return cg(operator, right, rtol=tolerance, maxiter=_MAX_ITERATIONS)[0]


class Dense:
    """For small problems, where a direct solve is quicker and does not mind a poor condition."""

    def __init__(self, points: Points, scale: Array) -> None:
        degree = sh.degree_of(sh.from_vector(scale))
        each = sh.vector_degrees(degree)
        self._matrix = Scatter(points.directions.colatitude, points.directions.longitude).design(degree)
        self._matrix *= (np.reshape(points.radius, (-1, 1)) ** -np.arange(2.0, degree + 3))[:, each] * scale
        self._matrix[0] *= -(each + 1)

    def gradient(self, unknowns: Array) -> Array:
        return self._matrix @ unknowns

    def jacobian(self, rows: Array) -> Array:
        return np.einsum("cn,cnu->nu", rows, self._matrix)

    def adjoint(self, vectors: Array) -> Array:
        return vectors.ravel() @ self._matrix.reshape(vectors.size, -1)

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = _ROUGH) -> Array:
        tick()
        jacobian = self.jacobian(rows)
        # The tiny ridge keeps a matrix solvable that symmetry has made singular.
        return np.linalg.solve(jacobian.T @ jacobian + np.diag(damping + 1e-13), right)
