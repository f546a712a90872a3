"""The linear map from a field's unknowns to its gradient at the stations, and least squares with it.

The unknowns are scaled so that each has the same effect on the intensity. With even coverage the normal
matrix is then close to the identity, and conjugate gradients need few steps.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Protocol, TypeAlias

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import LinearOperator, cg

from isodyne.geometry import Array, Points, Scatter, sphere
from isodyne.geometry import harmonics as sh

_DENSE_UNKNOWNS = 1000
_DENSE_ENTRIES = 4_000_000
ROUGH = 1e-3  # the normal matrix only steers a step; the misfit and its gradient stay exact
_MAX_ITERATIONS = 150
FINE = 1e-8  # the Backus effect leaves harmonics that the data see at 1e-5 of the others
_FACTORED_UNKNOWNS = 3000
_FACTORED_ROWS = 6  # per unknown, which is enough for a preconditioner
_FACTORED_ITERATIONS = 60  # after which a new matrix is cheaper than going on

Tick: TypeAlias = Callable[[], None]  # may raise to cancel
Solved: TypeAlias = tuple[Array, bool]  # with whether it is near enough to the solution to judge a fit by


class Design(Protocol):
    def gradient(self, unknowns: Array) -> Array: ...

    def adjoint(self, vectors: Array) -> Array: ...

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = ROUGH) -> Solved:
        """Solve (JᵀJ + damping) x = right, where J takes the gradient's component along `rows`."""


def is_small(points: Points, scale: Array) -> bool:
    return len(scale) <= _DENSE_UNKNOWNS and points.size * len(scale) <= _DENSE_ENTRIES


def design_for(points: Points, scale: Array, has_backus_effect: bool) -> Design:
    if is_small(points, scale):
        return Dense(points, scale)
    return Preconditioned(points, scale) if has_backus_effect else MatrixFree(points, scale)


class MatrixFree:
    _roughness = ROUGH

    def __init__(self, points: Points, scale: Array) -> None:
        self._points, self._scale = points, scale
        self._degree = sh.degree_of(sh.from_vector(scale))

    def gradient(self, unknowns: Array) -> Array:
        return self._points.gradient(sh.from_vector(unknowns * self._scale))

    def adjoint(self, vectors: Array) -> Array:
        return sh.to_vector(self._points.gradient_adjoint(vectors, self._degree)) * self._scale

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = ROUGH) -> Solved:
        # What conjugate gradients have not reached by then lies in gaps, where the damping has the say.
        return _conjugate_gradients(self._normal(rows, damping, tick), right, tolerance, _MAX_ITERATIONS)[0], True

    def _normal(self, rows: Array, damping: Array, tick: Tick) -> Callable[[Array], Array]:
        def normal(unknowns: Array) -> Array:
            tick()
            return self._rough.adjoint(rows * sphere.dot(rows, self._rough.gradient(unknowns))) + damping * unknowns

        return normal

    @cached_property
    def _rough(self) -> "MatrixFree":
        return MatrixFree(self._points.loosened(self._roughness), self._scale)


class Preconditioned(MatrixFree):
    """For the poor condition of a magnetic fit: with the Cholesky factor of an earlier step's normal matrix."""

    _roughness = FINE
    _matrix: Array | None = None
    _factor: tuple[Array, Array] | None = None  # with the damping that it holds

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = ROUGH) -> Solved:
        normal = self._normal(rows, damping, tick)
        if len(right) > _FACTORED_UNKNOWNS:
            return _conjugate_gradients(normal, right, tolerance, _MAX_ITERATIONS)
        if self._matrix is not None:
            solved = _with_factor(self._lower(self._matrix, damping), normal, right, tolerance, _FACTORED_ITERATIONS)
            if solved[1]:
                return solved
        self._matrix, self._factor = self._sampled_matrix(rows, tick), None
        return _with_factor(self._lower(self._matrix, damping), normal, right, tolerance, _MAX_ITERATIONS)

    def _lower(self, matrix: Array, damping: Array) -> Array:
        if self._factor is None or not np.array_equal(self._factor[1], damping):
            self._factor = np.linalg.cholesky(matrix + np.diag(damping + 1e-12)), damping
        return self._factor[0]

    def _sampled_matrix(self, rows: Array, tick: Tick) -> Array:
        """From a sample of the rows, in which the heavy ones, such as a dip equator's, are all kept."""
        size, weights = len(self._scale), sphere.dot(rows, rows)
        chance = np.minimum(weights * (_FACTORED_ROWS * size / weights.sum()), 1)
        chosen = np.flatnonzero(np.random.default_rng(0).random(len(chance)) < chance)
        radius, matrix = np.broadcast_to(self._points.radius, len(chance)), np.zeros((size, size))
        for some in np.array_split(chosen, len(chosen) * size // _DENSE_ENTRIES + 1):
            tick()
            dense = Dense(Points(self._points.directions.subset(some), radius[some]), self._scale)
            jacobian = dense.jacobian(rows[:, some] / np.sqrt(chance[some]))
            matrix += jacobian.T @ jacobian
        return matrix


def _with_factor(lower: Array, normal: Callable[[Array], Array], right: Array, tolerance: float, limit: int) -> Solved:
    """Preconditioned on both sides, so that the tolerance holds for the weakly seen harmonics too."""
    divided = partial(solve_triangular, lower, lower=True, check_finite=False)
    solution, is_solved = _conjugate_gradients(
        lambda vector: divided(normal(divided(vector, trans="T"))), divided(right), tolerance, limit
    )
    return divided(solution, trans="T"), is_solved


def _conjugate_gradients(product: Callable[[Array], Array], right: Array, tolerance: float, limit: int) -> Solved:
    operator = LinearOperator((len(right), len(right)), product, dtype=float)
    solution, unfinished = cg(operator, right, rtol=tolerance, maxiter=limit)
    return solution, not unfinished


class Dense:
    """For small problems, where a direct solve is quicker and does not mind a poor condition."""

    def __init__(self, points: Points, scale: Array) -> None:
        degree = sh.degree_of(sh.from_vector(scale))
        each = sh.vector_degrees(degree)
        self.matrix = Scatter(points.directions.colatitude, points.directions.longitude).design(degree)
        self.matrix *= (np.reshape(points.radius, (-1, 1)) ** -np.arange(2.0, degree + 3))[:, each] * scale
        self.matrix[0] *= -(each + 1)

    def gradient(self, unknowns: Array) -> Array:
        return self.matrix @ unknowns

    def jacobian(self, rows: Array) -> Array:
        return np.einsum("cn,cnu->nu", rows, self.matrix)

    def adjoint(self, vectors: Array) -> Array:
        return vectors.ravel() @ self.matrix.reshape(vectors.size, -1)

    def solve(self, rows: Array, damping: Array, right: Array, tick: Tick, tolerance: float = ROUGH) -> Solved:
        tick()
        jacobian = self.jacobian(rows)
        # The tiny ridge keeps a matrix solvable that symmetry has made singular.
        return np.linalg.solve(jacobian.T @ jacobian + np.diag(damping + 1e-13), right), True
