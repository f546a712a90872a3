"""The strip under the globes: one chart or the node table, and the inspector."""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from isodyne_app.explorer.controls.binding import Controls
from isodyne_app.explorer.markup import element, html_pane
from isodyne_app.pictures import Details, Inspection
from isodyne_app.settings import CHARTS

_HINT = (
    "Click a globe to see all the numbers at one place: the true field, what was recovered, and the errors. Drag to "
    "turn the globes, and scroll to zoom in."
)
_STALE_LOOKS = {
    "": {"opacity": "1", "filter": "none", "transition": "none"},
    "working": {"opacity": "0.4", "filter": "none", "transition": "opacity 0s 0.3s"},
    "failed": {"opacity": "0.4", "filter": "grayscale(1)", "transition": "none"},
}


class DetailStrip:
    def __init__(self, controls: Controls) -> None:
        self._state = state = controls.state
        self._plot: Any = None
        self._nodes: Any = None
        self._note = html_pane()
        self._body = pn.Column(sizing_mode="stretch_both", margin=(0, 6))
        self._inspector = html_pane(element("hint", _HINT))
        look = {
            "& .MuiToggleButton-root": {
                "textTransform": "none",
                "py": "1px",
                "px": "6px",
                "whiteSpace": "nowrap",
                "width": "auto",
                "fontSize": "12.5px",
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
        state.param.watch(self._dim, ["picture", "details", "problem", "progress", "notice"])

    def _dim(self, *events: Any) -> None:
        self.layout.styles = _STALE_LOOKS[self._state.details_staleness]

    def _tapped(self, x: float) -> None:
        details = self._state.details
        if details.name in ("values", "errors"):
            self._state.change(node=min(max(round(x), 1), len(details.result.table.mesh)))

    def _show(self, details: Details) -> None:
        self._inspector.object = _inspection_html(details.inspection)
        self._note.object = element("hint", details.problem or (details.chart.note if details.chart else ""))
        # The chart and the table are imported and made on first use, since they would slow the first view.
        if details.chart is not None:
            from isodyne_app.explorer.details.plots import Plot

            self._plot = self._plot or Plot(self._tapped)
            self._plot.show(details.chart)
        if details.name == "table":
            from isodyne_app.explorer.details.node_list import NodeList

            self._nodes = self._nodes or NodeList(lambda node: self._state.change(node=node))
            self._fill(self._nodes.objects)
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
    head = "".join(f"<td>{escape(title)}</td>" for title in ("", *inspection.columns))
    caption = f"<caption>{escape(inspection.title)}</caption>"
    return f'<table class="inspector" tabindex="0">{caption}<tr>{head}</tr>{rows}</table>'


_LAYOUT = """
:host(.strip) { flex: 0 0 auto; height: clamp(230px, 35vh, 350px); }
.chart { min-width: 0; }
.inspection { flex: 0 0 38%; min-width: 0; overflow-y: auto; }
@media (max-width: 760px) {
  :host(.strip) { flex-direction: column; height: auto; }
  .chart { min-height: 320px; }
  .inspection { flex: none; }
}
"""
