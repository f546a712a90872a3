import json

import numpy as np
import pandas
import pytest

import isodyne

EARTH = "solve earth --degree 30"
EAST, NORTH, UP = np.array([(10.5, 47.25, 1200), (-106.75, 32.5, 0), (179.5, -18, 35)]).T


@pytest.fixture(scope="module")
def exact():
    return isodyne.evaluate(isodyne.load_model("earth", degree=30), EAST, NORTH, UP)


def test_each_place_gets_a_row_in_its_order_with_its_label(run, write, exact):
    labels = ["007", "=1+1", "Suva, Fiji"]
    table = pandas.DataFrame({"name": labels, "lat": NORTH, "lon": EAST, "height (m)": UP})
    assert run(f"{EARTH} --at {write(table.to_csv(index=False), 'places.csv')} --out out.csv")[0] == 0
    rows = pandas.read_csv("out.csv", dtype={"name": str})
    assert rows.name.tolist() == ["007", "'=1+1", "Suva, Fiji"]
    assert rows.iloc[:, :3].to_numpy() == pytest.approx(np.c_[EAST, NORTH, UP])
    assert rows["eta (arcsec)"].to_numpy() == pytest.approx(exact.eta.values, abs=1e-6)


def test_control_values_are_scored_in_the_text_and_in_json(run, write, exact):
    control = 100 * exact.height_anomaly.values + (40, 50, 60)
    path = write("\n".join(" ".join(map(str, row)) for row in zip(NORTH, EAST, UP, control, strict=True)))
    line = f"{EARTH} --at {path} --at-columns 'latitude,longitude,height (m),height_anomaly (cm)'"
    score = json.loads(run(f"{line} --json")[1])["control"]["height_anomaly"]
    assert (score["count"], score["mean"], score["standard_deviation"]) == pytest.approx((3, 0.5, 0.1), abs=1e-6)
    assert "3 control values: mean 50 cm, standard deviation 10 cm" in run(line)[1]


def test_an_elevation_is_raised_by_the_geoid(run, write):
    assert run(f"{EARTH} --at {write('lon,lat,elevation (m)' + chr(10) + '78,5,100', 'a.csv')} --out out.csv")[0] == 0
    row = pandas.read_csv("out.csv").iloc[0]
    assert row["height (m)"] == pytest.approx(100 + row["height_anomaly (m)"], abs=1e-3)
    assert row["height (m)"] < 10  # the Indian Ocean's low


def test_a_place_inside_the_body_is_refused_and_nothing_is_written(run, write, tmp_path):
    path = write("lon,lat,height (m)\n0,0,0\n5,5,-500000\n", "a.csv")
    status, _, error = run(f"{EARTH} --at {path} --out out.csv")
    assert status == 2 and "deep inside the Earth" in error and not (tmp_path / "out.csv").exists()


def test_a_table_of_places_is_not_overwritten(run, write):
    path = write("lon,lat\n0,0\n", "my  places.csv")
    assert run(f"{EARTH} --at '{path}' --out '{path}'")[0] == 2
    assert path.read_text() == "lon,lat\n0,0\n"


@pytest.mark.parametrize("output", ["--at a.csv", "--spacing 30 --out a.tif"])
def test_an_ellipsoid_of_the_bodys_own_flattening_is_named(run, write, output):
    write("lon,lat,height (m)\n0,0,0\n", "a.csv")
    warnings = json.loads(run(f"solve moon --degree 8 {output} --json")[1])["warnings"]
    assert len(warnings) == 1 and "No ellipsoid is known for the Moon" in warnings[0]


def test_new_mexicos_files_give_its_geoid_and_a_saved_result_keeps_what_was_assumed(run, published):
    folder = published / "surveys" / "new-mexico"
    place = "id,latitude,longitude,elevation (m)"
    status, _, _ = run(f"solve {folder}/nmfa --columns '{place},free_air_anomaly (mGal)' --out nm.isodyne")
    result = json.loads(
        run(f"solve nm.isodyne --at {folder}/nmzeta.dat --at-columns '{place},height_anomaly (m),-' --json")[1]
    )
    assert status == 0 and "GRS80" in " ".join(result["warnings"])
    assert result["control"]["height_anomaly"]["standard_deviation"] < 0.08


@pytest.mark.parametrize("role", ["at", "terrain"])
def test_a_question_names_the_option_of_its_own_file(run, write, role):
    rows = "".join(f"{8 + i % 4},{45 + i // 4},{i},{i * i}\n" for i in range(16))
    survey = write("lon,lat,h,free_air_anomaly (mGal)\n" + rows, "survey.csv")
    other = write("Laenge,Breite,A,B\n" + rows, "other.csv")
    status, _, error = run(f"solve {survey} --{role} {other}")
    assert status == 2 and error.rstrip().endswith(f"Use: --{role}-columns …")
