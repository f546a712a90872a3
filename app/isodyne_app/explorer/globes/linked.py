"""The globes of one tab, kept in step with its state."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from isodyne_app.explorer.globes.component import Globes
from isodyne_app.pictures import build_scene, picked
from isodyne_app.session import ORDERS_AHEAD, State
from isodyne_app.settings import DEFAULTS, NOTHING_PICKED


def linked_globes(state: State, takes_click: Callable[[float, float], bool], **layout: Any) -> Globes:
    """`takes_click` gets the longitude and latitude of a click first, and says whether it has used it."""

    def pick(click: dict[str, Any] | None) -> None:
        if click is None or state.picture is None:
            state.change(**NOTHING_PICKED)
        elif not takes_click(click["longitude"], click["latitude"]):
            on_stations = state.picture.scene.globe(click["globe"]).shows_stations
            place = click["longitude"], click["latitude"], click["reach"]
            state.change(**picked(state.picture.result, *place, on_stations=on_stations))

    def look_ahead() -> None:
        """The runner remembers its scenes, so the next step of Order finds one ready."""
        picture = state.picture
        result, asked = picture.result, picture.asked
        order, solved = len(result.solution.terms), len(result.whole.terms)
        if picture.scene.is_slow or asked.order == "converged" or solved != ORDERS_AHEAD[result.view.method]:
            return
        for each in (order + 1, order - 1):
            if 1 <= each <= solved and state.picture is picture:
                build_scene(state.runner, state.runner.run(replace(asked, order=each)))

    def wanted() -> dict[str, Any]:
        view = state.view
        fitted = view.colour_range == "view"
        return {"camera": list(view.camera), "enlarged": view.panel or "", "fitted": fitted, "dark": view.dark}

    def when_user_sets(name: str, settings: Callable[[Any], dict[str, Any]]) -> None:
        def write(event: Any) -> None:
            if event.new != wanted()[name]:
                state.change(**settings(event.new))

        globes.param.watch(write, name)

    def follow_work(*events: Any) -> None:
        if any(event.name == "picture" for event in events):
            globes.show(state.picture.scene)
        globes.stale = state.staleness

    globes = Globes(pick, look_ahead, state.post, **wanted(), **layout)
    when_user_sets("camera", lambda camera: {"camera": tuple(map(float, camera))})
    when_user_sets("enlarged", lambda name: {"panel": name or None})
    when_user_sets("fitted", lambda on: {"colour_range": "view" if on else DEFAULTS.colour_range, "lock": None})
    state.param.watch(lambda _: globes.param.update(**wanted()), "view")
    state.param.watch(follow_work, ["picture", "problem", "progress"])
    return globes
