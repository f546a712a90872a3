"""The level of the sea, and heights counted from it."""

import numpy as np

from isodyne.fields.bodies import Body
from isodyne.fields.field import Field, Sample
from isodyne.geometry import Array, Places, Points


def height_anomaly(potential: Array, places: Places, points: Points, field: Field, body: Body) -> Array:
    """(W − U)/γ in metres, from the gravitational `potential` at those places."""
    from_axis = points.radius * field.reference_radius * np.sin(points.directions.colatitude)
    whole = potential + (body.rotation * from_axis) ** 2 / 2
    return (whole - body.normal_potential(places)) / body.normal_gravity(places)


def heights_of(elevations: Places, gravity: Field) -> Places:
    """The places whose elevations above sea level these are: h = H + ζ, with ζ taken at the place itself."""
    body, places = gravity.body, elevations
    for _ in range(2):  # ζ changes by 1e-4 of a step in height, so the second pass is right to micrometres
        points = places.points(gravity.reference_radius)
        anomaly = height_anomaly(Sample(gravity, points).potential, places, points, gravity, body)
        places = elevations.at_height(elevations.height + anomaly)
    return places
