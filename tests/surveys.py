"""The published regional surveys, and how a fit to each is scored."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import isodyne
from isodyne.fields import Sample, heights_of
from isodyne.geometry import Places

DEGREE = 360  # of the background, so that the survey does the work
RIO_EPOCH = 1978.3


def new_mexico(folder):
    columns = "id,latitude,longitude,elevation (m),free_air_anomaly (mGal)"
    folder = folder / "surveys/new-mexico"
    return isodyne.load(folder / "nmfa", columns=columns, terrain=folder / "nmdtm").intensity


def auvergne(folder):
    return isodyne.load(
        folder / "surveys/auvergne/anomaly.xyz",
        columns="latitude,longitude,free_air_anomaly (mGal)",
        terrain=folder / "surveys/auvergne/elevation.xyz",
        terrain_columns="latitude,longitude,elevation (m)",
    ).intensity


def south_africa(folder):
    """The stations on land, and which are left out."""
    rows = np.loadtxt(folder / "surveys/south-africa/south-africa-gravity.ast.xz")
    table = pd.DataFrame(rows[rows[:, 2] >= 0], columns=["latitude", "longitude", "elevation (m)", "gravity (mGal)"])
    return table, np.arange(len(table)) % 10 == 0


def flight_lines(folder, name):
    """The readings, and which are on every tenth line."""
    read = pd.read_csv(folder / f"surveys/magnetic/{name}-magnetic.csv.xz")
    table = read[["latitude", "longitude", "altitude_m", "total_field_anomaly_nt"]]
    table.columns = ["latitude", "longitude", "height (m)", "total_field_anomaly (nT)"]
    return table, pd.factorize(read.filter(like="line").iloc[:, -1])[0] % 10 == 5


def survey_of(table, **answers):
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder) / "survey.csv", index=False)
        return isodyne.load(path, **answers).intensity


def left_out(solution, survey):
    """The RMS by which the field misses these stations, in mGal or nT, and the share within one sigma."""
    field, miss = solution.field, survey.residual(solution.field)
    along = Sample(field.background, survey.points).vector
    along /= np.linalg.norm(along, axis=0)
    variance = np.einsum("an,abn,bn->n", along, field.uncertainty.covariance(survey.points)[1:, 1:], along)
    return np.sqrt(np.mean(miss**2)) / field.units.small_size, np.mean(miss**2 < variance + solution.noise**2)


def new_mexico_misses(field, folder):
    """Of the height anomaly in m, and of ξ and η in arcseconds."""
    _, latitude, longitude, elevation, zeta, _ = np.loadtxt(folder / "surveys/new-mexico/nmzeta.dat").T
    heights = _misses(_at_elevations(field, longitude, latitude, elevation), "height_anomaly", zeta)
    _, latitude, longitude, elevation, xi, eta = np.loadtxt(folder / "surveys/new-mexico/nmdfv").T
    found = _at_elevations(field, longitude, latitude, elevation)
    return heights, _misses(found, "xi", xi), _misses(found, "eta", eta)


def auvergne_misses(field, folder):
    latitude, longitude, zeta = np.loadtxt(folder / "surveys/auvergne/gnss.dat").T
    return _misses(isodyne.evaluate(field, longitude, latitude, None), "height_anomaly", zeta)


def _at_elevations(field, longitude, latitude, elevation):
    height = heights_of(Places(longitude, latitude, elevation, field.body.surface), field).height
    return isodyne.evaluate(field, longitude, latitude, height)


def _misses(dataset, name, control):
    """The standard deviation of the difference, since the datums differ by a constant; and the RMS of the sigmas."""
    sigma = np.asarray(dataset.get(f"{name}_sigma", np.nan))  # a model has none
    return np.std(dataset[name].values - control), np.sqrt(np.mean(sigma**2))
