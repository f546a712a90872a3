"""The three globes as plain arrays. The browser, the print figures and the HTML export all draw this."""

from dataclasses import dataclass, field
from typing import NamedTuple

from isodyne.geometry import Array
from isodyne_app.pictures.scales import Scale

EXACT_ARROWS, RECOVERED_ARROWS, NO_VALUE, HATCH = "#f2a007", "#14a05a", "#d5d9e0", "#7d8592"
SELECTED = "#e0119d"


class LineStyle(NamedTuple):
    colour: str
    opacity: float
    width: float  # pixels


LINE_STYLES = {
    "edges": LineStyle("#30343c", 0.22, 1.0),
    "graticule": LineStyle("#30343c", 0.45, 1.0),
    "coastlines": LineStyle("#101216", 0.85, 1.0),
    "pale coastlines": LineStyle("#ffffff", 0.75, 1.0),
    "equator": LineStyle("#00b8c4", 1.0, 2.5),
}
STRIPE_DEGREES = 6  # between the hatches over a region without stations


@dataclass(frozen=True, eq=False)
class Dots:
    xyz: Array
    values: Array
    size: float  # the radius of one, in the globe's


@dataclass(frozen=True, eq=False)
class Arrows:
    tails: Array
    vectors: Array
    colour: str


class Key(NamedTuple):
    """What the longest arrow stands for."""

    length: float
    beside_arrow: str
    alone: str  # where no sample arrow is drawn at its true length


@dataclass(frozen=True, eq=False)
class Globe:
    title: str
    subtitle: str
    scale: Scale
    surface: Array | None  # (north to south, east from 0°), NaN where unknown; None if only the dots are known
    dots: Dots | None = None
    arrows: tuple[Arrows, ...] = ()
    lines: dict[str, Array] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Scene:
    globes: tuple[Globe, Globe, Globe]
    unsupported: Array | None  # on the surfaces' grid: where no station is near
    shell: float  # the second sphere's radius over the first's, or 0
    extent: float  # of all that is drawn
    key: Key | None
    selected: Array | None

    @property
    def ranges(self) -> tuple[float, float, float, float]:
        (_, middle, error) = (globe.scale for globe in self.globes)
        return middle.low, middle.high, error.low, error.high
