"""The three globes: a Scene packed as float32 arrays for static/globes.js, which draws it with vtk.js."""

import zlib
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from isodyne.geometry import Array
from isodyne_app.explorer.markup import module, static_text
from isodyne_app.pictures import HATCH, LINE_STYLES, NO_VALUE, SELECTED, STRIPE_DEGREES, Globe, Scene
from isodyne_app.settings import DEFAULTS


class Globes(JSComponent):
    frame = param.Dict(default={}, doc="What changes with every setting.")
    shapes = param.Dict(default={}, doc="Geometry and colour maps, which frames name and which are sent once.")
    camera = param.List(default=list(DEFAULTS.camera))
    home = param.List(default=list(DEFAULTS.camera))
    stale = param.Boolean(default=False)
    dark = param.Boolean(default=False)

    _esm, _importmap = module("globes")
    _stylesheets = [static_text("globes.css")]  # noqa: RUF012

    def __init__(self, on_pick: Callable[[list[float] | None], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_pick = on_pick

    def show(self, scene: Scene) -> None:
        shapes: dict[str, Array] = {}
        frame = packed(scene, shapes)
        self.param.update(frame=frame, **({} if shapes.keys() == self.shapes.keys() else {"shapes": shapes}))

    def screenshot(self, scale: int, transparent: bool, name: str) -> None:
        self._send_msg({"scale": scale, "transparent": transparent, "name": name})

    def _handle_msg(self, message: dict[str, Any]) -> None:
        self._on_pick(message["place"])


def packed(scene: Scene, shapes: dict[str, Array]) -> dict[str, Any]:
    """The frame. The shapes that it names are added to `shapes`."""

    def shape(array: Array) -> str:
        name = f"{array.size}-{zlib.crc32(array.data):x}"
        shapes[name] = array
        return name

    surfaces = [globe.surface for globe in scene.globes if globe.surface is not None]
    return {
        "globes": [_packed_globe(globe, shape) for globe in scene.globes],
        "rows": len(surfaces[0]) if surfaces else 2,
        "unsupported": None if scene.unsupported is None else scene.unsupported.ravel().astype(np.uint8),
        "blank": NO_VALUE,
        "hatch": HATCH,
        "stripe": STRIPE_DEGREES,
        "shell": scene.shell,
        "extent": scene.extent,
        "key": scene.key and scene.key._asdict(),
        "selection": SELECTED,
        "selected": None if scene.selected is None else scene.selected.tolist(),
    }


def _packed_globe(globe: Globe, shape: Callable[[Array], str]) -> dict[str, Any]:
    scale, dots = globe.scale, globe.dots
    return {
        "title": globe.title,
        "subtitle": globe.subtitle,
        "scale": {
            **{name: getattr(scale, name) for name in ("title", "unit", "low", "high", "log")},
            "ticks": scale.ticks(),
            "colours": shape(_colour_table(scale.colormap)),
        },
        "surface": None if globe.surface is None else _flat(scale.position(globe.surface)),
        "dots": dots
        and {"shape": shape(_flat(dots.xyz)), "size": dots.size, "positions": _flat(scale.position(dots.values))},
        "arrows": [
            {"tails": _flat(each.tails), "vectors": _flat(each.vectors), "colour": each.colour} for each in globe.arrows
        ],
        "lines": [
            {"name": name, "shape": shape(_flat(segments)), **LINE_STYLES[name]._asdict()}
            for name, segments in globe.lines.items()
            if len(segments)
        ],
    }


def _flat(array: Array) -> Array:
    return array.astype(np.float32, order="C").ravel()


@cache
def _colour_table(name: str) -> Array:
    from matplotlib import colormaps

    return colormaps[name](np.arange(256), bytes=True)[:, :3].ravel()
