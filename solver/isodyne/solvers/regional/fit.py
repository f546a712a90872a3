"""Backus' problem in a region: expand about a global model, and repeat on the true intensity."""

import math
from dataclasses import dataclass, replace

import numpy as np

from isodyne.errors import number
from isodyne.fields import Field, Part, Sample, heights_of
from isodyne.geometry import Array, Elevations, Places, Points, cartesian_vectors
from isodyne.geometry.blas import one_blas_thread
from isodyne.geometry.chart import Chart, xyz_of
from isodyne.measurements import Survey, centrifugal
from isodyne.measurements.extent import region_of, support_of
from isodyne.progress import Progress, silent
from isodyne.solvers.regional import checks
from isodyne.solvers.regional.bounds import floor_under, offset_sources
from isodyne.solvers.regional.collocation import Collocation
from isodyne.solvers.regional.prior import estimate_prior
from isodyne.solvers.regional.sigmas import RegionalUncertainty, tabulated
from isodyne.solvers.regional.topography import Topography, cropped, sea_level, topography_of
from isodyne.solvers.solution import Solution

_MAX_STEPS = 12
_SETTLED = 0.4  # of the noise, by which the true residuals may differ from the linear ones
_TURN = 0.02  # radians RMS, past which the intensity is made linear anew


@dataclass(frozen=True, eq=False)
class _Equation:
    """The intensity at the stations, as a function of the local part's potential and gradient there."""

    values: Array
    start: Array  # (3, n): the background's vector, with the rotation
    sign: float
    rise_before: Array | None  # m from the stations to where the background's geoid puts them, if they follow it
    radius: float

    def rise(self, local: Array) -> Array | float:
        return 0.0 if self.rise_before is None else self.rise_before + local[0] / self.values

    @property
    def of_potential(self) -> float:
        """A station that rises with the geoid reads less: the −2T/r of the fundamental equation of geodesy."""
        return 0.0 if self.rise_before is None else -2 / self.radius

    def at(self, local: Array) -> tuple[Array, Array]:
        """The residuals, and the direction along which a change of the gradient changes the intensity."""
        vector = self.start + self.sign * local[1:]
        length = np.linalg.norm(vector, axis=0)
        return self.values - length * (1 + self.of_potential * self.rise(local)), (self.sign * vector / length).T


@one_blas_thread()
def fit_regional(
    survey: Survey,
    background: Field,
    terrain: Elevations | None = None,
    density: float = 2670.0,
    progress: Progress = silent,
) -> Solution:
    """The background plus a local harmonic part, whose intensity is the survey's within its noise."""
    checks.check_fit(survey, background)
    base = replace(background, surface=survey.surface or background.surface, rotation=survey.rotation, uncertainty=None)
    surface, radius, is_gravity = base.body.surface, base.reference_radius, base.physics.has_monopole
    points = survey.points
    if survey.reference_radius != radius:
        points = Points(points.directions, points.radius * (survey.reference_radius / radius))
    base.check_reach(points)
    xyz, places = xyz_of(points, radius), Places.of(points, radius, surface)
    chart = Chart.around(xyz, surface)
    flat = chart.flatten(xyz)
    width = float(np.ptp(flat[:, :2], axis=0).max())
    topography = _topography(terrain, density, chart, flat, base, progress)

    progress("Evaluating the background")
    equation = _equation(survey, base, points, places)
    anomalies = equation.at(np.zeros((4, len(xyz))))[0]
    checks.check_anomalies(survey, base, anomalies)
    parts: tuple[Part, ...] = topography.parts if topography else ()
    fixed = sum((part.at(xyz, progress) for part in (topography.parts if topography else ())), np.zeros((4, len(xyz))))
    ground = None if topography is None else _ground_at(topography.ground, places, chart, flat, base)
    residual, along = equation.at(fixed)
    stated = np.zeros(len(xyz)) if np.ndim(survey.uncertainty) == 0 else np.square(survey.uncertainty)
    shortest_known = 2 * math.pi * radius / max(base.degree, 1) if is_gravity else None
    has_offset = not is_gravity
    prior = estimate_prior(chart, flat, along, residual, stated, ground, shortest_known, has_offset, progress)

    uniform, median = offset_sources(chart, flat, along), float(np.median(residual)) * has_offset
    of_offset = uniform.at(xyz, progress) * has_offset
    collocation, linear_along = Collocation(chart, flat, stated, prior, progress), None
    residual, along = equation.at(fixed + median * of_offset)
    for step in range(1, _MAX_STEPS + 1):
        if linear_along is None or np.mean((along - linear_along) ** 2) * 3 > _TURN**2:
            collocation.linearise(
                linear_along := along, equation.of_potential, np.einsum("nx,xn->n", along, of_offset[1:])
            )
        converged = collocation.solve(residual, step)
        local = fixed + collocation.sources.at(xyz, progress) + (median + collocation.offset) * of_offset
        residual, along = equation.at(local)
        if not converged or (converged := collocation.imbalance(residual) < _SETTLED):
            break

    floor = floor_under(chart, flat, ground, prior.layers[prior.carried - 1].spacing)
    parts += (replace(collocation.sources, floor=floor),)
    if has_offset:
        parts += (replace(uniform, strengths=uniform.strengths * (median + collocation.offset)),)
    empty = np.zeros(0)
    draft = RegionalUncertainty(
        chart,
        surface,
        radius,
        base.physics.sign,
        np.column_stack([collocation.flat[:, :2], collocation.mean @ places.height]),
        prior.roughness,
        prior.readings.spacings,
        np.median(prior.readings.clearance, axis=1),
        prior.variances,
        prior.carried,
        empty,
        empty,
        empty,
        empty,
        empty,
    )
    field = replace(
        base,
        parts=parts,
        uncertainty=tabulated(draft, collocation.readings, collocation.own_noise, progress),
        region=region_of(survey, surface),
        ground=topography and topography.ground,
        epoch=base.epoch or survey.epoch,
    )
    warnings = [
        *(topography.warnings if topography else ()),
        *checks.anomaly_warnings(base, anomalies[~prior.is_outlier], places.height[~prior.is_outlier], width),
        *checks.fit_warnings(base, anomalies, residual, prior.is_outlier, median + collocation.offset),
    ]
    if not converged:
        warnings.append("The fit did not settle, so the field is not to be trusted.")
    if equation.rise_before is not None:
        moved = Points(points.directions, survey.points.radius + equation.rise(local) / survey.reference_radius)
        survey = replace(survey, points=moved)
    solution = Solution(
        survey,
        (field,),
        "converged",
        base.degree,
        converged=converged,
        warnings=tuple(warnings),
        steps=step,
        is_outlier=prior.is_outlier,
        noise=math.sqrt(np.median(stated + prior.noise)),
        support=support_of(survey, surface),
    )
    return solution.with_residual(residual)


def _equation(survey: Survey, base: Field, points: Points, places: Places) -> _Equation:
    sample = Sample(base, points)
    start = sample.vector + centrifugal(points, base.reference_radius, survey.rotation)
    rise = None
    if survey.from_elevations and base.gm:
        rise = np.zeros(points.size)
        if survey.elevations is not None:
            rise = heights_of(places.at_height(survey.elevations), base).height - places.height
    radius = float(np.mean(points.radius)) * base.reference_radius
    return _Equation(survey.values, cartesian_vectors(points.directions, start).T, base.physics.sign, rise, radius)


def _topography(
    terrain: Elevations | None, density: float, chart: Chart, flat: Array, base: Field, progress: Progress
) -> Topography | None:
    if terrain is None:
        return None
    if base.gm:
        return topography_of(terrain, flat, chart, base, number("density, in kg/m³,", density, 1100, 6000), progress)
    ground = cropped(terrain, flat, chart, base.body.surface, float(np.ptp(flat[:, :2], axis=0).max()) / 2)
    return Topography((), ground, ("The terrain only says where the ground is. Its own magnetism is not modelled.",))


def _ground_at(grid: Elevations, places: Places, chart: Chart, flat: Array, base: Field) -> Array:
    """The height on the chart of the ground or the sea under each station, and NaN where it is not known."""
    sea = sea_level(chart, flat[:, :2].min(axis=0), flat[:, :2].max(axis=0), base)
    elevation = grid.at(places.longitude, places.latitude)
    return sea.at(flat) + (np.maximum(elevation, 0) if base.is_earth else elevation)
