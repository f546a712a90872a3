import chaosmagpy
import numpy as np
import pytest

import isodyne
import isodyne_assets
from samples import random_places, table_text


def rms(values):
    return np.sqrt(np.mean(values**2))


@pytest.mark.parametrize("epoch", [1900, 1987.3, 2025, 2030])
def test_igrf_evaluates_as_in_chaosmagpy(epoch):
    model = chaosmagpy.chaos.BaseModel.from_shc(str(isodyne_assets.IGRF14), leap_year=False)
    longitude, latitude = random_places(50)
    theirs = model.synth_values((epoch - 2000) * 365.25, 1.1 * 6371.2, 90 - latitude, longitude)
    assert np.abs(isodyne.load_model("igrf", epoch=epoch).vector(longitude, latitude, 1.1) - theirs).max() < 1e-7


def test_igrf_is_continuous_at_both_poles():
    igrf = isodyne.load_model("igrf")
    assert igrf.vector(30, [90, -90]) == pytest.approx(igrf.vector(30, [90 - 1e-7, -90 + 1e-7]), abs=1e-3)


@pytest.mark.parametrize("epoch", [1900, 1965, 2025])
def test_exact_intensity_gives_the_field_back(epoch):
    source = isodyne.load("igrf", epoch=epoch)
    solution = isodyne.solve(source.intensity)
    assert isodyne.node_table(solution, "icosphere:3", reference=source.reference).field_error.max() < 1e-6
    assert "does not mean a right direction" in solution.warnings[0]


def test_the_dip_equator_removes_the_band_of_error(write):
    igrf = isodyne.load_model("igrf")
    survey = isodyne.simulate_survey(igrf, 2000, noise=5)
    line = isodyne.load_dip_equator(igrf).directions
    places = np.degrees([line.longitude, np.pi / 2 - line.colatitude])
    assert np.abs(igrf.vector(*places)[0]).max() < 1e-6
    from_table = isodyne.load_dip_equator(write(table_text(places.T, "lon,lat")))
    alone, helped = (
        isodyne.node_table(isodyne.solve(survey, dip_equator=each), "icosphere:3", reference=igrf)
        for each in (None, from_table)
    )
    latitude = abs(alone.mesh.latitude)
    assert rms(alone.field_error[latitude < 20]) > 10 * rms(alone.field_error[latitude > 60])
    assert helped.rms_field_error < 4 < 30 < alone.rms_field_error


def test_the_sign_is_the_earths_unless_flipped():
    intensity = isodyne.load("igrf").intensity
    assert isodyne.solve(intensity).field.coefficients[0, 1, 0] == pytest.approx(-29350.0)
    assert isodyne.solve(intensity, flip=True).field.coefficients[0, 1, 0] == pytest.approx(29350.0)


def test_the_series_is_explained_away():
    with pytest.raises(isodyne.InputError, match="a magnetic field has none"):
        isodyne.solve(isodyne.load("igrf").intensity, order=3)


def test_swarm_shows_the_backus_effect_and_its_cure(published):
    path = published / "SwarmVO_IAGASummerSchool.dat"
    rows = np.loadtxt(path, comments="%")
    _, colatitude, longitude, radius, *measured = rows[(rows[:, 0] == 2015) & (rows[:, 1] % 180 > 0)].T
    source = isodyne.load(path, epoch=2015)

    def error(equator):
        field = isodyne.solve(source.intensity, degree=13, dip_equator=equator).field
        missed = np.linalg.norm(field.vector(longitude, 90 - colatitude, radius / 6371.2) - measured, axis=0)
        assert source.vector_error(field) == pytest.approx(missed)
        return rms(missed)

    assert error(None) > 150
    assert error(isodyne.load_dip_equator("igrf", epoch=2015)) < 8
    with pytest.raises(isodyne.InputError, match="2014, 2015, 2016, 2017, 2018"):
        isodyne.load(path)


def test_north_east_down_on_the_ellipsoid_are_turned_to_the_geocentric_frame(write):
    longitude, latitude = random_places(400)
    radius, colatitude = chaosmagpy.coordinate_utils.gg_to_geo(np.full(400, 400.0), 90 - latitude)
    igrf = isodyne.load_model("igrf", degree=4)
    up, south, east = igrf.vector(longitude, 90 - colatitude, radius / 6371.2)
    _, _, north, down = chaosmagpy.coordinate_utils.geo_to_gg(radius, colatitude, up, south)
    rows = np.column_stack([longitude, latitude, np.full(400, 400.0), north, east, down])
    source = isodyne.load(write(table_text(rows, "lon,lat,alt (km),X (nT),Y (nT),Z (nT)")), surface="wgs84")
    assert source.vector_error(isodyne.solve(source.intensity, degree=4).field).max() < 0.01
