"""Harmonic polynomials in a cube, and the matrices that carry them from one cube to another.

For x and y in two cubes that do not touch, 1/|x − y| ≈ basis(x) · T · basis(y). T is fitted on the cubes' faces,
where the error of a harmonic function is largest, which gains two digits on the Taylor series of that degree.
"""

import itertools
from functools import cache

import numpy as np

from isodyne.geometry import Array

DEGREE = 9
TERMS = (DEGREE + 1) ** 2
OCTANTS = np.array(list(itertools.product((0, 1), repeat=3)))
_CHUNK = 4096


def basis(xyz: Array) -> Array:
    """The real solid harmonics, as (n, TERMS) by rising degree, at points of the cube from −1 to 1."""
    table = np.empty((len(xyz), TERMS))
    for start in range(0, len(xyz), _CHUNK):
        table[start : start + _CHUNK] = _solid_harmonics(*np.ascontiguousarray(xyz[start : start + _CHUNK].T)).T
    return table


def _solid_harmonics(x: Array, y: Array, z: Array) -> Array:
    rows = np.empty((TERMS, len(x)), x.dtype)
    squared, cosine, sine = x * x + y * y + z * z, np.ones_like(x), np.zeros_like(x)
    for order in range(DEGREE + 1):
        before, legendre = np.zeros_like(x), np.ones_like(x)
        for degree in range(order, DEGREE + 1):
            np.multiply(legendre, cosine, out=rows[degree * (degree + 1) + order])
            if order:
                np.multiply(legendre, sine, out=rows[degree * (degree + 1) - order])
            following = ((2 * degree + 1) * z * legendre - (degree - order) * squared * before) / (degree + order + 1)
            before, legendre = legendre, following
        cosine, sine = cosine * x - sine * y, sine * x + cosine * y
    return rows


@cache
def faces(degree: int = DEGREE) -> tuple[Array, Array]:
    """Points on the cube's faces, and the matrix from values at them to the coefficients up to `degree`."""
    nodes = np.cos((np.arange(degree) + 0.5) * np.pi / degree)
    face = np.array(list(itertools.product((-1.0, 1.0), nodes, nodes)))
    points = np.vstack([np.roll(face, axis, axis=1) for axis in range(3)])
    return points, np.linalg.pinv(basis(points)[:, : (degree + 1) ** 2])


@cache
def derivatives() -> Array:
    """D, as (3, TERMS, TERMS), such that ∂basis/∂xᵢ = basis · Dᵢ."""
    points, fit = faces()
    step = 1e-30  # a complex step has no cancellation
    rows = [_solid_harmonics(*(points + 1j * step * axis).T).imag.T / step for axis in np.eye(3)]
    return fit @ np.array(rows)


@cache
def to_child(octant: int) -> Array:
    """S, such that the parent's basis is the child's times S."""
    points, fit = faces()
    return fit @ basis((points + 2 * OCTANTS[octant] - 1) / 2)


@cache
def across(offset: tuple[int, int, int]) -> Array:
    """T, for a cube of sources that lies so many sides away from the cube of targets. Farther ones need fewer terms."""
    from scipy.spatial.distance import cdist

    apart = np.linalg.norm(offset)
    points, fit = faces(round(5 + (DEGREE - 5) * np.log(3) / np.log(2 * apart - 1)))
    return fit @ (1 / cdist(points, points + 2 * np.array(offset))) @ fit.T
