"""Measurements as an Intensity: a grid for the series where they form one, and otherwise a survey."""

import math
from dataclasses import dataclass

import numpy as np

from isodyne.errors import MAX_RADIUS, InputError, quoted
from isodyne.fields import EARTH_GM
from isodyne.files import Measurements, check_is_intensity
from isodyne.geometry import SPHERE, Array, Points, Rings, sphere
from isodyne.loading.conditions import Answers, Conditions, settle, stated_length
from isodyne.loading.lattice import Lattice
from isodyne.loading.positions import angles, metres, refuse_where
from isodyne.loading.selection import at_epoch, check_whole, intensities, local_vectors, usable, with_gaps_marked
from isodyne.measurements import Intensity, SphereIntensity, Survey
from isodyne.units import DIMENSIONLESS, intensity_unit

_MAX_DEFAULT_GRID_DEGREE = 180  # a fit at twice this takes five times as long
_EARTH_RADII = (6.33e6, 6.4e6)
_SURFACE_GRAVITY_PER_RADIUS = (3e-8, 6e-6)  # 1/s², for mean densities from 100 to 20,000 kg/m³


@dataclass(frozen=True, eq=False)
class Interpretation:
    intensity: Intensity
    description: str
    notes: tuple[str, ...]
    vectors: tuple[Points, Array] | None  # measured directions, which the solver never sees


def interpret(data: Measurements, answers: Answers) -> Interpretation:
    if not data.has_intensity:
        raise InputError("The table has positions but no intensity. Name a column gravity or intensity.")
    check_is_intensity(data.header.get("functional", ""))
    data = with_gaps_marked(data)
    check_whole(data)
    conditions = settle(data, intensities(data)[~np.isnan(intensities(data))], answers)
    data, epoch = at_epoch(data, answers.epoch, conditions)
    data, notes = usable(data)
    values = intensities(data) * conditions.unit.factor
    longitude, latitude = angles(data)
    lattice = Lattice.find(longitude, latitude)
    if lattice is not None:
        latitude = lattice.latitudes[lattice.ring]
    geocentric, radius = _geocentric(data, latitude, conditions, notes)
    reference_radius = conditions.reference_radius or float(radius.min())
    radius = radius / reference_radius
    refuse_where(
        data,
        ~((radius > 0.7) & (radius < MAX_RADIUS)),
        "this position lies at {} reference radii. Check the unit of its height or radius, and the reference radius.",
        radius,
    )
    _check_plausible(values * radius**2, reference_radius, conditions)
    uncertainty = _uncertainty(data, conditions)

    grid = lattice.grid if lattice else None
    gridded = lattice.gridded(values) if lattice and grid else None
    reasons = [
        (conditions.surface is not SPHERE, "lie on an ellipsoid"),
        (conditions.rotation != 0, "include a centrifugal part"),
        (gridded is None, "have gaps" if lattice else "are scattered"),
        (np.abs(radius - 1).max() > 1e-13, "do not lie on the reference sphere"),
        (np.ptp(uncertainty) > 0, "have unequal uncertainties"),
        (not conditions.physics.has_monopole, "are magnetic"),
    ]
    irregularity = " and ".join(reason for applies, reason in reasons if applies)
    points = _points(lattice, longitude, geocentric, radius)
    intensity: Intensity
    if grid is not None and gridded is not None and not irregularity:
        intensity = SphereIntensity.on_grid(grid, gridded, reference_radius)
    else:
        whole = lattice is not None and gridded is not None and conditions.physics.has_monopole
        intensity = Survey(
            points,
            values,
            reference_radius,
            conditions.physics,
            conditions.rotation,
            None if conditions.surface is SPHERE else conditions.surface,
            uncertainty,
            area=lattice.area if lattice else 1.0,
            grid_degree=lattice.max_degree if lattice else None,
            degree=min(lattice.max_degree, _MAX_DEFAULT_GRID_DEGREE) if lattice and whole else None,
            epoch=epoch,
            irregularity=irregularity,
        )
    vectors = (
        (points, local_vectors(data, latitude - geocentric) * conditions.unit.factor) if data.has_vectors else None
    )
    description = _describe(data, conditions, lattice, radius * reference_radius, reference_radius, epoch)
    return Interpretation(intensity, description, (*conditions.notes, *notes), vectors)


def _geocentric(data: Measurements, latitude: Array, conditions: Conditions, notes: list[str]) -> tuple[Array, Array]:
    """Geocentric latitude, and the radius in metres."""
    unitless = conditions.unit is DIMENSIONLESS
    if "radius" in data.columns:
        if "geodetic" in data.columns.get("latitude", data.columns["radius"]).title.key:
            raise InputError("A radius goes with a geocentric latitude. With a geodetic one, give the height instead.")
        return latitude, metres(data, "radius", doubtful=not unitless)
    role = next((role for role in ("height", "elevation") if role in data.columns), None)
    if role is not None:
        height = metres(data, role, doubtful=not conditions.physics.has_monopole)
    else:
        key = next((key for key in ("height_over_ell", "height") if key in data.header), None)
        height = np.full(len(latitude), stated_length(data.header, key) if key else 0.0)
    if role == "elevation" and not unitless:
        notes.append(
            "The heights are above sea level, but were taken as above the surface. On the Earth that misplaces a "
            "station by up to 100 m, and the geoid by as much. Heights above the ellipsoid avoid it."
        )
    if conditions.surface is SPHERE:
        return latitude, (conditions.reference_radius or 1.0) + height
    if "geocentric" in data.columns.get("latitude", data.columns["longitude"]).title.key:
        return latitude, conditions.surface.radius_at(np.radians(90 - latitude)) + height
    refuse_where(
        data,
        (height < -0.3 * conditions.surface.semimajor_axis) | (height > 1e12),
        "a height of {} m is impossible.",
        height,
    )
    return conditions.surface.geocentric(latitude, height)


def _check_plausible(at_surface: Array, radius: float, conditions: Conditions) -> None:
    """Catch a wrong unit or an anomaly, either of which would be fitted without complaint."""
    if conditions.unit is DIMENSIONLESS:
        return
    typical = float(np.median(at_surface))
    is_earth = _EARTH_RADII[0] < radius < _EARTH_RADII[1]
    if not conditions.physics.has_monopole:
        lowest, highest = (1e-3, 2e5) if is_earth else (0, math.inf)
    elif is_earth:
        lowest, highest = (factor * EARTH_GM / radius**2 for factor in (0.9, 1.1))
    else:
        lowest, highest = (factor * radius for factor in _SURFACE_GRAVITY_PER_RADIUS)
    if not lowest < typical < highest:
        raise InputError(
            f"An intensity near {typical / conditions.unit.factor:.6g} {conditions.unit.name} is not that of a body "
            f"with a radius of {radius:.7g} m. Check the unit and the radius, and that these are not anomalies or "
            "a potential."
        )


def _uncertainty(data: Measurements, conditions: Conditions) -> Array | float:
    if "uncertainty" not in data.columns:
        return 1.0
    title, values = data.columns["uncertainty"]
    refuse_where(data, values < 1e-30, "an uncertainty must be positive, not {}.", values)
    return values * (intensity_unit(title.unit) if title.unit else conditions.unit).factor


def _points(lattice: Lattice | None, longitude: Array, latitude: Array, radius: Array) -> Points:
    if lattice is not None:
        rings = np.zeros(len(lattice.latitudes))
        rings[lattice.ring] = latitude
        if np.abs(rings[lattice.ring] - latitude).max() < 1e-12:  # heights that vary along a ring bend it
            first = np.radians(lattice.first_longitude)
            return Points(Rings(np.radians(90 - rings), lattice.meridians, first, lattice.cell), radius)
    return Points(sphere.from_degrees(longitude, latitude), radius)


def _describe(
    data: Measurements,
    conditions: Conditions,
    lattice: Lattice | None,
    radius: Array,
    reference_radius: float,
    epoch: float | None,
) -> str:
    parts = [
        f"{data.format}: {len(radius):,} {conditions.physics.kind} "
        f"{'intensities' if 'intensity' in data.columns else 'vectors'}"
    ]
    if "intensity" in data.columns:
        parts[0] += f" (column {quoted(data.columns['intensity'].title.name)})"
    parts.append("no unit" if conditions.unit is DIMENSIONLESS else f"in {conditions.unit.name}")
    parts.append(f"on a grid of {len(lattice.latitudes)} × {lattice.meridians}" if lattice else "scattered")
    if conditions.unit is DIMENSIONLESS:
        parts.append("on the unit sphere")
    else:
        surface = (
            f"a sphere of {reference_radius / 1e3:,.7g} km" if conditions.surface is SPHERE else conditions.surface.name
        )
        reach = " to ".join(dict.fromkeys(f"{each / 1e3:,.1f}" for each in (radius.min(), radius.max())))
        parts.append(f"over {surface}, at {reach} km from the centre")
        if conditions.physics.feels_rotation:
            parts.append(f"rotating at {conditions.rotation:g} rad/s" if conditions.rotation else "not rotating")
    parts += [
        f"heights from {quoted(data.columns[role].title.name)}"
        for role in ("height", "elevation")
        if role in data.columns
    ]
    if body := data.header.get("body"):
        parts.append(f"body {quoted(body)}")
    return ", ".join(parts + ([] if epoch is None else [f"epoch {epoch:g}"]))
