"""Real surveys, with default settings. The benchmark adds Britain, and runs Harmonica beside them."""

import pytest

import isodyne
import surveys


@pytest.mark.parametrize("degree", [surveys.DEGREE, None])
def test_new_mexico_meets_its_levelling_and_its_stars(published, degree):
    solution = isodyne.solve(surveys.new_mexico(published), degree=degree)
    assert solution.converged
    for (miss, sigma), bound in zip(
        surveys.new_mexico_misses(solution.field, published), (0.045, 0.8, 0.9), strict=True
    ):
        assert miss < bound
        assert 0.5 < sigma / miss < 2


def test_auvergne_meets_its_levelling(published):
    solution = isodyne.solve(surveys.auvergne(published), degree=surveys.DEGREE)
    miss, sigma = surveys.auvergne_misses(solution.field, published)
    assert miss < 0.033
    assert 0.5 < sigma / miss < 2


def test_south_africa_predicts_its_left_out_stations(published):
    table, is_left_out = surveys.south_africa(published)
    solution = isodyne.solve(surveys.survey_of(table[~is_left_out]), degree=surveys.DEGREE)
    miss, within = surveys.left_out(solution, surveys.survey_of(table[is_left_out]))
    assert miss < 7.8  # as Harmonica's equivalent sources do
    assert 0.6 < within < 0.8


def test_rio_predicts_its_left_out_lines(published):
    table, is_left_out = surveys.flight_lines(published, "rio")
    given, kept_back = (surveys.survey_of(table[rows], epoch=surveys.RIO_EPOCH) for rows in (~is_left_out, is_left_out))
    miss, within = surveys.left_out(isodyne.solve(given), kept_back)
    assert miss < 44  # as Harmonica's equivalent sources do
    assert 0.6 < within < 0.8
