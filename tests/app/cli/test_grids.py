import numpy as np
import pandas
import pytest
import rasterio
import xarray

import isodyne


def test_one_region_goes_to_three_formats_with_the_values_of_evaluate(run):
    status, _, _ = run(
        "solve earth --degree 30 --region -10/10/-5/5 --spacing 0.5 --height 2000 --out a.tif --out a.nc --out a.csv"
    )
    expected = isodyne.evaluate(isodyne.load_model("earth", degree=30), -7.5, 4, 2000).height_anomaly.item()
    assert status == 0
    with rasterio.open("a.tif") as image, xarray.open_dataset("a.nc") as grid:
        assert image.shape == grid.xi.shape == (21, 41)
        assert next(image.sample([(-7.5, 4)]))[0] == pytest.approx(expected, abs=1e-5)
        assert grid.height_anomaly.sel(longitude=-7.5, latitude=4).item() == pytest.approx(expected, abs=1e-6)
    rows = pandas.read_csv("a.csv", index_col=[0, 1])
    assert rows.loc[(-7.5, 4), "height_anomaly (m)"] == pytest.approx(expected, abs=1e-6)


def test_a_grid_without_a_height_lies_at_sea_level_also_across_180_degrees(run):
    assert run("solve earth --degree 30 --region 175/-175/-20/-15 --spacing 1 --out a.nc")[0] == 0
    with xarray.open_dataset("a.nc") as grid:
        assert grid.longitude.values.tolist() == list(range(175, 186))
        assert np.abs(grid.height - grid.height_anomaly).max() < 1e-6 < np.abs(grid.height).min()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("earth --region 0/90/0/80 --spacing 0.001 --out a.tif", "beyond the limit"),
        ("earth --region 0/10/20/10 --out a.tif", "outh"),
        ("earth --degree 8 --region 0/1/0/1 --height -90000 --out a.tif", "deep inside the Earth"),
        ("example-1-real --out a.tif", "no ellipsoid"),
    ],
)
def test_a_grid_that_cannot_be_made_is_refused_with_the_cause(run, tmp_path, line, cause):
    status, _, error = run(f"solve {line}")
    assert status == 2 and cause in error and not list(tmp_path.iterdir())


def test_a_region_without_a_grid_to_write_gets_a_warning(run):
    assert "No grid was asked for" in run("solve earth --degree 8 --region 0/1/0/1")[2]
