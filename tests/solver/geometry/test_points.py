"""Every path of the synthesis, against the closed form of buried masses and against CHarm."""

import numpy as np
import pytest
from scipy.special import sph_legendre_p_all

from isodyne.geometry import Places, Points, Rings, harmonics, parse_surface, sphere
from isodyne.geometry.transforms import Window
from samples import RADIUS, random_coefficients

DEGREE = 170
WGS84 = parse_surface("wgs84")
BOXES = {
    "box": (10, 13, 44, 47),
    "across 180°": (178, 183, -20, -16),
    "across 0°": (-2, 2, -1, 1),
    "north pole": (0, 360, 86, 90),
    "south pole": (20, 50, -90, -87),
    "band": (0, 360, 20, 35),
    "one latitude": (5, 25, 30, 30),
    "one meridian": (7, 7, 10, 30),
    "one place": (7, 7, 10, 10),
}
HEIGHTS = {"ground": (0, 2500), "air": (0, 4e5), "far": (1e7, 4e8), "level": (0, 0)}


def buried_mass(longitude, latitude, depth=0.8):
    """The harmonics of 1/distance, whose last degree is lost in rounding, and where it lies."""
    legendre = sph_legendre_p_all(DEGREE, DEGREE, np.radians(90 - latitude))[0]
    degree, order = harmonics.degrees(DEGREE).astype(int), harmonics.orders(DEGREE)
    wave = np.exp(-1j * order * np.radians(longitude))
    series = 4 * np.pi / (2 * degree + 1) * depth**degree * legendre[degree, order] * wave
    return series[None], depth * sphere.to_cartesian(sphere.from_degrees(np.array([longitude]), np.array([latitude])))


def assert_closed_form(points, longitude, latitude):
    series, mass = buried_mass(longitude, latitude)
    offset = sphere.to_cartesian(points.directions) * np.reshape(points.radius, (-1, 1)) - mass
    distance = np.linalg.norm(offset, axis=1)
    gradient = sphere.cartesian_vectors(points.directions, points.gradient(series))
    assert np.abs(points.potential(series) * distance - 1).max() < 5e-12
    assert np.abs(gradient * distance[:, None] ** 2 + offset / distance[:, None]).max() < 2e-11


def scattered(box, heights, size=400):
    rng, (west, east, south, north) = np.random.default_rng(0), box
    latitude = np.append(rng.uniform(south, north, size - 2), [south, north])
    return Places(rng.uniform(west, east, size), latitude, rng.uniform(*heights, size), WGS84).points(RADIUS)


def gridded(box, height, rows=90, columns=40):
    west, east, south, north = box
    longitude = np.linspace(west, east, columns, endpoint=False)
    return Places.grid(longitude, np.linspace(north, south, rows), height, WGS84).points(RADIUS)


@pytest.mark.parametrize(
    ("box", "heights"), [*((box, "ground") for box in BOXES), ("box", "air"), ("band", "far"), ("box", "level")]
)
def test_stations_in_a_box_give_the_closed_form(box, heights):
    assert_closed_form(scattered(BOXES[box], HEIGHTS[heights]), BOXES[box][0] + 1, BOXES[box][2] * 0.98)


@pytest.mark.parametrize("rows", [1, 90])
@pytest.mark.parametrize("box", BOXES)
def test_grids_give_the_closed_form(box, rows):
    assert_closed_form(gridded(BOXES[box], 1000, rows), BOXES[box][0] + 1, BOXES[box][2] * 0.98)


def test_a_grid_of_many_meridians_gives_the_closed_form():
    assert_closed_form(gridded((100, 300, 10, 12), 0, rows=30, columns=700), 200, 10)


@pytest.mark.parametrize("roughness", [0, 1e-3])
def test_a_wide_grid_on_the_ellipsoid_or_on_rough_ground_gives_the_closed_form(roughness):
    points = gridded((-40, 100, -10, 80), 0)
    radius = points.radius + roughness * np.random.default_rng(0).random(points.size)
    assert_closed_form(Points(points.directions, radius), 20, 30)


@pytest.mark.parametrize("kind", ["rings", "rings with gaps", "window"])
def test_rows_at_very_different_radii_stay_rows(kind):
    rings, rng = np.linspace(0, np.pi, 12), np.random.default_rng(0)
    directions = {
        "rings": Rings(rings, 30, 0.2),
        "rings with gaps": Rings(rings, 30, 0.2, rng.integers(0, 360, 200)),
        "window": Window(rings, np.linspace(3, 4, 30)),
    }[kind]
    assert type(directions.subset(directions.colatitude > 1)) is type(directions)
    assert_closed_form(Points(directions, 0.9967 + directions.colatitude / 30), 200, 10)


@pytest.mark.parametrize("layout", [scattered, gridded])
@pytest.mark.parametrize("box", ["box", "across 180°", "north pole", "band"])
def test_a_rough_field_agrees_with_charm_and_loosened_points_keep_their_tolerance(box, layout):
    pyharm = pytest.importorskip("pyharm")
    table = random_coefficients(DEGREE) * np.arange(DEGREE + 1)[:, None] ** 2  # every degree counts alike
    series = harmonics.from_geodesy(table)
    points = layout(BOXES[box], HEIGHTS["ground"] if layout is scattered else 500.0)
    some = np.flatnonzero(points.directions.colatitude > 1e-3)[:: points.size // 40]
    cosine, sine = table[:, harmonics.degrees(DEGREE), harmonics.orders(DEGREE)].copy()
    model = pyharm.shc.Shc.from_arrays(DEGREE, cosine, sine, 1.0, 1.0)
    where = np.pi / 2 - points.directions.colatitude[some], points.directions.longitude[some], points.radius[some]
    north, west, up = pyharm.shs.point_grad1(pyharm.crd.PointSctr.from_arrays(*where), model, DEGREE)
    theirs = np.array([up, -north, -west])
    assert np.abs(points.gradient(series)[:, some] - theirs).max() < 2e-11 * sphere.rms(theirs)
    assert np.abs(points.loosened(1e-4).gradient(series)[:, some] - theirs).max() < 1e-4 * np.abs(theirs).max()


def test_scaling_a_high_degree_is_by_degree():
    series = harmonics.from_geodesy(random_coefficients(410))
    factors = np.random.default_rng(0).normal(size=415)
    assert np.array_equal(harmonics.scaled(series, factors), series * factors[harmonics.degrees(410)])
