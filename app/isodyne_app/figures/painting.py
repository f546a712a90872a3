"""What the globes and the flat map share: the surface as an image, dots, and the colour bar."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from isodyne.geometry import Array
from isodyne_app.pictures import HATCH, NO_VALUE, STRIPE_DEGREES, Globe, Scale


def colours(scale: Scale, values: Array) -> Array:
    return _of_positions(scale, scale.position(values))


def _of_positions(scale: Scale, positions: Array) -> Array:
    return colormaps[scale.colormap].with_extremes(bad=NO_VALUE)(np.clip(positions, 0, 1))


def surface_colours(globe: Globe, unsupported: Array | None, longitude: Array, latitude: Array) -> Array:
    """RGBA at places given in radians."""
    from scipy.ndimage import map_coordinates

    def sampled(table: Array, order: int) -> Array:
        steps = len(table) - 1
        places = [(0.5 - latitude / np.pi) * steps, longitude % (2 * np.pi) / np.pi * steps]
        return map_coordinates(np.hstack([table, table[:, :1]]), places, order=order, mode="nearest")

    unknown = np.full(longitude.shape, np.nan)
    pixels = _of_positions(
        globe.scale, unknown if globe.surface is None else sampled(globe.scale.position(globe.surface), 1)
    )
    if unsupported is not None:
        stripes = (90 - np.degrees(latitude)) % STRIPE_DEGREES < STRIPE_DEGREES / 2
        pixels[stripes & (sampled(unsupported.astype(float), 0) > 0)] = to_rgba(HATCH)
    return pixels


def add_colour_bar(figure: Figure, axes: Axes | Sequence[Axes], scale: Scale, length: float) -> None:
    """`length` is a share of the width of the axes."""
    mappable = ScalarMappable(Normalize(0, 1), scale.colormap)
    bar = figure.colorbar(
        mappable, ax=axes, orientation="horizontal", shrink=length, aspect=24, pad=0.02, label=scale.title
    )
    ticks = [(at, text) for at, text in scale.ticks() if at != 0.5 or len(text) < 9]
    bar.set_ticks([at for at, _ in ticks], labels=[text for _, text in ticks])
    bar.ax.spines["outline"].set_linewidth(0.4)
