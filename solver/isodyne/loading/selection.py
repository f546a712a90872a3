"""Which rows of a table count: those of one epoch that have no gap. None is dropped in silence."""

from dataclasses import replace

import numpy as np

from isodyne.errors import InputError, MissingInformation, quoted
from isodyne.files import Column, Measurements, header_number
from isodyne.geometry import Array, sphere
from isodyne.loading.conditions import Conditions
from isodyne.loading.lattice import Lattice
from isodyne.loading.positions import angles, refuse_where
from isodyne.units import parse_epoch

_GAP_CODES = (99999, 999999, 9999999, 99999.9, 99999.99, -999, -9999, -99999, -999999, -9999999)


def with_gaps_marked(data: Measurements) -> Measurements:
    codes = [*_GAP_CODES, *([header_number("gapvalue", data.header["gapvalue"])] if "gapvalue" in data.header else [])]
    columns = {
        role: Column(title, np.where(np.isin(values, codes) | (np.abs(values) > 1e30), np.nan, values))
        for role, (title, values) in data.columns.items()
    }
    return replace(data, columns=columns)


def intensities(data: Measurements) -> Array:
    if "intensity" in data.columns:
        return data.columns["intensity"].values
    return sphere.length(local_vectors(data, 0.0))


def local_vectors(data: Measurements, tilt: Array | float) -> Array:
    """Up, south and east in the geocentric frame. North and down follow the surface, which tilts against it."""
    part = {role: column.values for role, column in data.columns.items()}
    if "up" in part and "south" in part:
        return np.array([part["up"], part["south"], part["east"]])
    cosine, sine = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    north, down = part["north"], part["down"]
    return np.array([-down * cosine - north * sine, down * sine - north * cosine, part["east"]])


def check_whole(data: Measurements) -> None:
    """Refuse what is wrong before asking about what is missing."""
    longitude, latitude = angles(data)
    values = intensities(data)
    if np.isnan(values).all():
        raise InputError("Every intensity is missing.")
    many = (values <= 0).sum() > 0.02 * len(values)
    remedy = (
        "These look like anomalies; add the normal field back." if many else "If it marks a gap, leave the cell empty."
    )
    refuse_where(data, values <= 0, f"an intensity must be positive, not {{}}. {remedy}", values)
    if data.line_numbers is not None and not np.isnan(longitude + latitude).any():
        lattice = Lattice.find(longitude, latitude)
        if lattice is not None and lattice.is_cut_off():
            raise InputError(
                f"{data.where(-1)}: the grid stops in the middle of a row, so the file is cut off. Get it again."
            )


def _selected(data: Measurements, keep: Array) -> Measurements:
    columns = {role: Column(title, values[keep]) for role, (title, values) in data.columns.items()}
    return replace(
        data, columns=columns, line_numbers=None if data.line_numbers is None else data.line_numbers[keep], times=None
    )


def at_epoch(data: Measurements, epoch: float | None, conditions: Conditions) -> tuple[Measurements, float | None]:
    """Gravity is taken as constant. A magnetic field moves by 100 nT a year, so one year's rows are chosen."""
    if data.times is None or (epoch is None and not conditions.physics.drifts):
        return data, epoch
    distinct, first, inverse = np.unique(data.times, return_index=True, return_inverse=True)
    years = []
    for text, row in zip(distinct, first, strict=True):
        try:
            years.append(parse_epoch(str(text)))
        except InputError:
            raise InputError(
                f"{data.where(row)}: the time {quoted(str(text))} is not a year or a date such as 2015-06-30."
            ) from None
    times, snapshots = np.array(years)[inverse], np.unique(years)
    few = len(snapshots) <= 100 and len(times) >= 20 * len(snapshots)
    held = (
        ", ".join(f"{year:g}" for year in snapshots) if len(snapshots) <= 12 else f"{times.min():g} to {times.max():g}"
    )
    if epoch is None:
        if np.ptp(times) >= 1:
            raise MissingInformation(f"The table holds the epochs {held}. Choose the epoch.", "epoch")
        return data, float(times.mean())
    distance = np.abs(times - epoch)
    keep = (distance <= 0.5) & (times == times[distance.argmin()] if few else True)
    if not keep.any():
        raise MissingInformation(f"No row lies within half a year of {epoch:g}. The table holds {held}.", "epoch")
    return _selected(data, keep), float(times[keep].mean())


def usable(data: Measurements) -> tuple[Measurements, list[str]]:
    gaps = np.isnan([column.values for column in data.columns.values()]).any(axis=0)
    polar = ~gaps & (np.abs(angles(data)[1]) == 90) & ("intensity" not in data.columns)
    notes = [
        f"Left out {rows.sum():,} of {rows.size:,} rows {reason} (the first: {data.where(int(rows.argmax())).lower()})."
        for rows, reason in (
            (gaps, "with a gap"),
            (polar, "with a vector at a pole, where south and east are undefined"),
        )
        if rows.any()
    ]
    if (gaps | polar).all():
        raise InputError("Every row has a gap in it.")
    return _selected(data, ~(gaps | polar)), notes
