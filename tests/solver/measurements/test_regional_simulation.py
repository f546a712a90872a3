import numpy as np
import pytest

import isodyne
from isodyne import simulate_survey
from isodyne.errors import InputError
from isodyne.geometry import Places, Region
from isodyne.measurements import is_regional, simulate_region, survey_in
from isodyne.measurements.extent import region_of, support_of

ALPS, PACIFIC, ARCTIC = Region(6, 10, 44, 47), Region(178, 183, -20, -16), Region(-180, 180, 86, 90)


@pytest.fixture(scope="module")
def earth():
    return isodyne.load_model("earth", degree=120)


@pytest.mark.parametrize("region", [ALPS, PACIFIC, ARCTIC, Region(-20, 50, -35, 35)])
def test_a_region_is_recognised_and_found_again(earth, region):
    survey = survey_in(earth, region, 2000)
    assert is_regional(survey)
    np.testing.assert_allclose(region_of(survey, earth.body.surface), region, atol=region.span / 100)


def test_a_globe_with_wide_gaps_is_not_a_region(earth):
    assert not is_regional(simulate_survey(earth, 500, polar_gap=70))


def test_support_ends_a_little_outside_the_stations(earth):
    support = support_of(survey_in(earth, PACIFIC, 1000), earth.body.surface)
    assert support(np.array([-179.0, 179, 175, 0]), np.array([-18.0, -17, -18, 18])).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(("name", "least", "most"), [("earth", 1e-5, 1e-3), ("igrf", 30, 500), ("moon", 1e-5, 3e-3)])
@pytest.mark.parametrize("width", [0.1, 3, 30])
def test_the_truth_has_detail_that_the_background_lacks_at_any_zoom(name, least, most, width):
    model = isodyne.load_model(name)
    survey, truth, background = simulate_region(model, Region(20, 20 + width, 10, 10 + width), 300)
    assert np.abs(survey.residual(truth)).max() < 1e-9 * survey.values.max()
    assert least < survey.residual(background).std() < most


def test_more_stations_and_more_noise_leave_the_rest_alone(earth):
    few, truth, _ = simulate_region(earth, ALPS, 100)
    many = simulate_region(earth, ALPS, 2000, 2e-5)[0]
    places = Places.of(many.points, many.reference_radius, many.surface)
    assert ALPS.holds(places.longitude, places.latitude).all()
    np.testing.assert_array_equal(few.points.directions.longitude, many.points.directions.longitude[:100])
    assert many.residual(truth).std() == pytest.approx(2e-5, rel=0.05)


def test_what_cannot_be_simulated_is_refused(earth):
    with pytest.raises(InputError, match="wider than a continent"):
        simulate_region(earth, Region(0, 200, -40, 40), 100)
    with pytest.raises(InputError, match="real body"):
        simulate_region(isodyne.Field.gravity([[[1.0]], [[0.0]]]), ALPS, 100)


def test_the_gap_between_two_far_patches_has_no_support(earth):
    east, north = np.random.default_rng(0).uniform((8, 46), (8.03, 46.02), (800, 2)).T + np.outer(
        (12, -6), np.arange(800) % 2
    )
    survey = isodyne.measured(east, north, 0 * east + 9.8, unit="m/s2", surface="wgs84", rotation="earth")
    support = support_of(survey, earth.body.surface)
    assert support(east, north).min() == 1 and not support(np.array([8.2, 14]), np.array([46.0, 43])).any()
