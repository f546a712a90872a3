"""The dialog of everything that can be saved."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app import exports
from isodyne_app.explorer.globes.component import Globes
from isodyne_app.explorer.markup import element, html_pane
from isodyne_app.explorer.server.browser import Browser
from isodyne_app.session import State
from isodyne_app.settings import CHARTS, IMAGE_SUFFIXES, MAPS, to_command


class Export:
    def __init__(self, state: State, globes: Globes, browser: Browser) -> None:
        self._state, self._globes, self._browser = state, globes, browser

    def objects(self) -> list[Any]:
        picture = self._state.picture
        if picture is None:
            return [html_pane(element("hint", "There is no result to export yet."))]
        result = picture.result
        figures = {
            "globes": "The three globes",
            **MAPS,
            **{name: f"Chart: {CHARTS[name]}" for name in result.relevance.choices["chart"] if name != "table"},
        }
        figure = pmui.Select(
            label="Figure",
            options={label: name for name, label in figures.items()},
            size="small",
            width=250,
            margin=(6, 6),
        )
        scale = pmui.Select(
            label="Size", options={f"{n}×": n for n in range(1, 5)}, value=2, size="small", width=90, margin=(6, 6)
        )
        ground = pmui.Select(label="Ground", options=["White", "Transparent"], size="small", width=148, margin=(6, 6))

        def screenshot() -> None:
            self._globes.screenshot(
                scale.value, ground.value == "Transparent", exports.file_name(result, "screenshot", ".png")
            )

        def saver(label: str, suffix: str, what: str = "") -> Any:
            return _button(label, lambda: self._save(suffix, what or figure.value))

        model_suffix = result.solution.field.physics.model_suffix
        model = (
            [] if result.relevance.abilities.is_complex else [saver(f"Model ({model_suffix})", model_suffix, "model")]
        )
        return [
            html_pane(element("banner warning", "These are of the last good picture." if self._state.problem else "")),
            _row("The globes as seen", scale, ground, _button("Screenshot", screenshot)),
            _row("For print", figure, *(saver(suffix[1:].upper(), suffix) for suffix in IMAGE_SUFFIXES)),
            _row("Interactive, offline", saver("HTML", ".html", "globes")),
            _row("The nodes", saver("CSV", ".csv", "nodes"), saver("VTP for ParaView", ".vtp", "nodes")),
            _row("The recovered field", *model, saver("Grid (netCDF)", ".nc", "grid")),
            _row("This view", saver("JSON", ".json", "view")),
            html_pane(
                element("hint", "The command that repeats this result:")
                + element("command", to_command(result.view, self._state.files), "code"),
                margin=10,
            ),
        ]

    def _save(self, suffix: str, what: str) -> None:
        state, result = self._state, self._state.picture.result
        result = replace(result, view=replace(result.view, camera=state.view.camera, dark=state.view.dark))
        name = exports.file_name(result, what, suffix)
        state.in_background(
            f"Making {name}",
            lambda: exports.export(state.runner, result, suffix, what),
            lambda data: self._browser.download(data, name),
        )


def _button(label: str, action: Callable[[], None]) -> Any:
    return pmui.Button(
        label=label,
        variant="outlined",
        size="small",
        margin=(6, 6),
        align="center",
        sx={"textTransform": "none"},
        on_click=lambda _: action(),
    )


def _row(title: str, *widgets: Any) -> Any:
    return pn.FlexBox(
        html_pane(element("prose", title), width=150, sizing_mode="fixed"),
        *widgets,
        align_items="center",
        sizing_mode="stretch_width",
    )
