"""Numbers as people read them."""

import math

from isodyne.units import superscript


def short(value: float, unit: str = "", digits: int = 2) -> str:
    """A few digits, with a power of ten where plain decimals would be long."""
    if value == 0 or not math.isfinite(value) or 1e-3 <= abs(value) < 1e7:
        text = f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:,.{digits}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):.{digits}g}×10{superscript(int(exponent))}"
    return text.replace("-", "−") + _suffix(unit)


def _suffix(unit: str) -> str:
    if unit in ("°", "degrees"):
        return "°"
    return f" {unit}" if unit else ""


def angle(arcseconds: float) -> str:
    return short(arcseconds / 3600, "°") if arcseconds >= 1800 else short(arcseconds, "arcsec")


def length(metres: float) -> str:
    """In the unit that people would choose."""
    for unit, size in (("km", 1e3), ("m", 1.0), ("cm", 1e-2), ("mm", 1e-3), ("µm", 1e-6)):
        if abs(metres) >= size:
            return short(metres / size, unit)
    return short(metres * 1e9, "nm")


def amount(value: float, unit: str) -> str:
    return length(value) if unit == "m" else short(value, unit)


def to_its_sigma(value: float, sigma: float | None, unit: str) -> str:
    """With as many decimals as the sigma's two digits need, and at most four."""
    decimals = min(max(1 - math.floor(math.log10(sigma)), 0), 4) if sigma and math.isfinite(sigma) else 3
    spread = "" if sigma is None else f" ± {short(sigma)}"
    return f"{value:,.{decimals}f}".replace("-", "−") + spread + _suffix(unit)
