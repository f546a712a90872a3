"""The nodes of a grid over a region."""

import math

import numpy as np

from isodyne.errors import MAX_PLACES, InputError
from isodyne.fields import Field
from isodyne.geometry import Array, Places, Region
from isodyne.results.dataset import check_room

WHOLE_SPHERE = Region(-180.0, 180.0, -90.0, 90.0)
_USUAL_STEPS = 200
_POLAR = 70.0
_SLACK = 1e-4  # of a length, so that 0.016667 divides a degree


def grid_over(
    field: Field, region: Region | None, spacing: float | None, height: float | None, steps: int = _USUAL_STEPS
) -> Places:
    """Over the region, or else the field's own or the whole sphere. Heights are NaN if none is given."""
    longitude, latitude = grid_axes(region or field.region or WHOLE_SPHERE, spacing, steps, rounded=region is None)
    return Places.grid(longitude, latitude, np.nan if height is None else height, field.body.surface)


def grid_axes(
    box: Region, spacing: float | None, steps: int = _USUAL_STEPS, *, rounded: bool = False
) -> tuple[Array, Array]:
    """From the south-west corner, and far enough to cover the box. With `rounded`, on multiples of the spacing."""
    across, up = (spacing, spacing) if spacing else _usual_spacings(box, steps)
    if rounded:
        west, south = (math.floor(edge / step + 1e-6) * step for edge, step in ((box.west, across), (box.south, up)))
        box = box._replace(west=west, south=max(south, -90.0))
    columns, rows = (
        max(math.ceil(count * (1 - _SLACK)), 1) + 1
        for count in ((box.east - box.west) / across, (box.north - box.south) / up)
    )
    if rows * columns > MAX_PLACES:
        raise InputError(
            f"A grid of {rows:,} × {columns:,} nodes is beyond the limit of {MAX_PLACES:,}. Use a wider spacing or a "
            "smaller region."
        )
    check_room(rows * columns)
    longitude, latitude = _axis(box.west, box.east, across, columns), _axis(box.south, box.north, up, rows)
    return longitude, latitude[latitude <= 90]


def _usual_spacings(box: Region, steps: int) -> tuple[float, float]:
    """Of longitude and of latitude. They differ only near a pole, where many degrees of longitude are a short way."""
    across = _round_step(max(box.east - box.west, box.north - box.south) / steps)
    return across, _round_step(box.span / steps) if abs(box.centre[1]) > _POLAR else across


def _axis(first: float, last: float, step: float, nodes: int) -> Array:
    end = first + step * (nodes - 1)
    return np.linspace(first, last if abs(end - last) <= _SLACK * (last - first) else end, nodes)


def _round_step(wanted: float) -> float:
    power = 10.0 ** math.floor(math.log10(wanted))
    return max(digit for digit in (1, 2, 5) if digit * power <= wanted * (1 + 1e-9)) * power
