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
from isodyne.fields.field import EARTH_GM, GEOMAGNETIC_RADIUS, Field, Kind, Sample, unit_names
from isodyne.fields.spectrum import degree_rms, difference

__all__ = [
    "COMPLEX_EXAMPLES",
    "EARTH_GM",
    "EPSILON",
    "EXAMPLES",
    "GEOMAGNETIC_RADIUS",
    "MAX_HARMONIC_DEGREE",
    "MAX_MASSES",
    "Field",
    "Kind",
    "Sample",
    "custom_field",
    "degree_rms",
    "difference",
    "example_field",
    "normal_field",
    "unit_names",
]
