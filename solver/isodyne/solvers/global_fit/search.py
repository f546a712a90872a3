"""The low degrees of a magnetic field, from several starts, since its misfit has false minima.

Intensity does not tell B from −B, so a descent can settle on a field that is reversed in patches. The search fits
F² as the sum of the squares of three fields, among which a patch can turn over smoothly, and then fades two out.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.progress import Progress
from isodyne.solvers.global_fit.outliers import robust_weights

_FIELDS = 3
_FADING = 2e-4 * 2.0 ** np.arange(16)  # the rising price of all fields but the strongest
_START_DEGREES = (3, 4, 5, 6, 7, 8)
_MAX_STARTS = 24
_CONFIRMING = 3  # starts that must end at the best field
_SAME_FIELD = 0.03  # RMS, of the field's strength
_EXACT = 1e-7
_LARGEST_MISS = 10  # times the median, so that outliers do not choose among the starts
LEAST_OUTLIER = 0.02  # of the field's strength


class Found(NamedTuple):
    unknowns: Array
    residual: Array  # of the field's strength, with outliers cut short

    @property
    def misfit(self) -> float:
        return sphere.rms(self.residual)


class _Squares:
    """Σₖ |Bₖ|² = F² at the stations and no radial part on the dip equator, for the unknowns of some degrees."""

    def __init__(self, at_stations: Array, at_equator: Array, measured: Array) -> None:
        self._design, self._squared = np.ascontiguousarray(at_stations), measured**2
        self._flat = self._design.reshape(-1, at_stations.shape[-1])
        self._energy, self._radial = self._flat.T @ self._flat, at_equator.T @ at_equator

    def vectors(self, fields: Array) -> Array:
        return (fields @ self._flat.T).reshape(len(fields), 3, -1)

    def residual(self, fields: Array) -> Array:
        return self._squared - (self.vectors(fields) ** 2).sum(axis=(0, 1))

    def merged(self, fields: Array) -> Array:
        """One field out of several."""
        for price in _FADING:
            energies, mixes = np.linalg.eigh(fields @ self._energy @ fields.T)
            fields = mixes[:, ::-1].T @ fields  # the same sum of squares, with the strongest field first
            if energies[-2] < 1e-4 * energies[-1]:
                break
            fields = self.descended(fields, price, steps=6)
        return fields[:1]

    def descended(self, fields: Array, price: float = 0.0, steps: int = 30) -> Array:
        """By Levenberg and Marquardt's method. A ridge as large as the misfit bounds the field in gaps."""
        trust = robust_weights(self.residual(fields), 2 * LEAST_OUTLIER, None)
        ridge = np.mean((trust * self.residual(fields)) ** 2) * np.eye(fields.shape[1])
        is_faded = np.arange(len(fields)) > 0
        penalty = np.kron(np.eye(len(fields)), self._radial + ridge) + np.kron(np.diag(price * is_faded), self._energy)

        def cost_of(trial: Array) -> float:
            return float(np.sum((trust * self.residual(trial)) ** 2) + trial.ravel() @ penalty @ trial.ravel())

        cost, caution = cost_of(fields), 1e-3
        for _ in range(steps):
            jacobian = (2 * trust * self.vectors(fields)).transpose(2, 0, 1) @ self._design.transpose(1, 0, 2)
            jacobian = jacobian.reshape(len(self._squared), -1)
            normal, downhill = jacobian.T @ jacobian + penalty, (trust * self.residual(fields)) @ jacobian
            downhill -= penalty @ fields.ravel()
            level = np.eye(len(normal)) * np.trace(normal) / len(normal)
            for _ in range(12):
                trial = fields + np.linalg.solve(normal + caution * level, downhill).reshape(fields.shape)
                if (lower := cost_of(trial)) < cost:
                    break
                caution *= 5
            else:
                break
            fields, gain, cost, caution = trial, cost - lower, lower, max(caution / 6, 1e-12)
            if gain < (1e-2 if price else 1e-3) * cost:
                break
        return fields


def search(
    at_stations: Array, at_equator: Array, measured: Array, degrees: Array, first: Array, progress: Progress
) -> Found:
    """The best field that a climb through the degrees reaches, from the dipole `first` or from a random start.

    `at_stations` gives the vectors (3, stations, unknowns), `at_equator` the weighted radial parts, and `degrees`
    each unknown's degree. The `measured` intensities have an RMS of about 1.
    """
    top, random = int(degrees.max()), np.random.default_rng(0)
    held = {degree: (degrees > 0) & (degrees <= degree) for degree in range(1, top + 1)}
    up_to = {degree: _Squares(at_stations[..., used], at_equator[:, used], measured) for degree, used in held.items()}

    def climbed(unknowns: Array, lowest: int) -> Found:
        """The top is fitted twice, the second time with the ridge of its own misfit."""
        for degree in (*range(lowest, top + 1), top):
            unknowns[held[degree]] = up_to[degree].descended(unknowns[None, held[degree]])[0]
        residual = measured - sphere.length(at_stations @ unknowns)
        largest = _LARGEST_MISS * np.median(np.abs(residual))
        return Found(unknowns, np.clip(residual, -largest, largest))

    def from_random(degree: int) -> Found:
        used = held[degree]
        fields = random.standard_normal((_FIELDS, used.sum())) * np.sqrt(0.5 ** degrees[used] / (2 * degrees[used] + 1))
        fields /= math.sqrt(3 * _FIELDS) * sphere.rms(up_to[degree].vectors(fields))
        unknowns = np.zeros(len(degrees))
        unknowns[used] = up_to[degree].merged(fields)[0]
        return climbed(unknowns, degree)

    def agrees(one: Found, best: Found) -> bool:
        apart = min(sphere.rms(sphere.length(at_stations @ (one.unknowns + sign * best.unknowns))) for sign in (1, -1))
        return apart < _SAME_FIELD or one.misfit < 1.01 * best.misfit

    found = [climbed(first.copy(), 1)]
    for degree in itertools.islice(itertools.cycle(_START_DEGREES), _MAX_STARTS):
        best = min(found, key=lambda each: each.misfit)
        if best.misfit < _EXACT or sum(agrees(each, best) for each in found) >= _CONFIRMING:
            return best
        progress(f"Fitting: start {len(found) + 1}, relative misfit {best.misfit:.1e}")
        found.append(from_random(min(degree, top)))
    return min(found, key=lambda each: each.misfit)
