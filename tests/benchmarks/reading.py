"""Reading an ICGEM model, beside pyshtools, and a survey's table, beside pandas."""

import tempfile
from pathlib import Path

import numpy as np
import pandas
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


def survey_file(folder, count):
    rng, path = np.random.default_rng(0), Path(folder) / "survey.csv"
    columns = {"line": np.char.add("L", (np.arange(count) // 500).astype(str))}
    limits = {
        "longitude": (-6, 2),
        "latitude": (50, 58),
        "height (m)": (300, 900),
        "total_field_anomaly (nT)": (-99, 99),
    }
    columns |= {title: rng.uniform(*ends, count).round(5) for title, ends in limits.items()}
    pandas.DataFrame(columns).to_csv(path, index=False)
    return path


def run():
    with tempfile.TemporaryDirectory() as folder:
        survey = survey_file(folder, 500_000)
        ours, theirs = side_by_side(lambda: isodyne.load(survey), lambda: pandas.read_csv(survey), rounds=3)
        report("Loading 500,000 magnetic anomalies", f"{ours:.1f} s, {ours / theirs:.0f} × pandas' time to parse them")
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
