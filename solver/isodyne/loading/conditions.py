"""The unit, surface and rotation of measurements: from the user, else from the file, else asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from isodyne.errors import InputError, MissingInformation, number, plain, quoted
from isodyne.fields import EPSILON, GRAVITY, Physics, physics_named, physics_of
from isodyne.files import Measurements, header_number
from isodyne.geometry import SPHERE, Array, Surface, parse_rotation, parse_surface
from isodyne.units import DIMENSIONLESS, INTENSITY_UNITS, UNIT_NAMES, IntensityUnit, intensity_unit, spelling

_NEAR_ONE = (0.75, 1.3)  # short of the Moon's 1.62 m/s², and of Titan's 1.35
_QUESTIONS = {
    "surface": "the surface that the positions refer to (sphere, or an ellipsoid such as wgs84)",
    "rotation": "the rotation whose centrifugal part is in the values (earth, 0, or a rate in rad/s)",
    "reference_radius": "the reference radius of the sphere, in metres",
}


@dataclass(frozen=True)
class Answers:
    """What the user says of a source. None leaves it to the file."""

    unit: str | None = None
    surface: str | None = None
    rotation: float | str | None = None
    reference_radius: float | None = None
    kind: str | None = None
    epoch: float | None = None
    gm: float | None = None
    degree: int | None = None  # at which a model is cut
    epsilon: float = EPSILON
    harmonic: tuple[int, int, float] = (1, 0, 0.0)
    masses: Sequence[Sequence[float]] = ()


@dataclass(frozen=True)
class Conditions:
    unit: IntensityUnit
    surface: Surface
    rotation: float
    reference_radius: float | None  # None where the stations' own radii give it
    notes: tuple[str, ...]

    @property
    def physics(self) -> Physics:
        return physics_of(self.unit)


def settle(data: Measurements, values: Array, answers: Answers) -> Conditions:
    notes: list[str] = []
    unit = _unit(data, values, answers, notes)
    surface, rotation, radius = (_stated_surface(data.header), _stated_rotation(data), _stated_radius(data.header))
    if answers.surface is not None:
        given = parse_surface(answers.surface)
        if surface is not None and abs(surface.flattening - given.flattening) > 1e-9:
            notes.append(f"The file names the surface {surface.name}, but {given.name} is used as asked.")
        surface = given
    if answers.rotation is not None:
        if rotation is not None and abs(rotation - parse_rotation(answers.rotation)) > 1e-10:
            notes.append(f"The file implies a rotation of {rotation:g} rad/s, but another is used as asked.")
        rotation = parse_rotation(answers.rotation)
    if answers.reference_radius is not None:
        radius = number("reference radius, in metres,", answers.reference_radius, 1e-3, 1e12)

    if unit is DIMENSIONLESS:
        if surface not in (None, SPHERE) or radius not in (None, 1):
            raise InputError(
                "Intensities without a unit lie on the unit sphere. Give the unit, or no surface or radius."
            )
        return Conditions(unit, SPHERE, rotation or 0.0, 1.0, tuple(notes))
    if "radius" in data.columns:
        surface = surface or SPHERE
    physics = physics_of(unit)
    radius = radius or physics.usual_radius
    if not physics.feels_rotation:
        rotation = 0.0
    if surface not in (None, SPHERE):
        radius = radius or surface.semimajor_axis
    unknown = {
        "surface": surface is None,
        "rotation": rotation is None,
        "reference_radius": radius is None and surface is SPHERE and "radius" not in data.columns,
    }
    if missing := [option for option, lacking in unknown.items() if lacking]:
        raise MissingInformation(
            f"The data do not state {', nor '.join(_QUESTIONS[option] for option in missing)}. A guess could "
            "give a wrong field with the same misfit, so please say.",
            *missing,
        )
    assert surface is not None and rotation is not None
    return Conditions(unit, surface, rotation, radius, tuple(notes))


def _unit(data: Measurements, values: Array, answers: Answers, notes: list[str]) -> IntensityUnit:
    titles = [data.columns[role].title for role in ("intensity", "east") if role in data.columns]
    stated = titles[0].unit or data.header.get("unit") or data.header.get("units")
    physics = None if answers.kind is None else physics_named(answers.kind)
    if answers.unit is not None:
        unit = intensity_unit(answers.unit)
        if stated and unit != INTENSITY_UNITS.get(spelling(stated)):
            notes.append(f"The file gives another unit, but {unit.name} is used as asked.")
    elif stated and (known := INTENSITY_UNITS.get(spelling(stated))):
        unit = known
    elif stated:
        raise MissingInformation(
            f"The unit {quoted(stated)} is not known. Give one of {', '.join(UNIT_NAMES)}.", "unit"
        )
    elif (
        _NEAR_ONE[0] < np.median(values) < _NEAR_ONE[1]
        and physics in (None, GRAVITY)
        and answers.reference_radius in (None, 1)
    ):
        unit = DIMENSIONLESS
    else:
        raise MissingInformation(
            f"The intensities are near {np.median(values):.6g}, in a unit that the data do not state. Give the "
            "unit, or put it in the column's name, as in: gravity (mGal).",
            "unit",
        )
    if physics not in (None, physics_of(unit)):
        raise InputError(f"The unit {unit.name} does not go with the kind {answers.kind}.")
    return unit


def _stated_surface(header: Mapping[str, str]) -> Surface | None:
    if "radiusrefpot" in header and "flatrefpot" in header:  # ICGEM's calculation service
        axis = number("header's radiusrefpot", header_number("radiusrefpot", header["radiusrefpot"]), 1, 1e9)
        flattening = number("header's flatrefpot", header_number("flatrefpot", header["flatrefpot"]), 0, 0.5)
        return Surface(plain(header.get("refsysname", "an ellipsoid"))[:20], axis, flattening) if flattening else SPHERE
    for key in ("surface", "ellipsoid", "refsysname", "crs", "datum"):
        try:
            return parse_surface(header[key])
        except (KeyError, InputError):
            continue
    return None


def _stated_radius(header: Mapping[str, str]) -> float | None:
    for key in ("reference_radius", "radiusrefpot"):
        if key in header:
            return number(f"header's {key}", stated_length(header, key), 1e-3, 1e12)
    return None


def stated_length(header: Mapping[str, str], key: str) -> float:
    return header_number(key, header[key]) * (1e3 if "km" in header[key].lower() else 1)


def _stated_rotation(data: Measurements) -> float | None:
    header = data.header
    functional = header.get("functional", "").lower()
    if functional.startswith("gravitation"):
        return 0.0
    if functional.startswith("gravity") and "omegarefpot" in header:
        return parse_rotation(header_number("omegarefpot", header["omegarefpot"]))
    if "rotation" in header:
        return parse_rotation(next(iter(header["rotation"].replace(",", ".").split()), ""))
    return None
