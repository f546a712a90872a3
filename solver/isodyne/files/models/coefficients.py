"""Plain tables of `l m C S`, with or without a header."""

import re
from collections.abc import Sequence

from isodyne.errors import InputError
from isodyne.fields import GRAVITY, MAGNETISM
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.header import statements
from isodyne.files.models.model import Model, coefficient_table, completeness
from isodyne.files.models.shadr import radius_and_gm
from isodyne.files.rows import Dialect, Rows, header_number, is_content

_NAMES = ("l|n|deg|degree", "m|ord|order", "[cg]_?(lm|nm)?|cos", "[sh]_?(lm|nm)?|sin")
_HEADER_LINES = 500


def _titles(line: str) -> list[str]:
    text = re.sub(r"\s*[(\[][^)\]]*[)\]]|\"", "", line[:500].lower().lstrip("#%!/ "))
    text = re.sub(r"\b(sigma|std|error)\s+(?=[csgh]\b)", r"\1", text)  # `sigma C` is one title
    return [title.strip() for title in re.split(r"[,;\t|]" if re.search(r"[,;\t|]", text) else r"\s+", text)]


def _named_columns(line: str) -> list[int] | None:
    """Of the degree, the order, C and S."""
    titles = _titles(line)
    found = [[index for index, title in enumerate(titles) if re.fullmatch(name, title)] for name in _NAMES]
    return [indices[0] for indices in found] if all(found) else None


def _find_rows(lines: Sequence[str]) -> int | None:
    """Where the rows start: under their names, or where they begin with a degree and an order."""
    content = [index for index, line in enumerate(lines[:3000]) if is_content(line)]
    dialect = Dialect.of([lines[index] for index in content])
    rows = {index: [dialect.number(cell) for cell in dialect.split(lines[index])] for index in content}
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if _named_columns(line):
            return next((row for row in content if row > index and len(rows[row]) >= 4), len(lines))
    fitting = [index for index, cells in rows.items() if _is_coefficient(cells[:4])]
    mostly = len(fitting) >= 2 and len(fitting) >= 0.9 * sum(index >= fitting[0] for index in content)
    return fitting[0] if mostly else None


def _is_coefficient(cells: list[float | None]) -> bool:
    numbers = [cell for cell in cells if cell is not None]
    return len(numbers) == 4 and numbers[0] % 1 == numbers[1] % 1 == 0 and 0 <= numbers[1] <= numbers[0]


@reader(Evidence.DEGREES_AND_ORDERS)
def read_coefficients(file: File) -> Model | None:
    lines, name = file.lines, file.name
    if (start := _find_rows(lines)) is None:
        return None
    rows, stated = Rows.after(lines, start), {each.key: each.value for each in statements(lines, range(start))}
    if not len(rows):
        raise InputError("There are no coefficients after the header, so the file is cut off.")
    gm, radius = _stated_si(stated, ["gm"], 3), _stated_si(stated, ["radius", "reference_radius", "r"], 1)
    columns, magnetic = [0, 1, 2, 3], False
    for index, line in enumerate(lines[:start]):
        if named := _named_columns(line):
            columns, magnetic = named, _titles(line)[named[2]].startswith("g")
        elif is_content(line):
            first, second, *_ = [*map(rows.dialect.number, rows.dialect.split(line)), None, None]
            if first is not None and second is not None:
                if first % 1 == second % 1 == 0 and second <= first < 3000:
                    raise InputError(f"Line {index + 1}: this row lacks a number for C or S. Mend or remove it.")
                radius, gm = radius_and_gm(first, second, index + 1)  # as SHTOOLS writes them
    table, degree, order = coefficient_table(rows, rows.numbers(columns))
    physics = GRAVITY if gm else None
    if magnetic:
        physics = MAGNETISM
    notes = completeness(degree, order, None)
    return Model(name, "table of coefficients", lambda _: table, physics, gm, radius, notes=notes)


def _stated_si(stated: dict[str, str], keys: Sequence[str], power: int) -> float | None:
    for key in keys:
        if key in stated:
            return header_number(key, stated[key]) * (1e3**power if "km" in stated[key].lower() else 1)
    return None
