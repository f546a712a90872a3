"""What a table's comments or attributes say of all its rows: surface, rotation, radius, height and epoch."""

import re
from contextlib import suppress

from isodyne.errors import InputError, number, plain
from isodyne.files import Header, Statement, Title
from isodyne.geometry import SPHERE, Surface, parse_rotation, parse_surface
from isodyne.units import NUMBER, Amount

_LENGTH = rf"{NUMBER}\s*(?:km|kilomet\w+|m|met(?:er|re)s?|ft|feet)\b(?![/^*²³]| s)"
_HEIGHT_IN_WORDS = (
    rf"(?:altitudes?|heights?|elevations?|continued(?: up\w*)? to|flown at)(?: (?:of|is|was|are|at))? ({_LENGTH})|"
    rf"({_LENGTH}) (?:above|over|altitude|height|elevation)"
)
_OTHER_LENGTHS = re.compile(
    r"spac|resol|step|cell|grid|filter|wave|smooth|accura|precis|error|sigma|uncert|range|within|apart|every|width|"
    r"long|length|interval|axis|radius|equator|polar|geoid (h|u)|undul|instr|antenna|tripod|depth|thick|offset|"
    r"\b(min|max|mean|[abr])\b|per|gradient|scale|size|window|line|distance|toleran"
)


def stated_surface(header: Header) -> Surface | None:
    name = header.take("refsysname")
    axis = header.find("radiusrefpot|semi_?major_axis")
    if axis and (flattening := _flattening(header, axis[-1].amount.in_metres())) is not None:
        header.use(*axis, *header.find("gmrefpot|crs"))
        size = number(f"header's {axis[-1].key}", axis[-1].amount.in_metres(), 1, 1e9)
        return _ellipsoid(plain(name.value)[:20] if name else "", size, flattening) if flattening else SPHERE
    for statement in header.find("(reference_)?(surface|ellipsoid)|refsysname|crs|(horizontal_|geodetic_)?datum"):
        text = re.sub(
            r"^epsg:?\s*(4326|4979)$|^geogc\w+\[\"wgs 84\".*", "wgs84", statement.value.lower(), flags=re.DOTALL
        )
        with suppress(InputError):
            surface = parse_surface(re.sub(r"^(nad ?83|etrs ?89|epsg:?\s*(4269|4258))$", "grs80", text))
            header.use(statement)
            return surface
    return None


def _flattening(header: Header, axis: float) -> float | None:
    if stated := header.take("flatrefpot|flattening"):
        is_inverse = re.match(r"1/[1-9]", stated.value)
        value = 1 / stated._replace(value=stated.value[2:]).amount.value if is_inverse else stated.amount.value
    elif stated := header.take("inverse_flattening"):
        value = stated.amount.value and 1 / stated.amount.value
    elif stated := header.take("semi_?minor_axis"):
        value = 1 - stated.amount.in_metres() / (axis or 1)
    else:
        return None
    return number("header's flattening", value, 0, 0.5)


def _ellipsoid(name: str, axis: float, flattening: float) -> Surface:
    for known in map(parse_surface, ("wgs84", "grs80")):
        if not name and abs(axis - known.semimajor_axis) < 1e-3 and abs(flattening - known.flattening) < 1e-12:
            return known
    return Surface(name or "an ellipsoid", axis, flattening)


def stated_rotation(header: Header) -> float | None:
    functional = header.word("functional").lower()
    rate = header.take("omegarefpot")
    if functional.startswith("gravitation"):
        return 0.0
    if functional.startswith("gravity") and rate:
        return parse_rotation(rate.amount.value)
    if stated := header.take("rotation(_rate)?|angular_velocity"):
        return parse_rotation(next(iter(stated.value.replace(",", ".").split()), ""))
    return None


def stated_length(header: Header, keys: str) -> float | None:
    found = [each for each in header.find(keys) if Amount.of(each.value)]
    header.use(*found)
    return number(f"header's {found[-1].key}", found[-1].amount.in_metres(), 1e-3, 1e12) if found else None


def stated_height(header: Header) -> tuple[str, float] | None:
    """The role and the metres of a height that holds for every row."""
    found: dict[tuple[str, float], Statement] = {}
    for statement in header.unused:
        amount = Amount.of(statement.value)
        is_keyed = Title(statement.key).role in ("height", "elevation") and not _is_other(statement.key)
        if is_keyed and amount and not re.match(r"(-|–|to\b|\.\.)", amount.unit):
            if amount.value and not amount.length_unit and statement.key not in ("height", "height_over_ell"):
                raise InputError(f"In {statement.title} the height has no unit. Put m or km after it.")
            metres = statement.amount.in_metres()
        elif (words := re.search(_HEIGHT_IN_WORDS, statement.text.lower())) and _is_one_height(statement.text):
            metres = statement._replace(value=words[1] or words[2]).amount.in_metres()
        else:
            continue
        found[Title(statement.text).height_role, metres] = statement
    if len({metres for _, metres in found}) > 1:
        first, second, *_ = found.values()
        raise InputError(f"The header gives two heights, in {first.title} and {second.title}. Keep one.")
    header.use(*found.values())
    return next(iter(found), None)


def _is_other(text: str) -> bool:
    return _OTHER_LENGTHS.search(text.lower().replace("_", " ")) is not None


def _is_one_height(text: str) -> bool:
    return not _is_other(text.lower().replace("mean sea", "")) and not re.search(r"\d\s*(-|–|to|and)\s*\d", text)


def possible_height(header: Header) -> Statement | None:
    """An unused statement of a length that nothing else explains."""
    lengths = (each for each, _ in header.search(rf"(?<![\w.])(?!0+\.?0* ?[a-z]){_LENGTH}") if each in header.unused)
    about_height = r"alt|height|elev|level|above|flown|flight|continu|orbit"
    for statement in lengths:
        is_bare = re.fullmatch(_LENGTH, statement.value) is not None and re.search("[:=]", statement.text)
        if (is_bare or re.search(about_height, statement.text.lower())) and not _is_other(statement.text):
            return statement
    return None
