"""A result in one sentence."""

import numpy as np

from isodyne.geometry import rms
from isodyne.measurements import Survey
from isodyne_app.pictures.numerals import angle, short
from isodyne_app.session import Result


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
    unit, factor = solution.field.units.small, 1 / solution.field.units.small_size
    if table.exact is None:
        sentence = f"{start} fits the data to {short(solution.rms_intensity_residual * factor, unit)} RMS"
        if result.source.vectors is not None:
            missed = rms(result.source.vector_error(solution.field))
            return f"{sentence}, and the measured vectors to {short(missed * factor, unit, 3)} RMS."
        return f"{sentence}. Add a reference to see its errors."
    if not solution.converged:
        verb = "misses the direction by up to"
        return f"{start} {verb} {angle(table.max_direction_error)}, and is not to be trusted."
    if not solution.field.physics.has_monopole:
        return (
            f"{start} fits the intensity to {short(solution.rms_intensity_residual, unit)} and gives the vector "
            f"to {short(table.rms_field_error, unit)} (both RMS; {len(table.mesh):,} nodes)."
        )
    potential = short(table.max_potential_error, solution.field.units.potential)
    if not solution.field.is_dimensionless:
        potential += f" ({short(float(np.abs(table.height_error).max()), 'm')})"
    spread = f" ({angle(table.rms_direction_error)} RMS)" if isinstance(intensity, Survey) else ""
    return (
        f"{start} gives the direction within {angle(table.max_direction_error)}{spread} and the potential "
        f"within {potential} at {len(table.mesh):,} nodes."
    )
