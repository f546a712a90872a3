"""The perturbation series about the monopole (equations 5 to 9), and whether it converges.

ε is folded into each term: the k-th is εᵏuₖ, which depends on the intensity alone.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from isodyne.errors import InputError
from isodyne.geometry import Array
from isodyne.measurements import SphereIntensity
from isodyne.progress import Progress
from isodyne.solvers.neumann import Neumann
from isodyne.solvers.neumann.spectral import Spectral

_SAFE_PEAK = 0.5  # of |f² − 1|; every field tried converges up to about twice this
_PROBE_ORDERS = (14, 22)
_MAX_PROBE_DEGREE = 360
_BLOCK = 65_536  # points whose temporaries stay in the cache
_POINTS_PER_THREAD = 1_000_000  # with fewer, a second thread costs more than it saves
_CORES = os.cpu_count() or 1
_RUNAWAY = 1e30
_MAX_BYTES = 8e9


class _Gradient(NamedTuple):
    inward: Array  # −∂u/∂r, which is the Neumann datum B itself
    tangential: Array


def _subtract_products(flux: Array, pairs: list[tuple[_Gradient, _Gradient]]) -> None:
    """Pairs of Bₙ's sum. The sum holds each unlike pair twice, and a square once."""

    def subtract(starts: range) -> None:
        scratch = np.empty((2, _BLOCK), flux.dtype)
        for start in starts:
            block = slice(start, start + _BLOCK)
            product, radial = scratch[:, : len(flux[block])]
            for first, second in pairs:
                np.einsum("cn,cn->n", first.tangential[:, block], second.tangential[:, block], out=product)
                product += np.multiply(first.inward[block], second.inward[block], out=radial)
                if first is second:
                    product *= 0.5
                flux[block] -= product

    starts = range(0, len(flux), _BLOCK)
    threads = min(_CORES, len(flux) // _POINTS_PER_THREAD)
    if threads < 2 or not pairs:
        subtract(starts)
        return
    share = -(-len(starts) // threads)
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(subtract, (starts[at : at + share] for at in range(0, len(starts), share))))


def series_terms(neumann: Neumann, order: int, progress: Progress) -> Iterator[tuple[Array, Array]]:
    """Each term's harmonics and its datum: B₁ = h/2, and Bₙ = −½ Σ ∇uⱼ·∇uₙ₋ⱼ for j = 1 … n − 1."""
    if 3 * order * neumann.excess.nbytes > _MAX_BYTES:
        raise InputError(
            f"Order {order} on this grid needs more than {_MAX_BYTES / 1e9:g} GB. Use a lower order or degree, "
            "or order 'converged', whose memory does not grow."
        )
    gradients: dict[int, _Gradient] = {}
    # One allocation gets large memory pages, and a row that is never written costs nothing.
    fluxes, *tangentials = np.split(
        np.empty((3 * order - 2, len(neumann.excess)), neumann.excess.dtype), range(order, 3 * order - 2, 2)
    )
    np.multiply(neumann.excess, 0.5, out=fluxes[0])
    for n, flux in enumerate(fluxes, 1):
        progress(f"Order {n} of {order}")
        harmonics = neumann.solve(flux)
        yield harmonics, flux
        if n == order or not abs(harmonics[:, :64]).max() < _RUNAWAY:
            return
        # The pairs without uₙ come first, so that the last order can take over the memory of u₂.
        fluxes[n] = 0
        _subtract_products(fluxes[n], [(gradients[j], gradients[n + 1 - j]) for j in range(2, (n + 1) // 2 + 1)])
        gradients[n] = _Gradient(flux, tangentials[1 if 2 < n == order - 1 else n - 1])
        neumann.write_slopes(harmonics, gradients[n].tangential)
        _subtract_products(fluxes[n], [(gradients[1], gradients[n])])


def growth_of_terms(intensity: SphereIntensity, degree: int | None, progress: Progress) -> float:
    """The factor from one late term to the next. The series diverges if it passes 1.

    A few terms cannot tell: those of a diverging series shrink at first, like those of √(1 + x). So for a
    strong field the series is followed further, and the k^(-3/2) of that square root is divided out.
    """
    early, late = _PROBE_ORDERS
    # The terms of a complex field climb through the orders m, and a low degree would cut off their growth.
    resolving = 48 if intensity.is_complex else 24
    wanted = max(resolving, 3 * intensity.band) if intensity.band else 1
    degree = degree or max(wanted, intensity.grid.max_degree)
    if intensity.peak <= _SAFE_PEAK or max(degree, intensity.grid.max_degree) > _MAX_PROBE_DEGREE:
        return intensity.peak  # within a few percent of the factor, for real fields
    sizes = [np.abs(flux).max() for _, flux in series_terms(Spectral(intensity, degree), late, progress)]
    if len(sizes) < late or not sizes[early - 1]:
        return intensity.peak
    return float((sizes[late - 1] / sizes[early - 1] * (late / early) ** 1.5) ** (1 / (late - early)))
