"""Which settings and choices apply to a source. The explorer hides the rest, and the command line warns of them."""

from dataclasses import dataclass, replace

from isodyne.fields import COMPLEX_EXAMPLES, EXAMPLES, MAGNETISM, Field
from isodyne.files import Measurements, Model
from isodyne.loading import Source
from isodyne.measurements import Survey
from isodyne_app.shelf import Shelf
from isodyne_app.view import CHARTS, COLOURS, DEFAULTS, ERRORS, PAPER_SETTINGS, SETTINGS, View

_NEEDS_A_REFERENCE = ("order", "epsilon", "radius", "errors")


@dataclass(frozen=True)
class Relevance:
    hidden: frozenset[str]
    is_complex: bool
    is_magnetic: bool
    epochs: tuple[float, float] | None
    choices: dict[str, list[str]]  # for colour, error and chart; the first is the default

    def pruned(self, view: View) -> View:
        """The view without what does not apply."""
        changes = {name: getattr(DEFAULTS, name) for name in self.hidden}
        changes |= {name: None for name, offered in self.choices.items() if getattr(view, name) not in offered}
        if view.order == "converged" and not self.can_converge(view):
            changes["order"] = None
        return replace(view, **changes)

    def can_converge(self, view: View) -> bool:
        return not self.is_complex and view.method == "spectral"

    def chosen(self, view: View, name: str) -> str:
        value = getattr(view, name)
        return value if value in self.choices[name] else self.choices[name][0]


def relevance(view: View, shelf: Shelf, source: Source | None = None, field: Field | None = None) -> Relevance:
    """As far as it can be told: more is known once the source is loaded, and once its field is recovered."""
    example, custom = view.source in EXAMPLES, view.source == "custom"
    contents = shelf.contents(view.source) if view.source in shelf or view.source in ("earth", "igrf") else None
    model = contents if isinstance(contents, Model) else None
    measured = isinstance(contents, Measurements)
    is_complex = view.source in COMPLEX_EXAMPLES
    magnetic = (
        source.intensity.kind == "magnetic"
        if source
        else bool(model and (model.physics.kind if model.physics else view.kind) == "magnetic")
    )
    simulated = not measured and not is_complex and view.stations > 0
    fitted = isinstance(source.intensity, Survey) if source else measured  # most measurements are
    series = not (magnetic or simulated or fitted)
    paper = series and view.method == "paper"
    compared = not measured or view.reference is not None
    bare = model is not None and model.gm is None and model.physics is not MAGNETISM
    physical = not (example or custom or (field and field.is_dimensionless))
    timed = isinstance(contents, Measurements) and (contents.times is not None or magnetic)
    rules = {
        "epsilon": example,
        "order method compare": series,
        " ".join(PAPER_SETTINGS): paper,
        "reference": not example and not custom,
        "epoch": timed or bool(model and model.epoch is not None) or view.reference not in (None, "earth"),
        "unit": measured,
        "surface": measured or (simulated and physical),
        "rotation": (measured or (simulated and physical)) and not magnetic,
        "reference_radius": measured or (model is not None and model.radius is None and (bare or magnetic)),
        "kind": measured or (model is not None and model.physics is None),
        "gm": bare and not magnetic,
        "dip_equator flip": magnetic,
        "stations": not measured and not is_complex,
        "noise": simulated or (magnetic and not measured),
        "polar_gap": simulated,
        "harmonic masses": custom,
        "part": is_complex,
        "coastlines": field is None or field.is_earth,
        "overlay": compared and view.arrows != "none",
        "arrow_scale shell": view.arrows != "none",
    }
    hidden = frozenset(name for names, applies in rules.items() if not applies for name in names.split())
    assert hidden <= SETTINGS.keys()

    if magnetic:
        colours = ["inclination", "declination", "intensity", "radial", "potential"]
    else:
        unfit = {"declination", "inclination", *(() if physical else ["height"])}
        unfit |= set() if series and view.order != "converged" else {"term"}
        colours = [name for name in COLOURS if name not in unfit]
    errors = ["field", "direction", "potential", "residual"] if magnetic else list(ERRORS)
    if physical and not magnetic:
        errors.sort(key=lambda name: name != "direction")
    if simulated and not magnetic:  # the residuals show the stations, but would hide the Backus effect
        errors.sort(key=lambda name: name != "residual")
    if not compared:
        errors = ["field", "residual"] if source and source.vectors else ["residual"]
    charts = [
        name
        for name in CHARTS
        if (compared or name not in _NEEDS_A_REFERENCE)
        and {"order": series, "epsilon": example and series}.get(name, True)
    ]
    charts.sort(key=lambda name: name not in ("order", "spectrum") or (name == "spectrum" and "order" in charts))
    choices = {"colour": colours, "error": errors, "chart": charts}
    return Relevance(hidden, is_complex, magnetic, model.span if model else None, choices)
