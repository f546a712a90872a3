"""One HTML file that turns the globes offline, with the explorer's own JavaScript."""

import base64
import json
import re
from html import escape
from importlib.resources import files
from string import Template

from isodyne_app.pictures import Packer, Viewport, build_scene, camera_of
from isodyne_app.session import Result, Runner


def interactive_html(runner: Runner, result: Result, caption: str) -> bytes:
    """It holds the whole and the view's close-up, so that zooming further adds no detail."""
    scene, packer, enlarged = build_scene(runner, result), Packer(), result.view.panel
    viewport = Viewport(camera_of(result), *((1500, 750) if enlarged else (400, 480)))
    packed = {"scene": packer.scene(scene), "preview": packer.scene(scene.closer(viewport)), "enlarged": enlarged}
    joined = packer.joined()
    packed |= joined | {"bytes": _base64(joined["bytes"].tobytes())}
    static = files("isodyne_app") / "explorer" / "static"
    modules = {
        # A module that is a data address has no folder, so its neighbours get bare names.
        path.name: "data:text/javascript;base64," + _base64(re.sub(rb'from "\./', b'from "', path.read_bytes()))
        for path in (static / "globes").iterdir()
    }
    page = Template(files(__package__).joinpath("interactive.html").read_text(encoding="utf-8")).substitute(
        caption=escape(caption),
        styles=(static / "globes.css").read_text(encoding="utf-8"),
        modules=json.dumps({"imports": modules}),
        packed=json.dumps(packed).replace("<", "\\u003c"),
    )
    return page.encode("utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
