"""Signs that a table's values were filtered into something that is no longer an intensity."""

import re

import numpy as np

from isodyne.files import ANOMALIES, Title
from isodyne.loading.tables.guesses import FILTERED, plain_letters
from isodyne.loading.tables.layout import Layout

_FILTERS = (
    r"\brt[pe]\b|redu[czi]\w+ ((to|au|al|ao|a|zum|auf) )?((the|l.|den) ?)?(\w+ )?(pol[eo]?|e[qc]ua[td]e?[ou]r)\b|"
    r"pole?.?redu[cz]|analytic signal|vertical derivative|\b[12]vd\b|tilt (angle|derivative)|pseudo.?grav"
)
_NOT_APPLIED = r"\b(not?|non|without|before|nicht|sin|sans|normal gravity)\b"
_WHOLE = 1.5e4  # nT or mGal: filters leave anomalies, so larger values are readings


def _names_a_filter(text: str) -> bool:
    clauses = re.split(r"[,;.] ", plain_letters(text).replace("_", " "))
    return any(re.search(_FILTERS, each) and not re.search(_NOT_APPLIED, each) for each in clauses)


def _is_filtered(title: Title) -> bool:
    return _names_a_filter(f"{title.name}; {title.about}")


def check_filters(layout: Layout) -> None:
    """A header's word is taken to be about the values, unless another column bears it."""
    index = next((layout.roles[role] for role in ("intensity", *ANOMALIES) if layout.has(role)), None)
    if index is None or not len(values := layout.samples[index]) or np.median(values) > _WHOLE:
        return
    titles = layout.table.titles
    signs = [layout.name(index)] * _is_filtered(layout.titles[index])
    if not any(_is_filtered(title) for each, title in enumerate(titles) if each != index):
        signs += [each.title for each in layout.header.statements if _names_a_filter(each.text)]
    if signs and index in layout.renamed:
        layout.notes.append(f"The values are used as named, but by {signs[0]} they were filtered. {FILTERED}")
    elif signs:
        layout.doubt = f"By {signs[0]} the values were filtered. {FILTERED}"
