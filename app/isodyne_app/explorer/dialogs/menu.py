"""The gallery, the explanation and the exports, each in a dialog that is built when first opened."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app import exports
from isodyne_app.explorer.globes.component import Globes
from isodyne_app.explorer.markup import element, html_pane, static_text
from isodyne_app.explorer.server.browser import Browser
from isodyne_app.session import State
from isodyne_app.settings import CHARTS, EXPERIMENTS, IMAGE_SUFFIXES, MAPS, Experiment, to_command

HEADER_BUTTON = {
    "color": "default",
    "variant": "text",
    "size": "small",
    "margin": 0,
    "align": "center",
    "sx": {"color": "#fff", "textTransform": "none", "whiteSpace": "nowrap"},
}


class Dialogs:
    def __init__(self, state: State, globes: Globes, browser: Browser) -> None:
        self._state, self._globes, self._browser = state, globes, browser
        self.dialog = pmui.Dialog(
            show_close_button=True,
            close_on_click=True,
            width_option="md",
            title_variant="h6",
            margin=0,
            sx={"& .MuiIconButton-root": {"color": "inherit", "m": 1}},
        )
        self._papers_rule = True
        self.buttons = [
            self._opener("Gallery", self._gallery),
            self._opener("Export", self._exports),
            self._opener("How it works", lambda: [html_pane(static_text("how.html"))]),
        ]

    def _opener(self, title: str, build: Callable[[], list[Any]]) -> Any:
        def show(_: Any) -> None:
            column = pn.Column(*build(), sizing_mode="stretch_width", styles={"width": "min(780px, 76vw)"}, margin=0)
            self.dialog.param.update(title=title, objects=[column], open=True)

        return pmui.Button(label=title, on_click=show, **HEADER_BUTTON)

    def _gallery(self) -> list[Any]:
        rule = pmui.Switch(
            label="Use the paper's own rule (off: the accurate method)",
            value=self._papers_rule,
            size="small",
            margin=(0, 14, 6, 14),
        )
        rule.param.watch(lambda event: self._switch_rule(event.new), "value")
        look = {"textTransform": "none", "justifyContent": "flex-start", "textAlign": "left", "lineHeight": 1.2}
        rows = [
            pn.FlexBox(
                pmui.Button(
                    label=each.title,
                    variant="text",
                    size="small",
                    width=270,
                    margin=(1, 6),
                    sx=look,
                    on_click=lambda _, each=each: self._start(each),
                ),
                html_pane(element("hint", each.notice), sizing_mode=None, styles={"flex": "1 1 240px"}),
                align_items="center",
                sizing_mode="stretch_width",
            )
            for each in EXPERIMENTS
        ]
        return [rule, *rows]

    def _switch_rule(self, papers: bool) -> None:
        self._papers_rule = papers
        if any(self._state.notice == each.notice and each.in_paper for each in EXPERIMENTS):
            self._state.change(method="paper" if papers else "spectral", tangential=not papers)

    def _start(self, experiment: Experiment) -> None:
        self.dialog.open = False
        self._state.show(replace(experiment.with_method(self._papers_rule), dark=self._state.view.dark))
        self._state.notice = experiment.notice

    def _exports(self) -> list[Any]:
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
