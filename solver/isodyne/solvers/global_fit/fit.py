"""Fit one Field to a survey: where to start, how to weight and damp, and what to warn of."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field
from isodyne.geometry import Array, Points, Scatter, sphere
from isodyne.geometry import harmonics as sh
from isodyne.measurements import Coverage, DipEquator, Survey, centrifugal
from isodyne.progress import Progress
from isodyne.solvers.global_fit.descent import Descent
from isodyne.solvers.global_fit.design import design_for
from isodyne.solvers.global_fit.linearised import LinearSurvey
from isodyne.solvers.global_fit.outliers import robust_weights
from isodyne.solvers.solution import Solution
from isodyne.solvers.uncertainty import GlobalUncertainty, uncertainty_warnings

_EQUATOR_SHARE = 0.1  # of the weight of all stations
_LEAST_DAMPING = 1e-4  # at the highest degree, against 1 for the data
_MAX_ROUNDS = 12
_ROUNDING = 1e-11  # of the field's strength: no residual this small is an outlier
_BACKUS_EFFECT = (
    "Intensity alone leaves a magnetic field ill-determined near the dip equator (the Backus effect): a small "
    "misfit does not mean a right direction. Give the dip equator to remove it."
)


def fit(survey: Survey, asked: int | None, equator: DipEquator | None, progress: Progress) -> tuple[Solution, bool]:
    """The solution, and whether a field of gravity points inward at every station."""
    progress("Looking at the coverage")
    coverage = Coverage(survey)
    degree = coverage.choose_degree(survey, asked)
    unsupported = coverage.unsupported_share(degree)
    start = _starting_field(survey).resized(degree)
    stations = survey.points.size
    points = survey.points if equator is None else _with_equator(survey, equator)

    each = sh.vector_degrees(degree)
    typical_radius = float(np.quantile(survey.points.radius, 0.25))
    scale = typical_radius ** (each + 2.0) / (each + 1)
    unknowns = sh.to_vector(start.harmonics) / scale
    background = centrifugal(points, survey.reference_radius, survey.rotation) / start.strength
    if survey.physics.has_monopole:
        background[0] -= 1 / points.radius**2
    else:
        scale[0] = 0  # no magnetic monopole
    descent = Descent(design_for(points, scale), background, survey.values / start.strength, unknowns, progress)

    covered = 4 * np.pi * max(1 - unsupported, 1e-5)
    weights = np.broadcast_to(survey.area / survey.uncertainty**2, stations)
    weights = weights * (covered / weights.sum())
    extra = points.size - stations
    weights = np.concatenate([weights, np.full(extra, covered * _EQUATOR_SHARE / max(extra, 1))])
    signal = sphere.rms(descent.residual())
    trust = np.ones(points.size)
    relative = survey.uncertainty / np.median(survey.uncertainty)
    # With little redundancy one outlier drags its neighbours along, so they are no yardstick.
    redundant = survey.grid_degree or stations > 4 * len(each) * (1 - unsupported)
    neighbourhood = coverage if redundant else None
    strength = 1e-2 if unsupported else 0.0
    for _ in range(_MAX_ROUNDS):
        # Kaula's rule: the intensity's harmonics fall as 1/l, so their prior weight grows as l².
        damping = strength * ((each + 1) / (degree + 1)) ** 2
        trusted = weights * trust
        converged = descent.run(trusted, damping, tolerance=1e-3 if unsupported else 1e-6)
        residual = descent.residual()[:stations]
        revised = robust_weights(residual / relative, _ROUNDING, neighbourhood)
        noise = sphere.rms(residual * np.sqrt(revised))
        wanted = _damping(noise, signal, degree, stations * 4 * np.pi / covered) if unsupported else 0.0
        if _settled(residual, trust[:stations], revised) and strength / 2 <= wanted <= strength * 2:
            break
        trust[:stations], strength = revised, wanted

    field = replace(
        start,
        harmonics=sh.from_vector(descent.unknowns * scale),
        surface=survey.surface,
        rotation=survey.rotation,
        epoch=survey.epoch,
        tide_system=survey.tide_system,
    )
    rows, stated = descent.rows(), None
    if survey.is_exact or np.ndim(survey.uncertainty):
        stated = np.broadcast_to(survey.uncertainty, stations) * (not survey.is_exact) / start.strength
    linearised = partial(
        LinearSurvey,
        points,
        stations,
        degree,
        trusted,
        descent.residual(),
        (descent.unknowns - unknowns) * scale,
        along=None if survey.physics.has_monopole else rows,
        stated=stated,
        covered=covered / (4 * np.pi),
        rows=rows,
        scale=scale,
        damping=damping,
    )
    uncertainty = GlobalUncertainty(field, linearised)
    misfit = noise * start.strength * math.sqrt(stations / max(stations - len(each) * (1 - unsupported), 1))
    if converged and not (survey.is_exact and noise < _ROUNDING):
        field = replace(field, uncertainty=uncertainty)
    is_outlier = trust[:stations] < 0.5
    outliers = int(is_outlier.sum())
    solution = Solution(survey, (field,), "converged", degree, "spectral", converged, steps=descent.steps)
    if not survey.physics.has_monopole and field.harmonics[0, 1].real > 0:
        solution = solution.flipped()
    warnings = [
        (not converged, f"The fit did not converge in {descent.steps} steps. Try a lower degree."),
        (
            unsupported > 0,
            f"The stations do not support degree {degree} on {_percent(unsupported)} of the sphere. The solution "
            "is damped, and says nothing reliable there; its long wavelengths suffer everywhere.",
        ),
        (outliers > 0, f"{outliers:,} of {stations:,} stations were down-weighted as outliers."),
        (
            noise > 0.05,
            f"The fit misses the data by {noise:.0%} of the field's strength. Check the positions and the degree.",
        ),
        (survey.physics.has_dip_equator and equator is None, _BACKUS_EFFECT),
    ]
    inward = not survey.physics.has_monopole or bool(
        (descent.vectors[0] < -0.01 * sphere.length(descent.vectors)).all()
    )
    said = tuple(message for applies, message in warnings if applies)
    if survey.physics.has_monopole and converged and not unsupported:
        said += uncertainty_warnings(field, uncertainty, misfit, stations)
    level = float(np.median(survey.uncertainty)) if np.ndim(survey.uncertainty) else misfit
    return replace(solution, noise=level, warnings=said, is_outlier=is_outlier, coverage=coverage), inward


def _starting_field(survey: Survey) -> Field:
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


def _damping(noise: float, signal: float, degree: int, global_stations: float) -> float:
    """The variance that noise gives a harmonic of the highest degree, over the one Kaula's rule expects."""
    expected = max(signal, 1e-15) ** 2 / (2 * math.log(degree + 2) * (degree + 1) ** 2)
    return float(np.clip(noise**2 / global_stations / expected, _LEAST_DAMPING, 1))


def _settled(residual: Array, trust: Array, revised: Array) -> bool:
    """Whether new weights would change the stations' pull on the fit by much less than the noise does."""
    return bool(np.linalg.norm((trust - revised) * residual) <= 0.05 * np.linalg.norm(revised * residual))


def _percent(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"
