"""IGRF's table of coefficients: `g/h n m`, a column for each epoch, and a last one of secular variation."""

import re

import numpy as np

from isodyne.errors import InputError
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.header import find_line
from isodyne.files.models.gauss import gauss_model
from isodyne.files.models.model import Model
from isodyne.files.rows import Rows, header_number

_FORECAST_YEARS = 5


@reader(Evidence.KEYWORD)
def read_igrf(file: File) -> Model | None:
    lines, name = file.lines, file.name
    if (at := find_line(lines, "g/h")) is None:
        return None
    rows = Rows.after(lines, at + 1)
    titles = [title for title in rows.dialect.split(lines[at])[3:] if title]
    if not len(rows) or not titles:
        raise InputError("There are no coefficients after the header, so the file is cut off.")
    columns = rows.numbers(range(1, 3 + len(titles)))
    values = columns[2:]
    forecast = len(titles) > 1 and re.fullmatch(r"\d{4}-\d+|sv", titles[-1].lower()) is not None
    times = [header_number("an epoch", title) for title in titles[: len(titles) - forecast]]
    if forecast:
        times.append(times[-1] + _FORECAST_YEARS)
        values[-1] = values[-2] + _FORECAST_YEARS * values[-1]
    letters = np.char.lower(rows.words(0))
    if (unknown := ~np.isin(letters, ["g", "h"])).any():
        raise rows.error(int(unknown.argmax()), "the row must start with g or h.")
    return gauss_model(name, "IGRF table", rows, (columns[0], columns[1], letters == "h"), np.array(times), values)
