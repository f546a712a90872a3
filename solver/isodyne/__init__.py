"""Recover a gravity or magnetic field from its intensity alone.

The names below, with the members that docs/reference.md lists, are the public interface. Every submodule
is private.
"""

from isodyne.api import load, load_dip_equator, load_mesh, load_model, measured, node_table
from isodyne.errors import InputError
from isodyne.field import Field
from isodyne.files.writing import save
from isodyne.intensity import Intensity
from isodyne.mesh import Mesh
from isodyne.solution import Solution
from isodyne.solving import solve
from isodyne.sources import Source
from isodyne.survey.simulate import simulate_survey
from isodyne.table import NodeTable

__all__ = [
    "Field",
    "InputError",
    "Intensity",
    "Mesh",
    "NodeTable",
    "Solution",
    "Source",
    "load",
    "load_dip_equator",
    "load_mesh",
    "load_model",
    "measured",
    "node_table",
    "save",
    "simulate_survey",
    "solve",
]
