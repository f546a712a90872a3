"""The direction of a vector of up, south and east."""

import numpy as np

from isodyne.geometry import Array, sphere


def deflection(vector: Array) -> Array:
    """From the inward radial, in arcseconds."""
    return np.arctan2(sphere.length(vector[1:]), -vector[0].real) * sphere.ARCSECONDS


def declination(vector: Array) -> Array:
    """Degrees east of north."""
    return np.degrees(np.arctan2(vector[2], -vector[1]))


def inclination(vector: Array) -> Array:
    """Degrees below the geocentric horizontal."""
    return np.degrees(np.arctan2(-vector[0], sphere.length(vector[1:])))
