"""All that differs between gravity and magnetism, as one value."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from isodyne.errors import one_of
from isodyne.geometry import Array
from isodyne.units import MILLIGAL, IntensityUnit

Kind: TypeAlias = Literal["gravity", "magnetic"]

GEOMAGNETIC_RADIUS = 6_371_200.0


class Units(NamedTuple):
    potential: str
    vector: str
    small: str  # in which people speak of small fields
    small_size: float  # of one such, in the vector's unit


NO_UNITS = Units("", "", "", 1.0)


@dataclass(frozen=True)
class Physics:
    kind: Kind
    symbol: str
    sign: float  # of the vector against the potential's gradient
    units: Units
    has_monopole: bool  # without one there is no series, and the opposite field has the same intensity
    feels_rotation: bool
    drifts: bool  # so fast that measurements of different years must not be mixed
    is_schmidt_normalised: bool
    usual_radius: float | None  # m, for data that state none
    model_suffix: str

    @property
    def has_dip_equator(self) -> bool:
        """With no net flux, the radial component changes sign somewhere."""
        return not self.has_monopole

    def normalisation(self, degree: int) -> Array:
        """Each degree's usual coefficients over the 4π-normalised ones, as a column."""
        return np.sqrt(2 * np.arange(degree + 1) * self.is_schmidt_normalised + 1.0)[:, None]


GRAVITY = Physics(
    "gravity",
    "∇v",
    sign=1.0,
    units=Units("m²/s²", "m/s²", "mGal", MILLIGAL),
    has_monopole=True,
    feels_rotation=True,
    drifts=False,
    is_schmidt_normalised=False,
    usual_radius=None,
    model_suffix=".gfc",
)
MAGNETISM = Physics(
    "magnetic",
    "B",
    sign=-1.0,
    units=Units("nT·m", "nT", "nT", 1.0),
    has_monopole=False,
    feels_rotation=False,
    drifts=True,
    is_schmidt_normalised=True,
    usual_radius=GEOMAGNETIC_RADIUS,
    model_suffix=".shc",
)


def physics_named(kind: str) -> Physics:
    known: dict[str, Physics] = {physics.kind: physics for physics in (GRAVITY, MAGNETISM)}
    return known[one_of("kind", kind, known)]


def physics_of(unit: IntensityUnit) -> Physics:
    return MAGNETISM if unit.base == MAGNETISM.units.vector else GRAVITY
