"""A result in numbers, for --json, and in words."""

import math
from typing import Any

from isodyne.geometry import rms
from isodyne.measurements import Survey
from isodyne.units import MILLIGAL
from isodyne_app.runner import Result

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def short(value: float, unit: str = "", digits: int = 2) -> str:
    """A few digits, with a power of ten where plain decimals would be long."""
    if value == 0 or not math.isfinite(value) or 1e-3 <= abs(value) < 1e7:
        text = f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:,.{digits}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}×10{superscript(int(exponent))}"
    return text.replace("-", "−") + (unit if unit in ("", "″", "°") else f" {unit}")


def angle(arcseconds: float) -> str:
    return short(arcseconds / 3600, "°") if arcseconds >= 1800 else short(arcseconds, "″")


def field_unit(result: Result) -> tuple[str, float]:
    """The unit in which people speak of small fields, and how many of it make the field's own."""
    unit = result.solution.field.units.vector
    return ("mGal", 1 / MILLIGAL) if unit == "m/s²" else (unit, 1.0)


def numbers(result: Result) -> dict[str, Any]:
    solution, table = result.solution, result.table
    found: dict[str, Any] = {
        "converged": solution.converged,
        "kind": solution.field.kind,
        "method": solution.method,
        "order": solution.order,
        "steps": solution.steps,
        "degree": solution.degree,
        "nodes": len(table.mesh),
        "gm": solution.field.gm,
        "reference_radius": solution.field.reference_radius,
        "seconds": solution.seconds,
        "warnings": list(result.warnings),
        "outliers": solution.outliers,
        "rms_intensity_residual": solution.rms_intensity_residual,
    }
    if table.exact is not None:
        names = ("max_potential_error", "max_direction_error", "rms_direction_error", "rms_field_error")
        found |= {name: getattr(table, name) for name in names}
    if result.source.vectors is not None:
        found["rms_vector_error"] = rms(result.source.vector_error(solution.field))
    # JSON has no infinity, which a diverging series can reach.
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value for name, value in found.items()
    }


def how(result: Result) -> str:
    solution = result.solution
    if isinstance(solution.intensity, Survey):
        return f"a fit of degree {solution.degree}"
    return "Newton's method" if solution.order == "converged" else f"order {solution.order}"


def headline(result: Result) -> str:
    solution, table, intensity = result.solution, result.table, result.solution.intensity
    given = f"{intensity.points.size:,} intensities" if isinstance(intensity, Survey) else "the intensity"
    start = f"From {given}{' and the dip equator' if result.equator else ' alone'}, {how(result)}"
    start += {"green": " with Green's integral", "paper": " with the paper's rule"}.get(solution.method, "")
    unit, factor = field_unit(result)
    if table.exact is None:
        sentence = f"{start} fits the data to {short(solution.rms_intensity_residual * factor, unit)} RMS"
        if result.source.vectors is not None:
            missed = rms(result.source.vector_error(solution.field))
            return f"{sentence}, and the measured vectors to {short(missed * factor, unit, 3)} RMS."
        return f"{sentence}. Add a reference to see its errors."
    if not solution.converged:
        verb = "misses the direction by up to"
        return f"{start} {verb} {angle(table.max_direction_error)}, and is not to be trusted."
    if solution.field.kind == "magnetic":
        return (
            f"{start} fits the intensity to {short(solution.rms_intensity_residual, unit)} and gives the vector "
            f"to {short(table.rms_field_error, unit)} (both RMS; {len(table.mesh):,} nodes)."
        )
    potential = short(table.max_potential_error, solution.field.units.potential)
    if not solution.field.is_dimensionless:
        potential += f" ({short(table.max_potential_error * result.view.radius**2 / solution.field.strength, 'm')})"
    spread = f" ({angle(table.rms_direction_error)} RMS)" if isinstance(intensity, Survey) else ""
    return (
        f"{start} gives the direction within {angle(table.max_direction_error)}{spread} and the potential "
        f"within {potential} at {len(table.mesh):,} nodes."
    )
