"""The full nonlinear problem on the sphere, by Newton's method.

The unknown is the Neumann datum B of the disturbance d, which preconditions the step: the equation
B + ½ ∇d·∇d = (f² − 1)/2 has the identity for its Jacobian at the monopole.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isodyne.errors import InputError
from isodyne.geometry import Array, sphere
from isodyne.geometry import harmonics as sh
from isodyne.geometry.blas import one_blas_thread
from isodyne.measurements import SphereIntensity
from isodyne.progress import Progress
from isodyne.solvers.degree import choose_degree
from isodyne.solvers.solution import NOT_INWARD, Solution

_MAX_STEPS = 40
_ROUNDING = 1e-14  # of the misfit at the start
_ACCEPTED = 1e-11  # likewise, where no step lowers the misfit any more
_HISTORY_DEGREE = 400  # above it the steps are not kept apart, so that memory does not grow with them
_KRYLOV_BYTES = 2e8


class _Iteration(NamedTuple):
    corrections: list[Array]  # their sum is the disturbance
    steps: int
    converged: bool
    least_inward: float  # the smallest −∂v/∂r on the sphere, in units of the monopole's


class _Equation:
    def __init__(self, intensity: SphereIntensity, degree: int, progress: Progress) -> None:
        self.grid, self.excess = intensity.gridded(degree)
        self.degree, self.progress = degree, progress
        self.status = "Newton's method"

    def disturbance(self, flux: Array) -> Array:
        return sh.scaled(sh.from_vector(flux), 1 / np.arange(1.0, self.degree + 2))

    def gradient(self, flux: Array) -> tuple[Array, Array]:
        self.progress(self.status)
        return self.grid.values(sh.from_vector(flux)), self.grid.slopes(self.disturbance(flux))

    def project(self, values: Array) -> Array:
        return sh.to_vector(self.grid.analysis(values, self.degree))

    def misfit(self, flux: Array) -> Array:
        inward, tangential = self.gradient(flux)
        return self.project((self.excess - inward**2 - sphere.dot(tangential, tangential)) / 2) - flux

    def step(self, flux: Array, misfit: Array, tolerance: float) -> Array:
        from scipy.sparse.linalg import LinearOperator, gmres

        inward, tangential = self.gradient(flux)

        def jacobian(change: Array) -> Array:
            product, slopes = self.gradient(change)
            product *= inward
            product += sphere.dot(tangential, slopes)
            return change + self.project(product)

        restart = int(np.clip(_KRYLOV_BYTES / flux.nbytes, 4, 80))
        operator = LinearOperator((flux.size, flux.size), jacobian, dtype=float)
        return gmres(operator, misfit, rtol=tolerance, restart=restart, maxiter=160 // restart)[0]


@one_blas_thread()
def _iterate(intensity: SphereIntensity, degree: int, progress: Progress) -> _Iteration:
    equation = _Equation(intensity, degree, progress)
    flux = np.zeros((degree + 1) ** 2)
    misfit = equation.project(equation.excess / 2)
    first = size = float(np.linalg.norm(misfit))
    corrections, steps = [], 0
    while size > _ROUNDING * first and steps < _MAX_STEPS:
        equation.status = f"Newton step {steps + 1}, misfit {size / sh.UNIT_MONOPOLE:.1e}"
        change = equation.step(flux, misfit, tolerance=1e-4)
        for _ in range(1 if size < _ACCEPTED * first else 12):
            misfit = equation.misfit(flux + change)
            if np.linalg.norm(misfit) < size:
                break
            change /= 2
        else:
            break
        flux += change
        previous, size, steps = size, float(np.linalg.norm(misfit)), steps + 1
        if degree <= _HISTORY_DEGREE:
            corrections.append(equation.disturbance(change))
        if previous / 2 < size < _ACCEPTED * first:
            break
    least_inward = 1 + float(equation.gradient(flux)[0].min())
    return _Iteration(corrections or [equation.disturbance(flux)], steps, size <= _ACCEPTED * first, least_inward)


def solve_by_newton(intensity: SphereIntensity, method: str, degree: int | None, progress: Progress) -> Solution:
    if intensity.is_complex:
        raise InputError("Order 'converged' is for real fields. Give a number, or use a real example.")
    if method != "spectral":
        raise InputError(f"Order 'converged' needs the method 'spectral'; '{method}' only sums the series.")
    chosen = choose_degree(intensity, 4, method, degree)
    result = _iterate(intensity, chosen, progress)
    terms = tuple(map(intensity.field, result.corrections))
    solution = Solution(intensity, terms, "converged", chosen, steps=result.steps)
    converged, warnings = result.converged, []
    if not converged:
        warnings.append(f"Newton's method did not converge in {result.steps} steps. The field is too strong.")
    elif intensity.band and chosen >= intensity.band:
        # Exact data leave no residual; one that stays means that only the projected equation was solved.
        converged = solution.rms_intensity_residual <= 1e-8 * sphere.rms(intensity.excess) * intensity.strength
        if not converged:
            warnings.append(f"Newton's method found no field of degree {chosen} that has this intensity.")
    if result.least_inward < 0.01:
        warnings.append(NOT_INWARD)
    return replace(solution, converged=converged, warnings=tuple(warnings))
