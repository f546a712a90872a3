"""regional.isodyne was written in version 1 of its format, and these numbers with it. Never write it again."""

from pathlib import Path

import pytest

import isodyne

FILE = Path(__file__).parent / "files/regional.isodyne"
VALUES = {
    "height_anomaly": [38.7376177, 34.4482132],
    "xi": [-33.6258499, -28.042207],
    "gravity": [980684.469, 979725.265],
    "height_anomaly_sigma": [30.0711096, 31.0899458],
    "xi_sigma": [12.3495548, 13.5157608],
    "gravity_sigma": [2.05636188, 17.8716113],
}


@pytest.mark.parametrize("name", VALUES)
def test_a_regional_result_with_terrain_has_its_values_and_sigmas(name):
    found = isodyne.evaluate(isodyne.load_model(FILE), [10.4, 11.3], [45.6, 45.2], [100, 3000])
    assert found[name].values == pytest.approx(VALUES[name], abs=2e-3)
