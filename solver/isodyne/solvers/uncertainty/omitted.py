"""How much of a fit's residual is noise, and how much is the field above its degree.

A spectrum here is the mean square of the radial gradient on the ground, by degree. Above the fit's degree it is
taken to be a power law that may end early, or to be nothing. Each such law, beside each level of noise, is weighed
by how well it continues the fitted spectrum and by how well it explains the residual's own.
"""

from typing import NamedTuple

import numpy as np

from isodyne.geometry import Array

_EXPONENTS = 2.0 ** np.arange(-1, 5.6, 0.5)
_EXPONENT_SPREAD = 0.6  # of its logarithm, about that of the fitted degrees
_ENDS = (0.1, 0.15, 0.75)  # the chance that the law ends at twice the degree, with the bands, or goes on
_NOTHING_ABOVE = 0.2  # the chance of that
_MISSTATED = 0.01  # the chance that a stated noise is wrong
_STEP = 0.2
_LOG_RATIOS = np.arange(-40, 30, _STEP)  # of signal over noise, in variance at the stations
_LEAST_UNSTATED = 1e-3  # of the signal: a noise below it cannot be told from none


class Evidence(NamedTuple):
    """The residual's mean square, and then its power in each band: as found, and from a unit variance of each cause."""

    found: Array
    spread: Array  # the relative standard deviation of each
    of_noise: Array
    of_bands: Array  # (bands + 1, statistics); the last is all that lies above the bands
    edges: Array  # band b holds the degrees edges[b] < l ≤ edges[b + 1]
    seen: Array  # the variance at the stations of a unit of each degree


class Law(NamedTuple):
    """spectrum = level · (l / degree)^−exponent"""

    level: float
    exponent: float
    degree: int

    def at(self, degrees: Array) -> Array:
        return self.level * (np.maximum(degrees, 1) / self.degree) ** -self.exponent


def continued(spectrum: Array, error: Array, lowest: int) -> Law:
    """The law of the last fitted degrees that stand out from their error, at the first degree that is not fitted."""
    following = len(spectrum)
    degrees = np.arange(following)
    clear = degrees[(spectrum > 3 * error) & (degrees >= lowest)]
    clear = clear[-max(4, len(clear) // 2) :]
    ceiling = float(np.mean(spectrum[-2:])) + 1e-60
    if not len(clear):
        return Law(ceiling / 10, 1.0, following)
    position, power = np.log(clear / following), np.log(spectrum[clear] - error[clear])
    exponent = 1.0 if len(clear) < 3 else float(np.clip(-np.polyfit(position, power, 1)[0], 1, _EXPONENTS[-1]))
    return Law(min(float(np.exp(np.mean(power + exponent * position))), ceiling), exponent, following)


def split(evidence: Evidence, law: Law, stated: float | None) -> tuple[float, Array]:
    """The expected variance of the noise and the expected omitted spectrum, given the noise's stated variance."""
    shapes, log_prior = _shapes(evidence, law)
    in_bands = np.add.reduceat(shapes * evidence.seen, evidence.edges + 1, axis=1)
    at_stations = in_bands.sum(axis=1, keepdims=True) + 1e-200
    of_signal = (in_bands / at_stations) @ evidence.of_bands

    # Axes: shape, ratio, statistic. The first ratio stands for no signal at all.
    ratio = np.exp(_LOG_RATIOS)
    expected = evidence.of_noise + ratio[:, None] * of_signal[:, None]
    noise = evidence.found[0] / expected[..., 0]
    level = noise * ratio / at_stations
    misses = np.log(evidence.found / (noise[..., None] * expected)) / evidence.spread
    log_chance = log_prior[:, None] + _log_student(misses, 8).sum(axis=-1)
    of_level = _log_student(np.log(level / law.level), 4) + np.log(0.375 * _STEP * (1 - _NOTHING_ABOVE))
    of_level[:, 0], level[:, 0] = np.log(_NOTHING_ABOVE), 0
    log_chance += of_level

    if stated is None:
        log_chance[:, ratio > 1 / _LEAST_UNSTATED] = -np.inf
    elif stated == 0:
        log_chance[:, :-1] = -np.inf
    else:
        spread = np.hypot(evidence.spread[0], _STEP / 2)
        if_right = np.exp(-0.5 * (np.log(noise / stated) / spread) ** 2) / (2.5 * spread)
        # A misfit below the stated noise leaves room for no signal, and does not make the noise smaller.
        if_wrong = _MISSTATED * np.exp(_log_student(np.log(noise / stated) / 2, 2)) / 5
        log_chance += np.log(if_right + if_wrong)
        noise = (if_right * stated + if_wrong * np.maximum(noise, stated)) / (if_right + if_wrong)
    chance = np.exp(log_chance - log_chance.max())
    chance /= chance.sum()
    return float((chance * noise).sum()), (chance * level).sum(axis=1) @ shapes


def _shapes(evidence: Evidence, law: Law) -> tuple[Array, Array]:
    degrees = np.arange(len(evidence.seen))
    shapes, log_prior = [], []
    for exponent in _EXPONENTS:
        for end, chance in zip((2 * law.degree, evidence.edges[-1], degrees[-1]), _ENDS, strict=True):
            shapes.append(Law(1.0, exponent, law.degree).at(degrees) * ((degrees >= law.degree) & (degrees <= end)))
            log_prior.append(np.log(chance) - 0.5 * (np.log(exponent / law.exponent) / _EXPONENT_SPREAD) ** 2)
    return np.array(shapes), np.array(log_prior)


def _log_student(misses: Array, freedom: int) -> Array:
    return -(freedom + 1) / 2 * np.log1p(misses**2 / freedom)
