"""Numbers as people read them."""

import math

from isodyne.units import superscript


def short(value: float, unit: str = "", digits: int = 2) -> str:
    """A few digits, with a power of ten where plain decimals would be long."""
    if value == 0 or not math.isfinite(value) or 1e-3 <= abs(value) < 1e7:
        text = f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:,.{digits}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}×10{superscript(int(exponent))}"
    return text.replace("-", "−") + (unit if unit in ("", "″", "°") else f" {unit}")


def angle(arcseconds: float) -> str:
    return short(arcseconds / 3600, "°") if arcseconds >= 1800 else short(arcseconds, "″")
