"""A solver as it acts on small changes of its data."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from isodyne.geometry import Array, Points


@dataclass(frozen=True, eq=False)
class LinearFit(ABC):
    """Data are in units of the field's strength, and fields are vectors of `harmonics.to_vector`.

    The first rows are the stations. Any further rows are points of a dip equator.
    """

    points: Points
    stations: int
    degree: int
    weights: Array  # of each row
    residual: Array
    departure: Array  # of the solution from the field that it is damped towards
    along: Array | None = None  # the unit vector along which each row sees a gradient; None is straight down
    stated: Array | None = None  # each station's noise, if it is known
    covered: float = 1.0  # the share of the sphere that has stations

    @abstractmethod
    def predict(self, vector: Array) -> Array:
        """The data of a field."""

    @abstractmethod
    def solve(self, data: Array, tick: Callable[[], None], unseen: Array | None = None) -> Array:
        """The field that data give, less the part of the field `unseen` that damping would hold back."""

    def covariance(self, variance: Array, prior: Array) -> Array:
        """If `is_exact`: of the error, from the variances of the rows, and of harmonics to any degree."""
        raise NotImplementedError

    @property
    def is_exact(self) -> bool:
        """Whether it is small enough to have a `covariance`."""
        return False
