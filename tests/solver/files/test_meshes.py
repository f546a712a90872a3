import meshio
import numpy as np
import pytest
import pyvista

import isodyne
from samples import OCTAHEDRON, OCTAHEDRON_FACES, abaqus_text, table_text


def assert_is_the_octahedron(mesh):
    assert np.abs(mesh.xyz - OCTAHEDRON).max() < 1e-12
    assert len(mesh.edges) == 12


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_abaqus_keeps_the_nodes_order(write, encoding):
    assert_is_the_octahedron(isodyne.load_mesh(write(abaqus_text(5 * OCTAHEDRON + [10, 20, 30]).encode(encoding))))


def test_a_volume_mesh_gives_its_surface(write):
    solids = [[6, *face] for face in OCTAHEDRON_FACES]
    assert_is_the_octahedron(isodyne.load_mesh(write(abaqus_text([*OCTAHEDRON, [0, 0, 0]], solids, "C3D4H"))))


@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        (".msh", {"file_format": "gmsh22", "binary": False}),
        (".msh", {"file_format": "gmsh"}),
        (".vtk", {}),
        (".vtu", {}),
        (".ply", {}),
        (".obj", {}),
    ],
)
def test_other_formats_are_told_from_their_contents(tmp_path, suffix, options):
    path = tmp_path / f"ball{suffix}"
    meshio.write_points_cells(path, OCTAHEDRON, [("triangle", np.array(OCTAHEDRON_FACES, np.int32))], **options)
    assert_is_the_octahedron(isodyne.load_mesh(path.rename(tmp_path / "ball.dat")))


def test_a_vtp_that_isodyne_wrote_serves_as_a_mesh(tmp_path, write):
    mesh = isodyne.load_mesh(write(abaqus_text()))
    isodyne.save(
        isodyne.node_table(isodyne.solve(isodyne.load("example-1").intensity), mesh, radius=2), tmp_path / "out.vtp"
    )
    assert_is_the_octahedron(isodyne.load_mesh(tmp_path / "out.vtp"))


def test_bare_points_are_triangulated(write):
    places = [[0, 0], [180, 0], [90, 0], [270, 0], [0, 90], [0, -90]]
    for text in (table_text(OCTAHEDRON, "x,y,z"), table_text(OCTAHEDRON, "", " "), table_text(places, "lon,lat")):
        assert_is_the_octahedron(isodyne.load_mesh(write(text)))


@pytest.mark.parametrize(
    "shape",
    [pyvista.Cylinder(height=5), pyvista.Plane(), pyvista.ParametricTorus()],
    ids=["cylinder", "plane", "torus"],
)
def test_what_is_not_sphere_like_is_refused(tmp_path, shape):
    shape = shape.triangulate().subdivide(1) if shape.n_points < 1000 else shape
    shape.save(tmp_path / "shape.vtp")
    with pytest.raises(isodyne.InputError, match=r"sphere-like|flat"):
        isodyne.load_mesh(tmp_path / "shape.vtp")


def test_abaqus_opens_no_other_file(write):
    with pytest.raises(isodyne.InputError, match="other files"):
        isodyne.load_mesh(write(abaqus_text() + "*Include, input=other.inp\n"))


def test_the_published_gmsh_sphere(published):
    mesh = isodyne.load_mesh(published / "sphere.msh")
    assert (len(mesh), len(mesh.edges)) == (117, 345)
