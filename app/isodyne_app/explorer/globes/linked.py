"""The globes of one tab, kept in step with its state."""

from collections.abc import Callable
from typing import Any

from isodyne_app.explorer.globes.component import Globes
from isodyne_app.session import State


def linked_globes(state: State, takes_click: Callable[[float, float], bool], **layout: Any) -> Globes:
    """`takes_click` gets the longitude and latitude of a click first, and says whether it has used it."""

    def pick(place: list[float] | None) -> None:
        if place is None:
            state.change(node=None)
        elif not takes_click(*place):
            state.select_near(*place)

    def follow_view(*events: Any) -> None:
        globes.param.update(camera=list(state.view.camera), dark=state.view.dark)

    globes = Globes(pick, **layout)
    follow_view()
    state.param.watch(follow_view, "view")
    state.param.watch(lambda _: globes.show(state.picture.scene), "picture")
    globes.param.watch(lambda event: state.change(camera=tuple(map(float, event.new))), "camera")
    return globes
