"""Signs that the stations lie higher than the table's columns put them, as those of a flight do."""

from isodyne.files import ANOMALIES
from isodyne.geometry import Array
from isodyne.loading.tables.layout import SKIP, VERTICALS, Layout
from isodyne.units import metres_in

_HIGHEST_POLE = 10.0  # m; a sensor below this is carried on the ground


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
