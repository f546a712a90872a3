"""The sortable table of nodes, linked to the selection. It shows a few columns at a time, so that it fits."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import panel as pn
from bokeh.models import NumberFormatter, ScientificFormatter

from isodyne.results import NodeTable
from isodyne_app.pictures import SELECTED

_PAGE = 7  # what fits a laptop: a page that scrolls stays scrolled after a sort, and hides its top
_POSITION = ("node", "longitude", "latitude")
_FIRST_SETS = (("radius", "potential", "potential_error", "direction_error"), ("field_r", "field_theta", "field_phi"))
_SET_SIZE = 4
_STYLE = """
.tabulator, .tabulator * { background-color: transparent !important; color: inherit !important; font-size: 11.5px; }
.tabulator .tabulator-row.tabulator-selected { background-color: SELECTED33 !important; }
.tabulator .tabulator-row, .tabulator .tabulator-cell { min-height: 0 !important; }
.tabulator .tabulator-row .tabulator-cell { padding: 1px 3px !important; }
.tabulator .tabulator-header .tabulator-col { border-right: 1px solid #8884 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 2px 3px !important; }
.tabulator .tabulator-col-title { padding-right: 0 !important; white-space: normal !important; line-height: 1.15; }
.tabulator .tabulator-col[aria-sort=none] .tabulator-col-sorter { display: none !important; }
.tabulator .tabulator-footer, .tabulator .tabulator-footer * { margin: 0 !important; padding-block: 0 !important; }
.tabulator .tabulator-footer .tabulator-page.active { background-color: #8884 !important; }
.tabulator .tabulator-footer :is([data-page=first], [data-page=last]) { display: none; }
""".replace("SELECTED", SELECTED)
_CHOOSER_STYLE = """
:host { position: absolute !important; bottom: 0; left: 0; z-index: 1; width: 42% !important; }
label { position: absolute; clip-path: inset(50%); }
select.bk-input { height: 22px; min-height: 0; padding-block: 0; font-size: 11.5px; text-overflow: ellipsis; }
"""


class NodeList:
    def __init__(self, choose: Callable[[int], None]) -> None:
        self._table = pn.widgets.Tabulator(
            pagination="remote",
            page_size=_PAGE,
            show_index=False,
            disabled=True,
            selectable=1,
            layout="fit_columns",
            widths={"node": 46},
            sizing_mode="stretch_both",
            theme="simple",
            margin=0,
            stylesheets=[_STYLE],
        )
        self._chooser = pn.widgets.Select(label="Columns", margin=0, stylesheets=[_CHOOSER_STYLE])
        self.objects = [self._table, self._chooser]
        self._choose = choose
        self._shown: Any = None
        self._selected: int | None = None
        self._table.param.watch(self._row_chosen, "selection")
        self._chooser.param.watch(self._hide_columns, "value")

    def show(self, table: NodeTable, selected: int | None) -> None:
        if self._shown != (table.recovered, table.exact):
            self._shown, columns = (table.recovered, table.exact), table.columns
            changes: dict[str, Any] = {"value": pd.DataFrame(columns)}
            titles = {name: _title(name, table) for name in columns}
            if titles != self._table.titles:  # new columns undo the sort
                changes |= {"titles": titles, "formatters": {name: _formatter(name) for name in list(columns)[1:]}}
            self._table.param.update(**changes)
            self._chooser.options = {
                ", ".join(titles[name].partition(" (")[0] for name in names): names for names in _sets(list(columns))
            }
        before, self._selected = self._selected, selected
        if selected is not None and selected != before:
            self._table.page = self._table.current_view.index.get_loc(selected) // _PAGE + 1
        self._table.selection = [] if selected is None else [selected]

    def _hide_columns(self, event: Any) -> None:
        self._table.hidden_columns = [name for name in self._table.titles if name not in (*_POSITION, *event.new)]

    def _row_chosen(self, event: Any) -> None:
        if event.new and event.new[0] != self._selected:
            self._choose(int(event.new[0]) + 1)


def _sets(columns: list[str]) -> list[tuple[str, ...]]:
    first = [tuple(name for name in names if name in columns) for names in _FIRST_SETS]
    rest = [name for name in columns if not any(name in names for names in (_POSITION, *first))]
    return first + [tuple(rest[start : start + _SET_SIZE]) for start in range(0, len(rest), _SET_SIZE)]


def _title(column: str, table: NodeTable) -> str:
    field = table.recovered.field
    potential_unit, field_unit = field.units[:2]
    released = {
        "longitude": ("Longitude", "°"),
        "latitude": ("Latitude", "°"),
        "radius": ("Radius", "" if field.is_dimensionless else "m"),
        "potential": ("Potential", potential_unit),
        "field_r": ("Up", field_unit),
        "field_theta": ("South", field_unit),
        "field_phi": ("East", field_unit),
        "potential_error": ("Potential error", potential_unit),
        "direction_error": ("Direction error", "arcsec"),
    }
    if column.removesuffix("_imag") not in released:  # the others carry their unit
        return column[0].upper() + column[1:].replace("_", " ")
    name, unit = released[column.removesuffix("_imag")]
    return name + ", imag." * column.endswith("_imag") + (f" ({unit})" if unit else "")


def _formatter(column: str) -> Any:
    """A precision counts decimals, so a small number keeps its digits only with an exponent."""
    if column in _POSITION or column.endswith(")"):
        return NumberFormatter(format="0.000")
    return ScientificFormatter(precision=2 if "error" in column else 4, power_limit_low=-1)
