import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isodyne


def test_the_icosahedron_is_table_1():
    mesh, cosine = isodyne.load_mesh("icosahedron"), np.cos(2 * np.pi / 5)
    upper, lower = np.degrees(np.arccos([cosine / (cosine - 1), cosine / (1 - cosine)]))
    assert 90 - mesh.latitude == pytest.approx([0, *[upper, lower] * 5, 180])
    assert mesh.longitude == pytest.approx([0, *range(36, 360, 36), 0, 0])


@given(st.one_of(st.integers(0, 4).map("icosphere:{}".format), st.integers(6, 500).map("triangles:{}".format)))
def test_a_triangulation_is_closed_and_faces_outward(name):
    mesh = isodyne.load_mesh(name)
    (faces,) = mesh.cells
    assert len(mesh) - len(mesh.edges) + len(faces) == 2
    assert (np.linalg.det(mesh.xyz[faces]) > 0).all()


@pytest.mark.parametrize(
    ("name", "nodes"), [("grid:6x6", 36), ("grid:12x12", 144), ("triangles:98", 98), ("icosphere:4", 2562)]
)
def test_the_number_of_nodes(name, nodes):
    assert len(isodyne.load_mesh(name)) == nodes


def test_the_grid_has_triangles_at_the_poles_and_quadrilaterals_between():
    assert [cells.shape for cells in isodyne.load_mesh("grid:6x5").cells] == [(10, 3), (10, 4)]


def test_the_triangulation_is_near_uniform():
    mesh = isodyne.load_mesh("triangles:98")
    lengths = np.linalg.norm(np.subtract(*mesh.xyz[mesh.edges.T]), axis=1)
    assert lengths.max() < 1.8 * lengths.min()


@pytest.mark.parametrize(
    "name", ["icosphere:9", "grid:2000x2000", "grid:1x5", "triangles:3", "triangles:9999999", "cube", "icosphere:x"]
)
def test_a_bad_mesh_is_refused(name):
    with pytest.raises(isodyne.InputError, match="must be"):
        isodyne.load_mesh(name)
