"""What a table's comments or attributes say of all its rows: surface, rotation, radius, height and epoch."""

import re
from contextlib import suppress

import numpy as np

from isodyne.errors import InputError, number, plain
from isodyne.files import Column, Header, Measurements, Statement, Title
from isodyne.geometry import SPHERE, Array, Surface, parse_rotation, parse_surface
from isodyne.loading.positions import metres
from isodyne.loading.tables.datums import stated_datums
from isodyne.loading.tables.guesses import HEIGHT_WORDS, plain_letters
from isodyne.loading.tables.layout import VERTICALS
from isodyne.units import NUMBER, Amount

_LENGTH = rf"{NUMBER}\s*(?:km|kilomet\w+|m|met(?:er|re)s?|ft|feet)\b(?![/^*²³]| s)"
_HEIGHT_IN_WORDS = (
    rf"(?:altitudes?|heights?|elevations?|continued(?: up\w*)? to|flown at)(?: (?:of|is|was|are|at))? ({_LENGTH})|"
    rf"({_LENGTH}) (?:above|over|altitude|height|elevation)"
)
_OTHER_HEIGHTS = (
    r"instr|antenna|tripod|geoid (h|u)|undul|accura|precis|error|sigma|uncert|toleran|gradient|\bper\b|scale|offset|"
    r"interval|step|heights? to |mask"
)
_OTHER_LENGTHS = (
    rf"{_OTHER_HEIGHTS}|spac|resol|cell|grid|filter|wave|smooth|within|apart|every|width|\blong\b(?! name)|length|axis|"
    r"radius|equator|polar|depth|thick|^[abr]\b|size|window|\blines?\b|distance"
)
_OF_THE_PAST = r"\b(used|derived|based|source|original\w*|reduced|from|before|not)\b"
_NO_SINGLE = r"\b(min|max|mean(?! sea)|averag|range|between|below|(?<!continued )up to)|\d\s*(-|–|to|and)\s*\d"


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


def with_stated_height(data: Measurements, radius: float | None = None, *, is_named: bool) -> Measurements:
    """With the header's height or `radius`, if no column gives one. `is_named`: the user has named the columns."""
    if data.columns.keys() & set(VERTICALS):
        if "height" in data.columns:
            _hear_same_height(data.header, metres(data, "height"))
        return data
    if (stated := ("radius", radius) if radius else _named_height(data) or _stated_height(data.header)) is not None:
        return data.with_column(stated[0], Column(Title("", "m"), np.full(len(data), stated[1])))
    if (possible := _possible_height(data.header)) and not is_named:
        raise InputError(
            f"There is no column of heights, and {possible.title} could give one. State it as in `# height: 10 km`, or "
            "name the column of values as in `gravity at 10 km`. `# height: 0` or any other naming of the columns "
            "passes over it."
        )
    return data


def _stated_height(header: Header) -> tuple[str, float] | None:
    """The role and the metres of a height that holds for every row."""
    found: dict[tuple[str, float], Statement] = {}
    for statement in header.unused:
        amount = Amount.of(statement.value)
        is_keyed = Title(statement.key).role in ("height", "elevation")
        is_keyed &= not re.search(f"{_OTHER_LENGTHS}|{_NO_SINGLE}", statement.key.replace("_", " "))
        phrases = [each for each in _clauses(statement) if not re.search(f"{_OTHER_HEIGHTS}|{_NO_SINGLE}", each)]
        phrases = [] if re.search(_OF_THE_PAST, statement.text.lower()) else phrases
        if is_keyed and amount and not re.match(r"(-|–|to\b|\.\.)", amount.unit):
            if amount.value and not amount.length_unit and statement.key not in ("height", "height_over_ell"):
                raise InputError(f"In {statement.title} the height has no unit. Put m or km after it.")
            height = statement.amount.in_metres()
        elif words := re.search(_HEIGHT_IN_WORDS, "; ".join(phrases)):
            height = statement._replace(value=words[1] or words[2]).amount.in_metres()
        else:
            continue
        found[Title(statement.text).height_role, height] = statement
    if len({height for _, height in found}) > 1:
        first, second, *_ = found.values()
        raise InputError(f"The header gives two heights, in {first.title} and {second.title}. Keep one.")
    header.use(*found.values())
    return next((_on_stated_datum(header, each.text, height) for (_, height), each in found.items()), None)


def _named_height(data: Measurements) -> tuple[str, float] | None:
    """As in the title `gravity at 4 km`."""
    level = data.columns[data.value_role].title.level if data.value_role else None
    return _on_stated_datum(data.header, level.text, level.metres) if level and level.is_certain else None


def _on_stated_datum(header: Header, words: str, height: float) -> tuple[str, float]:
    """Its role is by its own words, or else by the rest of the header."""
    title, said = Title(words), stated_datums(header.statements)
    if len(said) != 1 or title.height_role == "clearance" or title.names_its_datum:
        return title.height_role, height
    ((role, statements),) = said.items()
    header.use(*statements)
    return role, height


def _hear_same_height(header: Header, heights: Array) -> None:
    """A statement that only repeats the column of heights is used by it."""
    for statement in header.unused:
        amount = Amount.of(statement.value)
        if amount and Title(statement.key).role == "height" and (heights == amount.in_metres()).all():
            header.use(statement)


def _clauses(statement: Statement) -> list[str]:
    return re.split(r"[,;.] (?=\D)", plain_letters(statement.text).replace("_", " "))


def _possible_height(header: Header) -> Statement | None:
    """An unused statement of a length that nothing else explains."""
    about_height = rf"{HEIGHT_WORDS}|level|niveau|above|flown|flight|continu|orbit|(?<!sampled )\bat {_LENGTH}"
    for statement in header.unused:
        if _is_height_without_unit(statement):
            return statement
        is_bare = re.fullmatch(_LENGTH, statement.value) is not None and re.search("[:=]", statement.text)
        for clause in _clauses(statement):
            has_length = re.search(rf"(?<![\w.])(?!0+\.?0* ?[a-z]){_LENGTH}", clause)
            if has_length and (is_bare or re.search(about_height, clause)) and not re.search(_OTHER_LENGTHS, clause):
                return statement
    return None


def _is_height_without_unit(statement: Statement) -> bool:
    """As in `observation_level: 4000`. A small number there is rather a level of processing."""
    key, amount = plain_letters(statement.key).replace("_", " "), Amount.of(statement.value)
    if amount is None or amount.unit or abs(amount.value) < 100:
        return False
    is_other = re.search(f"{_OTHER_LENGTHS}|datum|crs|code|epsg|system|base|noise|field", key)
    return bool(re.search(f"{HEIGHT_WORDS}|level|niveau|vertical|^z$", key) and not is_other)
