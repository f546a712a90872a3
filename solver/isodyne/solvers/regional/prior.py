"""What the survey says of itself before it is fitted: its layers, their variances, its noise and its outliers."""

import math
from dataclasses import dataclass

import numpy as np

from isodyne.geometry import Array
from isodyne.geometry.chart import Chart
from isodyne.progress import Progress
from isodyne.solvers.regional.kernel import Readings
from isodyne.solvers.regional.layers import Layer
from isodyne.solvers.regional.neighbourhoods import inverse_root
from isodyne.solvers.regional.outliers import find_outliers, nearest_stations, suspects
from isodyne.solvers.regional.spacings import coarsest_spacing, finest_spacing, spacings_between
from isodyne.solvers.regional.spectrum import estimate_spectrum

MAX_DIPOLES = 800_000
_LEFT_OVER = 0.5  # of the noise's variance, which the layers that are not carried may hold


@dataclass(frozen=True, eq=False)
class Prior:
    """Variances are in the square of the values' unit."""

    layers: list[Layer]  # from the coarsest
    readings: Readings
    variances: Array
    carried: int  # how many of the layers the field holds; the finer ones count as noise
    noise: float  # beside that which the data state
    offset: float  # the variance of a constant in all values
    is_outlier: Array
    roughness: Array  # around each station, the variance of the misses over that expected

    @property
    def unresolved(self) -> float:
        return float(self.variances[self.carried :].sum())


def estimate_prior(
    chart: Chart,
    flat: Array,
    along: Array,
    values: Array,
    stated: Array,
    ground: Array | None,
    shortest_known: float | None,
    has_offset: bool,
    progress: Progress,
) -> Prior:
    """`along` is the direction that each value reads, and `shortest_known` the wavelength where the background ends."""
    finest, nearest = finest_spacing(flat, ground), nearest_stations(flat.T[:2], progress)
    values = values - has_offset * np.median(values)
    left_out = suspects(values, nearest)
    coarsest = coarsest_spacing(flat[~left_out, :2], values[~left_out], shortest_known, chart.radius)
    layers = _layers(chart, flat, ground, spacings_between(coarsest, finest), progress)
    readings = Readings(
        np.ascontiguousarray(flat.T[:2]),
        np.einsum("ncx,nx->cn", chart.frames(flat), along),
        np.array([layer.clearance for layer in layers]),
        np.array([layer.spacing for layer in layers]),
    )
    unit = max(float(np.mean(values[~left_out] ** 2)), float(np.median(stated)), 1e-24)
    values, stated, offset, spectrum = values / math.sqrt(unit), stated / unit, 10.0 * has_offset, None
    for _ in range(2):
        kept, before = ~left_out, spectrum
        spectrum = estimate_spectrum(readings.taken(kept), values[kept], stated[kept], offset, progress, spectrum)
        if before and before.noise < 1.5 * spectrum.noise:
            break  # the outliers would be the same
        matters = spectrum.variances > 1e-3 * spectrum.noise
        matters[0] = True
        noise = stated + spectrum.noise
        root = inverse_root(readings.of_layers(matters), spectrum.variances[matters], offset, noise, progress)
        is_outlier, miss = find_outliers(root, values, nearest, progress)
        # Estimate again only if the medians erred by enough to matter.
        if np.count_nonzero(is_outlier != left_out) < 1 + len(values) * 0.002:
            break
        left_out = is_outlier
    assert spectrum is not None
    variances, usual_noise = spectrum.variances, float(np.median(stated)) + spectrum.noise
    carried, available = 1, sum(len(layer.dipoles) > 0 for layer in layers)
    while carried < available and variances[carried:].sum() > _LEFT_OVER * usual_noise:
        carried += 1
    roughness = (np.minimum(miss**2, 100)[nearest].sum(axis=1) + 3) / (nearest.shape[1] + 3)
    return Prior(
        layers, readings, variances * unit, carried, spectrum.noise * unit, offset * unit, is_outlier, roughness
    )


def _layers(chart: Chart, flat: Array, ground: Array | None, spacings: Array, progress: Progress) -> list[Layer]:
    layers: list[Layer] = []
    room = MAX_DIPOLES
    for spacing in spacings:
        progress("Placing the sources")
        layer = Layer.without_dipoles(spacing, len(flat))
        if spacing > spacings[-1] and room > 0:
            placed = Layer.under(flat, ground, spacing, chart)
            room -= len(placed.dipoles)
            layer = placed if room > 0 else layer
        layers.append(layer)
    return layers
