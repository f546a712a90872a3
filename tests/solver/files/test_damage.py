"""A damaged file gives a finite result or an InputError, and never anything else."""

import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isodyne
import samples
from isodyne.results.sphere_grid import netcdf_bytes

TABLE = samples.random_coefficients(3)
FILES = {
    "icgem": samples.icgem_text(TABLE).encode(),
    "varying": samples.icgem_text(
        TABLE[:, :1, :1], ["gfct 0 0 1 0 20000101 20100101", "acos 0 0 1e-9 0 20000101 20100101 1"], format="icgem2.0"
    ).encode(),
    "gzip": gzip.compress(samples.icgem_text(TABLE).encode(), mtime=0),
    "shadr": samples.shadr_text(TABLE).encode(),
    "plain": samples.table_text(samples.coefficient_rows(TABLE), "l m C S", " ").encode(),
    "table": samples.table_text(samples.grid_rows(45)).encode(),
    "gdf": samples.gdf_text().encode(),
    "netcdf": netcdf_bytes(isodyne.Field.gravity(TABLE)),
    "shc": samples.SHC.encode(),
    "igrf": samples.IGRF_TABLE.encode(),
    "cof": samples.COF.encode(),
    "abaqus": samples.abaqus_text().encode(),
}
INSERTS = st.sampled_from(
    [b"", b"\n", b" ", b",", b"-", b"0", b"9999", b"e308", b"nan", b'"', b"\0", b"\xff", b"x", b"."]
)


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=60)
@given(
    edits=st.lists(
        st.tuples(st.integers(0, 900), st.sampled_from([0, 1, 1, 3, 40, 10**8]), INSERTS), min_size=1, max_size=3
    )
)
def test_a_damaged_file_never_gives_a_traceback(write, kind, edits):
    data = FILES[kind]
    for place, removed, inserted in edits:
        place %= len(data) + 1
        data = data[:place] + inserted + data[place + removed :]
    with contextlib.suppress(isodyne.InputError):
        values = isodyne.load_mesh(write(data)).xyz if kind == "abaqus" else isodyne.load(write(data)).intensity.values
        assert np.isfinite(values).all()
