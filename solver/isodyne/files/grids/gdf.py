"""Grids from ICGEM's calculation service (.gdf)."""

from isodyne.errors import InputError, quoted
from isodyne.files.formats import Evidence, File, reader
from isodyne.files.header import ICGEM_GRID_KEYS, find_line, icgem_header
from isodyne.files.rows import Rows, header_number
from isodyne.files.tables.columns import Column, Measurements, Title, check_is_intensity

_LAYOUTS = {
    "long_lat_value": ("longitude", "latitude", "intensity"),
    "long_lat_height_value": ("longitude", "latitude", "elevation", "intensity"),
}


@reader(Evidence.KEYWORD)
def read_gdf(file: File) -> Measurements | None:
    lines, name = file.lines, file.name
    if (end_of_head := find_line(lines, "end_of_head")) is None:
        return None
    header = icgem_header(lines, end_of_head)
    if not header.keys() & ICGEM_GRID_KEYS:
        return None
    functional = next(iter(header.get("functional", "").split()), "")
    check_is_intensity(functional)
    if not functional.lower().startswith("gravit"):
        raise InputError(f"The grid holds {quoted(functional)}. Ask ICGEM for gravity_ell or gravitation_ell.")
    layout = header.get("grid_format", "long_lat_value").lower()
    if layout not in _LAYOUTS:
        raise InputError(f"The grid_format {quoted(layout)} is not known; it must be {' or '.join(_LAYOUTS)}.")
    rows = Rows.after(lines, end_of_head + 1)
    promised = header_number("number_of_gridpoints", header.get("number_of_gridpoints", str(len(rows))))
    if len(rows) != promised or not len(rows):
        raise InputError(
            f"The header promises {promised:,.0f} points, and there are {len(rows):,}. If the file is cut "
            "off, get it again."
        )
    roles = _LAYOUTS[layout]
    titles = [Title(functional if role == "intensity" else role) for role in roles]
    columns = dict(zip(roles, map(Column, titles, rows.numbers(range(len(roles)), gaps=True)), strict=True))
    return Measurements(name, "ICGEM grid", columns, header, rows.line_numbers)
