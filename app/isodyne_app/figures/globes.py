"""The globes as the camera sees them, sampled at the resolution of print. From close by they are maps."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from isodyne_app.figures.map_axes import add_map_axes, scale_bar
from isodyne_app.figures.page import DOTS_PER_INCH, GREY, TWO_COLUMNS, add_caption
from isodyne_app.figures.painting import add_colour_bar, add_key
from isodyne_app.figures.viewer import Viewer
from isodyne_app.pictures import CLOSE, LINE_STYLES, Globe, Scene, Viewport, build_scene, camera_of
from isodyne_app.session import Result, Runner

# By the number of globes: their rows, the figure's height in inches, and about a panel's size in points.
_LAYOUTS = {1: (1, 5.6, (440, 300)), 3: (1, 3.8, (160, 160)), 4: (2, 8.0, (220, 205))}


def print_viewport(result: Result, count: int) -> Viewport:
    return Viewport(camera_of(result), *_LAYOUTS[count][2], DOTS_PER_INCH / 72)


def globes_figure(runner: Runner, result: Result, alone: str | None, caption: str) -> Figure:
    """Of all the globes, or of the one named `alone`."""
    count = 1 if alone else 3 + (result.reference is not None)
    scene, (rows, height, _) = build_scene(runner, result, print_viewport(result, count)), _LAYOUTS[count]
    globes = (scene.globe(alone),) if alone else scene.globes
    figure = Figure((TWO_COLUMNS, height), layout=ConstrainedLayoutEngine(hspace=0.05))
    for axes, globe in zip(figure.subplots(rows, count // rows, squeeze=False).flat, globes, strict=True):
        _draw(axes, scene, globe)
        axes.set_title(globe.title, fontsize=10, pad=13)
        axes.annotate(
            globe.subtitle, (0.5, 1), (0, 3), "axes fraction", "offset points", ha="center", fontsize=7, color=GREY
        )
        add_colour_bar(figure, axes, globe.scale, 0.45 if alone else 0.7, {1: 110, 3: 36, 4: 60}[count])
    add_caption(figure, caption)
    assert scene.viewport is not None
    zoom = scene.viewport.zoom
    key = [scale_bar(scene.viewport, scene.metres)] * (zoom >= CLOSE) + scene.key_for(globes)
    add_key(figure, key, lambda: _points_per_radius(axes) / zoom)
    return figure


def _points_per_radius(axes: Axes) -> float:
    left, right = axes.get_xlim()
    return axes.bbox.width / (right - left) * 72 / axes.figure.dpi


def _draw(axes: Axes, scene: Scene, globe: Globe) -> None:
    viewport = scene.viewport
    assert viewport is not None
    viewer = Viewer(axes, viewport, globe)
    viewer.surface(scene, globe)
    if viewport.is_map:
        add_map_axes(axes, viewport)
    elif not viewer.shape.height:
        viewer.outline()
    for name, segments in globe.lines.items():
        viewer.lines(segments, LINE_STYLES[name])
    for dots in globe.dots:
        viewer.dots(dots, globe.scale)
    for index, arrows in enumerate(globe.arrows):
        viewer.arrows(arrows, thin=index > 0)
    if scene.shell and globe.arrows:
        viewer.outline(scene.shell, style="--")
    for markers in globe.markers:
        viewer.markers(markers)
