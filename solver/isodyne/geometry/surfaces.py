"""The surfaces that heights refer to, and rates of rotation."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from isodyne.errors import InputError, number, quoted
from isodyne.geometry.harmonics import Array

EARTH_ROTATION = 7.292115e-5  # rad/s, as in WGS84 and GRS80
ELLIPSOIDS = {"wgs84": "WGS84", "grs80": "GRS80", "mars2009": "Mars2009", "vesta2017": "Vesta2017"}  # Boule's


@dataclass(frozen=True)
class Surface:
    name: str
    semimajor_axis: float = 0.0  # m; `SPHERE` has none, and takes the reference radius
    flattening: float = 0.0

    @cached_property
    def _shape(self) -> Any:
        import boule

        return boule.Ellipsoid(
            name=self.name,
            semimajor_axis=self.semimajor_axis,
            flattening=self.flattening,
            geocentric_grav_const=1.0,
            angular_velocity=0.0,
        )

    def geocentric(self, latitude: Array, height: Array) -> tuple[Array, Array]:
        """Geocentric latitude and radius, from geodetic latitude and height."""
        if not self.flattening:
            return latitude, self.semimajor_axis + height
        return self._shape.geodetic_to_spherical((None, latitude, height))[1:]

    def geodetic(self, latitude: Array, radius: Array) -> tuple[Array, Array]:
        """Geodetic latitude and height, from geocentric latitude and radius."""
        if not self.flattening:
            return latitude, radius - self.semimajor_axis
        return self._shape.spherical_to_geodetic((None, latitude, radius))[1:]

    def radius_at(self, colatitude: Array) -> Array:
        """The surface's distance from the centre at a geocentric colatitude."""
        return self.semimajor_axis / np.hypot(np.sin(colatitude), np.cos(colatitude) / (1 - self.flattening))


SPHERE = Surface("sphere")


def parse_surface(text: str) -> Surface:
    name = re.sub(r"[\s_-]", "", str(text).lower())
    if name == "sphere":
        return SPHERE
    if name not in ELLIPSOIDS:
        raise InputError(f"The surface must be sphere or one of {', '.join(ELLIPSOIDS)}, not {quoted(text)}.")
    import boule

    ellipsoid = getattr(boule, ELLIPSOIDS[name])
    return Surface(ELLIPSOIDS[name], ellipsoid.semimajor_axis, ellipsoid.flattening)


def parse_rotation(value: float | str) -> float:
    if isinstance(value, str):
        try:
            value = EARTH_ROTATION if value.strip().lower() == "earth" else float(value)
        except ValueError:
            raise InputError(f"The rotation must be earth, 0 or a rate in rad/s, not {quoted(value)}.") from None
    return abs(number("rotation, in rad/s,", value, -1, 1))
