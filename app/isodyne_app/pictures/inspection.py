"""One node in full, as rows of text."""

from typing import NamedTuple

import numpy as np

from isodyne.fields import Sample
from isodyne.geometry import Array, Points
from isodyne.results import declination, deflection, inclination
from isodyne.units import subscript
from isodyne_app.pictures.numerals import angle, short
from isodyne_app.session import Result


class Inspection(NamedTuple):
    title: str
    rows: list[tuple[str, str, str]]  # name, value, and its error


def _number(value: complex, digits: int) -> str:
    text = f"{value.real:.{digits}g}" + (f" {value.imag:+.{min(digits, 6)}g}i" if np.iscomplexobj(value) else "")
    return text.replace("-", "−")


def _vector(vector: Array) -> str:
    return ", ".join(_number(component, 4 if np.iscomplexobj(vector) else 7) for component in vector)


def inspect_node(result: Result) -> Inspection | None:
    table, solution, at = result.table, result.solution, result.selected
    if at is None:
        return None
    longitude, latitude = (table.mesh.longitude[at] + 180) % 360 - 180, round(table.mesh.latitude[at], 9)
    title = (
        f"Node {at + 1}: {abs(latitude):.3f}° {'S' if latitude < 0 else 'N'}, {abs(longitude):.3f}° "
        f"{'W' if longitude < 0 else 'E'}, "
        f"r = {result.view.radius:g}"
    )
    potential_unit, unit = solution.field.units[:2]
    point = Points(table.mesh.directions.subset(np.array([at])), result.view.radius)
    exact = None if result.reference is None else Sample(result.reference, point)
    rows = [] if exact is None else [("v", f"{_number(exact.potential[0], 15)} {potential_unit}", "")]
    last = len(solution.terms)
    index = " found" if solution.order == "converged" else subscript(last)
    for order in [last] if solution.order == "converged" else range(1, last + 1):
        sample = solution.up_to(order).sample(point)
        error = "" if exact is None else short(abs(exact.disturbance[0] - sample.disturbance[0]), potential_unit)
        name = f"v{index if order == last else subscript(order)}"
        rows.append((name, f"{_number(sample.potential[0], 15)} {potential_unit}", error))
    symbol = solution.field.physics.symbol
    if table.exact is not None:
        rows.append((symbol, f"{_vector(table.exact.vector[:, at])} {unit}", ""))
    error = "" if table.exact is None else short(table.field_error[at], unit)
    rows.append((f"{symbol}{index}", f"{_vector(table.recovered.vector[:, at])} {unit}", error))
    vector = table.recovered.vector[:, [at]]
    if solution.field.physics.has_dip_equator:
        direction = f"D {declination(vector)[0]:.3f}°, I {inclination(vector)[0]:.3f}°"
    else:
        direction = f"{angle(deflection(vector)[0])} from the radial"
    rows.append(("Direction", direction, "" if table.exact is None else angle(table.direction_error[at])))
    return Inspection(title, rows)
