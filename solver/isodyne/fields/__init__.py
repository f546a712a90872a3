"""Harmonic fields: what they are made of, the examples, and their bodies' normal fields."""

from isodyne.fields.bodies import normal_field
from isodyne.fields.examples import (
    COMPLEX_EXAMPLES,
    EPSILON,
    EXAMPLES,
    MAX_HARMONIC_DEGREE,
    MAX_MASSES,
    custom_field,
    example_field,
)
from isodyne.fields.field import EARTH_GM, Field, Sample
from isodyne.fields.physics import GEOMAGNETIC_RADIUS, GRAVITY, MAGNETISM, Kind, Physics, physics_named, physics_of
from isodyne.fields.spectrum import degree_rms, difference

__all__ = [
    "COMPLEX_EXAMPLES",
    "EARTH_GM",
    "EPSILON",
    "EXAMPLES",
    "GEOMAGNETIC_RADIUS",
    "GRAVITY",
    "MAGNETISM",
    "MAX_HARMONIC_DEGREE",
    "MAX_MASSES",
    "Field",
    "Kind",
    "Physics",
    "Sample",
    "custom_field",
    "degree_rms",
    "difference",
    "example_field",
    "normal_field",
    "physics_named",
    "physics_of",
]
