"""Fits to scattered stations, and to the published grid."""

import os
from pathlib import Path

from measure import in_own_process, report


def scattered(stations, noise):
    """On a rotating WGS84, at heights up to 5 km."""
    code = f"""
import numpy as np, isodyne, samples
from isodyne.measurements.intensity import apparent_intensity
from isodyne.geometry import Points, sphere
earth, rng = isodyne.load_model("earth", degree=120), np.random.default_rng(1)
(longitude, latitude), height = samples.random_places({stations}), rng.uniform(0, 5000, {stations})
xyz = samples.on_wgs84(longitude, latitude, height)
points = Points(sphere.from_cartesian(xyz), np.linalg.norm(xyz, axis=1) / samples.RADIUS)
values = apparent_intensity(earth, points, samples.OMEGA)
values += {noise} * rng.normal(size={stations})
survey = isodyne.measured(longitude, latitude, values, height=height, unit="m/s2", surface="wgs84", rotation="earth")
solution = isodyne.solve(survey, degree=120)
print(solution.seconds, isodyne.node_table(solution, "icosphere:5", reference=earth).rms_direction_error)"""
    printed, peak = in_own_process(code)
    return *map(float, printed), peak


def run():
    for noise, name in ((0, "exact"), (1e-5, "1 mGal of noise")):
        time, error, peak = scattered(100_000, noise)
        report(
            f"100,000 stations, degree 120, {name}",
            f"{time:.1f} s, {peak:.2f} GB, {error:.2g}″ RMS",
        )
    longer, _, larger = scattered(1_000_000, 1e-5)
    report("… ten times the stations", f"{longer / time:.1f} × the time, {larger / peak:.1f} × the memory")
    if folder := os.environ.get("ISODYNE_TEST_DATA"):
        path = str(Path(folder).resolve() / "gravity-earth-0.5deg.nc")
        (time,), _ = in_own_process(
            f"import isodyne; print(isodyne.solve(isodyne.load({path!r}).intensity, degree=180).seconds)"
        )
        report("`gravity-earth-0.5deg.nc`, degree 180", f"{float(time):.1f} s")
