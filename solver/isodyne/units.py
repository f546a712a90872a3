"""Units as people write them, and times as decimal years."""

import contextlib
import datetime
import re
import unicodedata
from typing import NamedTuple

from isodyne.errors import InputError, number, quoted

MILLIGAL = 1e-5


class IntensityUnit(NamedTuple):
    name: str
    base: str
    factor: float  # to the base


DIMENSIONLESS = IntensityUnit("none", "", 1.0)
_SPELLINGS = {
    IntensityUnit("mGal", "m/s²", MILLIGAL): "mgal mgals milligal milligals",
    IntensityUnit("m/s2", "m/s²", 1.0): "m/s2 ms-2 ms2 m/s/s m/sec2 mps2 mpers2",
    IntensityUnit("Gal", "m/s²", 1e-2): "gal gals cm/s2",
    IntensityUnit("uGal", "m/s²", 1e-8): "ugal microgal",
    IntensityUnit("um/s2", "m/s²", 1e-6): "um/s2 ums-2 gu",
    IntensityUnit("nm/s2", "m/s²", 1e-9): "nm/s2 nms-2",
    IntensityUnit("nT", "nT", 1.0): "nt nanotesla nanoteslas gamma",
    IntensityUnit("uT", "nT", 1e3): "ut microtesla",
    IntensityUnit("T", "nT", 1e9): "t tesla",
    IntensityUnit("gauss", "nT", 1e5): "gauss",
    DIMENSIONLESS: "none 1 - dimensionless",
}
INTENSITY_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
UNIT_NAMES = tuple(unit.name for unit in _SPELLINGS)
LENGTH_UNITS = {
    **dict.fromkeys(["m", "meter", "meters", "metre", "metres"], 1.0),
    **dict.fromkeys(["km", "kilometer", "kilometers", "kilometre", "kilometres"], 1e3),
    **dict.fromkeys(["ft", "feet"], 0.3048),
}


def spelling(unit: str) -> str:
    """One form for m/s², M/S^2 and m/s**2."""
    text = unicodedata.normalize("NFKC", unit).lower().replace("μ", "u").replace("−", "-")
    return re.sub(r"[\s*^._·]", "", text)


def intensity_unit(text: str) -> IntensityUnit:
    if spelling(text) not in INTENSITY_UNITS:
        raise InputError(f"The unit {quoted(text)} is not known. Use one of {', '.join(UNIT_NAMES)}.")
    return INTENSITY_UNITS[spelling(text)]


def decimal_year(moment: datetime.datetime) -> float:
    start, end = (datetime.datetime(moment.year + step, 1, 1, tzinfo=moment.tzinfo) for step in (0, 1))
    return moment.year + (moment - start) / (end - start)


def parse_epoch(epoch: float | str | datetime.date) -> float:
    if isinstance(epoch, str | datetime.date):
        text = str(epoch).strip()
        try:
            if re.fullmatch(r"[+-]?\d{1,4}([.,]\d*)?", text):
                return float(text.replace(",", "."))
            for form in ("%d.%m.%Y", "%d %b %Y", "%d-%b-%Y"):  # 01/02/2015 could be either month, so it is refused
                with contextlib.suppress(ValueError):
                    return decimal_year(datetime.datetime.strptime(text, form))
            return decimal_year(datetime.datetime.fromisoformat(text.replace("/", "-")))
        except (ValueError, OverflowError):
            raise InputError(f"The epoch must be a year or a date such as 2015-06-30, not {quoted(text)}.") from None
    return number("epoch", epoch, -1e5, 1e5)


def cf_unit(unit: str) -> str:
    """As netCDF's conventions spell it."""
    return {"": "1", "m²/s²": "m2 s-2", "m/s²": "m s-2", "nT·m": "nT m", "°": "degree", "″": "arcsec"}.get(unit, unit)


_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)
