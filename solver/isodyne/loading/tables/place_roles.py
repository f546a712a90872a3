"""The columns that say where a row lies."""

import re

import numpy as np

from isodyne.errors import InputError, quoted
from isodyne.geometry import Region
from isodyne.loading.tables.layout import ANGLE_PARTS, Layout
from isodyne.units import metres_in

_HEMISPHERES = {"latitude": {"n", "s", "north", "south"}, "longitude": {"e", "w", "east", "west"}}
_GEOGRAPHIC = r"(?!.*(projcs|projcrs|utm))(.*(geogcs|geogcrs|longlat|crs84)|(epsg:?\s*)?4\d{3}\b|[a-z]+[ _-]?\d\d$)"
REPROJECT = (
    "Convert them to longitude and latitude first: a grid with gdalwarp -t_srs EPSG:4326, a table with cs2cs or QGIS."
)


def assign_position(layout: Layout, near: Region | None = None) -> None:
    _name_seconds(layout)
    latitudes = layout.called("latitude")
    if len(latitudes) > 1:  # a radius goes with the geocentric one
        fitting = [i for i in latitudes if layout.titles[i].says("geoc|spherical") == bool(layout.called("radius"))]
        latitudes = fitting or latitudes
    layout.give("latitude", latitudes)
    layout.give("longitude", layout.called("longitude"))
    if not layout.has("latitude"):
        layout.give("colatitude", layout.called("colatitude"))
    if not has_position(layout):  # phi is a longitude to physicists, and a latitude to geodesists
        layout.give("latitude" if layout.has("longitude") else "longitude", layout.called("phi"))
    if not layout.has("longitude", "latitude", "colatitude") and not layout.doubt:
        _assign_axes(layout, near)
    if not has_position(layout):
        layout.ask("It is not clear which column is which: a longitude and a latitude are needed.")
        return
    for part in ANGLE_PARTS:
        if layout.has(part.partition("_")[0]):
            layout.give(part, layout.called(part) or _hemisphere_columns(layout, part))


def _name_seconds(layout: Layout) -> None:
    """LatS is a southern latitude, but not beside LatD and LatM."""
    for angle in ("longitude", "latitude"):
        called = layout.called(angle)
        for index in called if len(called) == 2 and layout.called(f"{angle}_minutes") else []:
            if layout.titles[index].key.endswith("s"):
                layout.titles[index] = layout.titles[index]._replace(fixed_role=f"{angle}_seconds")
                break


def has_position(layout: Layout) -> bool:
    return layout.has("longitude") and layout.has("latitude", "colatitude")


def _hemisphere_columns(layout: Layout, part: str) -> list[int]:
    """Known by their letters, under any name, beside an angle that has no sign."""
    angle, _, kind = part.partition("_")
    if kind != "hemisphere" or (layout.samples[layout.roles[angle]] < 0).any():
        return []
    words = {index: {*layout.table.cells.first_words(index, 200)} - {""} for index in layout.free}
    found = [index for index, held in words.items() if held and set(map(str.lower, held)) <= _HEMISPHERES[angle]]
    return [index for index in found if 0 < abs(index - layout.roles[angle]) <= 3]


def _assign_axes(layout: Layout, near: Region | None) -> None:
    """x and y, or the first two of a few nameless columns."""
    named = layout.called("x")[:1] + layout.called("y")[:1]
    if layout.called("easting") and layout.called("northing"):
        layout.ask(f"The positions are eastings and northings of a map projection. {REPROJECT}")
    elif len(named) == 2:
        _check_geographic(layout)
        x, y = (np.abs(layout.samples[index]).max(initial=0) for index in named)
        if x > 360.5 or y > 90.5 or any(metres_in(layout.titles[index].unit) for index in named):
            layout.ask(f"Positions must be a longitude and a latitude, and these x and y are none. {REPROJECT}")
        elif layout.table.is_grid or (_longitude_first(layout, named[0], named[1], near) and not is_cartesian(layout)):
            layout.roles.update(longitude=named[0], latitude=named[1])
            if x <= 90 and not layout.header.find("crs"):
                layout.notes.append("The file's x and y are taken as longitude and latitude.")
    elif not any(title.name for title in layout.titles) and len(layout.titles) in (2, 3) and not is_cartesian(layout):
        is_first = _longitude_first(layout, 0, 1, near)
        if is_first is not None:
            layout.roles.update(longitude=int(not is_first), latitude=int(is_first))


def _check_geographic(layout: Layout) -> None:
    for statement in layout.header.find("crs|projection"):
        if not re.match(_GEOGRAPHIC, statement.value.lower()):
            raise InputError(f"The positions are in the projection {quoted(statement.value, 40)}. {REPROJECT}")


def _longitude_first(layout: Layout, first: int, second: int, near: Region | None) -> bool | None:
    """None if the ranges allow both orders, or neither."""
    one, other = layout.samples[first], layout.samples[second]
    if not len(one) or not len(other):
        return None
    fits = [
        abs(east).max() <= 360.5 and abs(north).max() <= 90 and (near is None or _overlaps(near, east, north))
        for east, north in ((one, other), (other, one))
    ]
    return bool(fits[0]) if fits[0] != fits[1] else None


def _overlaps(near: Region, longitude: np.ndarray, latitude: np.ndarray) -> bool:
    east = near.unwrapped(longitude)
    along = east.min() <= near.east and east.max() >= near.west
    return bool(along and latitude.min() <= near.north and latitude.max() >= near.south)


def cartesian_columns(layout: Layout) -> list[int]:
    """x, y and z; or three nameless columns whose rows lie round a sphere."""
    named = [index for axis in "xyz" for index in layout.called(axis)[:1]]
    if len(named) == 3 and not layout.table.is_grid and not layout.called("longitude"):
        return named
    return [0, 1, 2] if is_cartesian(layout) else []


def is_cartesian(layout: Layout) -> bool:
    columns = [index for axis in "xyz" for index in layout.called(axis)[:1]]
    if len(layout.titles) == 3 and not any(title.name for title in layout.titles):
        columns = [0, 1, 2]
    if len(columns) < 3 or len({len(layout.samples[index]) for index in columns} - {0}) != 1:
        return False
    xyz = [layout.samples[index] for index in columns]
    if not all(len(axis) and axis.min() < 0 < axis.max() for axis in xyz):
        return False
    distance = np.hypot.reduce(xyz)
    return bool(distance.min() > 0.8 * distance.max())


def assign_vertical(layout: Layout) -> None:
    """A radius, or else a height and an elevation, or else what stands for one."""
    latitude = layout.title("latitude") if layout.has("latitude") else None
    if not (latitude and latitude.says("geodetic") and layout.called("height", "elevation")):
        layout.give("radius", layout.called("radius"))
    if layout.has("radius"):
        return
    for role in ("height", "elevation"):
        called = [index for index in layout.called(role) if index in layout.free_numbers or not layout.has("height")]
        plain = [index for index in called if layout.titles[index].is_plain_height]
        exact = [index for index in called if layout.titles[index].names_its_datum]
        chosen = next((each for each in (exact, plain) if len(each) == 1), called)
        if len(chosen) == 1 or not layout.has("height"):
            layout.give(role, chosen)
    if not layout.has("height", "elevation"):
        # A depth in a table is as likely that of the water under a ship.
        layout.give("depth", [i for i in layout.called("depth") if layout.is_given or layout.titles[i].fixed_role])
    if not layout.has("height", "elevation", "depth"):
        layout.give("clearance", [index for index in layout.called("clearance") if index in layout.free_numbers])
    elif layout.has("elevation") and not layout.has("height"):  # the user's word makes the elevation the ground's
        layout.give("clearance", [index for index in layout.renamed if layout.titles[index].key == "clearance"])
