"""Globes in parallel projection. Only the coloured surface is an image; all else is vectors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from isodyne.geometry import Array, from_degrees, local_axes
from isodyne_app.figures.page import GREY, TWO_COLUMNS, add_caption
from isodyne_app.figures.painting import add_colour_bar, colours, surface_colours
from isodyne_app.pictures import LINE_STYLES, SELECTED, Arrows, Dots, Globe, LineStyle, Scene

_PIXELS = 700


class Viewer:
    """Draws on the axes as seen from a camera of longitude, latitude and zoom."""

    def __init__(self, axes: Axes, camera: tuple[float, float, float], extent: float) -> None:
        up, south, east = local_axes(from_degrees(np.array(camera[:1]), np.array(camera[1:2])))[:, 0]
        self.axes, self._frame, self._half = axes, np.array([east, -south, up]), extent / camera[2]
        axes.set(xlim=(-self._half, self._half), ylim=(-self._half, self._half), aspect="equal")
        axes.set_axis_off()

    def project(self, xyz: Array) -> Array:
        """Right, up, and towards the viewer."""
        return xyz @ self._frame.T

    def outline(self, radius: float = 1.0, fill: str = "none", style: str = "-") -> None:
        self.axes.add_patch(
            Circle((0, 0), radius, facecolor=fill, edgecolor=GREY, linewidth=0.5, linestyle=style, zorder=0.5)
        )

    def surface(self, globe: Globe, unsupported: Array | None) -> None:
        half = min(self._half, 1)
        right, up = np.meshgrid(*[(np.arange(_PIXELS) * 2 + 1 - _PIXELS) * half / _PIXELS] * 2)
        toward = np.sqrt(np.maximum(1 - right**2 - up**2, 0))
        x, y, z = np.moveaxis(np.stack([right, up, toward], axis=-1) @ self._frame, -1, 0)
        pixels = surface_colours(globe, unsupported, np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)))
        pixels[..., 3] = toward > 0
        self.axes.imshow(pixels, origin="lower", extent=(-half, half, -half, half))

    def lines(self, segments: Array, style: LineStyle, *, behind: bool = False) -> None:
        ends = self.project(segments)
        seen = ends[(ends[..., 2].mean(axis=1) > 0) != behind, :, :2]
        self.axes.add_collection(
            LineCollection(list(seen), colors=style.colour, alpha=style.opacity, linewidths=0.4 * style.width)
        )

    def dots(self, dots: Dots, fills: Array) -> None:
        right, up, toward = self.project(dots.xyz).T
        seen = toward > -1e-9
        discs = EllipseCollection(
            2 * dots.size * np.maximum(toward[seen], 0.25),  # foreshortened, as they lie on the sphere
            np.full(seen.sum(), 2 * dots.size),
            np.degrees(np.arctan2(up, right))[seen],
            units="xy",
            offsets=np.column_stack([right, up])[seen],
            offset_transform=self.axes.transData,
            facecolors=fills[seen],
            edgecolors=GREY,
            linewidths=0.25 * (len(seen) <= 3000),
            zorder=3,
        )
        self.axes.add_collection(discs)

    def arrows(self, arrows: Arrows, *, thin: bool = False, label: str | None = None) -> None:
        tails, vectors = self.project(arrows.tails), self.project(arrows.vectors)
        middles = tails + vectors / 2
        seen = (middles[:, 2] > 0) | (np.minimum(np.hypot(*tails.T[:2]), np.hypot(*(tails + vectors).T[:2])) > 0.98)
        self.axes.quiver(
            *tails[seen].T[:2],
            *vectors[seen].T[:2],
            color=arrows.colour,
            label=label,
            angles="xy",
            scale_units="xy",
            scale=1,
            units="xy",
            width=0.008 if thin else 0.016,
            headwidth=6 if thin else 3.5,
            headlength=7 if thin else 4.5,
            headaxislength=6.5 if thin else 4,
            zorder=4,
        )


def globes_figure(scene: Scene, camera: tuple[float, float, float], caption: str) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.6))
    for axes, globe in zip(figure.subplots(1, 3), scene.globes, strict=True):
        viewer = Viewer(axes, camera, scene.extent)
        viewer.surface(globe, scene.unsupported)
        viewer.outline()
        for name, segments in globe.lines.items():
            viewer.lines(segments, LINE_STYLES[name])
        if globe.dots:
            viewer.dots(globe.dots, colours(globe.scale, globe.dots.values))
        for index, arrows in enumerate(globe.arrows):
            viewer.arrows(arrows, thin=index > 0)
        if scene.shell and globe.arrows:
            viewer.outline(scene.shell, style="--")
        if scene.selected is not None and (place := viewer.project(scene.selected))[2] > -1e-9:
            axes.plot(*place[:2], "o", markersize=7, fillstyle="none", color=SELECTED, zorder=5)
        axes.set_title(globe.title, fontsize=10, pad=13)
        axes.text(0.5, 1.01, globe.subtitle, transform=axes.transAxes, ha="center", va="bottom", fontsize=7, color=GREY)
        add_colour_bar(figure, axes, globe.scale, 0.7)
    if scene.key:
        figure.supxlabel(scene.key.alone, fontsize=7, color=GREY)
    add_caption(figure, caption)
    return figure
