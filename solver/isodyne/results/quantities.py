"""Every quantity, once: its name, words and unit, which fields have it, and how it is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from isodyne.fields import GRAVITY, MAGNETISM, Field, Physics
from isodyne.geometry import Array
from isodyne.results.angles import declination, deflection, inclination
from isodyne.results.comparison import as_height
from isodyne.results.evaluation import Evaluation
from isodyne.units import subscript, superscript


class Traits(Protocol):
    """What tells whether a field has a quantity. It is known before any solve."""

    @property
    def physics(self) -> Physics: ...

    @property
    def is_dimensionless(self) -> bool: ...


class Values(NamedTuple):
    """Numbers that know what they are."""

    label: str
    unit: str
    values: Array
    signed: bool


@dataclass(frozen=True)
class Quantity:
    name: str
    words: str
    unit: str  # in which {potential} and {small} stand for the field's own
    compute: Callable[[Evaluation], Array]
    has: Callable[[Traits], bool] = lambda field: True
    signed: Callable[[Traits], bool] = lambda field: True
    label: Callable[[Evaluation], str] | None = None  # on an axis or a colour bar, if not its words
    needs_series: bool = False

    def unit_for(self, field: Field) -> str:
        return self.unit.format(**field.units._asdict())

    def of(self, at: Evaluation) -> Values:
        label = self.words if self.label is None else self.label(at)
        return Values(label, self.unit_for(at.field), self.compute(at), self.signed(at.field))


def _gravity(field: Traits) -> bool:
    return field.physics is GRAVITY


def _magnetic(field: Traits) -> bool:
    return field.physics is MAGNETISM


def _never(field: Traits) -> bool:
    return False


def _term_label(at: Evaluation) -> str:
    order = len(at.solution.terms) if at.solution else 1
    return f"Term ε{superscript(order) if order > 1 else ''}u{subscript(order)}"


_ALL = (
    Quantity(
        "height",
        "Geoid (less flattening)",
        "m",
        lambda at: as_height(at.disturbance(flattened=True), at.sample),
        lambda field: _gravity(field) and not field.is_dimensionless,
        label=lambda at: "Geoid height",
    ),
    Quantity("inclination", "Inclination", "°", lambda at: inclination(at.sample.vector), _magnetic),
    Quantity("declination", "Declination", "°", lambda at: declination(at.sample.vector), _magnetic),
    Quantity(
        "disturbance",
        "Disturbance (no monopole)",
        "{potential}",
        lambda at: at.disturbance(),
        _gravity,
        label=lambda at: "v − 1/r" if at.field.is_dimensionless else "v − GM/r",
    ),
    Quantity("potential", "Potential", "{potential}", lambda at: at.sample.potential, signed=_magnetic),
    Quantity(
        "intensity",
        "Intensity (what is given)",
        "{small}",
        lambda at: at.sample.intensity / at.field.units.small_size,
        signed=_never,
        label=lambda at: "Intensity",
    ),
    Quantity(
        "radial",
        "Radial field",
        "{small}",
        lambda at: at.sample.vector[0] / at.field.units.small_size,
        signed=_magnetic,
    ),
    Quantity(
        "deflection", "Deflection from the radial", "″", lambda at: deflection(at.sample.vector), _gravity, _never
    ),
    Quantity(
        "term",
        "Last term of the series",
        "{potential}",
        lambda at: at.last_term,
        _gravity,
        label=_term_label,
        needs_series=True,
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _ALL}


def quantities_of(field: Traits, *, series: bool = False) -> list[Quantity]:
    """The first is the one to show unless another is asked for."""
    return [quantity for quantity in _ALL if quantity.has(field) and (series or not quantity.needs_series)]
