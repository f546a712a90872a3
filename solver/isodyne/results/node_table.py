"""A solution on a mesh, beside its reference."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from isodyne.errors import MAX_RADIUS, number
from isodyne.fields import Field, Sample
from isodyne.geometry import Array, Mesh, Places, Points, Region, Scatter, sphere
from isodyne.results.comparison import Comparison
from isodyne.results.dataset import check_has_places, quantity_columns, titled
from isodyne.results.ground import standing
from isodyne.results.reference import comparable
from isodyne.results.region_grid import grid_over
from isodyne.solvers import Solution

if TYPE_CHECKING:
    import pyvista

FORMAT_VERSION = 1  # of the arrays in a VTP file
_REGION_STEPS = 20


class NodeTable(Comparison):
    """A solution on a mesh at one radius, with its errors. `node_table` makes one."""

    def __init__(self, mesh: Mesh, recovered: Sample, exact: Sample | None, places: Places | None = None) -> None:
        super().__init__(recovered, exact)
        self.mesh, self._places = mesh, places

    @property
    def places(self) -> Places:
        """Where a map shows the nodes: at their degrees on the ellipsoid, and as high above it as above the sphere."""
        if self._places is not None:
            return self._places
        field, mesh = self.recovered.field, self.mesh
        height = np.full(len(mesh), max(self.recovered.points.radius - 1, 0) * field.reference_radius)
        return Places(mesh.longitude, mesh.latitude, height, field.body.surface)

    @classmethod
    def of(cls, solution: Solution, mesh: Mesh, radius: float, reference: Field | None) -> "NodeTable":
        points = Points(mesh.directions, number("radius, in reference radii,", radius, 0.5, MAX_RADIUS))
        solution.field.check_reach(points)
        exact = None if reference is None else Sample(comparable(reference, solution.field), points)
        return cls(mesh, solution.sample(points), exact)

    @classmethod
    def over(
        cls, region: Region | None, height: float | None, solution: Solution, reference: Field | None
    ) -> "NodeTable":
        """On a coarse grid over the region, or the survey's. Without a height, on the terrain."""
        field = solution.field
        check_has_places(field)
        places = standing(field, grid_over(field, region, None, height, steps=_REGION_STEPS), None, field)
        points = places.points(field.reference_radius)
        field.check_reach(points)
        node = np.arange(len(places)).reshape(-1, places.columns)
        cells = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], axis=-1).reshape(-1, 4)
        mesh = Mesh("region", Scatter(points.directions.colatitude, points.directions.longitude), (cells,))
        exact = None if reference is None else Sample(comparable(reference, field), points)
        return cls(mesh, Sample(field, points), exact, places)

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

    @cached_property
    def columns(self) -> dict[str, Array]:
        """The columns of the CSV file, by name."""
        radius = self.recovered.points.radius * self.recovered.field.reference_radius
        return {
            "node": np.arange(1, len(self.mesh) + 1),
            "longitude": self.mesh.longitude,
            "latitude": self.mesh.latitude,
            "radius": np.full(len(self.mesh), radius),
            **real_columns(self.values()),
            **self._geodetic_columns(),
        }

    def _geodetic_columns(self) -> dict[str, Array]:
        field, places = self.recovered.field, self.places
        if field.is_dimensionless or field.is_complex:
            return {}
        found = {
            name: each for name, each in quantity_columns(field, places).items() if not name.startswith("potential")
        }
        return {"geodetic_latitude (degrees)": places.latitude, "height (m)": places.height, **titled(field, found)}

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
        xyz = self.mesh.xyz * np.reshape(self.recovered.points.radius, (-1, 1))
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
