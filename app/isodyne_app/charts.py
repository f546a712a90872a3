"""The charts as plain curves. Bokeh draws them in the explorer, and Matplotlib for print."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field, Sample, degree_rms, difference, example_field
from isodyne.geometry import Array, Directions, Points
from isodyne.loading import example_source
from isodyne.results import NodeTable
from isodyne.solvers import Solution, solve
from isodyne_app.colouring import colour_quantity, part_of
from isodyne_app.runner import ORDERS_AHEAD, Result, Runner, paper_rule, problem_key
from isodyne_app.summary import subscript, superscript
from isodyne_app.view import View

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
_ORDER_COLOURS = (SKY, GREEN, BLUE, PURPLE)
_SERIES, _NEWTON = ("series", BLUE), ("Newton's method", GREEN)
_MAX_PLOTTED_NODES = 3000
_EPSILONS = np.geomspace(1e-5, 1e-1, 9)
_RADII = np.array([1, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 3, 5, 10])


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array
    colour: str
    style: Literal["marked", "line", "dashed", "dots"] = "marked"


@dataclass(frozen=True, eq=False)
class Chart:
    x_label: str
    y_label: str
    curves: list[Curve]
    log_x: bool = False
    log_y: bool = True
    marker: float | None = None  # the x of the present setting, or of the selected node
    whole_x: bool = False
    note: str = ""

    def drawable(self, curve: Curve) -> Array:
        """Its y, with NaN for what the axis cannot show."""
        return np.where(np.isfinite(curve.y) & ((curve.y > 0) | (not self.log_y)), curve.y, np.nan)


def build_chart(runner: Runner, result: Result, name: str) -> Chart:
    if name not in result.relevance.choices["chart"]:
        raise InputError(
            f"The chart {name} does not apply here. These do: {', '.join(result.relevance.choices['chart'][:-1])}."
        )
    return _BUILDERS[name](runner, result)


def _unit(result: Result) -> str:
    unit = result.solution.field.units.potential
    return f" ({unit})" if unit else ""


def _errors(solution: Solution, reference: Field | None, nodes: Directions, radius: float) -> Array:
    """|v − vₖ| at the nodes."""
    assert reference is not None
    points = Points(nodes, radius)
    if solution.method == "paper":
        return np.abs(Sample(reference, points).disturbance - solution.sample(points).disturbance)
    return np.abs(Sample(difference(reference, solution.field), points).disturbance)


def _errors_by_order(runner: Runner, result: Result, solution: Solution, nodes: Directions) -> Array:
    def compute() -> Array:
        orders = range(1, len(solution.terms) + 1)
        return np.array([_errors(solution.up_to(k), result.reference, nodes, result.view.radius) for k in orders])

    return runner.curves.get((solution, result.reference, nodes, result.view.radius), compute)


def _method(view: View) -> tuple[str, str]:
    """The label and the colour that it has in every chart."""
    if view.order == "converged":
        return _NEWTON
    return ("paper's rule", VERMILION) if view.method == "paper" else _SERIES


def _other_view(view: View) -> tuple[str, View, str]:
    """The method to lay over the one shown, with its label and colour."""
    if view.method == "paper":
        return "accurate", replace(view, method="spectral", mesh=view.mesh or "icosahedron"), BLUE
    order = view.order if isinstance(view.order, int) else None
    other = replace(view, method="paper", mesh="icosahedron", order=order and min(order, ORDERS_AHEAD["paper"]))
    return "paper's rule, 12 nodes", other, VERMILION


def _overlay_colour(view: View) -> str:
    """For the other method among curves by order, which have taken blue."""
    return ORANGE if view.method == "paper" else VERMILION


def _largest_and_selected(result: Result, x: Array, errors: Array) -> list[Curve]:
    node = result.selected
    label, colour = _method(result.view) if "order" in result.relevance.choices["chart"] else ("fit", BLUE)
    at_node = [] if node is None else [Curve(f"at node {node + 1}", x, errors[:, node], PURPLE, "dashed")]
    return [Curve(label, x, errors.max(axis=1), colour), *at_node]


def _by_order(runner: Runner, result: Result) -> Chart:
    view, nodes = result.view, result.table.mesh.directions

    def curve(other: View, label: str, colour: str) -> Curve:
        errors = _errors_by_order(runner, result, runner.solution(other), runner.mesh(other).directions)
        return Curve(label, np.arange(1, len(errors) + 1), errors.max(axis=1), colour)

    newton = view.order == "converged"
    errors = _errors_by_order(runner, result, result.whole, nodes)
    curves = _largest_and_selected(result, np.arange(1, len(errors) + 1), errors)
    if newton and len(errors) > 1:
        curves.append(curve(replace(view, order=None), *_SERIES))
    elif not result.solution.converged and result.relevance.can_converge(view):
        curves.append(curve(replace(view, order="converged"), *_NEWTON))
    if view.compare:
        label, other, colour = _other_view(view)
        curves.append(curve(other, label, colour))
    x_label = "Order k, or Newton step" if any("Newton" in each.label for each in curves) else "Order k"
    return Chart(x_label, f"max |v − vₖ|{_unit(result)}", curves, marker=len(result.solution.terms), whole_x=True)


def _by_epsilon(runner: Runner, result: Result) -> Chart:
    view, node = result.view, result.selected

    def sweep(other: View, orders: int) -> Array:
        """(order, ε, node)."""
        mesh = runner.mesh(other)

        def compute() -> Array:
            table = []
            for epsilon in _EPSILONS:
                runner.progress("Sweeping ε")
                source = example_source(example_field(view.source, epsilon))
                solution = solve(
                    source.intensity,
                    order=orders,
                    method=other.method,
                    degree=other.degree,
                    mesh=mesh,
                    **paper_rule(other),
                )
                sums = (solution.up_to(k + 1) for k in range(orders))
                table.append([_errors(each, source.reference, mesh.directions, view.radius) for each in sums])
            return np.transpose(table, (1, 0, 2))

        return runner.curves.get((problem_key(replace(other, epsilon=1.0, order=None)), mesh, view.radius), compute)

    # Green's integral agrees with the transform to rounding, and would take nine times its own long solve.
    errors = sweep(replace(view, method="spectral") if view.method == "green" else view, 4)
    curves = []
    for k, (by_epsilon, colour) in enumerate(zip(errors, _ORDER_COLOURS, strict=True), 1):
        y = by_epsilon.max(axis=1) if node is None else by_epsilon[:, node]
        accurate = view.method != "paper"
        curves.append(
            Curve(
                f"v{subscript(k)}" + f", slope ε{superscript(k + 1)}" * accurate,
                _EPSILONS,
                y,
                colour,
                "dots" if accurate else "marked",
            )
        )
        if accurate:
            guide = y[-3] * (_EPSILONS / _EPSILONS[-3]) ** (k + 1)
            curves.append(Curve("", _EPSILONS, np.where(guide > 1e-22, guide, np.nan), colour, "dashed"))
    if view.compare:
        label, other, _ = _other_view(view)
        curves.append(Curve(f"v₃, {label}", _EPSILONS, sweep(other, 4)[2].max(axis=1), _overlay_colour(view)))
    where = "Largest |v − vₖ|" if node is None else f"|v − vₖ| at node {node + 1}"
    return Chart("ε", where, curves, log_x=True, marker=view.epsilon)


def _by_radius(runner: Runner, result: Result) -> Chart:
    view = result.view

    def sweep(solution: Solution, nodes: Directions) -> Array:
        def compute() -> Array:
            return np.array([_errors(solution, result.reference, nodes, radius) for radius in _RADII])

        return runner.curves.get((solution.terms, result.reference, nodes, "radii"), compute)

    curves = _largest_and_selected(result, _RADII, sweep(result.solution, result.table.mesh.directions))
    if view.compare:
        label, other, colour = _other_view(view)
        solution = runner.solution(other).up_to(len(result.solution.terms))
        curves.append(Curve(label, _RADII, sweep(solution, runner.mesh(other).directions).max(axis=1), colour))
    return Chart(
        "Radius r",
        f"max |v − vₖ|{_unit(result)}",
        curves,
        log_x=True,
        marker=view.radius if view.radius <= _RADII[-1] else None,
    )


def _spectrum(runner: Runner, result: Result) -> Chart:
    recovered, reference = result.solution.field, result.reference
    fields = [("recovered", recovered, GREEN)]
    if reference is not None:
        fields = [("exact", reference, ORANGE), *fields, ("error", difference(reference, recovered), BLUE)]
    curves = []
    for label, field, colour in fields:
        rms = degree_rms(field, result.view.radius)[1:]
        style: Literal["marked", "line", "dashed"] = (
            "dashed" if label == "recovered" and reference else "marked" if len(rms) <= 64 else "line"
        )
        curves.append(Curve(label, np.arange(1, len(rms) + 1), rms, colour, style))
    # Far out the high degrees fade by hundreds of decades, which would flatten the rest.
    floor = 1e-22 * max(curve.y.max(initial=0) for curve in curves)
    curves = [replace(curve, y=np.where(curve.y > floor, curve.y, np.nan)) for curve in curves]
    return Chart("Degree l", f"RMS potential{_unit(result)}", curves, whole_x=True)


def _partial_sums(result: Result) -> list[tuple[str, Solution, str]]:
    """The first three, as in the paper's figures, and the last."""
    solution = result.solution
    if solution.order == "converged":
        return [("recovered", solution, BLUE)]
    orders = sorted({*range(1, min(solution.order, 3) + 1), solution.order})
    return [(f"v{subscript(k)}", solution.up_to(k), colour) for k, colour in zip(orders, _ORDER_COLOURS, strict=False)]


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


def _values(runner: Runner, result: Result) -> Chart:
    table = result.table
    samples = [
        (label, solution.sample(table.recovered.points), colour) for label, solution, colour in _partial_sums(result)
    ]
    samples += [] if table.exact is None else [("exact", table.exact, ORANGE)]
    name = "potential" if result.relevance.is_magnetic else "disturbance"
    found = [
        (label, part_of(colour_quantity(result, sample, name), result.view.part), colour)
        for label, sample, colour in samples
    ]
    chart = _by_node(
        result,
        found[0][1].label + _unit(result),
        [(label, each.values, colour) for label, each, colour in found],
        log_y=False,
    )
    if table.exact is not None and len(table.mesh) <= 200:
        chart.curves[-1] = replace(chart.curves[-1], style="dashed")
    return chart


def _node_errors(runner: Runner, result: Result) -> Chart:
    view, nodes = result.view, result.table.mesh.directions
    columns = [
        (label, _errors(solution, result.reference, nodes, view.radius), colour)
        for label, solution, colour in _partial_sums(result)
    ]
    note = ""
    if view.compare:
        label, other, _ = _other_view(view)
        try:
            solution = runner.solution(replace(other, mesh=view.mesh or other.mesh)).up_to(len(result.solution.terms))
            errors = NodeTable.of(solution, result.table.mesh, view.radius, result.reference).potential_error
            columns.append((label.split(",")[0], np.abs(errors), _overlay_colour(view)))
        except InputError as error:
            note = str(error)
    return _by_node(result, f"|v − vₖ|{_unit(result)}", columns, log_y=True, note=note)


_BUILDERS: dict[str, Callable[[Runner, Result], Chart]] = {
    "order": _by_order,
    "epsilon": _by_epsilon,
    "radius": _by_radius,
    "spectrum": _spectrum,
    "values": _values,
    "errors": _node_errors,
}
