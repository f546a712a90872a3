"""Signs that the stations lie higher than the table's columns put them, as those of a flight do."""

import re

import numpy as np

from isodyne.files import ANOMALIES, Unanswered
from isodyne.geometry import Array
from isodyne.loading.tables.datums import lengths_in
from isodyne.loading.tables.guesses import plain_letters, question_about
from isodyne.loading.tables.layout import SKIP, VERTICALS, Layout
from isodyne.units import metres_in

_HIGHEST_POLE = 10.0  # m; a sensor below this is carried on the ground
_OF_THE_SENSOR = "alt|gps|gnss|baro|flight|aircraft|plane|heli|drone|uav|bird|sensor"
_FLIGHT = r"flown|flight (height|alt|level|elev)|flughohe|de (vuelo|vol|voo)\b|continued|clearance|drape"
_OVER_GROUND = r"clearance|drape|\bagl\b|above (the )?(ground|terrain)"


def _metres(layout: Layout, index: int) -> Array:
    return layout.samples[index] * (metres_in(layout.titles[index].unit) or 1)


def _spans(layout: Layout, index: int, height: float) -> bool:
    values = _metres(layout, index)
    return not len(values) or bool(0.9 * values.min() - _HIGHEST_POLE <= height <= 1.1 * values.max() + _HIGHEST_POLE)


def check_named_level(layout: Layout) -> None:
    """The length in `gravity_4000m` may be a height, or the spacing of a grid."""
    index = next((layout.roles[role] for role in ("intensity", *ANOMALIES) if layout.has(role)), None)
    if index is None or layout.doubt or (level := layout.titles[index].level) is None:
        return
    title, columns = layout.titles[index], [layout.roles[role] for role in VERTICALS if layout.has(role)]
    if not columns and (level.is_certain or not level.metres):
        return
    if any(_spans(layout, each, level.metres) for each in columns):
        return
    if not level.is_certain and any((_metres(layout, each) > level.metres).all() for each in columns):
        return
    instead = f", in place of {layout.names(columns)}" if columns else ""
    layout.ask(f"The name {layout.name(index)} could give {level.text} as the height of every row{instead}.")
    # As the proposal:
    layout.titles[index] = title._replace(name=f"{level.stem} at {level.text}")
    for each in columns:
        layout.titles[each] = layout.titles[each]._replace(fixed_role=SKIP)
    layout.roles = {role: each for role, each in layout.roles.items() if each not in columns}


def _could_be_the_ground(layout: Layout) -> bool:
    if not layout.has("elevation") or layout.has("height", "clearance"):
        return False
    return not layout.title("elevation").says(_OF_THE_SENSOR)


def unused_clearance(layout: Layout) -> int | None:
    """A column of heights above the ground, beside elevations that may be the ground's."""
    columns = [index for index in layout.called("clearance") if index in layout.free_numbers]
    high = (index for index in columns if np.median(_metres(layout, index)) > _HIGHEST_POLE)
    return next(high, None) if _could_be_the_ground(layout) else None


def question_about_clearance(layout: Layout, index: int, purpose: str) -> Unanswered:
    doubt = (
        f"{layout.name(layout.roles['elevation'])} could be that of the ground, with {layout.name(index)} to be added "
        "as a clearance. If it is that of the stations themselves, skip the clearance."
    )
    return question_about(layout, purpose, doubt, {index: ("clearance", layout.titles[index].unit or "m")})


def check_stated_flight(layout: Layout) -> None:
    """A header's flight height, beside elevations that do not agree with it."""
    if layout.doubt or not _could_be_the_ground(layout) or (index := layout.roles["elevation"]) in layout.renamed:
        return
    for statement in layout.header.statements:
        for clause in re.split(r"[,;.] (?=\D)", plain_letters(statement.text).replace("_", " ")):
            is_over_ground = re.search(_OVER_GROUND, clause) is not None
            if re.search(r"spac|apart|\blines?\b", clause) or not (is_over_ground or re.search(_FLIGHT, clause)):
                continue
            lengths = lengths_in(statement if statement.key else statement._replace(text=clause, value=""))
            if any(each > _HIGHEST_POLE and (is_over_ground or not _spans(layout, index, each)) for each in lengths):
                layout.ask(
                    f"By {statement.title} the stations are in the air, and {layout.name(index)} could be that of the "
                    "ground. If so, give the stations' own heights. If not, name it elevation."
                )
