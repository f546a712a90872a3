"""The frame of a regional map: longitudes, latitudes and a scale bar."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from isodyne.geometry import Array
from isodyne_app.pictures import Viewport, degrees_of, graticule_step

_POINTS_APART = {"EW": 38, "NS": 20}  # between labels, at the least


def _ticks(along: Array, degrees: Array, step: float, letters: str, radius: float) -> tuple[list[float], list[str]]:
    """Where the degrees along an edge pass a multiple of `step`."""
    steps, decimals = np.unwrap(degrees, period=360) / step, max(0, math.ceil(-math.log10(step) - 1e-9))
    places: list[float] = []
    texts = []
    for index in np.flatnonzero(np.diff(np.floor(steps))):
        passed = np.floor(steps[index : index + 2].max())
        place = along[index] + (along[1] - along[0]) * (passed - steps[index]) / (steps[index + 1] - steps[index])
        if not places or (place - places[-1]) * radius >= _POINTS_APART[letters]:
            value = round(float(passed * step + 180) % 360 - 180, decimals)
            places.append(float(place))
            texts.append(f"{abs(value):.{decimals}f}°" + letters[value < 0] * (abs(value) not in (0, 180)))
    return places, texts


def add_map_axes(axes: Axes, viewport: Viewport) -> None:
    (across, high), step, share = viewport.half_size, graticule_step(viewport.zoom), np.linspace(-1, 1, 801)
    longitude = degrees_of(viewport.place_at(across * share, np.full_like(share, -high)))[0]
    latitude = degrees_of(viewport.place_at(np.full_like(share, -across), high * share))[1]
    axes.set_axis_on()
    axes.spines[:].set_visible(True)
    axes.set_xticks(*_ticks(across * share, longitude, step, "EW", viewport.radius))
    axes.set_yticks(*_ticks(high * share, latitude, step, "NS", viewport.radius))
    axes.tick_params(labelsize=6.5, length=2.5, pad=1.5, width=0.6)


def add_scale_bar(axes: Axes, viewport: Viewport, metres: float) -> None:
    """True in the middle of the view. A field without a size gets degrees of arc."""
    (across, high), unit, point = viewport.half_size, metres or math.degrees(1), 1 / viewport.radius
    most = 0.6 * min(across, high) * unit
    power = 10.0 ** math.floor(math.log10(most))
    length = next(each * power for each in (5, 2, 1) if each * power <= most * (1 + 1e-9))
    distance = f"{length:g} m" if length < 1000 else f"{length / 1000:,g} km"
    right, y = across - 5 * point, high - 14 * point
    left, halo = right - length / unit, [withStroke(linewidth=1.8, foreground="white")]
    xs, ys = [left, left, right, right], [y + 2 * point, y, y, y + 2 * point]
    axes.plot(xs, ys, color="black", linewidth=0.7, path_effects=halo, zorder=6)
    ground = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5}
    text = distance if metres else f"{length:g}°"
    axes.text((left + right) / 2, y + 2 * point, text, ha="center", va="bottom", fontsize=6.5, bbox=ground, zorder=6)
