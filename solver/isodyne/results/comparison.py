"""A recovered field beside the exact one, at any points."""

from functools import cached_property

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field, Sample, difference
from isodyne.geometry import Array, Points, sphere
from isodyne.solvers import Solution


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

    @property
    def height_error(self) -> Array:
        return as_height(self.potential_error, self.recovered)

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


def as_height(potential: Array, sample: Sample) -> Array:
    """A potential in metres, by Bruns' formula with the monopole's gravity."""
    return potential * sample.points.radius**2 / sample.field.strength


def potential_error_at(points: Points, solution: Solution, reference: Field) -> Array:
    """In one transform, unless the method has an integral of its own that differs from its harmonics."""
    if solution.method == "paper":
        return Sample(reference, points).disturbance - solution.sample(points).disturbance
    return Sample(difference(reference, solution.field), points).disturbance
