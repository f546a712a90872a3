"""A survey as rows of a least-squares problem, and the simple field that a fit of it departs from."""

import math
from dataclasses import replace

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field
from isodyne.geometry import Array, Points, Scatter
from isodyne.geometry import harmonics as sh
from isodyne.measurements import DipEquator, Survey, centrifugal
from isodyne.progress import Progress
from isodyne.solvers.global_fit.descent import Descent
from isodyne.solvers.global_fit.design import design_for

EQUATOR_SHARE = 0.1  # of the weight of all stations


class Problem:
    """The rows are the stations, and then the points of a dip equator. Values are in units of `simple.strength`."""

    def __init__(self, survey: Survey, equator: DipEquator | None, covered: float, simple: Field | None = None) -> None:
        """`covered` is the share of the sphere that has stations."""
        self.survey, self.covered, self.stations = survey, covered, survey.points.size
        self.simple, self._equator = simple or _simple_field(survey), equator
        self.points = survey.points if equator is None else _with_equator(survey, equator)
        self.measured = survey.values / self.simple.strength
        self.typical_radius = float(np.quantile(survey.points.radius, 0.25))
        shares, extra = (
            np.broadcast_to(survey.area / survey.uncertainty**2, self.stations),
            self.points.size - self.stations,
        )
        self.weights = (
            4 * np.pi * covered * np.append(shares / shares.sum(), np.full(extra, EQUATOR_SHARE / max(extra, 1)))
        )

    def thinned(self, chosen: Array, on_equator: int) -> "Problem":
        """With the chosen stations, and at most that many points of the dip equator."""
        survey, equator = self.survey, self._equator
        radius, uncertainty = (
            np.broadcast_to(each, self.stations) for each in (survey.points.radius, survey.uncertainty)
        )
        points = Points(survey.points.directions.subset(chosen), radius[chosen])
        fewer = replace(survey, points=points, values=survey.values[chosen], uncertainty=uncertainty[chosen], area=1.0)
        if equator is not None:
            kept = np.arange(0, equator.directions.size, equator.directions.size // on_equator + 1)
            line = Scatter(equator.directions.colatitude[kept], equator.directions.longitude[kept])
            equator = DipEquator(line, None if equator.radius is None else equator.radius[kept])
        return Problem(fewer, equator, self.covered, self.simple)

    def scale(self, degree: int) -> Array:
        """Each harmonic per unknown, such that all unknowns have the same effect on the intensity."""
        each = sh.vector_degrees(degree)
        return self.typical_radius ** (each + 2.0) / (each + 1) * (self.survey.physics.has_monopole | (each > 0))

    def unknowns(self, harmonics: Array, degree: int) -> Array:
        scale = self.scale(degree)
        return sh.to_vector(sh.resized(harmonics, degree)) / np.where(scale, scale, np.inf)

    def descent(self, degree: int, expected: Array, progress: Progress) -> Descent:
        """From the harmonics `expected`, which damping also pulls towards."""
        survey = self.survey
        background = centrifugal(self.points, survey.reference_radius, survey.rotation) / self.simple.strength
        if survey.physics.has_monopole:
            background[0] -= 1 / self.points.radius**2
        design = design_for(self.points, self.scale(degree), survey.physics.has_dip_equator)
        return Descent(design, background, self.measured, self.unknowns(expected, degree), progress)


def _simple_field(survey: Survey) -> Field:
    """An axial dipole with the Earth's present sign, or a flattened monopole."""
    radius, table = survey.points.radius, np.zeros((2, 3, 3))
    if not survey.physics.has_monopole:
        shape = np.sqrt(1 + 3 * np.cos(survey.points.directions.colatitude) ** 2)
        strength = float(np.median(survey.values * radius**3 / shape))
        table[0, 1, 0] = -1 / math.sqrt(3)
        return Field(sh.from_geodesy(table), strength, survey.reference_radius, survey.physics, epoch=survey.epoch)
    spin = centrifugal(survey.points, survey.reference_radius, survey.rotation)[0]
    reduced = (survey.values + spin) * radius**2  # strength · (1 − 3 J₂ P₂ / r²)
    shape = (1.5 * np.cos(survey.points.directions.colatitude) ** 2 - 0.5) / radius**2
    j2 = 0.0
    if shape.std() > 0.15:  # enough latitudes to see the flattening, which damping must not shrink
        slope, mean = np.polyfit(shape, np.clip(reduced, *np.quantile(reduced, [0.002, 0.998])), 1)
        j2 = float(np.clip(-slope / mean / 3, -0.05, 0.05))
    elif survey.surface is not None:  # Clairaut's theorem; without the rotation, the Earth's ratio to the flattening
        ratio = survey.rotation**2 * survey.reference_radius / np.median(reduced) or survey.surface.flattening
        j2 = (2 * survey.surface.flattening - ratio) / 3
    table[0, 2, 0] = -j2 / math.sqrt(5)
    return Field(sh.from_geodesy(table), float(np.median(reduced / (1 - 3 * j2 * shape))), survey.reference_radius)


def _with_equator(survey: Survey, equator: DipEquator) -> Points:
    stations, line = survey.points.directions, equator.directions
    radius = np.ones(line.size) if equator.radius is None else equator.radius / survey.reference_radius
    if not ((radius > 0.9) & (radius < 100)).all():
        raise InputError("The dip equator lies far inside or outside the body that these data belong to.")
    directions = Scatter(np.append(stations.colatitude, line.colatitude), np.append(stations.longitude, line.longitude))
    return Points(directions, np.append(np.broadcast_to(survey.points.radius, stations.size), radius))
