"""What the survey says of itself before it is fitted: its layers, their variances, its noise and its outliers."""

import math
from dataclasses import dataclass

import numpy as np

from isodyne.errors import InputError
from isodyne.geometry import Array
from isodyne.geometry.chart import Chart
from isodyne.progress import Progress
from isodyne.solvers.regional.kernel import Readings
from isodyne.solvers.regional.layers import DEPTH, WAVELENGTH, Layer
from isodyne.solvers.regional.neighbourhoods import inverse_root
from isodyne.solvers.regional.outliers import find_outliers, nearest_stations, suspects
from isodyne.solvers.regional.spectrum import estimate_spectrum

MIN_PLACES = 10
MAX_DIPOLES = 800_000
_MAX_LAYERS = 16
_ALIASED = 0.02  # of a layer's variance, which only the next finer one can carry
_FINEST = 0.6  # of the usual distance between neighbours: the finest spacing that a layer may have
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
    longest: float,
    has_offset: bool,
    progress: Progress,
) -> Prior:
    """`along` is the direction that each value reads, and `longest` the wavelength where the background ends."""
    nearest = nearest_stations(flat.T[:2], progress)
    layers = _layers(chart, flat, ground, longest, progress)
    readings = Readings(
        np.ascontiguousarray(flat.T[:2]),
        np.einsum("ncx,nx->cn", chart.frames(flat), along),
        np.array([layer.clearance for layer in layers]),
        np.array([layer.spacing for layer in layers]),
    )
    values = values - has_offset * np.median(values)
    left_out = suspects(values, nearest)
    unit = max(float(np.mean(values[~left_out] ** 2)), float(np.median(stated)), 1e-24)
    values, stated, offset, spectrum = values / math.sqrt(unit), stated / unit, 10.0 * has_offset, None
    for _ in range(2):
        kept = ~left_out
        spectrum = estimate_spectrum(readings.taken(kept), values[kept], stated[kept], offset, progress, spectrum)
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
    variances, usual_noise = spectrum.variances, float(np.median(noise))
    carried, available = 1, sum(len(layer.dipoles) > 0 for layer in layers)
    while (
        carried < available and variances[carried:].sum() + _ALIASED * variances[carried - 1] > _LEFT_OVER * usual_noise
    ):
        carried += 1
    roughness = (np.minimum(miss**2, 100)[nearest].sum(axis=1) + 3) / (nearest.shape[1] + 3)
    return Prior(
        layers, readings, variances * unit, carried, spectrum.noise * unit, offset * unit, is_outlier, roughness
    )


def _layers(chart: Chart, flat: Array, ground: Array | None, longest: float, progress: Progress) -> list[Layer]:
    from scipy.spatial import KDTree

    width = float(np.ptp(flat[:, :2], axis=0).max())
    places = np.unique(np.round(flat[:, :2] / max(width * 1e-5, 0.01)) @ (1, 1j)) * max(width * 1e-5, 0.01)
    if len(places) < MIN_PLACES:
        raise InputError(
            f"A regional fit needs {MIN_PLACES} different places, and the stations stand at {len(places)}."
        )
    tree = KDTree(places.view(float).reshape(-1, 2))
    finest = _FINEST * float(np.median(tree.query(tree.data[:: 1 + len(places) // 20_000], [2])[0]))
    if ground is not None and np.isfinite(ground).any():
        finest = max(finest, float(np.nanquantile(flat[:, 2] - ground, 0.1)) / DEPTH)
    coarsest = min(max(width, longest) / WAVELENGTH, chart.radius / 8)
    finest = max(min(finest, coarsest / 2), coarsest / 2 ** (_MAX_LAYERS - 1))
    layers: list[Layer] = []
    room = MAX_DIPOLES
    for spacing in finest * 2.0 ** np.arange(math.ceil(math.log2(coarsest / finest)), -2, -1):
        progress("Placing the sources")
        layer = Layer.without_dipoles(spacing, len(flat))
        if spacing >= finest and room > 0:
            placed = Layer.under(flat, ground, spacing, chart)
            room -= len(placed.dipoles)
            layer = placed if room > 0 else layer
        layers.append(layer)
    return layers
