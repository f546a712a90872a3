"""The controls of how the globes are drawn."""

from typing import Any

from isodyne_app.explorer.controls.binding import Controls


def display_controls(controls: Controls) -> list[Any]:
    state = controls.state
    return [
        controls.switch("log"),
        controls.switch(
            "lock", lambda on: state.change(lock=state.picture.scene.ranges if on and state.picture else None)
        ),
        controls.select("arrows", margin=(12, 10, 6, 10)),
        controls.slider("arrow_scale", [0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0]),
        controls.slider(
            "shell",
            lambda: [0.0, *(float(f"{state.view.radius * k:.4g}") for k in (1.1, 1.2, 1.35, 1.5, 2))],
            words={0: "none"},
        ),
        *map(controls.switch, ("overlay", "edges", "graticule", "coastlines")),
    ]
