"""Tables of positions, with or without intensities: CSV, TSV or columns between spaces."""

import re
from collections.abc import Sequence

import numpy as np

from isodyne.errors import MAX_STATIONS, InputError
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.header import statements
from isodyne.files.rows import Dialect, Rows, is_content
from isodyne.files.tables.columns import Column, Measurements, Title, assign_roles, names_positions

_WORD = re.compile(r'"[^"]*"|[^\s|,;(\[]+(?:\s*[(\[][^)\]]*[)\]])?')
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_HEADER_LINES = 500


def find_table_header(lines: Sequence[str]) -> int | None:
    """The line that names the columns. It may be a comment, but a line that is none wins."""
    found = None
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if any(names_positions(titles) for titles in _readings(line)):
            found = index if found is None or is_content(line) or not is_content(lines[found]) else found
        elif found is not None and is_content(line):
            dialect = Dialect.of([line])
            if dialect.count_numbers(dialect.split(line)) >= 2:
                break
    return found


def _readings(line: str) -> list[list[Title]]:
    text = line[:5000].lstrip("#%!/ ")
    splits = [Dialect(separator).split(text) for separator in ("\t", ";", ",", "|")] + [_WORD.findall(text)]
    return [[Title.of(cell) for cell in cells] for cells in splits]


@reader(Evidence.COLUMN_NAMES)
def read_table(file: File) -> Measurements | None:
    lines, name = file.lines, file.name
    if (at := find_table_header(lines)) is None:
        return None
    rows = Rows.after(lines, at + 1)
    below = lines[at + 1] if at + 1 < len(lines) else ""
    # A row of units, or a rule, may stand between the names and the numbers.
    if len(rows) and not any(rows.dialect.count_numbers([cell]) for cell in rows.dialect.split(rows.lines[0])):
        below, rows = rows.lines[0], Rows.after(lines, int(rows.line_numbers[0]), rows.dialect)
    _check_count(rows)
    titles = _titles(lines[at], below, rows, at + 1)
    sample = [rows.dialect.split(line) for line in rows.lines[:: max(1, len(rows) // 20)]]
    numeric = [any(rows.dialect.count_numbers(cells[i : i + 1]) for cells in sample) for i in range(len(titles))]
    roles = assign_roles(titles, numeric)
    times = rows.words(roles.pop("time")) if "time" in roles else None
    values = rows.numbers(list(roles.values()), gaps=True)
    columns = {role: Column(titles[index], column) for (role, index), column in zip(roles.items(), values, strict=True)}
    return Measurements(name, "table", columns, statements(lines[:at]), rows.line_numbers, times)


def _check_count(rows: Rows) -> None:
    if not len(rows):
        raise InputError("There are no rows of numbers in this file.")
    if len(rows) > MAX_STATIONS:
        raise InputError(f"The table has {len(rows):,} rows, above the limit of {MAX_STATIONS:,}.")


def _titles(line: str, below: str, rows: Rows, line_number: int) -> list[Title]:
    readings = [titles for titles in _readings(line) if names_positions(titles)]
    filled = (
        max(max((i for i, cell in enumerate(rows.dialect.split(row)) if cell), default=0) for row in rows.lines[:50])
        + 1
    )
    exact = [titles for titles in readings if len(titles) == rows.width]
    # Empty cells at the end of a row do not count, where a mark separates the cells.
    padded = [titles for titles in readings if rows.dialect.separator and len(titles) >= min(filled, rows.width)]
    if not exact and not padded:
        raise InputError(
            f"Line {line_number} names {len(readings[0])} columns, but the rows have {rows.width}. Give each column "
            "one name, and quote or remove commas and spaces inside a cell."
        )
    titles = (exact or padded)[0]
    units = _units(line, below, rows, len(titles))
    return [
        title if title.unit or not unit else Title(title.name, unit) for title, unit in zip(titles, units, strict=True)
    ]


def _units(line: str, below: str, rows: Rows, count: int) -> list[str]:
    """The units in the line under the names, if that is what it holds."""
    text = below.lstrip("#%!/ ")
    if "|" in line and text.count("|") == line.count("|"):  # a box may hold several names over one unit
        boxes = zip(line.lstrip("#%!/ ").split("|"), text.split("|"), strict=True)
        units = [next(iter(_BRACKETED.findall(unit)), "") for names, unit in boxes for _ in _WORD.findall(names)]
    elif rows.dialect.count_numbers(rows.dialect.split(text)) == 0 and (is_content(below) or _BRACKETED.search(text)):
        units = [cell.strip("()[]").strip("=-") for cell in rows.dialect.split(text)]
    else:
        units = []
    return units if len(units) == count else [""] * count


@reader(Evidence.NUMBERS)
def read_bare_table(file: File) -> Measurements | None:
    """Numbers without names, where their ranges leave no doubt which is which."""
    lines, name = file.lines, file.name
    rows = Rows.after(lines, 0)
    start = next(
        (i for i, line in enumerate(rows.lines[:50]) if rows.dialect.count_numbers(rows.dialect.split(line)) >= 2), None
    )
    if start is None:
        return None
    unnamed = InputError(
        f"Line {rows.line_numbers[max(start - 1, 0)]}: it is not clear which column is which. Start the table "
        "with a header such as: longitude, latitude, gravity (mGal)."
    )
    # Unknown names may well say that this is no intensity, so only a title is passed over.
    if rows.width not in (2, 3) or (start and len(rows.dialect.split(rows.lines[start - 1])) == rows.width):
        raise unnamed
    header = statements(lines[: rows.line_numbers[start] - 1])
    rows = Rows.after(lines, int(rows.line_numbers[start]) - 1, rows.dialect)
    _check_count(rows)
    values = rows.numbers(range(rows.width), gaps=True)
    reach = np.abs(np.nan_to_num(values)).max(axis=1)
    distance = np.hypot.reduce(np.nan_to_num(values))
    if rows.width == 3 and distance.min() > 0.8 * distance.max() and (values.min(axis=1) < 0).all():
        roles = ["x", "y", "z"]
    elif reach[0] > 90 >= reach[1] or reach[1] > 90 >= reach[0]:
        roles = ["longitude", "latitude", "intensity"] if reach[0] > 90 else ["latitude", "longitude", "intensity"]
    else:
        raise unnamed
    columns = {role: Column(Title(role), column) for role, column in zip(roles, values, strict=False)}
    return Measurements(name, "table without a header", columns, header, rows.line_numbers)
