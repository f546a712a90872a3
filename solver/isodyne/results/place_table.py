"""The user's own places, with their labels and any control values."""

from dataclasses import dataclass, field

from isodyne.geometry import Array


@dataclass(frozen=True, eq=False)
class PlaceTable:
    """In the file's order, with no row left out."""

    name: str
    longitude: Array  # geodetic degrees
    latitude: Array
    height: Array | None = None  # m above the ellipsoid; NaN in a row that has none
    elevation: Array | None = None  # m above sea level; likewise
    labels: dict[str, Array] = field(default_factory=dict)  # columns of text, by their titles
    control: dict[str, tuple[Array, str]] = field(default_factory=dict)  # values and stated unit, by quantity
    notes: tuple[str, ...] = ()
