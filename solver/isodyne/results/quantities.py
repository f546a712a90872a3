"""What geodesists and geomagnetists derive from a field's potential and vector."""

import numpy as np

from isodyne.fields import Sample
from isodyne.geometry import Array, sphere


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
