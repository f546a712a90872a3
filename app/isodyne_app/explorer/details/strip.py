"""The strip under the globes: one chart or the node table, and the inspector."""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app.explorer.controls.binding import Controls
from isodyne_app.explorer.details.node_list import NodeList
from isodyne_app.explorer.details.plots import Plot
from isodyne_app.explorer.markup import element, html_pane
from isodyne_app.pictures import Details, Inspection
from isodyne_app.settings import CHARTS

_HINT = (
    "Click a globe to inspect a node: its potential at each order, both vectors and the errors. Drag to turn all "
    "three, and scroll to zoom."
)


class DetailStrip:
    def __init__(self, controls: Controls) -> None:
        self._state = state = controls.state
        self._plot = Plot(self._tapped)
        self._nodes: NodeList | None = None
        self._note = html_pane()
        self._body = pn.Column(self._plot.pane, sizing_mode="stretch_both", margin=(0, 6))
        self._inspector = html_pane(element("hint", _HINT))
        look = {
            "& .MuiToggleButton-root": {
                "textTransform": "none",
                "py": "1px",
                "px": "8px",
                "whiteSpace": "nowrap",
                "width": "auto",
            },
            "flexWrap": "wrap",
        }
        tabs = pmui.RadioButtonGroup(size="small", margin=(0, 10, 2, 10), sizing_mode="stretch_width", sx=look)
        controls.follow(
            lambda: tabs.param.update(
                options={CHARTS[name]: name for name in controls.relevance.choices["chart"]},
                value=controls.relevance.chosen(state.view, "chart"),
            )
        )
        controls.on_change(tabs, lambda name: state.change(chart=name) if name else None)
        self.layout = pn.Row(
            pn.Column(tabs, self._note, self._body, sizing_mode="stretch_both", margin=0, css_classes=["chart"]),
            pn.Column(self._inspector, sizing_mode="stretch_height", margin=0, css_classes=["inspection"]),
            sizing_mode="stretch_width",
            margin=(4, 0, 0, 0),
            css_classes=["strip"],
            stylesheets=[_LAYOUT],
        )
        state.param.watch(lambda _: self._show(state.details), "details")
        state.param.watch(self._dim, ["picture", "problem", "progress"])

    def _dim(self, *events: Any) -> None:
        self.layout.styles = {"opacity": "0.4" if self._state.is_stale else "1"}

    def _tapped(self, x: float) -> None:
        details = self._state.details
        if details.name in ("values", "errors"):
            self._state.change(node=min(max(round(x), 1), len(details.result.table.mesh)))

    def _show(self, details: Details) -> None:
        self._inspector.object = _inspection_html(details.inspection)
        self._note.object = element("hint", details.problem or (details.chart.note if details.chart else ""))
        if details.chart is not None:
            self._plot.show(details.chart)
        if details.name == "table":
            # Made on first use, because it slows the first view.
            self._nodes = self._nodes or NodeList(lambda node: self._state.change(node=node))
            self._fill([self._nodes.widget])
            self._nodes.show(details.result.table, details.result.selected)
        else:
            self._fill([self._plot.pane] if details.chart else [])

    def _fill(self, shown: list[Any]) -> None:
        if self._body.objects != shown:
            self._body.objects = shown


def _inspection_html(inspection: Inspection | None) -> str:
    if inspection is None:
        return element("hint", _HINT)
    rows = "".join(
        f"<tr><th>{escape(name)}</th><td>{escape(value)}</td><td>{escape(error)}</td></tr>"
        for name, value, error in inspection.rows
    )
    head = "<tr><td></td><td>value (vectors: up, south, east)</td><td>error</td></tr>"
    return f'<table class="inspector"><caption>{escape(inspection.title)}</caption>{head}{rows}</table>'


_LAYOUT = """
:host(.strip) { flex: 0 0 auto; height: clamp(190px, 28vh, 330px); }
.chart { min-width: 0; }
.inspection { flex: 0 0 36%; overflow-y: auto; }
@media (max-width: 760px) {
  :host(.strip) { flex-direction: column; height: auto; }
  .chart { min-height: 280px; }
}
"""
