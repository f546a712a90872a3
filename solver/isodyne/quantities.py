"""What geodesists and geomagnetists derive from a field's potential and vector."""

from dataclasses import replace

import numpy as np

from isodyne import harmonics as sh
from isodyne import sphere
from isodyne.field import Field, Sample
from isodyne.harmonics import Array

# The 4π-normalised zonal coefficients of WGS84's normal field past C20 (NIMA TR8350.2).
_NORMAL_EARTH = {4: 7.90303733511e-7, 6: -1.68724961151e-9}


def normal_field(field: Field, *, flattened: bool) -> Field:
    """The field's own monopole and, if asked, its flattening: its C20, and for the Earth WGS84's C40 and C60."""
    own = sh.to_geodesy(sh.resized(field.harmonics, 6))
    table = np.zeros_like(own)
    # On the unit sphere the monopole is the paper's 1/r, whatever strength the solver expanded about.
    table[0, 0, 0] = (1 - field.strength) / field.strength if field.is_dimensionless else own[0, 0, 0]
    if flattened:
        table[0, 2, 0] = own[0, 2, 0]
        for degree, coefficient in _NORMAL_EARTH.items():
            table[0, degree, 0] = coefficient * (field.is_earth and field.degree >= degree)
    return replace(field, harmonics=sh.from_geodesy(table))


def as_height(potential: Array, sample: Sample) -> Array:
    """A potential in metres, by Bruns' formula with the monopole's gravity."""
    return potential * sample.points.radius**2 / sample.field.strength


def deflection(vector: Array) -> Array:
    """From the inward radial, in arcseconds."""
    return np.arctan2(sphere.length(vector[1:]), -vector[0].real) * sphere.ARCSECONDS


def declination(vector: Array) -> Array:
    """Degrees east of north."""
    return np.degrees(np.arctan2(vector[2], -vector[1]))


def inclination(vector: Array) -> Array:
    """Degrees below the geocentric horizontal."""
    return np.degrees(np.arctan2(-vector[0], sphere.length(vector[1:])))


def difference(exact: Field, recovered: Field) -> Field:
    """Exact minus recovered as a disturbance. Both must be on the same monopole and radius."""
    degree = max(exact.degree, recovered.degree)
    harmonics = np.zeros((max(len(exact.harmonics), len(recovered.harmonics)), sh.count(degree)), complex)
    harmonics[: len(exact.harmonics)] = sh.resized(exact.harmonics, degree)
    harmonics[: len(recovered.harmonics)] -= sh.resized(recovered.harmonics, degree)
    return replace(exact, harmonics=harmonics)


def degree_rms(field: Field, radius: float) -> Array:
    """The RMS over a sphere of the disturbing potential of each degree."""
    power = (np.abs(field.harmonics) ** 2).sum(axis=0)
    power[field.degree + 1 :] *= 2  # each order m > 0 stands for −m too
    unit = field.strength * field.reference_radius * radius ** -np.arange(1.0, field.degree + 2)
    return np.sqrt(np.bincount(sh.degrees(field.degree), power)) / sh.UNIT_MONOPOLE * unit


def points_inward(field: Field) -> bool:
    """Whether a real field of gravity does so all over its reference sphere."""
    inward = sh.scaled(field.harmonics, np.arange(1.0, field.degree + 2))
    return bool(sh.Grid.gaussian(max(field.degree, 45)).values(inward).min() > -1)


def same_sign(first: Field, second: Field) -> bool:
    """Whether two magnetic fields have dipoles in the same half-space."""
    return bool(sh.to_vector(first.resized(1).harmonics) @ sh.to_vector(second.resized(1).harmonics) >= 0)
