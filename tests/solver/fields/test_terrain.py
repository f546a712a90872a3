import harmonica
import numpy as np
import pytest

from isodyne.fields.local.terrain import GRAVITATIONAL_CONSTANT, Terrain
from isodyne.geometry.chart import Chart, Sheet

FLAT = Chart(np.array([0, 0, -1e9]), np.eye(3), 1e9)
DENSITY, CELL = 2670.0, 200.0


def hills(reference):
    sheet = Sheet.over(FLAT, np.full(2, -6e3), np.full(2, 6e3), CELL)
    east, north, _ = sheet.nodes().T
    rough = np.random.default_rng(0).normal(0, 15, len(east))
    sheet.heights.flat = 600 + 350 * np.sin(east / 900) * np.cos(north / 1300) + rough
    return Terrain(sheet, np.full(sheet.heights.shape, reference), DENSITY, CELL / 2)


def by_harmonica(terrain, xyz):
    east, north, top = terrain.ground.nodes().T
    bottom = terrain.reference.ravel()
    sides = [east - CELL / 2, east + CELL / 2, north - CELL / 2, north + CELL / 2]
    prisms, density = np.column_stack([*sides, np.minimum(top, bottom), np.maximum(top, bottom)]), np.sign(top - bottom)
    fields = {"potential": 1, "g_e": 1e-5, "g_n": 1e-5, "g_z": -1e-5}
    return np.array(
        [harmonica.prism_gravity(xyz.T, prisms, DENSITY * density, k, parallel=False) * fields[k] for k in fields]
    )


@pytest.mark.parametrize(("reference", "clearance"), [(0.0, 0.0), (0.0, 300.0), (600.0, 800.0)])
def test_the_attraction_is_that_of_harmonicas_prisms(reference, clearance):
    terrain = hills(reference)
    xyz = terrain.ground.nodes()[::37] + np.array([30, -45, clearance + 0.01])
    exact = by_harmonica(terrain, xyz)
    error = terrain.at(xyz) - exact
    assert np.abs(error[0]).max() < 2e-3  # a fifth of a millimetre of the geoid
    assert np.abs(error[1:]).max() < 0.1e-5


def test_the_field_is_harmonic_in_a_valley():
    terrain = hills(600.0)
    floor = terrain.ground.nodes()[np.argmin(terrain.ground.heights[20:40]) + 20 * 61]
    place = floor + np.array([0, 0, 60])
    divergence = sum(
        (terrain.at(np.array([place + step, place - step]))[1 + k] @ (1, -1)) / 2 for k, step in enumerate(np.eye(3))
    )
    assert place[2] < 500
    assert abs(divergence) < 0.01 * 4 * np.pi * GRAVITATIONAL_CONSTANT * DENSITY


def test_point_masses_stand_for_it_from_afar():
    terrain, xyz = hills(500.0), np.array([[0, 0, 3e4], [4e4, 0, 1e4]])
    np.testing.assert_allclose(terrain.as_masses(1000).at(xyz), terrain.at(xyz), rtol=2e-3, atol=1e-8)
