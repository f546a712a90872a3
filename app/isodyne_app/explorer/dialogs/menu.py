"""The dialogs of the header, each built when it is opened."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app.explorer.dialogs.export import Export
from isodyne_app.explorer.globes.component import Globes
from isodyne_app.explorer.markup import element, html_pane, static_text
from isodyne_app.explorer.server.browser import Browser
from isodyne_app.session import State
from isodyne_app.settings import EXPERIMENTS, Experiment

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
        self._state = state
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
            self._opener("Export", Export(state, globes, browser).objects),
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
