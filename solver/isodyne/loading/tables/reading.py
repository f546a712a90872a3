"""The numbers of the columns that have a role."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from isodyne.errors import InputError, quoted
from isodyne.files import Cells, Column, Measurements, Title
from isodyne.geometry import Array
from isodyne.loading.positions import refuse_where
from isodyne.loading.selection import with_gaps_marked
from isodyne.loading.tables.guesses import question_about
from isodyne.loading.tables.layout import POSITIONS, VERTICALS, Layout
from isodyne.loading.tables.times import likely_time_unit, years_of_numbers, years_of_words
from isodyne.units import conversion

_DATE_PARTS = {"month": 1 / 12, "day": 1 / 365.25, "day_of_year": 1 / 365.25}
_NOT_NUMBERS = ("label", "time", "longitude_hemisphere", "latitude_hemisphere", *_DATE_PARTS)
_OPTIONAL = (*VERTICALS, "time", "label", "uncertainty")
MINUTE_SENSES = ("signed", "added")
_LETTERS = {"longitude": "EW", "latitude": "NS", "colatitude": ""}


def cells_of(layout: Layout) -> Cells:
    """On a grid, a column that lies along other axes than the values loses its role."""
    whole = layout.table.cells
    cells = whole.spanned_by([index for role, index in layout.roles.items() if role not in _OPTIONAL])
    for role in [role for role, index in layout.roles.items() if not cells.fits(index)]:
        if role in VERTICALS:
            raise InputError(f"{layout.name(layout.roles[role])} does not lie along the same axes as the values.")
        del layout.roles[role]
    placing = whole.spanned_by([i for role, i in layout.roles.items() if role in (*POSITIONS, *VERTICALS, "time")])
    return placing if len(placing) < len(cells) else cells  # which then names the axis that nothing explains


def measurements_of(layout: Layout, purpose: str) -> Measurements:
    if layout.doubt:
        raise question_about(layout, purpose, layout.doubt)
    table, cells = layout.table, cells_of(layout)
    roles = {role: index for role, index in layout.roles.items() if role not in _NOT_NUMBERS}
    numbers = cells.numbers(list(roles.values()), {roles[role]: _LETTERS[role] for role in _LETTERS if role in roles})
    columns = {role: Column(layout.titles[roles[role]], values) for role, values in zip(roles, numbers, strict=True)}
    data = Measurements(
        table.name,
        table.format,
        columns,
        layout.header,
        cells.line_numbers,
        _time_reader(layout, cells) if layout.has("time") else None,
        cells.words(layout.roles["label"]) if layout.has("label") else None,
    )
    for angle in ("longitude", "latitude"):
        if angle in columns:
            columns[angle] = _whole_angle(layout, cells, data, angle)
            for part in ("minutes", "seconds"):
                columns.pop(f"{angle}_{part}", None)
    if "horizontal" in columns:
        (title, level), (other, down) = columns.pop("horizontal"), columns.pop("down")
        if (factor := conversion(other.unit or title.unit, title.unit or other.unit)) is None:
            raise InputError(f"The units of {quoted(str(title))} and {quoted(str(other))} do not go together.")
        marked = with_gaps_marked(replace(data, columns={"level": Column(title, level), "down": Column(other, down)}))
        whole = np.hypot(marked.columns["level"].values, factor * marked.columns["down"].values)
        columns["intensity"] = Column(Title(f"{title.name} and {other.name}", title.unit or other.unit), whole)
    if "depth" in columns:
        title, depth = columns.pop("depth")
        columns["height"] = Column(title, -depth)
    return data


def _whole_angle(layout: Layout, cells: Cells, data: Measurements, angle: str) -> Column:
    """From degrees, minutes, seconds and a hemisphere. The sign of the degrees counts for all, also on −0."""
    title, values = data.columns[angle]
    is_added = _are_minutes_added(layout, data, angle)
    for part, size in (("minutes", 60), ("seconds", 3600)):
        if (column := data.columns.get(f"{angle}_{part}")) is not None:
            amount = column.values
            refuse_where(data, np.abs(amount) > 60, f"{{}} {part} of {angle} are impossible.", amount)
            degrees = data.columns[angle].values
            refuse_where(data, degrees % 1 > 0, f"a {angle} of {{}} degrees cannot have {part} too.", degrees)
            if is_added:
                values = values + amount / size
            else:
                values = np.where(np.signbit(values) | (amount < 0), -1, 1) * (np.abs(values) + np.abs(amount) / size)
    if layout.has(f"{angle}_hemisphere"):
        words = cells.words(layout.roles[f"{angle}_hemisphere"]).astype(str)
        letters = np.char.upper(words.astype("U1"))
        if (wrong := ~np.isin(letters, list(_LETTERS[angle])) & ~np.isnan(values)).any():
            row = int(wrong.argmax())
            raise InputError(f"{data.where(row)}: {quoted(str(words[row]))} is not {' or '.join(_LETTERS[angle])}.")
        is_against = letters == _LETTERS[angle][1]
        refuse_where(data, ~is_against & (values < 0), f"a {angle} of {{}} contradicts its hemisphere.", values)
        return Column(title._replace(unit=title.unit or "deg"), np.where(is_against, -np.abs(values), values))
    return Column(_with_sense(title, angle), values)


def _are_minutes_added(layout: Layout, data: Measurements, angle: str) -> bool:
    """−12 and 30 usually make −12.5, but a program that rounds down writes −11.5 so. It never writes −0."""
    if (minutes := data.columns.get(f"{angle}_minutes")) is None:
        return False
    degrees = data.columns[angle].values
    is_signed = (np.signbit(degrees) & (degrees == 0)).any() or (minutes.values < 0).any()
    if minutes.title.unit in MINUTE_SENSES or is_signed or not np.nanmin(degrees) < 0 <= np.nanmax(degrees):
        return minutes.title.unit == "added"
    parts = [role for role in layout.roles if role.endswith("_minutes")]
    raise question_about(
        layout,
        "source",
        f"A {angle} of −12 degrees and 30 minutes is −12.5 if the minutes are (signed) like the degrees, and −11.5 if "
        "they are (added). The table does not show which.",
        {layout.roles[role]: (role, "signed") for role in parts},
    )


def _with_sense(title: Title, angle: str) -> Title:
    against = {"longitude": "west", "latitude": "south"}[angle]
    is_against = re.search(rf"{against}|^{against[0]}l|(lon|long|lat|itude|deg){against[0]}$", title.key)
    return title._replace(unit=f"degrees {against}") if is_against and not title.unit.startswith("rad") else title


def _time_reader(layout: Layout, cells: Cells) -> Callable[[], Array]:
    index, title = layout.roles["time"], layout.title("time")

    def read() -> Array:
        if not len(layout.samples[index]):
            if (years := years_of_words(title, cells.words(index))) is None:
                doubt = f"The dates in {layout.name(index)} could be (day first) or (month first)."
                raise question_about(layout, "source", doubt, {index: ("time", "day first")})
            return years
        years = years_of_numbers(title, cells.numbers([index])[0])
        if years is None:
            unit = likely_time_unit(layout.samples[index]) or "MJD2000"
            meant = {index: ("time", "spreadsheet" if unit == "MJD" and title.key == "date" else unit)}
            raise question_about(layout, "source", f"It is not clear how {layout.name(index)} counts time.", meant)
        for part in filter(layout.has, _DATE_PARTS):
            years = years + (cells.numbers([layout.roles[part]])[0] - 1) * _DATE_PARTS[part]
        return years

    return read
