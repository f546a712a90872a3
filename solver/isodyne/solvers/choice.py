"""From an intensity to a field: the choice of solver, and the checks that come before and after it."""

import time
from dataclasses import replace

from isodyne.errors import MAX_DEGREE, MAX_ORDER, InputError, one_of, whole_number
from isodyne.geometry import Mesh, built_in_mesh, sphere
from isodyne.measurements import DipEquator, Intensity, SphereIntensity, Survey
from isodyne.progress import Progress, silent
from isodyne.solvers import newton, series
from isodyne.solvers.aliasing import aliasing_warnings
from isodyne.solvers.neumann import Integral, Neumann
from isodyne.solvers.neumann.green import Green
from isodyne.solvers.neumann.paper import FIT_HARMONICS, GAUSS_POINTS, Paper
from isodyne.solvers.neumann.spectral import Spectral
from isodyne.solvers.solution import Order, Solution

METHODS = ("spectral", "green", "paper")
DEFAULT_ORDER = {"spectral": 5, "green": 3, "paper": 3}
QUADRATURE_DEGREE = 32  # green and paper cost the fourth power of the degree, so they stop here unless told
_MAX_QUADRATURE_DEGREE = 64
_MAX_AUTOMATIC_DEGREE = 256
_NOT_INWARD = (
    "The recovered field does not point clearly inward everywhere, so it need not be the only field with "
    "this intensity."
)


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
    elif order == "converged":
        solution = _newton(intensity, method, degree, progress)
    else:
        order = order or DEFAULT_ORDER[method]
        chosen = _degree(intensity, order, method, degree)
        neumann: Neumann
        integral: Integral | None = None
        if method == "spectral":
            neumann = Spectral(intensity, chosen)
        elif method == "green":
            neumann = green = Green(intensity, chosen, progress)
            integral = green.integral
        else:
            nodes = built_in_mesh(mesh) if isinstance(mesh, str) else mesh
            neumann = paper = Paper(
                intensity,
                chosen,
                nodes,
                gauss_points=gauss_points,
                gauss_decimals=gauss_decimals,
                fit_harmonics=fit_harmonics,
                tangential=tangential,
            )
            integral = paper.integral
        terms = tuple(intensity.field(term) for term, _ in series.series_terms(neumann, order, progress))
        solution = Solution(intensity, terms, len(terms), chosen, method, integral=integral)
        solution = _judged(solution, intensity, series.growth(intensity, degree, progress))
    if isinstance(intensity, SphereIntensity) and intensity.is_measured and method == "spectral" and solution.converged:
        misfit = solution.rms_intensity_residual / intensity.strength
        aliased = aliasing_warnings(solution.field, misfit, intensity.points.size)
        solution = replace(solution, warnings=(*solution.warnings, *aliased))
    return replace(solution.flipped() if flip else solution, seconds=time.perf_counter() - start)


def _degree(intensity: SphereIntensity, order: int, method: str, asked: int | None) -> int:
    carried = intensity.grid.max_degree
    if asked is None:
        # Each order multiplies by the excess once more, which adds its band to the degree.
        wanted = min(intensity.band * order, _MAX_AUTOMATIC_DEGREE) if intensity.band else carried
        return min(wanted, MAX_DEGREE if method == "spectral" else QUADRATURE_DEGREE)
    if intensity.band is None and asked > carried:
        raise InputError(
            f"Degree {asked} is more than these data can carry: a grid of {len(intensity.grid.rings)} latitudes "
            f"and {intensity.grid.meridians} longitudes carries degree {carried}. Use that or less."
        )
    if method != "spectral" and asked > _MAX_QUADRATURE_DEGREE:
        raise InputError(
            f"The method '{method}' goes up to degree {_MAX_QUADRATURE_DEGREE}, not {asked}. Use spectral."
        )
    return asked


def _judged(solution: Solution, intensity: SphereIntensity, growth: float) -> Solution:
    warnings = []
    if solution.degree < intensity.grid.max_degree and solution.method != "spectral":
        warnings.append(
            f"The method '{solution.method}' stops at degree {solution.degree}, and the errors include what lies "
            "above. Set the degree to cut a model at the same place."
        )
    if growth >= 1:
        remedy = "Lower ε." if intensity.is_complex else "Newton's method (order 'converged') goes further."
        warnings.append(
            f"The series diverges: |f² − 1| reaches {intensity.peak:.3g}, and late terms grow by a factor of "
            f"{growth:.3g} each. {remedy}"
        )
    elif growth > 0.3:
        warnings.append(
            f"The field is strong (|f² − 1| reaches {intensity.peak:.2g}), so the series converges slowly: "
            f"a late term is still {growth:.0%} of the one before."
        )
    return replace(solution, converged=growth < 1, warnings=tuple(warnings))


def _newton(intensity: SphereIntensity, method: str, degree: int | None, progress: Progress) -> Solution:
    if intensity.is_complex:
        raise InputError("Order 'converged' is for real fields. Give a number, or use a real example.")
    if method != "spectral":
        raise InputError(f"Order 'converged' needs the method 'spectral'; '{method}' only sums the series.")
    chosen = _degree(intensity, 4, method, degree)
    result = newton.iterate(intensity, chosen, progress)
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
        warnings.append(_NOT_INWARD)
    return replace(solution, converged=converged, warnings=tuple(warnings))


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
    return solution if inward else replace(solution, warnings=(*solution.warnings, _NOT_INWARD))
