import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

import isodyne
from isodyne.errors import MissingInformation
from isodyne.measurements.intensity import SphereIntensity
from samples import (
    GM,
    RADIUS,
    gdf_text,
    grid_rows,
    milligal_text,
    offset_error,
    offset_gravity,
    on_wgs84,
    random_places,
    table_text,
)

SPHERE = {"surface": "sphere", "rotation": 0, "reference_radius": RADIUS}


def solved(path, **answers):
    return isodyne.solve(isodyne.load(path, **answers).intensity, order="converged").field


@given(
    layout=st.fixed_dictionaries(
        {"centred": st.booleans(), "start": st.sampled_from([0, -180]), "seam": st.booleans()}
    ),
    shuffle=st.sampled_from(["none", "reversed", "random"]),
    names=st.sampled_from(
        [("lon", "lat", "f"), ("LONGITUDE", "Latitude", "Intensity"), ("long_deg", "colatitude", "gravity")]
    ),
    columns=st.permutations(range(4)),
    separator=st.sampled_from([",", ", ", ";", "\t", "  ", "; with commas", "\t with commas"]),
    preamble=st.sampled_from(["", "# made in Zürich\n", "Survey 2024, second run\n\n"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
)
def test_every_spelling_of_one_grid_gives_one_result(
    write, layout, shuffle, names, columns, separator, preamble, ending, encoding
):
    rows = grid_rows(**layout)
    rows = {"none": rows, "reversed": rows[::-1], "random": np.random.default_rng(0).permutation(rows)}[shuffle]
    if names[1] == "colatitude":
        rows[:, 1] = 90 - rows[:, 1]
    rows, names = (np.column_stack([rows, np.arange(len(rows))])[:, columns], np.array([*names, "remark"])[columns])
    mark = separator.removesuffix(" with commas")
    text = table_text(rows, mark.join(names), mark)
    path = write(
        (preamble + (text if mark == separator else text.replace(".", ","))).replace("\n", ending).encode(encoding)
    )
    intensity = isodyne.load(path).intensity
    assert isinstance(intensity, SphereIntensity)
    assert offset_error(isodyne.solve(intensity, order=10).field) < 1e-14


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("lon,lat,gravity (mGal)", 1e5),
        ("lon [deg],lat [deg],g [m/s²]", 1),
        ("lon,lat,gravity_mgal", 1e5),
        ('"Longitude (°E)","Latitude (°N)","reading / µGal"', 1e8),
        ("lon,lat,gravity\ndeg,deg,Gal", 100),
        ("# unit: m s-2\n# lon,lat,gravity", 1),
    ],
)
def test_units_are_read_from_the_header(write, header, factor):
    assert offset_error(solved(write(milligal_text(header, factor)), **SPHERE)) < 1e-14


@pytest.mark.parametrize("title", ["height", "Height WGS84 (m)", "hgt", "z"])
def test_a_height_is_used_under_any_likely_name(write, title):
    (longitude, latitude), height = random_places(700), np.linspace(0, 4000, 700)
    values = np.linalg.norm(offset_gravity(on_wgs84(longitude, latitude, height)), axis=1)
    text = table_text(np.column_stack([longitude, latitude, height, values]), f"lon,lat,{title},g (m/s2)")
    assert offset_error(solved(write(text), surface="wgs84", rotation=0)) < 1e-13


def test_a_note_may_hold_a_line_break_or_a_stray_quote(write):
    head, *rows = table_text(grid_rows()).splitlines()
    notes = ['"two\nlines"', 'off by 3"', "none", 'off by 4"'] + ["none"] * len(rows)
    source = isodyne.load(
        write(f"{head},note\n" + "".join(f"{row},{note}\n" for row, note in zip(rows, notes, strict=False)))
    )
    assert f"{len(rows)} gravity intensities" in source.description


@pytest.mark.parametrize("date", ["2015-07-02", "02.07.2015", "2 Jul 2015", "2 July 2015", "July 2, 2015", "2015.4986"])
def test_dates(date):
    assert isodyne.load_model("igrf", epoch=date).epoch == pytest.approx(2015.4986, abs=1e-4)


@pytest.mark.parametrize("date", ["02/07/2015", "42187"])
def test_an_ambiguous_date_or_a_spreadsheets_serial_number_is_refused(date):
    with pytest.raises(isodyne.InputError, match="a year or a date"):
        isodyne.load_model("igrf", epoch=date)


def test_comments_can_state_the_setting(write):
    stated = f"# surface: sphere\n# rotation: 0\n# reference radius: {RADIUS} m\n"
    assert offset_error(solved(write(stated + milligal_text()))) < 1e-14


def test_a_workbook_a_zip_and_a_table_without_names(write):
    book, sheet_bytes, zipped = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in [["A title"], [], ["lon", "lat", "intensity", "note"], *grid_rows().tolist()]:
        book.active.append(row)
    book.save(sheet_bytes)
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("grid.csv", table_text(grid_rows()))
    for contents in (sheet_bytes.getvalue(), zipped.getvalue(), table_text(grid_rows()[:, [1, 0, 2]], "", " ")):
        assert offset_error(solved(write(contents))) < 1e-14


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_netcdf_in_either_version(tmp_path, engine):
    longitude, latitude, values = grid_rows().T.reshape(3, 13, 24)
    variables = {"z": (("time", "x", "y"), values.T[None] * GM / RADIUS**2, {"units": "m s-2"})}
    axes = {
        "x": ("x", longitude[0], {"units": "degrees_east"}),
        "y": ("y", latitude[:, 0], {"units": "degrees_north"}),
        "time": [0.0],
    }
    xarray.Dataset(variables, axes).to_netcdf(tmp_path / "grid", engine=engine)
    assert offset_error(solved(tmp_path / "grid", **SPHERE)) < 1e-14


@pytest.mark.parametrize("functional", ["gravity_ell  (centrifugal term included)", "gravitation_ell"])
def test_an_icgem_grid_states_its_surface_height_and_rotation(write, functional):
    assert offset_error(solved(write(gdf_text(functional)))) < 1e-12


def test_coordinates_printed_with_few_digits_still_form_a_grid(write):
    rows = grid_rows(180 / 14, centred=True)
    rows[:, :2] = rows[:, :2].round(2)
    assert offset_error(solved(write(table_text(rows)))) < 1e-14


def test_gaps_are_counted_and_fitted_around(write):
    lines = table_text(grid_rows(10)).splitlines()
    for index, gap in ((200, ""), (300, "NaN"), (400, "-9999")):
        lines[index] = lines[index].rpartition(",")[0] + "," + gap
    source = isodyne.load(write("\n".join([*lines, ""])))
    assert "3 of 684 rows with a gap" in source.warnings[0] and "line 201" in source.warnings[0]
    assert offset_error(isodyne.solve(source.intensity).field) < 1e-13


@pytest.mark.parametrize(
    ("answers", "missing"),
    [
        ({}, ("surface", "rotation")),
        ({"surface": "wgs84"}, ("rotation",)),
        ({"surface": "sphere", "rotation": 0}, ("reference_radius",)),
    ],
)
def test_surface_and_rotation_are_asked_for_and_never_assumed(write, answers, missing):
    with pytest.raises(MissingInformation) as raised:
        isodyne.load(write(milligal_text()), **answers)
    assert raised.value.options == missing


@pytest.mark.parametrize("marks", [",.", ".,"])
def test_one_column_shows_which_mark_groups_the_thousands_of_another(write, marks):
    rows = [(east, north, 1355 + east, 980123.25) for east, north, _ in grid_rows()]
    plain = table_text(np.array(rows), header := "lon;lat;height (m);gravity (mGal)", ";")
    grouped = "".join(f"\n{east};{north};{up:,.0f};{value:,}" for east, north, up, value in rows) + "\n"
    first, second = (
        isodyne.load(write(text), surface="wgs84", rotation="earth").intensity
        for text in (plain, header + grouped.translate(str.maketrans(",.", marks)))
    )
    assert np.array_equal(first.points.radius, second.points.radius) and np.array_equal(first.values, second.values)


CLEAN = milligal_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (milligal_text("lon,lat,gravity"), "unit that the data do not state"),
        (milligal_text("lon,lat,gravity (furlongs)"), "'furlongs' is not known"),
        (milligal_text("lon,lat,gravity (m/s2)"), "not that of a body.* relative to a base station"),
        (milligal_text("lat,lon,gravity (mGal)"), "Line 9: .* swapped"),
        (milligal_text("lon,lat,Bouguer anomaly (mGal)"), "not an intensity"),
        (milligal_text("lon,lat,potential"), "not an intensity"),
        (table_text(grid_rows() - [0, 0, 1], "lon,lat,g (mGal)"), "look like anomalies.* relative to a base station"),
        (table_text(np.radians(grid_rows()) * [1, 1, 57]), "look like radians"),
        (table_text(grid_rows()[:, [0, 1, 2, 2]], "lon,lat,first,second"), "could each be the intensity"),
        (table_text(grid_rows()[:-5]), "cut off"),
        (CLEAN.replace("\n15.0,90.0,", "\n15.0,north,"), "Line 3: 'north' in column 2"),
        (CLEAN.replace("\n15.0,90.0,", "\n15,0,90.0,"), "Line 3: there are 4 values"),
        (CLEAN.replace(",", ";").replace("\n15.0;90.0;", "\n15.0;1,234;"), "Line 3: '1,234'"),
        (CLEAN.replace("\n15.0,90.0,", "\n#DIV/0!,90.0,"), "Line 3: '#DIV/0!'"),
        (gdf_text("potential_ell"), "not an intensity"),
        (gdf_text().rsplit("\n", 26)[0] + "\n", "promises 325 points"),
        (b"CDF\x01" + bytes(3), "damaged"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "file",
)
def test_what_is_wrong_or_ambiguous_is_named(write, text, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.load(write(text), **SPHERE)


def test_the_default_degree_is_what_the_grid_carries(write):
    intensity = isodyne.load(write(table_text(grid_rows()))).intensity
    assert isodyne.solve(intensity).degree == 11
    with pytest.raises(isodyne.InputError, match="carries degree 11"):
        isodyne.solve(intensity, degree=12)
