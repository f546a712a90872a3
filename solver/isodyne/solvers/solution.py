"""What a solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from isodyne.fields import Field, Sample
from isodyne.geometry import Array, Points
from isodyne.measurements import Coverage, Intensity
from isodyne.progress import Progress, silent
from isodyne.solvers.neumann import Integral

Order: TypeAlias = int | Literal["converged"]

NOT_INWARD = (
    "The recovered field does not point clearly inward everywhere, so it need not be the only field with "
    "this intensity."
)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A recovered field, the partial sums that lead to it, and whether to believe it.

    `converged` is False if the series diverges or the iteration fails. Read `warnings` in either case.
    """

    intensity: Intensity
    terms: tuple[Field, ...]  # their disturbances add up to the field's
    order: Order
    degree: int
    method: str = "spectral"
    converged: bool = True
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    steps: int = 0
    is_outlier: Array | None = None  # of each station
    integral: Integral | None = None
    coverage: Coverage | None = None
    noise: float | None = None  # of one measurement, as stated or estimated, in the field's unit
    support: Callable[[Array, Array], Array] | None = None  # at geodetic degrees: 1 in a regional survey, 0 far outside

    def __repr__(self) -> str:
        return f"<Solution: order {self.order}, degree {self.degree}, converged={self.converged}>"

    @property
    def outliers(self) -> int:
        return 0 if self.is_outlier is None else int(self.is_outlier.sum())

    @cached_property
    def field(self) -> Field:
        if len(self.terms) == 1:
            return self.terms[0]
        harmonics = self.terms[0].harmonics.copy()
        for term in self.terms[1:]:
            harmonics += term.harmonics
        return replace(self.terms[0], harmonics=harmonics)

    @property
    def partial_sums(self) -> tuple[Field, ...]:
        """v₁ … vₖ. With the order converged, the iterates that were kept; the last is always `field`."""
        return tuple(self.up_to(order).field for order in range(1, len(self.terms) + 1))

    @cached_property
    def residual(self) -> Array:
        return self.intensity.residual(self.field)

    @property
    def rms_intensity_residual(self) -> float:
        """Of measured minus recovered intensity, over the measurements, in the field's unit."""
        return float(np.sqrt(np.mean(np.abs(self.residual) ** 2)))

    def up_to(self, order: int) -> "Solution":
        if order >= len(self.terms):
            return self
        return replace(self, terms=self.terms[:order], order=self.order if self.order == "converged" else order)

    def prepare_uncertainty(self, progress: Progress = silent) -> None:
        """Do now the long part of the field's uncertainty, with a `progress` that may raise to cancel."""
        if prepare := getattr(self.field.uncertainty, "prepare", None):
            prepare(progress)

    def with_residual(self, residual: Array) -> "Solution":
        """For one who knows it already, and so saves evaluating the field at every station."""
        known = replace(self)
        vars(known)["residual"] = residual
        return known

    def warned(self, *warnings: str) -> "Solution":
        return replace(self, warnings=(*self.warnings, *warnings))

    def flipped(self) -> "Solution":
        """The other magnetic field with this intensity."""
        return replace(self, terms=tuple(replace(term, harmonics=-term.harmonics) for term in self.terms))

    def sample(self, points: Points) -> Sample:
        """The field at points of one radius, with the potential from the method's own integral if it has one."""
        sample = Sample(self.field, points)
        if self.integral is not None:
            potential = self.integral(len(self.terms), points.directions, float(points.radius))
            sample.disturbance = potential * (self.field.strength * self.field.reference_radius)
        return sample
