"""The `Uncertainty` of a global solution. Nothing is computed until it is asked for."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from isodyne.errors import InputError
from isodyne.fields import Field
from isodyne.geometry import Array, Points
from isodyne.geometry import harmonics as sh
from isodyne.progress import Progress, silent
from isodyne.solvers.uncertainty.linear import LinearFit
from isodyne.solvers.uncertainty.maps import CovarianceMaps
from isodyne.solvers.uncertainty.simulation import JOINT_DEGREES, Errors, fading, simulate_errors

_QUICK_DEGREE = 40
_NEARLY_ROUND = 0.01  # flattening
_SMOOTHED_DEGREES = 7  # over which the sampled sigmas of one order's coefficients are averaged


class GlobalUncertainty:
    """The errors of the fitted degrees and, independent of them, the field above those degrees."""

    def __init__(self, field: Field, source: Callable[[], LinearFit] | Errors) -> None:
        self._field, self._source = field, source

    def prepare(self, progress: Progress = silent) -> Errors:
        """Do the long part, once. `progress` may raise to cancel, and it can then be asked for again."""
        source = self._source
        if not isinstance(source, Errors):
            fit = source()
            lowest = 3 if self._field.physics.has_monopole else 2  # past the flattening, or the dipole
            source = self._source = simulate_errors(fit, self._ground(fit.points), lowest, progress)
        return source

    @property
    def is_quick(self) -> bool:
        return self._field.degree <= _QUICK_DEGREE

    def covariance(self, points: Points) -> Array:
        field = self._field
        covariance = self._maps.at(points)
        self._add_omitted(covariance, points)
        units = field.strength * np.array([field.reference_radius, *3 * [field.physics.sign]])
        covariance *= np.outer(units, units)[..., None]
        return covariance

    def coefficient_sigmas(self) -> Array:
        field, errors = self._field, self.prepare()
        variance = np.einsum("mu,mu->u", errors.modes, errors.modes, dtype=float)
        table = np.abs(sh.to_geodesy(sh.resized(sh.from_vector(np.sqrt(variance)), field.degree)))
        if errors.is_sampled:
            table = np.sqrt(_smoothed(table**2))
        table[0, 0, 0] = 0  # C₀₀ is 1 by definition
        return (
            table if field.physics.has_monopole else table * field.physics.normalisation(field.degree) * field.strength
        )

    def rms_of_fitted_degrees(self) -> float:
        """Of the potential's error on the reference sphere, for a field of unit strength and radius."""
        return float(np.linalg.norm(self.prepare().modes)) / sh.UNIT_MONOPOLE

    def arrays(self) -> dict[str, Array]:
        """All that `from_arrays` needs beside the field."""
        return {name: np.asarray(value) for name, value in self.prepare()._asdict().items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], field: Field) -> "GlobalUncertainty":
        try:
            modes, is_sampled, omitted, resolved = (np.asarray(arrays[name], float) for name in Errors._fields)
            errors = Errors(modes, bool(is_sampled.item()), omitted, int(resolved.item()))
        except (KeyError, ValueError, OverflowError) as error:
            raise InputError(f"The stored uncertainty is damaged: {error}") from None
        widths = np.arange(field.degree + 1, field.degree + 2 + JOINT_DEGREES) ** 2
        fits = modes.ndim == 2 and len(modes) > 1 and modes.shape[1] in widths and omitted.ndim == 1 and omitted.size
        if not (fits and np.isfinite(modes).all() and np.isfinite(omitted).all() and (omitted >= 0).all()):
            raise InputError("The stored uncertainty is damaged, or belongs to another field.")
        return cls(field, errors)

    @cached_property
    def _maps(self) -> CovarianceMaps:
        return CovarianceMaps(self.prepare(), None if self._field.physics.has_monopole else self._field.harmonics)

    def _ground(self, points: Points) -> Array:
        """The radius at which the omitted field is alike everywhere: that of the body's surface, where it is known."""
        field, surface = self._field, self._field.surface
        if surface is None and not field.is_dimensionless:
            body = field.body
            surface = body.surface if body.name and body.surface.flattening < _NEARLY_ROUND else None
        if surface is None:
            return np.ones(points.size)
        return surface.radius_at(points.directions.colatitude) / field.reference_radius

    def _add_omitted(self, covariance: Array, points: Points) -> None:
        errors = self.prepare()
        height = np.log(points.radius / self._ground(points))
        degrees = np.arange(len(errors.omitted))
        span = np.arcsinh(len(degrees) * np.array([height.min(), height.max()]))
        heights = np.sinh(np.linspace(span[0], span[1], 2 + math.ceil(10 * np.ptp(span)))) / len(degrees)
        power = fading(heights, degrees, errors.resolved) * errors.omitted
        # In turn: the potential, the potential with the radial gradient, that gradient, and one tangential part.
        shares = [(degrees + 1.0) ** -2, 1 / (degrees + 1.0), np.ones(len(degrees)), degrees / (2 * degrees + 2)]
        potential, mixed, radial, tangential = (
            np.exp(np.interp(height, heights, np.log(power @ share + 1e-300))) for share in shares
        )
        covariance[0, 0] += potential * points.radius**2
        covariance[[0, 1], [1, 0]] -= mixed * points.radius
        covariance[1, 1] += radial
        covariance[[2, 3], [2, 3]] += tangential


def _smoothed(variance: Array) -> Array:
    """Each variance over its degree's mean varies slowly with the degree, and is alike for C and S."""
    from scipy.ndimage import uniform_filter1d

    held = (variance > 0).astype(float)
    mean = variance.sum(axis=(0, 2)) / np.maximum(held.sum(axis=(0, 2)), 1)
    relative = variance.sum(axis=0) / np.maximum(mean, 1e-300)[:, None]
    total, count = (uniform_filter1d(each, _SMOOTHED_DEGREES, 0, mode="constant") for each in (relative, held.sum(0)))
    return held * np.maximum(total, 0) / np.maximum(count, 1e-9) * mean[:, None]
