"""Places as people give them: geodetic degrees, and metres above an ellipsoid."""

from dataclasses import dataclass, replace

import numpy as np

from isodyne.geometry import sphere
from isodyne.geometry.harmonics import Array, Directions, Rings, Window
from isodyne.geometry.points import Points
from isodyne.geometry.surfaces import Surface


@dataclass(frozen=True, eq=False)
class Places:
    longitude: Array
    latitude: Array
    height: Array
    surface: Surface
    columns: int = 0  # if they are a grid, row by row

    @classmethod
    def of(cls, points: Points, reference_radius: float, surface: Surface) -> "Places":
        directions = points.directions
        radius = np.broadcast_to(points.radius * reference_radius, points.size)
        latitude, height = surface.geodetic(90 - np.degrees(directions.colatitude), radius)
        return cls(np.degrees(directions.longitude), latitude, height, surface)

    @classmethod
    def grid(cls, longitude: Array, latitude: Array, height: float, surface: Surface) -> "Places":
        east, north = (each.ravel() for each in np.meshgrid(longitude, latitude))
        return cls(east, north, np.full(len(east), float(height)), surface, len(longitude))

    def __len__(self) -> int:
        return len(self.longitude)

    def at_height(self, height: Array | float) -> "Places":
        return replace(self, height=np.broadcast_to(np.asarray(height, float), len(self)))

    def points(self, reference_radius: float) -> Points:
        columns = self.columns
        if columns and not np.ptp(self.height):  # a row then has one geocentric latitude and one radius
            latitude, radius = self.surface.geocentric(self.latitude[::columns], self.height[::columns])
            directions = _rows(np.radians(90 - latitude), self.longitude[:columns])
            return Points(directions, np.repeat(radius / reference_radius, columns))
        latitude, radius = self.surface.geocentric(self.latitude, self.height)
        return Points(sphere.from_degrees(self.longitude, latitude), radius / reference_radius)


def _rows(colatitude: Array, longitude: Array) -> Directions:
    whole_circle = longitude[0] + 360 * np.arange(len(longitude)) / len(longitude)
    if np.abs(longitude - whole_circle).max() < 1e-11:
        return Rings(colatitude, len(longitude), np.radians(longitude[0]))
    return Window(colatitude, np.radians(longitude))
