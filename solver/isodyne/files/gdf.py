"""Grids from ICGEM's calculation service (.gdf)."""

from collections.abc import Sequence

from isodyne.errors import InputError, quoted
from isodyne.files.columns import Column, Measurements, Title, check_is_intensity
from isodyne.files.rows import Rows, header_number

_LAYOUTS = {
    "long_lat_value": ("longitude", "latitude", "intensity"),
    "long_lat_height_value": ("longitude", "latitude", "elevation", "intensity"),
}


def read_gdf(lines: Sequence[str], end_of_head: int, header: dict[str, str], name: str) -> Measurements:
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
