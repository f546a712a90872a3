"""The controls of the user's own places."""

from typing import Any

from isodyne_app.explorer.controls.binding import Controls
from isodyne_app.explorer.controls.uploads import Uploads
from isodyne_app.settings import SETTINGS


def place_controls(controls: Controls, uploads: Uploads) -> list[Any]:
    return [
        uploads.button(
            "Open a table of places", "at", SETTINGS["at"].help, variant="outlined", sizing_mode="stretch_width"
        ),
        controls.select("at", lambda: {None: "None", **uploads.opened("at")}, shown=lambda: bool(uploads.opened("at"))),
        controls.text("height", placeholder="automatic"),
    ]
