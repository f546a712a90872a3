"""Spherical-harmonic transforms to sets of places and back. This is the only package that calls ducc0."""

from isodyne.geometry.transforms.directions import Directions
from isodyne.geometry.transforms.rings import GEOMETRIES, Grid, Rings
from isodyne.geometry.transforms.scatter import Scatter
from isodyne.geometry.transforms.window import Window

__all__ = ["GEOMETRIES", "Directions", "Grid", "Rings", "Scatter", "Window"]
