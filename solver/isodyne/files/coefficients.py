"""Plain tables of `l m C S`, with or without a header."""

import re
from collections.abc import Sequence

from isodyne.errors import InputError
from isodyne.files.header import statements
from isodyne.files.model import Model, coefficient_table, completeness
from isodyne.files.rows import Dialect, Rows, header_number, is_content
from isodyne.files.shadr import radius_and_gm

_DEGREE_THEN_ORDER = re.compile(r"\W*(l|n|deg|degree)\W+(m|ord|order)\W+([a-z])", re.IGNORECASE)


def find_coefficients(lines: Sequence[str]) -> int | None:
    """Where the rows start, if they begin with a degree and an order."""
    content = [index for index, line in enumerate(lines[:3000]) if is_content(line)]
    dialect = Dialect.of([lines[index] for index in content])
    rows = {index: [dialect.number(cell) for cell in dialect.split(lines[index])[:4]] for index in content}
    fitting = [index for index, cells in rows.items() if _is_coefficient(cells)]
    if not fitting:
        return None
    named = any(_DEGREE_THEN_ORDER.match(line) for line in lines[: fitting[0]])
    return (
        fitting[0]
        if named or len(fitting) >= max(2, 0.9 * sum(index >= fitting[0] for index in content))
        else None
    )


def _is_coefficient(cells: list[float | None]) -> bool:
    numbers = [cell for cell in cells if cell is not None]
    return len(numbers) == 4 and numbers[0] % 1 == numbers[1] % 1 == 0 and 0 <= numbers[1] <= numbers[0]


def read_coefficients(lines: Sequence[str], start: int, name: str) -> Model:
    rows = Rows.after(lines, start)
    table, degree, order = coefficient_table(rows, rows.numbers(range(4)))
    stated = statements(lines[:start])
    gm, radius = (
        _stated_si(stated, keys, power)
        for keys, power in ((("gm",), 3), (("radius", "reference_radius", "r"), 1))
    )
    magnetic = False
    for index, line in enumerate(lines[:start]):
        if names := _DEGREE_THEN_ORDER.match(line):
            magnetic = names[3].lower() == "g"
        elif is_content(line):
            cells = [rows.dialect.number(cell) for cell in rows.dialect.split(line)[:2]]
            if len(cells) == 2 and cells[0] is not None and cells[1] is not None:
                if cells[0] % 1 == cells[1] % 1 == 0 and cells[1] <= cells[0] < 3000:
                    raise InputError(
                        f"Line {index + 1}: this row lacks a number for C or S. Mend or remove it."
                    )
                radius, gm = radius_and_gm(cells[0], cells[1], index + 1)  # as SHTOOLS writes them
    kind = "magnetic" if magnetic else "gravity" if gm else None
    notes = completeness(degree, order, None)
    return Model(name, "table of coefficients", lambda _: table, kind, gm, radius, notes=notes)  # type: ignore[arg-type]


def _stated_si(stated: dict[str, str], keys: Sequence[str], power: int) -> float | None:
    for key in keys:
        if key in stated:
            return header_number(key, stated[key]) * (1e3**power if "km" in stated[key].lower() else 1)
    return None
