"""A reference field, made fit to compare with a solution."""

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field
from isodyne.geometry import harmonics as sh


def comparable(reference: Field, field: Field) -> Field:
    """The reference on the monopole and radius of `field`, and on no lower degree.

    Equal degrees take the same transform, whose own error then cancels in the difference.
    """
    if reference.physics is not field.physics:
        raise InputError(f"The reference is a {reference.kind} field, but the data are {field.kind}.")
    if not 0.5 < reference.reference_radius / field.reference_radius < 2:
        raise InputError(
            f"The reference has a radius of {reference.reference_radius:g} and the data one of "
            f"{field.reference_radius:g}, so they are not of the same body."
        )
    return reference.rebased(field).resized(max(reference.degree, field.degree))


def points_inward(field: Field) -> bool:
    """Whether a real field of gravity does so all over its reference sphere."""
    inward = sh.scaled(field.harmonics, np.arange(1.0, field.degree + 2))
    return bool(sh.Grid.gaussian(max(field.degree, 45)).values(inward).min() > -1)


def same_sign(first: Field, second: Field) -> bool:
    """Whether two magnetic fields have dipoles in the same half-space."""
    return bool(sh.to_vector(first.resized(1).harmonics) @ sh.to_vector(second.resized(1).harmonics) >= 0)
