"""A solution beside its reference: at any points, and on a mesh as the node table."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from isodyne import sphere
from isodyne.errors import MAX_RADIUS, InputError, number
from isodyne.field import Field, Sample
from isodyne.harmonics import Array
from isodyne.mesh import Mesh
from isodyne.points import Points
from isodyne.solution import Solution

if TYPE_CHECKING:
    import pyvista

FORMAT_VERSION = 1  # of the arrays in a VTP or netCDF file


def comparable(reference: Field, field: Field) -> Field:
    """The reference on the monopole and radius of `field`, and on no lower degree.

    Equal degrees take the same transform, whose own error then cancels in the difference.
    """
    if reference.kind != field.kind:
        raise InputError(f"The reference is a {reference.kind} field, but the data are {field.kind}.")
    if not 0.5 < reference.reference_radius / field.reference_radius < 2:
        raise InputError(
            f"The reference has a radius of {reference.reference_radius:g} and the data one of "
            f"{field.reference_radius:g}, so they are not of the same body."
        )
    return reference.rebased(field).resized(max(reference.degree, field.degree))


class Comparison:
    """Errors are exact minus recovered. They come from the disturbances, so the monopole rounds nothing."""

    def __init__(self, recovered: Sample, exact: Sample | None) -> None:
        self.recovered, self.exact = recovered, exact

    @property
    def _reference(self) -> Sample:
        if self.exact is None:
            raise InputError("There is no reference, so the errors are not known.")
        return self.exact

    @cached_property
    def potential_error(self) -> Array:
        return self._reference.disturbance - self.recovered.disturbance

    @cached_property
    def vector_error(self) -> Array:
        return self._reference.vector_disturbance - self.recovered.vector_disturbance

    @property
    def field_error(self) -> Array:
        return sphere.length(self.vector_error)

    @cached_property
    def direction_error(self) -> Array:
        """The angle between the two vectors, in arcseconds."""
        exact = self._reference.vector
        across = sphere.length(np.cross(exact, self.vector_error, axis=0))
        return np.arctan2(across, sphere.dot(exact.conj(), self.recovered.vector).real) * sphere.ARCSECONDS

    @property
    def intensity_error(self) -> Array:
        exact, recovered = self._reference, self.recovered
        return sphere.dot(self.vector_error, exact.vector + recovered.vector) / (exact.intensity + recovered.intensity)


class NodeTable(Comparison):
    """A solution on a mesh at one radius, with its errors. `node_table` makes one."""

    def __init__(self, mesh: Mesh, recovered: Sample, exact: Sample | None) -> None:
        super().__init__(recovered, exact)
        self.mesh = mesh

    @classmethod
    def of(cls, solution: Solution, mesh: Mesh, radius: float, reference: Field | None) -> "NodeTable":
        points = Points(mesh.directions, number("radius, in reference radii,", radius, 1, MAX_RADIUS))
        exact = None if reference is None else Sample(comparable(reference, solution.field), points)
        return cls(mesh, solution.sample(points), exact)

    @property
    def max_potential_error(self) -> float:
        return float(np.abs(self.potential_error).max())

    @property
    def max_direction_error(self) -> float:
        return float(self.direction_error.max())

    @property
    def rms_direction_error(self) -> float:
        return sphere.rms(self.direction_error)

    @property
    def rms_field_error(self) -> float:
        return sphere.rms(self.field_error)

    @property
    def columns(self) -> dict[str, Array]:
        """The columns of the CSV file, by name."""
        radius = self.recovered.points.radius * self.recovered.field.reference_radius
        return {
            "node": np.arange(1, len(self.mesh) + 1),
            "longitude": self.mesh.longitude,
            "latitude": self.mesh.latitude,
            "radius": np.full(len(self.mesh), radius),
            **real_columns(self.values()),
        }

    def values(self) -> dict[str, Array]:
        values = {"potential": self.recovered.potential}
        values.update(zip(("field_r", "field_theta", "field_phi"), self.recovered.vector, strict=True))
        if self.exact is not None:
            values.update(potential_error=self.potential_error, direction_error=self.direction_error)
        return values

    def to_pyvista(self) -> "pyvista.PolyData":
        """The mesh, in reference radii, with every column and with Cartesian vectors for glyphs."""
        import pyvista

        faces = [np.insert(cells, 0, cells.shape[1], axis=1).ravel() for cells in self.mesh.cells]
        xyz = self.mesh.xyz * self.recovered.points.radius
        surface = pyvista.PolyData(xyz, faces=np.concatenate(faces) if sum(map(len, faces)) else None)
        arrays = {"field": sphere.cartesian_vectors(self.mesh.directions, self.recovered.vector)}
        if self.exact is not None:
            arrays["exact_field"] = sphere.cartesian_vectors(self.mesh.directions, self.exact.vector)
            arrays["exact_potential"] = self.exact.potential
            arrays["field_error"] = self.field_error
        surface.point_data.update(self.columns | real_columns(arrays))
        surface.field_data["isodyne_format"] = [FORMAT_VERSION]
        surface.set_active_scalars("potential")
        surface.set_active_vectors("field")
        return surface


def real_columns(values: dict[str, Array]) -> dict[str, Array]:
    columns = {}
    for name, column in values.items():
        columns[name] = np.ascontiguousarray(column.real)
        if np.iscomplexobj(column):
            columns[f"{name}_imag"] = np.ascontiguousarray(column.imag)
    return columns
