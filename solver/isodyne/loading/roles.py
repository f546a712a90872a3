"""A file in another role than the source's: as a reference, a mesh or a dip equator."""

import numpy as np

from isodyne.errors import MAX_DEGREE, InputError, whole_number
from isodyne.fields import Field
from isodyne.files import Contents, Measurements, Model, check_nodes, mesh_of_points
from isodyne.geometry import Array, Mesh, sphere, triangulated
from isodyne.loading.positions import angles, metres, refuse_where
from isodyne.measurements import DipEquator, dip_equator_of


def model_field(contents: Contents, degree: int | None, epoch: float | None) -> Field:
    if not isinstance(contents, Model):
        raise InputError(f"{contents.name} is not a model of coefficients.")
    field = contents.field(epoch)
    return field if degree is None else field.resized(min(field.degree, whole_number("degree", degree, 1, MAX_DEGREE)))


def _places(contents: Measurements) -> tuple[Array, Array]:
    longitude, latitude = angles(contents)
    refuse_where(contents, np.isnan(longitude + latitude), "a coordinate is missing.", longitude)
    return longitude, latitude


def mesh_of(contents: Contents) -> Mesh:
    if isinstance(contents, Model):
        raise InputError(f"{contents.name} is a model of coefficients, not a mesh.")
    if isinstance(contents, Mesh):
        return contents
    if "x" in contents.columns:
        return mesh_of_points(np.column_stack([contents.columns[axis].values for axis in "xyz"]), contents.name)
    directions = sphere.from_degrees(*_places(contents))
    check_nodes(directions.size)
    return triangulated(contents.name, directions)


def equator_of(contents: Contents, epoch: float | None) -> DipEquator:
    if isinstance(contents, Model):
        return dip_equator_of(contents.field(epoch))
    if isinstance(contents, Mesh) or contents.has_intensity:
        raise InputError(f"{contents.name} is neither a magnetic model nor a table of positions alone.")
    longitude, latitude = _places(contents)
    if "height" in contents.columns or "elevation" in contents.columns:
        raise InputError(f"{contents.name}: give a dip equator as geocentric positions with a radius, not a height.")
    radius = metres(contents, "radius", doubtful=True) if "radius" in contents.columns else None
    return DipEquator(sphere.from_degrees(longitude, latitude), radius)
