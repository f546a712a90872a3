"""A field with local parts as harmonics alone."""

from dataclasses import replace

import numpy as np

from isodyne.fields.field import Field
from isodyne.fields.local.sources import Sources
from isodyne.fields.local.terrain import Terrain
from isodyne.geometry import Array, Points, sphere
from isodyne.geometry import harmonics as sh

_MASSES_TO_A_WAVE = 40


def cut_at_degree(field: Field) -> Field:
    """The harmonics of the whole field, parts included, up to its own degree. What is finer is lost."""
    if not field.parts:
        return field
    radius, harmonics = field.reference_radius, field.harmonics.copy()
    for part in field.parts:
        if isinstance(part, Terrain):
            part = part.as_masses(2 * np.pi * radius / max(field.degree, 1) / _MASSES_TO_A_WAVE)
        assert isinstance(part, Sources)
        if len(part.xyz):
            harmonics += _expansion(part, radius, field.degree) / (field.strength * radius**2)
    return replace(field.background, harmonics=harmonics)


def _expansion(sources: Sources, radius: float, degree: int) -> Array:
    """1/|x − s| = Σ 4π/(2l + 1) · |s|ˡ/|x|ˡ⁺¹ · Y(x) Y*(s), and a dipole is its derivative by s.

    The adjoint of the outer gradient sums such powers of |s| when it is given the sources' images in the sphere.
    """
    directions, distance = sphere.from_cartesian(sources.xyz), np.linalg.norm(sources.xyz, axis=1) / radius
    images, each = Points(directions, 1 / distance).loosened(1e-9), np.arange(degree + 1.0)
    factor, upward = 4 * np.pi / (2 * each + 1), np.array([[1.0], [0], [0]])
    if sources.strengths.ndim == 1:
        return sh.scaled(
            images.gradient_adjoint(upward * sources.strengths / distance**2, degree), -factor / (each + 1)
        )
    moments = np.einsum("nx,cnx->cn", sources.strengths, sphere.local_axes(directions)) / (radius * distance**3)
    radial, level = (images.gradient_adjoint(moments * chosen, degree) for chosen in (upward, 1 - upward))
    return sh.scaled(radial, -factor * each / (each + 1)) + sh.scaled(level, factor)
