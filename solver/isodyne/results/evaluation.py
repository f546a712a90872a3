"""A field at points, with all that its quantities are computed from."""

from dataclasses import dataclass

from isodyne.fields import Field, Sample, difference, normal_field
from isodyne.geometry import Array
from isodyne.solvers import Solution


@dataclass(frozen=True, eq=False)
class Evaluation:
    sample: Sample
    basis: Field  # whose normal field is taken away: the same for an exact field and a recovered one
    solution: Solution | None = None
    is_exact: bool = False

    @property
    def field(self) -> Field:
        return self.sample.field

    def _normal(self, *, flattened: bool) -> Sample:
        return Sample(normal_field(self.basis, flattened=flattened), self.sample.points)

    @property
    def _is_about_one(self) -> bool:
        """Whether the field's own disturbance is v − 1/r already."""
        return self.field.is_dimensionless and self.field.strength == 1

    def disturbance(self, *, flattened: bool = False) -> Array:
        """The potential less the monopole and, if asked, the flattening."""
        if self._is_about_one:
            return self.sample.disturbance
        return self.sample.disturbance - self._normal(flattened=flattened).disturbance

    @property
    def vector_disturbance(self) -> Array:
        if self._is_about_one:
            return self.sample.vector_disturbance
        return self.sample.vector_disturbance - self._normal(flattened=False).vector_disturbance

    @property
    def last_term(self) -> Array:
        """Of the series; for the exact field, what the terms before it had left over."""
        sample, solution = self.sample, self.solution
        assert solution is not None
        if len(solution.terms) == 1:
            return sample.disturbance
        before = solution.up_to(len(solution.terms) - 1)
        if self.is_exact:
            return Sample(difference(sample.field, before.field), sample.points).disturbance
        if solution.method == "paper":
            return sample.disturbance - before.sample(sample.points).disturbance
        return Sample(solution.terms[-1], sample.points).disturbance
