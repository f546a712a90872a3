"""Gravity models in the Planetary Data System's SHADR format.

The header row is: radius in km, GM in km³/s², its uncertainty, degree, order, normalisation state,
reference longitude and latitude. A PDS label may stand above it.
"""

import math
from collections.abc import Sequence

from isodyne.errors import MAX_DEGREE, InputError, plain
from isodyne.fields import GRAVITY
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.header import Header, statements
from isodyne.files.models.model import Model, coefficient_table, completeness, normalised
from isodyne.files.rows import Dialect, Rows, is_content

_GRAVITATIONAL_CONSTANT = 6.6743e-11
_DENSITIES = (200.0, 15_000.0)  # kg/m³, from the loosest comet to well past iron


def _find_header(lines: Sequence[str]) -> int | None:
    """The first row of numbers, if it has the header's form and shorter rows follow."""
    for index, line in enumerate(lines[:5000]):
        if not is_content(line) or line.lstrip(' \t"')[:1] not in "0123456789.+":
            continue
        cells = _numbers(line)
        if len(cells) >= 3:
            following = next((_numbers(row) for row in lines[index + 1 : index + 50] if is_content(row)), [0] * 6)
            whole = all(cell % 1 == 0 for cell in cells[3:6])
            return index if len(cells) == 8 and whole and cells[5] in (0, 1, 2) and len(following) < 8 else None
    return None


def _numbers(line: str) -> list[float]:
    dialect = Dialect.of([line])
    numbers = [dialect.number(cell) for cell in dialect.split(line) if cell]
    return [] if None in numbers else [number for number in numbers if number is not None]


@reader(Evidence.LAYOUT)
def read_shadr(file: File) -> Model | None:
    lines, name = file.lines, file.name
    if (at := _find_header(lines)) is None:
        return None
    first, second, _, stated, stated_order, state, longitude, latitude = _numbers(lines[at])
    radius, gm = radius_and_gm(first, second, at + 1)
    if stated > MAX_DEGREE:
        raise InputError(f"The model has degree {stated:g}, above the limit of {MAX_DEGREE}.")
    if state == 2 or longitude or latitude:
        raise InputError(
            f"Line {at + 1}: the header gives a special normalisation or a reference longitude or latitude other "
            "than 0, which only its label explains. Convert the model to the usual form."
        )
    rows = Rows.after(lines, at + 1)
    if not len(rows):
        raise InputError("There are no coefficients after the header, so the file is cut off.")
    table, degree, order = coefficient_table(rows, rows.numbers(range(4)), int(stated))
    notes = completeness(degree, order, int(stated), int(stated_order))
    table = table if state == 1 else normalised(table)
    body = plain(Header(statements(lines, range(at))).word("target_name"))
    return Model(name, "PDS SHADR model", lambda _: table, GRAVITY, gm, radius, body=body, notes=notes)


def radius_and_gm(first: float, second: float, line: int) -> tuple[float, float]:
    """In SI. Copies differ in the order and the units of these two, and the body's density tells which."""
    # The density is the same in km as in m. The specification's own order comes first.
    for radius, gm in ((first, second), (second, first)):
        if 0 < radius < 1e9 and 0 < gm < 1e22:
            density = 3 * gm / (4 * math.pi * _GRAVITATIONAL_CONSTANT * max(radius, 1e-9) ** 3)
            if _DENSITIES[0] < density < _DENSITIES[1] and second != 1:
                metres = radius > 1e5 or (radius == second and radius > 1e4)
                return (radius, gm) if metres else (radius * 1e3, gm * 1e9)
    raise InputError(
        f"Line {line}: {first:g} and {second:g} are not the radius and GM of any body, in km or in m. "
        "If this is a model of topography, use the body's gravity model instead."
    )
