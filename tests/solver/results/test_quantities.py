"""The quantities against NGA's geoid, NOAA's test values, CHarm and closed forms."""

from dataclasses import replace
from pathlib import Path

import boule
import numpy as np
import pyharm
import pytest

import isodyne
from isodyne.fields import heights_of
from isodyne.geometry import Places

NGA_GEOID = Path("/usr/share/proj/egm96_15.gtx")
OPEN_SEA = [(-170, -100, -50, -30), (-30, -10, -50, -25), (60, 90, -40, -10), (-55, -35, 20, 32), (165, 179, 30, 45)]


def recovered(source, **options):
    return isodyne.solve(isodyne.load(source, **options).intensity)


@pytest.mark.skipif(not NGA_GEOID.exists(), reason="Debian's proj-data is not installed")
def test_the_earths_intensity_gives_ngas_geoid_over_the_open_sea():
    grid = np.fromfile(NGA_GEOID, ">f4", offset=40).reshape(721, 1440)  # from 90° S and 180° W
    solution = recovered("earth")
    for west, east, south, north in OPEN_SEA:
        longitude, latitude = np.arange(west, east, 1.0), np.arange(south, north, 1.0)[:, None]
        ours = isodyne.evaluate(solution, longitude, latitude).height_anomaly.values
        theirs = grid[(4 * (latitude + 90)).astype(int), (4 * (longitude + 180)).astype(int)]
        assert np.abs(ours - 0.53 - theirs).max() < 0.01


def test_wmms_intensity_gives_all_of_noaas_test_values(published):
    rows = np.loadtxt(published / "more" / "WMM2025_TEST_VALUES.txt")
    assert len(rows) == 100
    for year in np.unique(rows[:, 0]):
        _, km, latitude, longitude, *expected = rows[rows[:, 0] == year, :11].T
        found = isodyne.evaluate(recovered(published / "WMM_2025.COF", epoch=year), longitude, latitude, km * 1e3)
        found["horizontal"] = np.hypot(found.north, found.east)
        names = ("declination", "inclination", "horizontal", "north", "east", "down", "intensity")
        for name, values in zip(names, expected, strict=True):
            assert found[name].values == pytest.approx(values, abs=0.01), name


def test_deflections_and_disturbances_agree_with_charm():
    model, wgs84, rng = isodyne.load_model("egm2008", degree=200), boule.WGS84, np.random.default_rng(0)
    longitude, latitude, height = rng.uniform(0, 360, 40), rng.uniform(-89, 89, 40), rng.uniform(0, 8000, 40)
    _, geocentric, radius = wgs84.geodetic_to_spherical((longitude, latitude, height))
    by_order = np.triu_indices(201)[::-1]
    shc = pyharm.shc.Shc.from_arrays(
        200, *(part[by_order].copy() for part in model.coefficients), model.gm, model.reference_radius
    )
    lam, psi, phi = np.radians([longitude, geocentric, latitude])
    points = pyharm.crd.PointSctr.from_arrays(psi.copy(), lam.copy(), radius)
    north, west, up = pyharm.shs.point_grad1(points, shc, 200)
    outward = up * np.cos(psi) - north * np.sin(psi) + wgs84.angular_velocity**2 * radius * np.cos(psi)
    axial = up * np.sin(psi) + north * np.cos(psi)
    gravity = np.sqrt(outward**2 + axial**2 + west**2)
    potential = pyharm.shs.point(points, shc, 200) + wgs84.centrifugal_potential((None, latitude, height))
    normal = wgs84.normal_gravity((None, latitude, height), si_units=True)

    found = isodyne.evaluate(model, longitude, latitude, height)
    assert found.gravity.values == pytest.approx(gravity * 1e5, abs=1e-6)
    assert found.gravity_disturbance.values == pytest.approx((gravity - normal) * 1e5, abs=1e-6)
    # The astronomic latitude and longitude, less the geodetic ones.
    assert found.xi.values == pytest.approx(np.degrees(np.arcsin(-axial / gravity) - phi) * 3600, abs=0.005)
    assert found.eta.values == pytest.approx(np.degrees(np.arctan2(west, -outward)) * np.cos(phi) * 3600, abs=0.005)
    zeta = (potential - wgs84.normal_gravity_potential((None, latitude, height))) / normal
    assert found.height_anomaly.values == pytest.approx(zeta, abs=2e-6)  # the closed form of U rounds to 1e-6 m
    gradient = found.gravity_disturbance.values - found.free_air_anomaly.values
    assert gradient == pytest.approx(0.3086 * zeta, rel=0.01)


def test_a_level_ellipsoid_of_an_unknown_body_has_no_anomaly():
    shape = boule.Ellipsoid(
        name="", semimajor_axis=2e6, flattening=1 / 80, geocentric_grav_const=5e13, angular_velocity=0.0
    )
    table, squared = np.zeros((2, 13, 13)), shape.first_eccentricity**2
    for n in range(7):  # a homoeoid's zonal harmonics
        table[0, 2 * n, 0] = (-squared) ** n / (2 * n + 1) / np.sqrt(4 * n + 1)
    field = isodyne.Field.gravity(table, gm=5e13, reference_radius=2e6)
    found = isodyne.evaluate(field, 10, [-90, -30, 0, 55])
    for name in ("height_anomaly", "xi", "eta", "gravity_disturbance", "free_air_anomaly"):
        assert np.abs(found[name]).max() < 1e-4, name
    assert "own flattening" in found.comment and found.crs.inverse_flattening == pytest.approx(80)


def test_known_bodies_are_named(published):
    files = {"gmm3_120_sha.tab": "Mars", "jgl165p1.sha": "Moon", "JGDWN_VES20H_SHA.TAB": "Vesta"}
    assert {name: isodyne.evaluate(isodyne.load_model(published / name), 0, 0).body for name in files} == files


def test_a_field_reaches_the_ground_and_no_deeper():
    earth = isodyne.load_model("earth", degree=20)
    assert np.linalg.norm(earth.vector(0, 90, 6_356_752 / earth.reference_radius)) == pytest.approx(9.832, abs=1e-3)
    assert np.isfinite(isodyne.evaluate(earth, 142.2, 11.35, -10_900).gravity)
    for deep in (lambda: earth.potential(0, 0, 0.997), lambda: isodyne.evaluate(earth, 0, 45, -30e3)):
        with pytest.raises(isodyne.InputError, match="deep inside the Earth"):
            deep()


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ((0, 91), "latitude"),
        ((np.nan, 0), "longitude"),
        (([0, 1], [0, 1, 2]), "shapes"),
        (([], []), "places"),
        ((0, 0, -2e7), "deep inside"),
    ],
)
def test_bad_places_are_refused(place, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.evaluate(isodyne.load_model("igrf"), *place)


def test_an_elevation_is_a_height_above_the_geoid():
    earth = isodyne.load_model("earth", degree=60)
    places = heights_of(
        Places(np.array([80.0, 147]), np.array([5.0, -6]), np.array([0.0, 3000]), earth.body.surface), earth
    )
    anomaly = isodyne.evaluate(earth, places.longitude, places.latitude, places.height).height_anomaly.values
    assert places.height - anomaly == pytest.approx([0, 3000], abs=1e-5) and np.abs(anomaly).min() > 50
    assert isodyne.evaluate(earth, 80, 5, None).height == pytest.approx(places.height[0])


@pytest.mark.parametrize("source", ["earth", "igrf"])
def test_a_sigma_is_the_change_that_a_known_error_makes(source):
    field = isodyne.load_model(source, degree=5)
    error = np.zeros_like(field.harmonics)
    error[0, [3, 8, 13]] = np.array([1, 2 - 1j, 1j]) * 1e-6 * np.abs(field.harmonics).max()
    wrong = replace(field, harmonics=field.harmonics + error)

    class OneError:
        def covariance(self, points):
            place = (
                np.degrees(points.directions.longitude),
                90 - np.degrees(points.directions.colatitude),
                points.radius,
            )
            change = np.vstack(
                [wrong.potential(*place) - field.potential(*place), wrong.vector(*place) - field.vector(*place)]
            )
            return change[:, None] * change

    place = [10, 200, -70], [50, -20, 5], [0, 3000, 4e5]
    found, moved = isodyne.evaluate(replace(field, uncertainty=OneError()), *place), isodyne.evaluate(wrong, *place)
    for name in moved.data_vars:
        assert found[f"{name}_sigma"].values == pytest.approx(np.abs(moved[name] - found[name]).values, rel=2e-3), name


@pytest.mark.parametrize("source", ["earth", "moon"])
def test_the_equator_is_no_special_place(source):
    latitude = np.array([[0], [1e-13], [1e-9]])
    found = isodyne.evaluate(isodyne.load_model(source, degree=8), np.arange(50), latitude, np.linspace(-900, 9e3, 50))
    assert np.ptp(found.free_air_anomaly.values, axis=0).max() < 1e-6
