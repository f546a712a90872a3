"""One globe as a flat map, in Mollweide's equal-area projection."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

from isodyne.geometry import Array
from isodyne_app.figures.page import GREY, TWO_COLUMNS, add_caption
from isodyne_app.figures.painting import add_colour_bar, colours, surface_colours
from isodyne_app.pictures import LINE_STYLES, Scene, graticule

_PIXELS = 800  # from pole to pole
_AUXILIARY = np.linspace(-np.pi / 2, np.pi / 2, 4001)


def _latitude(auxiliary: Array) -> Array:
    return np.arcsin(np.clip((2 * auxiliary + np.sin(2 * auxiliary)) / np.pi, -1, 1))


def _projected(xyz: Array) -> Array:
    """x from −2 to 2, and y from −1 to 1."""
    auxiliary = np.interp(np.arcsin(np.clip(xyz[..., 2], -1, 1)), _latitude(_AUXILIARY), _AUXILIARY)
    return np.stack([2 / np.pi * np.arctan2(xyz[..., 1], xyz[..., 0]) * np.cos(auxiliary), np.sin(auxiliary)], axis=-1)


def map_figure(scene: Scene, index: int, caption: str) -> Figure:
    globe = scene.globes[index]
    figure = Figure((TWO_COLUMNS, 4.5))
    axes = figure.subplots()
    x, y = np.meshgrid(*((np.arange(-size, size, 2) + 1) / _PIXELS for size in (2 * _PIXELS, _PIXELS)))
    longitude = np.pi * x / 2 / np.sqrt(1 - y**2)
    pixels = surface_colours(globe, scene.unsupported, longitude, _latitude(np.arcsin(y)))
    pixels[..., 3] = np.abs(longitude) <= np.pi
    axes.imshow(pixels, origin="lower", extent=(-2, 2, -1, 1))
    for name, segments in {"graticule": graticule(), **globe.lines}.items():
        ends = _projected(segments)
        whole = (
            np.abs(np.diff(np.arctan2(segments[..., 1], segments[..., 0]))[:, 0]) < np.pi
        )  # not across the date line
        style = LINE_STYLES[name]
        axes.add_collection(
            LineCollection(list(ends[whole]), colors=style.colour, alpha=style.opacity, linewidths=0.4 * style.width)
        )
    if dots := globe.dots:
        rim = 0.25 * (len(dots.values) <= 3000)
        east, north = _projected(dots.xyz).T
        axes.scatter(
            east,
            north,
            s=(140 * dots.size) ** 2,
            c=colours(globe.scale, dots.values),
            edgecolors=GREY,
            linewidths=rim,
            zorder=3,
        )
    axes.add_patch(Ellipse((0, 0), 4, 2, fill=False, edgecolor=GREY, linewidth=0.6))
    axes.set(xlim=(-2.06, 2.06), ylim=(-1.06, 1.06))
    axes.set_axis_off()
    axes.set_title(f"{globe.title}: {globe.subtitle}", fontsize=10)
    add_colour_bar(figure, axes, globe.scale, 0.45)
    add_caption(figure, f"{caption}; Mollweide, centred on 0°, lines every 30°")
    return figure
