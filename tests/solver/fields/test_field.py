import numpy as np
import pyshtools
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isodyne
from isodyne.fields import examples
from isodyne.fields.spectrum import degree_power, degree_rms
from samples import GM, RADIUS, random_coefficients, random_places, unit_vectors


def test_the_earth_evaluates_as_in_pyshtools():
    earth = isodyne.load_model("earth")
    longitude, latitude = random_places(40)
    disturbance = earth.coefficients
    disturbance[0, 0, 0] = 0  # added to the monopole one by one, 65,000 terms gather 4e-13 of rounding
    for radius in (1.0, 1.07):
        theirs = [
            pyshtools.gravmag.MakeGravGridPoint(disturbance, earth.gm, RADIUS, radius * RADIUS, lat, lon)
            for lon, lat in zip(longitude, latitude, strict=True)
        ]
        monopole = [-GM / (radius * RADIUS) ** 2, 0, 0]
        assert np.abs(earth.vector(longitude, latitude, radius).T - monopole - theirs).max() < 1e-13


def test_the_gradient_agrees_with_finite_differences():
    field = isodyne.Field.gravity(random_coefficients(12, size=0.1))
    (lon, lat), r, step = random_places(30), 1.2, 1e-5
    turn = np.degrees(step)
    differences = [
        field.potential(lon, lat, r + step) - field.potential(lon, lat, r - step),
        (field.potential(lon, lat - turn, r) - field.potential(lon, lat + turn, r)) / r,
        (field.potential(lon + turn, lat, r) - field.potential(lon - turn, lat, r)) / r / np.cos(np.radians(lat)),
    ]
    assert np.abs(field.vector(lon, lat, r) - np.array(differences) / (2 * step)).max() < 1e-8


@pytest.mark.parametrize("latitude", [90, -90])
@pytest.mark.parametrize("count", [3, 5000])
def test_a_pole_takes_the_axes_of_its_meridian(latitude, count):
    longitude = np.linspace(0, 300, count)
    wave = 0.1 * np.exp(1j * np.radians(longitude))
    vector = examples.example_field("example-1", 0.1).resized(20).vector(longitude, latitude)
    assert np.abs(vector - [-np.ones(count), np.sign(latitude) * wave, 1j * wave]).max() < 1e-12


@given(st.integers(0, 1000), st.sampled_from([1.0001, 1.05, 3.0, 1e5]))
def test_points_at_many_radii_match_the_closed_form_of_buried_masses(seed, farthest):
    field = examples.custom_field((1, 0, 0.0), [(40.0, -25.0, 0.4, 0.5)])
    longitude, latitude = random_places(60, seed)
    radius = np.geomspace(1, farthest, 60)
    arm = unit_vectors(longitude, latitude) * radius[:, None] - 0.6 * unit_vectors(40.0, -25.0)
    exact = 1 / radius + 0.5 / np.linalg.norm(arm, axis=1)
    assert np.abs(field.potential(longitude, latitude, radius) / exact - 1).max() < 1e-11


@given(st.integers(0, 12), st.integers(0, 1000))
def test_coefficients_come_back(degree, seed):
    table = random_coefficients(degree, seed)
    field = isodyne.Field.gravity(table, gm=GM, reference_radius=RADIUS)
    assert np.allclose(field.coefficients, table, rtol=1e-14, atol=0)
    assert field.gm == pytest.approx(GM, rel=1e-15)


def test_another_radius_and_monopole_leave_the_potential_alone():
    field = isodyne.Field.gravity(random_coefficients(9, size=1e-2), gm=GM, reference_radius=RADIUS)
    moved = field.rebased(isodyne.Field.gravity(random_coefficients(1), gm=1.1 * GM, reference_radius=0.9 * RADIUS))
    assert moved.potential(10, 20, 1.5 / 0.9) == pytest.approx(field.potential(10, 20, 1.5), rel=1e-14)


def test_the_spectrum_is_that_of_a_point_mass():
    field = examples.custom_field((1, 0, 0.0), [(70.0, 33.0, 0.5, 1.0)])
    degree = np.arange(10)
    assert np.allclose(degree_rms(field, 2.0)[:10], 0.25**degree / 2 / np.sqrt(2 * degree + 1))


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ((0, 0, 0.99), "radius"),
        ((0, 91, 1), "latitude"),
        ((np.nan, 0, 1), "longitude"),
        (([1, 2], [1, 2, 3], 1), "shapes"),
    ],
)
def test_impossible_points_are_refused(place, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.load_model("igrf").vector(*place)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (np.ones((3, 3)), "shape"),
        (np.ones((2, 3, 3)), "order above"),
        (np.full((2, 1, 1), np.nan), "NaN"),
        (np.zeros((2, 2, 2)), "C00"),
    ],
)
def test_impossible_coefficients_are_refused(table, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.Field.gravity(table)


def test_lowes_spectrum_is_his_sum_of_squares():
    igrf = isodyne.load_model("igrf", epoch=2020)
    each = np.arange(14)
    expected = (each + 1) * (igrf.coefficients**2).sum(axis=(0, 2)) / 1.5 ** (2 * each + 4)
    assert degree_power(igrf, 1.5) == pytest.approx(expected)
