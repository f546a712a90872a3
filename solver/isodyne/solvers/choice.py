"""From an intensity to a field: the choice of solver, and the checks that come before and after it."""

import time
from dataclasses import replace

from isodyne.errors import MAX_DEGREE, MAX_ORDER, InputError, one_of, whole_number
from isodyne.geometry import Mesh
from isodyne.measurements import DipEquator, Intensity, SphereIntensity, Survey
from isodyne.progress import Progress, silent
from isodyne.solvers.neumann.paper import FIT_HARMONICS, GAUSS_POINTS, PaperRule
from isodyne.solvers.newton import solve_by_newton
from isodyne.solvers.solution import NOT_INWARD, Order, Solution
from isodyne.solvers.summation import solve_by_series
from isodyne.solvers.uncertainty import with_grid_uncertainty

METHODS = ("spectral", "green", "paper")


def solve(
    intensity: Intensity,
    *,
    order: Order | None = None,
    method: str = "spectral",
    degree: int | None = None,
    dip_equator: DipEquator | None = None,
    flip: bool = False,
    mesh: Mesh | str = "icosahedron",
    gauss_points: int = GAUSS_POINTS,
    gauss_decimals: int | None = None,
    fit_harmonics: int = FIT_HARMONICS,
    tangential: bool = True,
    progress: Progress = silent,
) -> Solution:
    """Recover the field outside the reference sphere from its intensity.

    `order` counts the terms of the series; "converged" solves the nonlinear problem itself, and is the only
    choice for surveys and magnetic data. `dip_equator` and `flip` are for magnetic data. `mesh`,
    `gauss_points`, `gauss_decimals`, `fit_harmonics` and `tangential` are for the method "paper". `progress`
    is called with a short message now and then, and may raise to cancel.
    """
    if not isinstance(intensity, SphereIntensity | Survey):
        raise InputError("solve takes an Intensity, such as load(...).intensity or the result of measured(...).")
    one_of("method", method, METHODS)
    if order not in (None, "converged"):
        order = whole_number("order, unless it is 'converged',", order, 1, MAX_ORDER)
    if degree is not None:
        degree = whole_number("degree", degree, 1, MAX_DEGREE)
    if intensity.physics.has_monopole and (dip_equator is not None or flip):
        raise InputError("A dip equator and a flip of sign apply to magnetic data only.")

    start = time.perf_counter()
    if isinstance(intensity, Survey):
        solution = _fit(intensity, order, method, degree, dip_equator, progress)
    else:
        rule = PaperRule(mesh, gauss_points, gauss_decimals, fit_harmonics, tangential)
        solution = _on_the_sphere(intensity, order, method, degree, rule, progress)
    return replace(solution.flipped() if flip else solution, seconds=time.perf_counter() - start)


def _on_the_sphere(
    intensity: SphereIntensity,
    order: Order | None,
    method: str,
    degree: int | None,
    rule: PaperRule,
    progress: Progress,
) -> Solution:
    if order == "converged":
        solution = solve_by_newton(intensity, method, degree, progress)
    else:
        solution = solve_by_series(intensity, order, method, degree, rule, progress)
    return with_grid_uncertainty(solution)


def _fit(
    survey: Survey,
    order: Order | None,
    method: str,
    degree: int | None,
    dip_equator: DipEquator | None,
    progress: Progress,
) -> Solution:
    from isodyne.solvers.global_fit.fit import fit  # SciPy takes longer to load than an example takes to solve

    if order not in (None, "converged") or method != "spectral":
        reason = (
            "The series expands about a monopole, and a magnetic field has none."
            if not survey.physics.has_monopole
            else "The series needs a whole grid on a sphere that does not rotate, and these data "
            f"{survey.irregularity}."
        )
        raise InputError(f"{reason} Leave out the order and the method: the field is fitted by least squares.")
    solution, inward = fit(survey, degree, dip_equator, progress)
    return solution if inward else solution.warned(NOT_INWARD)
