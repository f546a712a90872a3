"""What every format of measurements is read into, and how a column's name tells its meaning."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from isodyne.errors import InputError, quoted
from isodyne.geometry import Array
from isodyne.units import INTENSITY_UNITS, LENGTH_UNITS, spelling

_NAMES = {
    "longitude": "lon long longitude lng lambda λ eastlongitude",
    "latitude": "lat latitude geodeticlatitude geocentriclatitude geodeticlat geocentriclat",
    "colatitude": "colat colatitude theta θ",
    "phi": "phi φ",
    "height": "h height alt altitude heightoverell hoverell ellipsoidalheight ellipsoidheight ellheight hell",
    "elevation": "elev elevation hovergeoid heightovergeoid orthometricheight heightsealevel",
    "radius": "r radius",
    "intensity": "gravity grav gravitation gravityell gravitationell gravityearth intensity totalintensity "
    "totalfield magnitude strength fieldstrength gobs observedgravity absolutegravity magneticintensity "
    "g f b |g| |b| value",
    "time": "time epoch year date datetime timestamp decimalyear",
    "up": "br fieldr gr up",
    "south": "bt btheta bθ fieldtheta gtheta",
    "east": "bp bphi bφ fieldphi gphi be by east beast",
    "north": "bn bx north bnorth",
    "down": "bc bd bz down bdown",
    "x": "x",
    "y": "y",
    "z": "z",
    "label": "id node index station name no nr number point unnamed0",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_VAGUE = {"g", "f", "b", "value"}
_UNCERTAINTY = re.compile(r"sigma|σ|uncertaint|stdev|stddev|^std|std$|^sd$|^(g|f|gravity|intensity)?err(or)?$")
_NOT_AN_INTENSITY = re.compile(r"anomal|disturb|bouguer|freeair|potential|geoid|undulation|deflection|topograph")
_SOME_HEIGHT = re.compile(r"height|hgt|^ht$|altit|elev|^z$")
_ABOVE_SEA = re.compile(r"elev|sea|msl|geoid|ortho")
_ANGLE_UNITS = {"deg", "degree", "degrees", "°", "rad", "radians", "dd"}


class Title(NamedTuple):
    name: str
    unit: str = ""

    @classmethod
    def of(cls, text: str) -> "Title":
        """`gravity (mGal)`, `gravity [mGal]`, `gravity_mgal` and `gravity/mGal` are all one title."""
        text = text.replace("（", "(").replace("）", ")").strip(" \t\"'")
        if bracketed := re.fullmatch(r"(.*?)\s*[(\[]([^)\]]*)[)\]]", text):
            return cls(bracketed[1], bracketed[2].strip())
        if _key(text) not in _ROLES:
            for gap in re.finditer(r"(\s+in)?[\s_/,]+", text):
                unit = spelling(text[gap.end() :])
                if gap.start() and (
                    unit in LENGTH_UNITS or unit in _ANGLE_UNITS or (unit in INTENSITY_UNITS and unit[1:])
                ):
                    return cls(text[: gap.start()], text[gap.end() :])
        return cls(text)

    @property
    def key(self) -> str:
        return _key(self.name)

    @property
    def role(self) -> str | None:
        if self.key in _ROLES:
            return _ROLES[self.key]
        return "uncertainty" if _UNCERTAINTY.search(self.key) else None


def _key(name: str) -> str:
    return re.sub(r"[^\w|]|_", "", name.lower())


class Column(NamedTuple):
    title: Title
    values: Array


@dataclass(frozen=True, eq=False)
class Measurements:
    """Columns by role, as the file gives them, with whatever its header says."""

    name: str
    format: str
    columns: Mapping[str, Column]
    header: Mapping[str, str] = field(default_factory=dict)
    line_numbers: Array | None = None
    times: Sequence[str] | None = None

    def where(self, row: int) -> str:
        return f"Point {row + 1}" if self.line_numbers is None else f"Line {self.line_numbers[row]}"

    @property
    def has_vectors(self) -> bool:
        return "east" in self.columns

    @property
    def has_intensity(self) -> bool:
        return "intensity" in self.columns or self.has_vectors


def names_positions(titles: Sequence[Title]) -> bool:
    roles = {title.role for title in titles}
    return len(roles & {"longitude", "latitude", "colatitude", "phi"}) >= 2 or {"x", "y", "z"} <= roles


def check_is_intensity(name: str) -> None:
    if _NOT_AN_INTENSITY.search(_key(name)):
        raise InputError(
            f"{quoted(name)} is not an intensity. The method needs the whole strength of the field, such as "
            "about 980,000 mGal on the Earth: not an anomaly, a disturbance or a potential."
        )


def assign_roles(titles: Sequence[Title], numeric: Sequence[bool]) -> dict[str, int]:
    """The index of the column for each role that is present."""
    found: dict[str, list[int]] = {}
    for index, title in enumerate(titles):
        found.setdefault(title.role or "unknown", []).append(index)
    if "phi" in found:  # a longitude to physicists, and a latitude to geodesists
        found.setdefault("latitude" if "longitude" in found else "longitude", found.pop("phi"))
    if "longitude" not in found and {"x", "y", "z"} <= found.keys():
        if "intensity" in found:
            raise InputError("Positions of measurements must be a longitude and a latitude, not x, y and z.")
        return {axis: found[axis][0] for axis in "xyz"}
    cartesian = [found.pop(axis, []) for axis in "xyz"]
    if all(cartesian) and all(spelling(titles[axis[0]].unit) in INTENSITY_UNITS for axis in cartesian):
        found.update(zip(("north", "east", "down"), cartesian, strict=True))
    elif not all(cartesian):
        found.setdefault("unknown", []).extend(cartesian[2])  # GMT calls any value z
    if "height" in found:  # among the magnetic elements, H is the horizontal intensity
        found["height"] = [index for index in found["height"] if spelling(titles[index].unit) != "nt"]
    if not ({"up", "south", "east"} <= found.keys() or {"north", "east", "down"} <= found.keys()):
        for component in ("up", "south", "east", "north", "down"):
            found.pop(component, None)
    unknown = [index for index in found.pop("unknown", []) if numeric[index] and titles[index].key]
    if not any(found.get(role) for role in ("height", "elevation", "radius")):
        # To pass over a height with an unusual name would give a wrong field with no sign of it.
        for index in [index for index in unknown if _SOME_HEIGHT.search(titles[index].key)]:
            if titles[index].key != "z" or "intensity" in found:
                found.setdefault("elevation" if _ABOVE_SEA.search(titles[index].key) else "height", []).append(index)
                unknown.remove(index)
    if "intensity" in found:
        found["intensity"] = [i for i in found["intensity"] if titles[i].key not in _VAGUE] or found["intensity"]
    elif "east" not in found and unknown:
        found["intensity"] = _unnamed_intensity(titles, unknown)
    found.pop("label", None)
    for spare, preferred in (("colatitude", "latitude"), ("elevation", "height")):
        if found.get(preferred):
            found.pop(spare, None)
    for role, columns in found.items():
        if len(columns) > 1 and role != "time":
            names = " and ".join(quoted(titles[index].name) for index in columns[:3])
            raise InputError(f"The columns {names} could each be the {role}. Name only one of them {role}.")
    return {role: columns[0] for role, columns in found.items() if columns}


def _unnamed_intensity(titles: Sequence[Title], unknown: list[int]) -> list[int]:
    possible = [index for index in unknown if not _NOT_AN_INTENSITY.search(titles[index].key)]
    with_unit = [index for index in possible if spelling(titles[index].unit) in INTENSITY_UNITS]
    if not with_unit and len(possible) < len(unknown):
        check_is_intensity(titles[next(index for index in unknown if index not in possible)].name)
    return with_unit or possible
