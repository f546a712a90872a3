"""Other tools take our grids and tables."""

import csv
import io

import numpy as np
import pandas
import pyproj
import pytest
import rasterio
import xarray
from compliance_checker.runner import CheckSuite, ComplianceChecker

import isodyne
from isodyne.geometry import Region
from isodyne.results import PlaceTable, PlaceValues, csv_bytes, depth_notes, grid_axes, grid_over, usual_height

EARTH = isodyne.load_model("earth", degree=90)


@pytest.mark.parametrize("west", [-108, 178], ids=["inland", "across 180°"])
def test_proj_takes_our_geotiff_as_a_vertical_shift(tmp_path, west):
    isodyne.save(
        isodyne.evaluate(EARTH, west + np.arange(81) / 20, 31 + np.arange(61)[:, None] / 20), tmp_path / "g.tif"
    )
    shift = pyproj.Transformer.from_pipeline(f"+proj=vgridshift +grids={tmp_path / 'g.tif'} +multiplier=-1")
    longitude, latitude = np.random.default_rng(0).uniform((west, 31), (west + 4, 34), (30, 2)).T
    _, _, elevation = shift.transform((longitude + 180) % 360 - 180, latitude, np.full(30, 1000.0))
    assert elevation == pytest.approx(
        1000 - isodyne.evaluate(EARTH, longitude, latitude).height_anomaly.values, abs=1e-3
    )


@pytest.mark.parametrize("source", ["igrf", "moon"])
def test_a_gis_finds_each_value_at_its_place(tmp_path, source):
    field = isodyne.load_model(source, degree=13)
    isodyne.save(isodyne.evaluate(field, np.arange(10, 20.0), np.arange(-5, 2.0, 0.5)[:, None]), tmp_path / "g.tif")
    expected = isodyne.evaluate(field, 12, -4.5)
    with rasterio.open(tmp_path / "g.tif") as image:
        assert image.xy(0, 0) == pytest.approx((10, 1.5))
        assert pyproj.CRS(image.crs.to_wkt()).ellipsoid.semi_major_metre == expected.crs.semi_major_axis
        assert image.descriptions[1:] == tuple(expected.data_vars)[1:]
        assert next(image.sample([(12.4, -4.3)])) == pytest.approx(expected.to_dataarray().values, rel=1e-6)


@pytest.mark.parametrize("source", ["earth", "igrf"])
@pytest.mark.parametrize("shape", ["grid", "places", "sphere"])
def test_our_netcdf_passes_the_cf_checker(tmp_path, source, shape):
    field = isodyne.solve(
        isodyne.simulate_survey(isodyne.load_model(source, degree=3), 300, noise=1e-5), degree=3
    ).field
    latitude = [[1], [2]] if shape == "grid" else [4, 5, 6]
    isodyne.save(field if shape == "sphere" else isodyne.evaluate(field, [1, 2, 3], latitude), tmp_path / "g.nc")
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.txt"
    passed, crashed = ComplianceChecker.run_checker(
        str(tmp_path / "g.nc"), ["cf:1.8"], 0, "strict", output_filename=str(report)
    )
    assert passed and not crashed, report.read_text()


def test_a_dataset_keeps_its_values_and_units_in_netcdf_and_csv(tmp_path):
    found = isodyne.evaluate(EARTH, [1, 2, 3], [[40], [41]], 100)
    for name in ("g.nc", "g.csv"):
        isodyne.save(found, tmp_path / name)
    with xarray.open_dataset(tmp_path / "g.nc") as again:
        assert (again.xi == found.xi).all() and again.xi.units == "arcsec"
    rows = pandas.read_csv(tmp_path / "g.csv")
    assert list(rows)[:4] == ["longitude (degrees)", "latitude (degrees)", "height (m)", "height_anomaly (m)"]
    assert rows.iloc[4, :4].tolist() == pytest.approx([2, 41, 100, found.height_anomaly.values[1, 1]])
    with pytest.raises(isodyne.InputError, match="grid"):
        isodyne.save(isodyne.evaluate(EARTH, [1, 2], [3, 4]), tmp_path / "g.tif")


def test_a_grid_covers_its_region_and_has_a_limit():
    places = grid_over(EARTH, Region.checked(179, -179, 0, 1), 0.016667, 0)
    assert (places.columns, len(places), places.longitude[-1], places.latitude[-1]) == (121, 121 * 61, 181, 1)
    assert grid_over(EARTH, Region(0, 1, 0, 1), 0.3, 0).longitude[-1] == pytest.approx(1.2)
    with pytest.raises(isodyne.InputError, match="wider spacing"):
        grid_over(EARTH, None, 0.001, 0)


def test_the_usual_grid_at_a_pole_has_as_many_rows_as_elsewhere(tmp_path):
    longitude, latitude = grid_axes(Region(-180, 180, -90, -88.5), None)
    assert (len(longitude), len(latitude)) == (361, 151)
    found = isodyne.evaluate(EARTH, longitude[:20], latitude[-30:, None])
    isodyne.save(found, tmp_path / "pole.tif")
    with rasterio.open(tmp_path / "pole.tif") as file:
        (read,) = file.sample([(longitude[7], latitude[-3])])
    assert read[0] == pytest.approx(found.height_anomaly[-3, 7])


@pytest.mark.parametrize(("width", "height", "is_deep"), [(0.002, 1234.6, True), (0.002, 0.3, False), (5, 1230, False)])
def test_a_map_lies_at_its_survey_and_a_grid_far_under_it_says_so(width, height, is_deep):
    east, north = 10 + width * np.random.default_rng(0).random((2, 100))
    strength = isodyne.evaluate(isodyne.load_model("igrf"), east, north, height).intensity.values + np.sin(east / width)
    solution = isodyne.solve(isodyne.measured(east, north, strength, height=height, unit="nT", surface="wgs84"))
    assert usual_height(solution, 1) == height
    assert [f"set the height to {height}" in note for note in depth_notes(solution, None)] == [True] * is_deep


def test_control_values_are_scored_in_any_unit_and_labels_stay_text():
    longitude, latitude = np.arange(4.0), np.full(4, 45.0)
    truth = isodyne.evaluate(EARTH, longitude, latitude, 500).height_anomaly.values
    control = {"height_anomaly": (100 * truth + [1, 2, 3, np.nan], "cm"), "declination": (truth, "")}
    labels = {"id": np.array(["007", "=1+1", 'a,"b"', "-5"])}
    found = PlaceValues.of(EARTH, PlaceTable("c", longitude, latitude, None, None, labels, control), 500, EARTH)
    assert found.scores["height_anomaly"][:4] == ("m", 3, pytest.approx(0.02), pytest.approx(0.01))
    assert "no declination" in found.notes[0]
    rows = list(csv.DictReader(io.StringIO(csv_bytes(found.columns).decode())))
    assert [row["id"] for row in rows] == ["007", "'=1+1", 'a,"b"', "-5"]
    assert rows[3]["height_anomaly_control (m)"] == ""
