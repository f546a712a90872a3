"""The sortable table of nodes, linked to the selection."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import panel as pn
from bokeh.models import ScientificFormatter

from isodyne.results import NodeTable
from isodyne_app.pictures import SELECTED

_PAGE = 7  # what fits a laptop: a page that scrolls stays scrolled after a sort, and hides its top
_STYLE = """
.tabulator, .tabulator * { background-color: transparent !important; color: inherit !important; font-size: 11.5px; }
.tabulator .tabulator-row.tabulator-selected { background-color: SELECTED33 !important; }
.tabulator .tabulator-row, .tabulator .tabulator-cell { min-height: 0 !important; }
.tabulator .tabulator-row .tabulator-cell { padding: 1px 6px !important; }
.tabulator .tabulator-header .tabulator-col { border-right: 1px solid #8884 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 2px 6px !important; }
.tabulator .tabulator-footer, .tabulator .tabulator-footer * { margin: 0 !important; padding-block: 0 !important; }
.tabulator .tabulator-footer .tabulator-page.active { background-color: #8884 !important; }
""".replace("SELECTED", SELECTED)


class NodeList:
    def __init__(self, choose: Callable[[int], None]) -> None:
        self.widget = pn.widgets.Tabulator(
            pagination="remote",
            page_size=_PAGE,
            show_index=False,
            disabled=True,
            selectable=1,
            sizing_mode="stretch_both",
            theme="simple",
            margin=0,
            stylesheets=[_STYLE],
        )
        self._choose = choose
        self._fields: Any = None
        self._selected: int | None = None
        self.widget.param.watch(self._row_chosen, "selection")

    def show(self, table: NodeTable, selected: int | None) -> None:
        if self._fields != (table.recovered, table.exact):
            self._fields, columns = (table.recovered, table.exact), table.columns
            changes: dict[str, Any] = {"value": pd.DataFrame(columns)}
            titles = {name: _title(name, table) for name in columns}
            if titles != self.widget.titles:  # new columns undo the sort
                changes |= {"titles": titles, "formatters": {name: _formatter(name) for name in list(columns)[1:]}}
            self.widget.param.update(**changes)
        before, self._selected = self._selected, selected
        if selected is not None and selected != before:
            self.widget.page = self.widget.current_view.index.get_loc(selected) // _PAGE + 1
        self.widget.selection = [] if selected is None else [selected]

    def _row_chosen(self, event: Any) -> None:
        if event.new and event.new[0] != self._selected:
            self._choose(int(event.new[0]) + 1)


def _title(column: str, table: NodeTable) -> str:
    field = table.recovered.field
    potential_unit, field_unit = field.units[:2]
    name, unit = {
        "node": ("Node", ""),
        "longitude": ("Longitude", "°"),
        "latitude": ("Latitude", "°"),
        "radius": ("Radius", "" if field.is_dimensionless else "m"),
        "potential": ("v", potential_unit),
        "field_r": ("Up", field_unit),
        "field_theta": ("South", field_unit),
        "field_phi": ("East", field_unit),
        "potential_error": ("v error", potential_unit),
        "direction_error": ("Direction error", "″"),
    }[column.removesuffix("_imag")]
    return name + ", imag." * column.endswith("_imag") + (f" ({unit})" if unit else "")


def _formatter(column: str) -> Any:
    """Its precision counts decimals, so a small number keeps its digits only with an exponent."""
    return ScientificFormatter(precision=2 if "error" in column else 5, power_limit_low=-1)
