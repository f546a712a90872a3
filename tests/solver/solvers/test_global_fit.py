import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isodyne
from isodyne.geometry import Rings, sphere
from isodyne.geometry.points import Points
from isodyne.solvers.global_fit.design import Dense, MatrixFree
from samples import OMEGA, offset_error, offset_gravity, on_wgs84, random_places

EARTH = {"unit": "m/s2", "surface": "wgs84", "rotation": "earth"}


def stations(count, seed=0):
    longitude, latitude = random_places(count, seed)
    height = np.random.default_rng(seed).uniform(0, 5000, count)
    return (
        longitude,
        latitude,
        height,
        np.linalg.norm(offset_gravity(on_wgs84(longitude, latitude, height), OMEGA), axis=1),
    )


@given(st.integers(0, 1000), st.sampled_from(["few", "many", "rings", "gaps"]), st.sampled_from([1.0, 1.01, 3.0]))
def test_adjoints_pass_the_dot_product_test(seed, layout, farthest):
    rng, degree = np.random.default_rng(seed), 14
    rings = np.sort(rng.uniform(0, np.pi, 9))
    directions = {
        "few": sphere.from_degrees(*random_places(20, seed)),
        "many": sphere.from_degrees(*random_places(2500, seed)),
        "rings": Rings(rings, 12, 0.3),
        "gaps": Rings(rings, 12, 0.3, rng.integers(0, 108, 90)),
    }[layout]
    scale = rng.uniform(0.5, 2, (degree + 1) ** 2)
    design = MatrixFree(Points(directions, rng.uniform(1, farthest, directions.size)), scale)
    unknowns, vectors = rng.normal(size=len(scale)), rng.normal(size=(3, directions.size))
    forward = design.gradient(unknowns)
    size = np.linalg.norm(forward) * np.linalg.norm(vectors)
    assert abs((forward * vectors).sum() - unknowns @ design.adjoint(vectors)) < 1e-12 * size


def test_the_dense_and_the_matrix_free_design_agree():
    rng = np.random.default_rng(1)
    points = Points(sphere.from_degrees(*random_places(200)), rng.uniform(1, 1.2, 200))
    scale, unknowns, vectors = rng.uniform(1, 2, 81), rng.normal(size=81), rng.normal(size=(3, 200))
    dense, free = Dense(points, scale), MatrixFree(points, scale)
    assert np.abs(dense.gradient(unknowns) - free.gradient(unknowns)).max() < 1e-11
    assert np.abs(dense.adjoint(vectors) - free.adjoint(vectors)).max() < 1e-10


@pytest.mark.parametrize(("count", "degree"), [(800, 8), (9000, 33)], ids=["dense", "matrix-free"])
def test_stations_on_a_rough_rotating_ellipsoid_give_the_closed_form(count, degree):
    longitude, latitude, height, values = stations(count)
    solution = isodyne.solve(isodyne.measured(longitude, latitude, values, height=height, **EARTH), degree=degree)
    assert (solution.converged, solution.warnings, solution.order) == (True, (), "converged")
    assert offset_error(solution.field) < 1e-13


def test_outliers_are_counted_and_lose_their_say():
    longitude, latitude, height, values = stations(3000)
    values += np.random.default_rng(1).normal(0, 1e-5, 3000)
    values[:12] += 5e-2
    solution = isodyne.solve(isodyne.measured(longitude, latitude, values, height=height, **EARTH), degree=8)
    assert solution.outliers == 12
    assert "12 of 3,000" in solution.warnings[0]
    assert offset_error(solution.field) < 2e-7


def test_uncertainties_weigh_the_stations():
    longitude, latitude, height, values = stations(2000)
    sigma = np.where(np.arange(2000) % 2, 1e-3, 1e-7)
    values += np.random.default_rng(2).normal(0, sigma)
    weighted, plain = (
        isodyne.solve(isodyne.measured(longitude, latitude, values, height=height, uncertainty=each, **EARTH), degree=8)
        for each in (sigma, 1)
    )
    assert offset_error(weighted.field) < 1e-8 < offset_error(plain.field)


def test_a_polar_gap_is_damped_and_located_without_shrinking_the_flattening():
    earth = isodyne.load_model("earth", degree=20)
    solution = isodyne.solve(isodyne.simulate_survey(earth, 3000, polar_gap=20), degree=20)
    table = isodyne.node_table(solution, "icosphere:3", reference=earth)
    unsupported = solution.coverage.nearest(table.mesh.directions, 20) < 0
    assert "damped" in solution.warnings[0]
    assert unsupported[0] and not unsupported[abs(table.mesh.latitude) < 70].any()
    assert table.direction_error[abs(table.mesh.latitude) < 60].max() < 0.3
    assert table.max_direction_error < 5


def test_a_regional_survey_is_damped_and_fits():
    longitude, latitude, height, values = stations(40_000)
    near = (abs(longitude - 10) < 20) & (abs(latitude - 45) < 15)
    solution = isodyne.solve(
        isodyne.measured(longitude[near], latitude[near], values[near], height=height[near], **EARTH), degree=20
    )
    assert solution.converged
    assert "damped" in solution.warnings[0]
    assert solution.rms_intensity_residual < 1e-3 * values[near].std()


def test_the_series_and_too_high_a_degree_are_refused_with_the_reason():
    longitude, latitude, height, values = stations(400)
    survey = isodyne.measured(longitude, latitude, values, height=height, **EARTH)
    with pytest.raises(isodyne.InputError, match="lie on an ellipsoid and include a centrifugal part"):
        isodyne.solve(survey, order=3)
    with pytest.raises(isodyne.InputError, match="carry degree 19"):
        isodyne.solve(survey, degree=25)


def test_the_published_grid_agrees_with_an_independent_model(published):
    source = isodyne.load(published / "gravity-earth-0.5deg.nc")
    ours, theirs = (
        isodyne.solve(source.intensity, degree=180).field,
        isodyne.load_model(published / "EGM2008_120.gfc"),
    )
    degree = np.arange(121)
    rescaled = (
        ours.coefficients[:, :121, :121]
        * (ours.gm / theirs.gm * (ours.reference_radius / theirs.reference_radius) ** degree)[:, None]
    )
    power = ((rescaled - theirs.coefficients) ** 2).sum(axis=(0, 2))[2:]
    assert np.sqrt(power.sum()) * theirs.reference_radius < 0.10
    assert np.degrees(np.sqrt(power @ (degree * (degree + 1))[2:])) * 3600 < 0.3
    assert ours.gm == pytest.approx(theirs.gm, rel=2e-9)


@pytest.mark.parametrize("name", ["EGM96_gravitation_ell.gdf", "EGM96_gravity_ell.gdf"])
def test_intensity_on_the_ellipsoid_matches_icgems_own(published, name):
    survey = isodyne.load(published / name).intensity
    earth = isodyne.load_model("earth")
    assert (
        np.abs(survey.residual(earth.rebased(isodyne.Field(earth.harmonics, 9.8, survey.reference_radius)))).max()
        < 1e-9
    )


def test_potential_on_the_ellipsoid_matches_icgems_own(published):
    from isodyne.fields.field import Sample

    lines = (published / "EGM96_potential_ell.gdf").read_text().split("end_of_head")[1].splitlines()[1:]
    longitude, latitude, theirs = np.loadtxt(lines).T
    earth, xyz = isodyne.load_model("earth"), on_wgs84(longitude, latitude, 0.0)
    points = Points(sphere.from_cartesian(xyz), np.linalg.norm(xyz, axis=1) / earth.reference_radius)
    assert np.abs(Sample(earth, points).potential - theirs).max() < 1e-4


@pytest.mark.parametrize("height", [0, 1000], ids=["series", "fit"])
def test_a_coarse_grid_of_a_rough_field_warns_of_about_the_error_that_it_has(height):
    earth = isodyne.load_model("earth")

    def solved(step):
        longitude, latitude = map(np.ravel, np.meshgrid(np.arange(0, 360, step), np.arange(-90, 90.1, step)))
        values = np.linalg.norm(earth.vector(longitude, latitude, 1 + height / earth.reference_radius), axis=0)
        setting = {"surface": "sphere", "rotation": 0, "reference_radius": earth.reference_radius}
        data = isodyne.measured(longitude, latitude, values, height=height, unit="m/s2", **setting)
        return isodyne.solve(data, degree=12)

    coarse = solved(10)
    error = isodyne.node_table(coarse, "icosphere:3", reference=earth.resized(12)).potential_error / 9.8
    said = float(re.search(r"roughly (\d+) m of height", " ".join(coarse.warnings))[1])
    assert 1 / 3 < said / np.sqrt(np.mean(error**2)) < 3
    assert "uncertain" not in " ".join(solved(1.5).warnings)
