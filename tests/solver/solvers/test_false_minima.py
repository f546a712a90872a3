"""Magnetic fields whose misfit has false minima: each comes back, or is not called converged."""

from dataclasses import replace

import numpy as np
import pytest

import isodyne
from samples import random_gauss_coefficients, random_places

PLACES = random_places(200, seed=7)


def multipolar(degree, seed, decay=1.0, over_dipole=None):
    """`over_dipole` is the RMS of the other degrees over the dipole's."""
    table = np.tril(np.random.default_rng(seed).normal(0, 1e4, (2, degree + 1, degree + 1)))
    table *= decay ** np.arange(degree + 1)[:, None]
    table[1, :, 0] = table[0, 0, 0] = 0
    if over_dipole:
        power = (table**2).sum(axis=(0, 2)) * np.arange(1, degree + 2)
        table[:, 1] *= np.sqrt(power[2:].sum() / power[1]) / over_dipole
    return isodyne.Field.magnetic(table)


def error(solution, truth):
    """Of the vector, relative, for the better sign."""
    found, true = solution.field.vector(*PLACES), truth.vector(*PLACES)
    return min(np.linalg.norm(found - sign * true) for sign in (1, -1)) / np.linalg.norm(true)


def surveyed(truth, stations, noise, seed=0):
    """As from a file, which states no noise."""
    return replace(isodyne.simulate_survey(truth, stations, noise=noise, seed=seed), uncertainty=1.0)


@pytest.mark.parametrize("seed", range(14))
def test_a_random_field_of_degree_3_comes_back(seed):
    truth = multipolar(3, seed)
    solution = isodyne.solve(isodyne.load(truth).intensity)
    assert solution.converged
    assert error(solution, truth) < 1e-14


@pytest.mark.parametrize("degree", [3, None])
def test_a_dipole_tilted_as_far_as_uranus_under_strong_multipoles_comes_back_from_a_noisy_survey(degree):
    table = multipolar(3, 20).coefficients / 2
    table[:, 1, :2] = [[11_000, 11_000], [0, -16_000]]
    truth = isodyne.Field.magnetic(table)
    solution = isodyne.solve(surveyed(truth, 1500, 2), degree=degree)
    assert solution.converged
    assert error(solution, truth) < 1e-3


@pytest.mark.parametrize("seed", [0, 2])
def test_exact_intensity_gives_a_crust_back_along_the_valley_of_the_backus_effect(seed):
    truth = isodyne.Field.magnetic(random_gauss_coefficients(20, seed))
    assert error(isodyne.solve(isodyne.load(truth).intensity), truth) < 1e-9


@pytest.mark.parametrize("seed", [0, 3])
def test_restarts_leave_a_false_minimum_under_a_strong_dipole(seed):
    truth = multipolar(13, seed, decay=0.6, over_dipole=0.2)
    solution = isodyne.solve(surveyed(truth, 1000, 2, seed), degree=13)
    assert solution.converged
    assert error(solution, truth) < 2e-3


@pytest.mark.parametrize(
    "truth", [multipolar(10, 0), multipolar(13, 19, decay=0.6, over_dipole=0.2)], ids=["patches", "many minima"]
)
def test_a_field_too_rough_to_find_is_not_called_converged(truth):
    solution = isodyne.solve(surveyed(truth, 1000, 2, seed=9), degree=truth.degree)
    assert error(solution, truth) > 0.1
    assert not solution.converged
    assert "Give the dip equator" in solution.warnings[0]
    assert solution.field.uncertainty is None


def test_omitted_degrees_of_the_earth_are_no_false_minimum():
    survey = surveyed(isodyne.Field.magnetic(random_gauss_coefficients(30)), 1500, 1)
    assert all(isodyne.solve(survey, degree=degree).converged for degree in (1, 4, 13))


def test_one_restart_that_goes_astray_does_not_discredit_the_others():
    igrf = isodyne.load_model("igrf", epoch=2002)
    longitude, latitude = random_places(800, 101)
    values = np.linalg.norm(igrf.vector(longitude, latitude), axis=0)
    assert isodyne.solve(
        isodyne.measured(longitude, latitude, values, unit="nT", surface="sphere"), degree=10
    ).converged


def test_outliers_do_not_lead_the_search_astray():
    igrf = isodyne.load_model("igrf")
    survey = surveyed(igrf, 2000, 5)
    solution = isodyne.solve(replace(survey, values=survey.values * np.where(np.arange(2000) < 30, 1.3, 1)))
    assert solution.outliers == 30
    assert error(solution, igrf) < 0.01


def test_a_fit_that_stalls_ends_soon_and_its_remedy_works():
    truth = isodyne.Field.magnetic(random_gauss_coefficients(56))
    intensity = isodyne.load(truth).intensity
    stalled = isodyne.solve(intensity)
    assert not stalled.converged
    assert stalled.steps < 10
    assert "Give the dip equator, or try a lower degree" in stalled.warnings[0]
    helped = isodyne.solve(intensity, dip_equator=isodyne.load_dip_equator(truth))
    assert helped.converged
    assert error(helped, truth) < 1e-9
