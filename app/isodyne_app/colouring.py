"""What a globe can be coloured by: each quantity's values, name and unit, and the range of its colours."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isodyne.fields import Field, Sample, difference, normal_field
from isodyne.geometry import Array, cartesian_vectors
from isodyne.results import Comparison, as_height, declination, deflection, inclination
from isodyne_app.runner import Result
from isodyne_app.summary import field_unit, short, subscript, superscript

_DECADES, _LOCKED_DECADES = 4, 14


class Quantity(NamedTuple):
    label: str
    unit: str
    values: Array
    signed: bool


@dataclass(frozen=True)
class Scale:
    label: str
    unit: str
    low: float
    high: float
    colormap: str  # by Matplotlib's name
    log: bool = False

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def position(self, values: Array) -> Array:
        """0 at the low end and 1 at the high one. This is done in float64, so that float32 can carry the result."""
        if self.log:
            return np.log(np.maximum(np.abs(values), self.low * 1e-9) / self.low) / math.log(self.high / self.low)
        return np.clip((values - self.low) / (self.high - self.low), -1e30, 1e30)

    def ticks(self) -> list[tuple[float, str]]:
        """Positions and texts."""
        if self.log:
            top, bottom = round(math.log10(self.high)), round(math.log10(self.low))
            powers = range(top, bottom - 1, -math.ceil((top - bottom) / 4))
            return [((power - bottom) / (top - bottom), f"10{superscript(power)}") for power in powers]
        span, size = self.high - self.low, max(abs(self.low), abs(self.high))
        digits = int(np.clip(2 + math.ceil(math.log10(size / span)), 2, 15)) + (self.low * self.high > 0)
        return [(at, short(self.low + at * span, digits=digits)) for at in (0, 0.5, 1)]


def scale_for(quantity: Quantity, seen: Array, *, error: bool, log: bool, lock: tuple[float, ...] | None) -> Scale:
    """The colours for the values `seen`: diverging about zero if they are signed."""
    seen = seen[np.isfinite(seen)]
    size = max(float(np.abs(seen).max(initial=0)), 1e-40)
    locked = lock is not None and lock[0] < lock[1] and (lock[1] > 1e-200 or not log)
    if log:
        high = 10.0 ** math.ceil(math.log10(lock[1] if lock and locked else size) - 1e-9)
        label = f"|{quantity.label}|" if quantity.signed else quantity.label
        return Scale(label, quantity.unit, high / 10 ** (_LOCKED_DECADES if locked else _DECADES), high, "magma", True)
    if lock and locked:
        low, high = lock
    elif quantity.signed or error:
        wide_angle = quantity.unit == "°" and size > 60
        high = 90 * math.ceil(size / 90 - 1e-9) if wide_angle else float(f"{size * 1.04:.2g}")
        low = -high if quantity.signed else 0.0
    else:
        low, high = float(seen.min(initial=size)), float(seen.max(initial=-size))
        high = max(high, low + size * 1e-14)
    colormap = ("PuOr_r" if error else "RdBu_r") if quantity.signed else ("magma" if error else "viridis")
    return Scale(quantity.label, quantity.unit, low, high, colormap)


def part_of(quantity: Quantity, part: str) -> Quantity:
    if not np.iscomplexobj(quantity.values):
        return quantity
    values = {"real": quantity.values.real, "imaginary": quantity.values.imag, "modulus": abs(quantity.values)}[part]
    signed = part == "imaginary" or (part == "real" and quantity.signed)
    label = f"{quantity.label}, {part if part == 'modulus' else part + ' part'}"
    return Quantity(label, quantity.unit, values, signed)


def normal_sample(result: Result, sample: Sample, *, flattened: bool = False) -> Sample:
    """What is taken away to leave a disturbance. It is the same for the exact and the recovered field."""
    basis = result.reference or result.whole.field
    return Sample(normal_field(basis, flattened=flattened), sample.points)


def _is_about_one(field: Field) -> bool:
    """Whether its disturbance is v − 1/r already."""
    return field.is_dimensionless and field.strength == 1


def colour_quantity(result: Result, sample: Sample, name: str) -> Quantity:
    field = sample.field
    potential_unit, (unit, factor) = field.units.potential, field_unit(result)
    magnetic = field.kind == "magnetic"
    if name in ("height", "disturbance"):
        disturbance = sample.disturbance
        if not _is_about_one(field):
            disturbance = disturbance - normal_sample(result, sample, flattened=name == "height").disturbance
        if name == "height":
            return Quantity("Geoid height", "m", as_height(disturbance, sample), True)
        return Quantity("v − 1/r" if field.is_dimensionless else "v − GM/r", potential_unit, disturbance, True)
    if name == "term":
        return _term(result, sample)
    if name == "potential":
        return Quantity("Potential", potential_unit, sample.potential, magnetic)
    if name == "intensity":
        return Quantity("Intensity", unit, sample.intensity * factor, False)
    if name == "radial":
        return Quantity("Radial field", unit, sample.vector[0] * factor, magnetic)
    if name == "deflection":
        return Quantity("Deflection from the radial", "″", deflection(sample.vector), False)
    angle = declination if name == "declination" else inclination
    return Quantity(name.capitalize(), "°", angle(sample.vector), True)


def _term(result: Result, sample: Sample) -> Quantity:
    """The last term; for the exact field, what the terms before it had left over."""
    solution = result.solution
    order = len(solution.terms)
    label = f"ε{superscript(order) if order > 1 else ''}u{subscript(order)}"
    before = solution.up_to(order - 1) if order > 1 else None
    if sample.field is result.reference:
        left: Field = difference(sample.field, before.field) if before else sample.field
        values = Sample(left, sample.points).disturbance
    elif solution.method == "paper" and before:
        values = sample.disturbance - before.sample(sample.points).disturbance
    else:
        values = sample.disturbance if before is None else Sample(solution.terms[-1], sample.points).disturbance
    return Quantity(f"Term {label}", sample.field.units.potential, values, True)


def error_quantity(result: Result, compared: Comparison, name: str, *, in_metres: bool) -> Quantity:
    unit, factor = field_unit(result)
    if name == "potential" and in_metres:
        return Quantity("Geoid error", "m", as_height(compared.potential_error, compared.recovered), True)
    if name == "potential":
        return Quantity("Potential error", compared.recovered.field.units.potential, compared.potential_error, True)
    if name == "field":
        return Quantity("Vector error", unit, compared.field_error * factor, False)
    if name == "direction":
        return Quantity("Direction error", "″", compared.direction_error, False)
    return Quantity("Intensity residual", unit, compared.intensity_error * factor, True)


def station_quantity(result: Result, name: str) -> Quantity:
    """What is known only where it was measured."""
    unit, factor = field_unit(result)
    if name == "given":
        return Quantity("Measured intensity", unit, result.solution.intensity.values * factor, False)
    if name == "field":
        return Quantity("Vector error", unit, result.source.vector_error(result.solution.field) * factor, False)
    return Quantity("Intensity residual", unit, result.solution.residual * factor, True)


def arrow_vectors(result: Result, sample: Sample, chosen: Array) -> Array:
    """Cartesian vectors at the chosen nodes, in the unit of `field_unit`."""
    view, directions = result.view, sample.points.directions.subset(chosen)
    if view.arrows == "disturbance" and not _is_about_one(sample.field):
        vectors = (sample.vector_disturbance - normal_sample(result, sample).vector_disturbance)[:, chosen]
    else:
        vectors = (sample.vector if view.arrows == "field" else sample.vector_disturbance)[:, chosen]
    if view.arrows == "tangential":
        vectors[0] = 0
    return (
        cartesian_vectors(directions, vectors.imag if view.part == "imaginary" else vectors.real)
        * field_unit(result)[1]
    )
