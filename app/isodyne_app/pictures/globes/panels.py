"""What each globe is coloured by, and what it is called."""

import numpy as np

from isodyne.fields import Sample
from isodyne.geometry import Array
from isodyne.results import ERRORS, QUANTITIES, Comparison, Quantity, Values, error_values, in_small_unit
from isodyne.units import subscript
from isodyne_app.pictures.headline import how
from isodyne_app.pictures.scales import Scale, part_of, scale_for
from isodyne_app.pictures.scene import Dots, Globe
from isodyne_app.pictures.surface import SampledSurface, dot_size
from isodyne_app.session import Result
from isodyne_app.settings import View


def _scale(view: View, quantity: Values, seen: Array, *, error: bool) -> Scale:
    lock = view.lock and view.lock[2 * error : 2 * error + 2]
    return scale_for(quantity, seen, error=error, log=error and view.log, lock=lock)


def _is_known_at_nodes_only(result: Result) -> bool:
    """So it is with the paper's method. Green's integral is the field's own potential."""
    return result.solution.method == "paper"


def value_globes(result: Result, surface: SampledSurface) -> tuple[Globe, Globe]:
    """The exact field, or else what was given; and the approximation."""
    quantity, table = QUANTITIES[result.relevance.chosen(result.view, "colour")], result.table

    def values(sample: Sample) -> Values:
        return part_of(quantity.of(result.evaluation(sample)), result.view.part)

    def dots(sample: Sample | None) -> Dots | None:
        if sample is None or not _is_known_at_nodes_only(result):
            return None
        return Dots(table.mesh.xyz, values(sample).values, dot_size(len(table.mesh), True))

    exact = None if surface.compared.exact is None else values(surface.compared.exact)
    if _is_known_at_nodes_only(result):
        recovered, painted, subtitle = values(table.recovered), None, "at the nodes only"
    else:
        recovered = values(surface.compared.recovered)
        painted, subtitle = surface.shaped(recovered.values), f"from the intensity{'' if result.equator else ' alone'}"
    seen = exact.values if exact else surface.supported(recovered.values)
    scale = _scale(result.view, exact or recovered, seen, error=False)
    middle = Globe("Approximation", f"by {how(result)}, {subtitle}", scale, painted, dots(table.recovered))
    if exact is None:
        return _given_globe(result, surface), middle
    return Globe(
        "Exact", _about_exact(result, quantity), scale, surface.shaped(exact.values), dots(table.exact)
    ), middle


def _given_globe(result: Result, surface: SampledSurface) -> Globe:
    solution = result.solution
    given = in_small_unit("Measured intensity", solution.intensity.values, solution.field, signed=False)
    scale = scale_for(given, given.values, error=False, log=False, lock=None)
    return Globe("Given", "the measured intensity", scale, *surface.of_stations(given.values))


def _about_exact(result: Result, quantity: Quantity) -> str:
    if quantity.needs_series:
        return f"what was left to find: v − v{subscript(len(result.solution.terms) - 1)}"
    if result.view.reference is not None:
        return "the reference model"
    if quantity.name != "intensity":
        return "the true field, hidden from the solver"
    return "its intensity: all that the solver is given" if result.view.radius == 1 else "its intensity at this radius"


def error_globe(result: Result, surface: SampledSurface) -> Globe:
    view, mesh, abilities = result.view, result.table.mesh, result.source.abilities
    colour, name = (result.relevance.chosen(view, each) for each in ("colour", "error"))
    if result.reference is None or (name == "residual" and not (abilities.knows_field and abilities.has_series)):
        return _station_globe(result, surface, name)

    def errors(compared: Comparison) -> Values:
        return part_of(error_values(compared, name, in_metres=colour == "height"), view.part)

    at_nodes, nodes_only = errors(result.table), _is_known_at_nodes_only(result)
    painted, seen = None, at_nodes.values
    if not nodes_only:
        everywhere = errors(surface.compared).values
        painted, seen = surface.shaped(everywhere), surface.supported(everywhere)
    dots = Dots(mesh.xyz, at_nodes.values, dot_size(len(mesh), nodes_only)) if view.edges or nodes_only else None
    return Globe("Error", "exact minus approximation", _scale(view, at_nodes, seen, error=True), painted, dots)


def _station_globe(result: Result, surface: SampledSurface, name: str) -> Globe:
    field = result.solution.field
    if name == "field":
        title, missed = "Error", in_small_unit(ERRORS[name], result.source.vector_error(field), field, signed=False)
    else:
        title, missed = "Residual", in_small_unit(ERRORS[name], result.solution.residual, field, signed=True)
    # A few outliers would otherwise leave all the rest without colour.
    typical = np.quantile(np.abs(missed.values), 0.995, keepdims=True)
    scale = _scale(result.view, missed, typical, error=True)
    return Globe(title, "measured minus recovered, at the stations", scale, *surface.of_stations(missed.values))
