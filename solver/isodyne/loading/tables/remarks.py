"""What comments and attributes say about the columns: their units, their datum and their sense."""

import re
from collections.abc import Callable

from isodyne.files import ANOMALIES, COMPONENTS, Statement
from isodyne.loading.tables.layout import Layout
from isodyne.units import known_intensity_unit, metres_in

_LENGTHS = r"heights?|altitudes?|alt|elevations?|radius|radii|depths?|lengths?|distances?|vertical|z"
_ANGLES = r"angles?|coordinates?|positions?|(?:co)?latitudes?|longitudes?"
_VALUES = r"gravity|intensit(?:y|ies)|values?|field|anomal(?:y|ies)|readings?|data|components?"
_ABOVE_SEA = r"sea[ -]?level|\ba?msl\b|\ba\.?s\.?l\b|orthometric|(above|over) (the )?geoid|normal heights?"
_ABOVE_ELLIPSOID = r"ellipsoidal|(above|over) (the )?(\w+ ?\d* )?(ellipsoid|wgs ?84|grs ?80)"


def _is_intensity_unit(word: str) -> bool:
    unit = known_intensity_unit(word)
    return unit is not None and bool(unit.base) and word.lower() not in ("t", "gamma", "gauss")


def _is_length_unit(word: str) -> bool:
    return word[0].isalpha() and metres_in(word) is not None


def _is_angle_unit(word: str) -> bool:
    return re.fullmatch(r"rad(ians?)?|deg(rees?)?", word.lower()) is not None


_KINDS: list[tuple[tuple[str, ...], str, Callable[[str], bool]]] = [
    (("height", "elevation", "radius", "depth", "clearance"), _LENGTHS, _is_length_unit),
    (("longitude", "latitude", "colatitude"), _ANGLES, _is_angle_unit),
    (("intensity", *ANOMALIES, *COMPONENTS), _VALUES, _is_intensity_unit),
]


def hear_remarks(layout: Layout) -> None:
    for roles, words, is_unit in _KINDS:
        for role in filter(layout.has, roles):
            title = layout.title(role)
            subjects = [re.escape(title.name.replace("_", " ")), words] if title.name else [words]
            if found := _stated_unit(layout, [*subjects, "^units?"], is_unit):
                unit = title.unit or found[1]
                layout.titles[layout.roles[role]] = title._replace(unit=unit)
                layout.header.use(*[found[0]] * (unit == found[1]))
    _hear_datum(layout)
    _hear_latitude(layout)
    _hear_sense(layout)
    _check_stray_units(layout)


def _stated_unit(layout: Layout, subjects: list[str], is_unit: Callable[[str], bool]) -> tuple[Statement, str] | None:
    """The first unit that follows a subject closely, with no amount before it."""
    for subject in subjects:
        for statement, match in layout.header.search(rf"(?<![a-z])(?:{subject})(?![a-z])(.*)"):
            words = re.findall(r"[^\s,;:=()\[\]]+", re.sub(r"(?<=m) (?=s\W*2)", "", match[match.re.groups]))[:7]
            for word in (word.rstrip(".") for word in words):
                if re.match(r"[-+~±]?\d", word):
                    break
                if word and is_unit(word):
                    return statement, word
    return None


def _hear_datum(layout: Layout) -> None:
    roles = [role for role in ("height", "elevation") if layout.has(role)]
    if len(roles) != 1 or layout.is_given or layout.title(roles[0]).names_its_datum:
        return
    said = {
        role: [
            each
            for each, _ in layout.header.search(pattern)
            if re.search(rf"\b({_LENGTHS}|h)\b", each.text.lower().replace("_", " "))
        ]
        for role, pattern in (
            ("elevation", _ABOVE_SEA),
            ("height", _ABOVE_ELLIPSOID),
            ("clearance", r"above (the )?(ground|terrain)"),
        )
    }
    meant = [role for role, statements in said.items() if statements]
    if len(meant) == 1:
        layout.header.use(*said[meant[0]])
        layout.roles[meant[0]] = layout.roles.pop(roles[0])


def _hear_latitude(layout: Layout) -> None:
    kinds = r"(geocentric|planetocentric|spherical|geodetic|planetographic)"
    subjects = r"(?:lat\b|latitudes?|coordinates?|positions?)"
    found = layout.header.search(rf"{kinds} {subjects}|{subjects}(?: type| kind| system)?(?:\W+(?:is|are))?\W+{kinds}")
    said = {(match[1] or match[2]).lower() for _, match in found}
    if layout.has("latitude") and len(said) == 1 and not layout.title("latitude").says(kinds):
        layout.header.use(*(statement for statement, _ in found))
        layout.titles[layout.roles["latitude"]] = layout.title("latitude")._replace(about=said.pop())


def _hear_sense(layout: Layout) -> None:
    west = layout.header.search(
        r"lon.*(positive (to(wards?)? )?(the )?west|west(wards?)?[ -](is )?positive|degrees west)"
    )
    if west and layout.has("longitude") and not layout.title("longitude").says("west|east|^rad"):
        layout.header.use(west[0][0])
        layout.titles[layout.roles["longitude"]] = layout.title("longitude")._replace(unit="degrees west")
    down = layout.header.search(rf"\b({_LENGTHS})\b.*positive down")
    if down and layout.has("height") and layout.title("height").key == "z":
        layout.header.use(down[0][0])
        layout.roles["depth"] = layout.roles.pop("height")


def _check_stray_units(layout: Layout) -> None:
    """A unit of length that is named to no known end may be that of a column without one."""
    bare = [role for role in ("height", "elevation", "depth") if layout.has(role) and not layout.title(role).unit]
    stray = layout.header.search(r"(?<![\d.] )(?<![\w/.])(km|kilomet\w+|ft|feet)\b(?!/)")
    if bare and (unused := [statement for statement, _ in stray if statement in layout.header.unused]):
        layout.ask(f"{layout.name(layout.roles[bare[0]])} has no unit, and {unused[0].title} names one.")
