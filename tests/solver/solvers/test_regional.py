from functools import cache

import numpy as np
import pytest

import isodyne
from isodyne.fields import Sample
from isodyne.geometry import Region, rms
from isodyne.measurements import simulate_region, survey_in
from isodyne.solvers.regional import fit_regional

REGIONS = {
    "valley": Region(10, 10.12, 45, 45.09),
    "across 180": Region(178, 182, -20, -16),
    "pole": Region(-180, 180, -90, -88),
    "continent": Region(-10, 40, -25, 25),
}


@cache
def model_named(name):
    return isodyne.load_model(name, degree=40) if name == "earth" else isodyne.load_model(name)


def inner(region):
    west, east, south, north = region
    across, along = (east - west) / 6 * (east - west < 360), (north - south) / 6
    return Region(west + across, east - across, south + along * (south > -90), north - along)


@pytest.mark.parametrize("name", ["earth", "igrf"])
@pytest.mark.parametrize("where", REGIONS)
def test_the_vector_is_recovered_within_its_sigmas_anywhere(name, where):
    noise = 2e-6 if name == "earth" else 1.0
    survey, truth, background = simulate_region(model_named(name), REGIONS[where], 1500, noise)
    solution = fit_regional(survey, background)
    points = survey_in(truth, inner(REGIONS[where]), 300, seed=5).points
    exact, found, before = (Sample(field, points).vector for field in (truth, solution.field, background))
    sigmas = np.sqrt(np.diagonal(solution.field.uncertainty.covariance(points))).T[1:]
    assert solution.converged
    assert not solution.warnings
    # No survey tells the level components of waves that are longer than itself, so their mean is left out.
    assert rms((found - exact).std(axis=1)) < rms((before - exact).std(axis=1)) / 3
    assert 0.4 < rms((found - exact) / sigmas) < 2
