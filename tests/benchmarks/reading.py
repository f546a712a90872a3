"""Reading an ICGEM model, beside pyshtools."""

import tempfile
from pathlib import Path

import pyshtools
from measure import report, side_by_side

import isodyne
from samples import coefficient_rows, icgem_text, random_coefficients


def model_file(folder, degree):
    table, path = random_coefficients(degree), Path(folder) / f"{degree}.gfc"
    rows = [
        f"gfc {n:5} {m:5} {c:24.15e} {s:24.15e} {1e-12:19.10e} {1e-12:19.10e}" for n, m, c, s in coefficient_rows(table)
    ]
    path.write_text(icgem_text(table, rows, errors="formal"))
    return path


def run():
    with tempfile.TemporaryDirectory() as folder:
        small, large = model_file(folder, 692), model_file(folder, 2190)
        ours, theirs, tenth = side_by_side(
            lambda: isodyne.load_model(large),
            lambda: pyshtools.shio.read_icgem_gfc(str(large)),
            lambda: isodyne.load_model(small),
            rounds=3,
        )
        report(
            f"Reading degree 2190 ({large.stat().st_size / 1e6:.0f} MB)",
            f"{ours:.1f} s, {theirs / ours:.1f} times faster than pyshtools",
        )
        report("… beside a tenth of the rows", f"{ours / tenth:.1f} × the time")
