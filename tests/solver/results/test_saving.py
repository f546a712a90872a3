import os
from dataclasses import replace

import chaosmagpy
import numpy as np
import pandas
import pyshtools
import pytest
import pyvista
import xarray

import isodyne
from samples import GM, RADIUS, random_coefficients

TABLE = random_coefficients(8)
FIELD = isodyne.Field.gravity(TABLE, gm=GM, reference_radius=RADIUS)


@pytest.mark.parametrize("name", ["plain", "x\nradius 1\nend_of_head", "max_degree errors norm <b>é"])
def test_pyshtools_reads_our_gfc_whatever_the_name(tmp_path, name):
    isodyne.save(replace(FIELD, name=name), tmp_path / "out.gfc")
    table, gm, radius = pyshtools.shio.read_icgem_gfc(str(tmp_path / "out.gfc"))
    assert (gm, radius) == pytest.approx((GM, RADIUS), rel=1e-15)
    assert np.allclose(table, TABLE, rtol=1e-14, atol=0)
    assert np.allclose(isodyne.load_model(tmp_path / "out.gfc").coefficients, TABLE, rtol=1e-14, atol=0)


def test_chaosmagpy_reads_our_shc(tmp_path):
    igrf = isodyne.load_model("igrf", epoch=2015)
    isodyne.save(igrf, tmp_path / "out.shc")
    time, coefficients, _ = chaosmagpy.data_utils.load_shcfile(str(tmp_path / "out.shc"), leap_year=False)
    assert time[0] == pytest.approx(15 * 365.25)
    assert chaosmagpy.model_utils.synth_values(coefficients[:, 0], 6371.2, 50.0, 20.0) == pytest.approx(
        igrf.vector(20, 40)
    )
    assert np.allclose(isodyne.load_model(tmp_path / "out.shc").coefficients, igrf.coefficients)


def test_xarray_opens_our_grid_and_so_do_we(tmp_path):
    isodyne.save(FIELD, tmp_path / "out.nc")
    with xarray.open_dataset(tmp_path / "out.nc") as grid:
        assert (grid.potential.units, grid.field_r.units) == ("m2 s-2", "m s-2")
        assert float(grid.potential.sel(longitude=20, latitude=-35)) == pytest.approx(
            FIELD.potential(20, -35), rel=1e-14
        )
    again = isodyne.solve(isodyne.load(tmp_path / "out.nc").intensity, degree=8).field
    assert np.abs(again.coefficients - TABLE).max() < 1e-15


def test_the_csv_and_the_vtp_hold_the_node_table(tmp_path):
    source = isodyne.load("example-1", epsilon=0.01)
    table = isodyne.node_table(
        isodyne.solve(source.intensity, order=9), "grid:6x6", radius=2, reference=source.reference
    )
    for name in ("out.csv", "out.vtp"):
        isodyne.save(table, tmp_path / name)
    rows = pandas.read_csv(tmp_path / "out.csv", dtype=str).map(float)  # older pandas rounds what it parses
    mesh = pyvista.read(tmp_path / "out.vtp")
    assert ",".join(rows) == (
        "node,longitude,latitude,radius,potential,potential_imag,field_r,field_r_imag,field_theta,field_theta_imag,"
        "field_phi,field_phi_imag,potential_error,potential_error_imag,direction_error"
    )
    x, y, _ = mesh.points.T
    assert np.abs(rows.potential + 1j * rows.potential_imag - 1 / 2 - 0.01 * (x + 1j * y) / 8).max() < 1e-15
    assert np.abs(mesh["field"] + mesh.points / 8).max() < 3e-3
    assert all((mesh[name] == rows[name]).all() for name in rows)
    assert mesh.n_cells == 25


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    path = tmp_path / "out.gfc"
    path.write_text("precious")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(isodyne.InputError, match="No space"):
        isodyne.save(FIELD, path)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.gfc", "precious")]


@pytest.mark.parametrize(
    ("name", "cause"), [("out.txt", "must end in"), ("nowhere/out.gfc", "does not exist"), ("out.shc", "magnetic")]
)
def test_a_bad_target_is_refused(tmp_path, name, cause):
    with pytest.raises(isodyne.InputError, match=cause):
        isodyne.save(FIELD, tmp_path / name)
