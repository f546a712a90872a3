"""Which settings and choices apply to a source. The explorer hides the rest, and the command line warns of them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from isodyne_app.settings.display import CHARTS, drawn_settings
from isodyne_app.settings.problem import ANSWER_SETTINGS, PAPER_SETTINGS
from isodyne_app.settings.view import DEFAULTS, View

if TYPE_CHECKING:
    from isodyne.loading import Abilities

_NEEDS_A_REFERENCE = ("order", "epsilon", "radius", "errors")


@dataclass(frozen=True)
class Relevance:
    abilities: "Abilities"
    hidden: frozenset[str]
    choices: dict[str, list[str]]  # for colour, error and chart; the first is the default

    def pruned(self, view: View) -> View:
        """The view without what does not apply."""
        changes = {name: getattr(DEFAULTS, name) for name in self.hidden}
        changes |= {name: None for name, offered in self.choices.items() if getattr(view, name) not in offered}
        if view.order == "converged" and not self.can_converge(view):
            changes["order"] = None
        return replace(view, **changes)

    def can_converge(self, view: View) -> bool:
        return not self.abilities.is_complex and view.method == "spectral"

    def chosen(self, view: View, name: str) -> str:
        value = getattr(view, name)
        return value if value in self.choices[name] else self.choices[name][0]


def relevance(view: View, source: "Abilities", *, on_earth: bool = True) -> Relevance:
    simulated = source.can_be_surveyed and view.stations > 0
    series = source.has_series and not simulated
    compared = source.knows_field or view.reference is not None
    on_a_body = simulated and not source.is_dimensionless
    applies = {name: name in source.hears for name in ANSWER_SETTINGS if name != "degree"}
    applies["epoch"] |= view.reference not in (None, "earth", "egm2008", "moon")
    applies["surface"] |= on_a_body
    applies["rotation"] |= on_a_body and source.physics.feels_rotation
    applies |= dict.fromkeys(PAPER_SETTINGS, series and view.method == "paper")
    applies.update(
        order=series,
        method=series,
        compare=series,
        reference=not source.is_closed_form,
        dip_equator=source.physics.has_dip_equator,
        flip=not source.physics.has_monopole,
        stations=source.can_be_surveyed,
        noise=simulated or (source.knows_field and not source.physics.has_monopole),
        polar_gap=simulated,
    )
    applies |= drawn_settings(view, is_complex=source.is_complex, compared=compared, on_earth=on_earth)
    choices = {
        "colour": [each.name for each in source.quantities(series=series and view.order != "converged")],
        "error": _errors(source, compared, simulated),
        "chart": _charts(source, compared, series),
    }
    return Relevance(source, frozenset(name for name in applies if not applies[name]), choices)


def _errors(source: "Abilities", compared: bool, simulated: bool) -> list[str]:
    if not compared:
        return ["field", "residual"] if source.has_vectors else ["residual"]
    if source.physics.has_dip_equator:  # the residuals would hide the Backus effect
        return ["field", "direction", "potential", "residual"]
    errors = ["potential", "field", "direction"] if source.is_dimensionless else ["direction", "potential", "field"]
    return ["residual", *errors] if simulated else [*errors, "residual"]


def _charts(source: "Abilities", compared: bool, series: bool) -> list[str]:
    unfit = set() if compared else set(_NEEDS_A_REFERENCE)
    unfit |= set() if series else {"order", "epsilon"}
    unfit |= set() if "epsilon" in source.hears else {"epsilon"}
    first = "spectrum" if "order" in unfit else "order"
    return [first, *(name for name in CHARTS if name not in {first, *unfit})]
