"""The sortable table of nodes, linked to the selection."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import panel as pn
from bokeh.models import ScientificFormatter

from isodyne import NodeTable

_PAGE = 7  # what fits a laptop: a page that scrolls stays scrolled after a sort, and hides its top
_STYLE = """
.tabulator, .tabulator * { background-color: transparent !important; color: inherit !important; font-size: 11.5px; }
.tabulator .tabulator-row.tabulator-selected { background-color: #e0119d33 !important; }
.tabulator .tabulator-row, .tabulator .tabulator-cell { min-height: 0 !important; }
.tabulator .tabulator-row .tabulator-cell { padding: 1px 6px !important; }
.tabulator .tabulator-header .tabulator-col { border-right: 1px solid #8884 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 2px 6px !important; }
.tabulator .tabulator-footer, .tabulator .tabulator-footer * { margin: 0 !important; padding-block: 0 !important; }
.tabulator .tabulator-footer .tabulator-page.active { background-color: #8884 !important; }
"""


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
        self._node: int | None = None
        self.widget.param.watch(self._row_chosen, "selection")

    def show(self, table: NodeTable, node: int | None) -> None:
        if self._fields != (table.recovered, table.exact):
            self._fields, columns = (table.recovered, table.exact), table.columns
            changes: dict[str, Any] = {"value": pd.DataFrame(columns)}
            if list(self.widget.formatters) != list(columns)[1:]:  # new formatters would undo the sort
                changes["formatters"] = {
                    name: ScientificFormatter(precision=3 if "error" in name else 6) for name in list(columns)[1:]
                }
            self.widget.param.update(**changes)
        before, self._node = self._node, node if node is not None and node <= len(table.mesh) else None
        if self._node is not None and self._node != before:
            self.widget.page = self.widget.current_view.index.get_loc(self._node - 1) // _PAGE + 1
        self.widget.selection = [] if self._node is None else [self._node - 1]

    def _row_chosen(self, event: Any) -> None:
        if event.new and event.new[0] + 1 != self._node:
            self._choose(int(event.new[0]) + 1)
