"""Longitudes, latitudes and lengths from a file's columns, in degrees and metres."""

from dataclasses import replace

import numpy as np

from isodyne.errors import InputError, quoted
from isodyne.files import Column, Measurements, Title
from isodyne.geometry import Array
from isodyne.units import metres_in, spelling


def refuse_where(data: Measurements, wrong: Array, problem: str, values: Array) -> None:
    """`problem` is a message with {} for the first wrong value."""
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(f"{data.where(row)}: {problem.format(f'{values[row]:.10g}')}")


def angles(data: Measurements) -> tuple[Array, Array]:
    """Longitude and latitude in degrees. A gap stays NaN."""
    role = "latitude" if "latitude" in data.columns else "colatitude"
    if "longitude" not in data.columns or role not in data.columns:
        raise InputError("A longitude and a latitude or colatitude are needed. Name the columns so.")
    longitude, north = _degrees(data, "longitude"), _degrees(data, role)
    latitude = north if role == "latitude" else 90 - north
    beyond = np.abs(latitude) > 90 + 1e-9
    if beyond.any() and not (np.abs(longitude) > 90).any():
        refuse_where(
            data,
            beyond,
            f"a {role} of {{}} is impossible, while every longitude would fit. Latitude and longitude seem to "
            "be swapped: exchange the columns' names.",
            north,
        )
    hint = (
        " If these are colatitudes, name the column colatitude." if role == "latitude" and not (north < 0).any() else ""
    )
    refuse_where(data, beyond, f"a {role} of {{}} degrees is impossible.{hint}", north)
    refuse_where(data, np.abs(longitude) > 720, "a longitude of {} degrees is impossible.", longitude)
    known = ~np.isnan(longitude + north)
    if known.any() and not data.columns[role].title.unit:
        spans = np.ptp(longitude[known]), np.ptp(north[known])
        if (
            5.5 < spans[0] < 6.2832
            and 2.5 < spans[1] < 3.1416
            and max(abs(longitude[known])) < 6.2832
            and max(abs(north[known])) < 3.1416
        ):
            raise InputError("The positions look like radians. Put (rad) or (deg) after the columns' names.")
    return longitude, np.clip(latitude, -90, 90)


def _degrees(data: Measurements, role: str) -> Array:
    title, values = data.columns[role]
    unit = spelling(title.unit)
    if unit.startswith("rad"):
        return np.degrees(values)
    against = {"longitude": ("w", "west"), "latitude": ("s", "south")}.get(role, ())
    bare = unit.removeprefix("decimal").removeprefix("degrees").removeprefix("degree").removeprefix("deg").lstrip("°º")
    if unit in ("gon", "grad"):
        return 0.9 * values
    if bare not in ("", "e", "n", "east", "north", "dd", "dms", "wgs84", *against):
        raise InputError(f"The {role} is in {quoted(title.unit)}. Give it in degrees or radians.")
    return -values if bare in against else values


def metres(data: Measurements, role: str) -> Array:
    """A column of lengths. Without a unit it is in metres."""
    title, values = data.columns[role]
    if (size := metres_in(title.unit or "m")) is None:
        raise InputError(f"The {role} is in {quoted(title.unit)}. Give it in m, km or ft.")
    return values * size


def with_clearance_added(data: Measurements) -> Measurements:
    """Beside a clearance, an elevation is that of the ground."""
    if not {"elevation", "clearance"} <= data.columns.keys():
        return data
    name = " + ".join(data.columns[role].title.name for role in ("elevation", "clearance"))
    raised = Column(Title(name, "m"), metres(data, "elevation") + metres(data, "clearance"))
    others = {role: column for role, column in data.columns.items() if role != "clearance"}
    return replace(data, columns=others | {"elevation": raised})
