"""From values to colours: their range, their colour map and its ticks."""

import math
from dataclasses import dataclass

import numpy as np

from isodyne.geometry import Array
from isodyne.results import Values
from isodyne.units import superscript
from isodyne_app.pictures.numerals import short

_DECADES, _LOCKED_DECADES = 4, 14
# By whether the values are signed, and whether they are errors.
_COLORMAPS = {(True, False): "RdBu_r", (True, True): "PuOr_r", (False, False): "viridis", (False, True): "magma"}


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


def scale_for(quantity: Values, seen: Array, *, error: bool, log: bool, lock: tuple[float, ...] | None) -> Scale:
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
    colormap = _COLORMAPS[quantity.signed, error]
    return Scale(quantity.label, quantity.unit, low, high, colormap)


def part_of(quantity: Values, part: str) -> Values:
    if not np.iscomplexobj(quantity.values):
        return quantity
    values = {"real": quantity.values.real, "imaginary": quantity.values.imag, "modulus": abs(quantity.values)}[part]
    signed = part == "imaginary" or (part == "real" and quantity.signed)
    label = f"{quantity.label}, {part if part == 'modulus' else part + ' part'}"
    return Values(label, quantity.unit, values, signed)
