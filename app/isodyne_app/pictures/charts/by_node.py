"""Values and errors, node by node."""

from dataclasses import replace

import numpy as np

from isodyne.errors import InputError
from isodyne.geometry import Array
from isodyne.results import QUANTITIES, NodeTable
from isodyne.solvers import Solution
from isodyne.units import subscript
from isodyne_app.pictures.charts.chart import BLUE, ORANGE, ORDER_COLOURS, Chart, Curve
from isodyne_app.pictures.charts.shared import error_sizes, in_known_units, other_method, overlay_colour, potential_unit
from isodyne_app.pictures.scales import part_of
from isodyne_app.session import Result, Runner

_MAX_PLOTTED_NODES = 3000


def _partial_sums(result: Result) -> list[tuple[str, Solution, str]]:
    """The first three, as in the paper's figures, and the last."""
    solution = result.solution
    if solution.order == "converged":
        return [("recovered", solution, BLUE)]
    orders = sorted({*range(1, min(solution.order, 3) + 1), solution.order})
    return [(f"v{subscript(k)}", solution.up_to(k), colour) for k, colour in zip(orders, ORDER_COLOURS, strict=False)]


def _by_node(
    result: Result, y_label: str, columns: list[tuple[str, Array, str]], *, log_y: bool, note: str = ""
) -> Chart:
    size = len(result.table.mesh)
    shown = np.arange(0, size, -(-size // _MAX_PLOTTED_NODES))
    curves = [
        Curve(label, shown + 1, y[shown], colour, "marked" if size <= 200 else "dots") for label, y, colour in columns
    ]
    note = note or ("" if len(shown) == size else f"Every {shown[1]}th node is shown.")
    return Chart(
        "Node",
        y_label,
        curves,
        log_y=log_y,
        marker=result.view.node if result.selected is not None else None,
        whole_x=True,
        note=note,
    )


def values_chart(runner: Runner, result: Result) -> Chart:
    table = result.table
    samples = [
        (label, solution.sample(table.recovered.points), colour) for label, solution, colour in _partial_sums(result)
    ]
    samples += [] if table.exact is None else [("exact", table.exact, ORANGE)]
    quantity = QUANTITIES["disturbance" if result.solution.field.physics.has_monopole else "potential"]
    found = [
        (label, part_of(quantity.of(result.evaluation(sample)), result.view.part), colour)
        for label, sample, colour in samples
    ]
    chart = _by_node(
        result,
        found[0][1].label + potential_unit(result),
        [(label, each.values, colour) for label, each, colour in found],
        log_y=False,
    )
    if table.exact is not None and len(table.mesh) <= 200:
        chart.curves[-1] = replace(chart.curves[-1], style="dashed")
    return chart


def errors_chart(runner: Runner, result: Result) -> Chart:
    view, nodes = result.view, result.table.mesh.directions
    columns = [
        (label, error_sizes(solution, result.reference, nodes, view.radius), colour)
        for label, solution, colour in _partial_sums(result)
    ]
    note = ""
    if view.compare:
        label, other, _ = other_method(view)
        try:
            solution = runner.solution(replace(other, mesh=view.mesh or other.mesh)).up_to(len(result.solution.terms))
            errors = NodeTable.of(solution, result.table.mesh, view.radius, result.reference).potential_error
            columns.append((label.split(",")[0], np.abs(errors), overlay_colour(view)))
        except InputError as error:
            note = str(error)
    return in_known_units(_by_node(result, "Error", columns, log_y=True, note=note), result)
