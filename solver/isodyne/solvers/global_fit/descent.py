"""Gauss-Newton descent on the weighted misfit of intensities."""

import math

import numpy as np

from isodyne.geometry import Array, sphere
from isodyne.progress import Progress
from isodyne.solvers.global_fit.design import Design

_MAX_STEPS = 80
_PATIENCE = 10_000  # steps × unknowns, within which the cost or the promised gain must fall to a quarter
_MAX_UNSOLVED = 2  # steps in a row whose linear problem is too ill-conditioned to solve
_NEGLIGIBLE_STEP = 1e-13  # of the field's strength
_EXACT = 3e-15  # likewise: a misfit that is rounding alone
_LONGEST_LEAP = 0.3
_LEAP_PATIENCE = 20_000  # steps × unknowns, within which leaps must halve the lowest cost
_WORTH_A_LEAP = 0.02  # of the cost, as the promised gain


class Descent:
    """Holds the current unknowns, and moves them downhill. Damping pulls them towards those `expected`.

    The first rows are intensities. Any further rows are points of a dip equator, which ask for no radial
    component.
    """

    def __init__(self, design: Design, background: Array, measured: Array, expected: Array, progress: Progress) -> None:
        self._design, self._measured, self._progress = design, measured, progress
        self.expected = self.unknowns = expected
        self.vectors = background + design.gradient(expected)
        self.steps = self._unsolved = 0
        self._has_valleys, self._caution = False, 0.0

    def start_in_valley(self, unknowns: Array) -> None:
        """From there, for a misfit with narrow, curved valleys, along which steps that must go downhill only creep.

        Each run then leaps first, and afterwards damps the steps that overshoot (Levenberg and Marquardt).
        """
        self.unknowns, self.vectors = unknowns, self.vectors + self._design.gradient(unknowns - self.unknowns)
        self._has_valleys = True

    def residual(self, vectors: Array | None = None) -> Array:
        vectors = self.vectors if vectors is None else vectors
        stations = len(self._measured)
        return np.concatenate([self._measured - sphere.length(vectors[:, :stations]), -vectors[0, stations:]])

    def rows(self) -> Array:
        """The unit vector along which each row sees a change of the field."""
        rows = self.vectors / np.maximum(sphere.length(self.vectors), 1e-300)
        rows[:, len(self._measured) :] = [[1], [0], [0]]
        return rows

    def run(self, weights: Array, damping: Array, tolerance: float) -> bool:
        """Step until the cost would fall by less than `tolerance` of itself. False if it stalls before."""
        self._weights, self._damping = weights, damping
        if self._has_valleys:
            self._leap()
        cost, waited = self._cost(self.unknowns, self.vectors), 0
        cost_to_beat = gain_to_beat = math.inf
        for _ in range(_MAX_STEPS):
            step, gain = self._step()
            length = float(np.linalg.norm(step))
            is_small = gain <= tolerance * cost or length < _NEGLIGIBLE_STEP
            is_fair = not self._unsolved and self._caution * length**2 <= gain / 10  # the gain is not held down
            fraction = self._advance(step, cost)
            before, cost = cost, self._cost(self.unknowns, self.vectors)
            if (is_small and is_fair) or cost < _EXACT**2 or before / 4 < cost < _NEGLIGIBLE_STEP**2:
                return True
            if is_small:
                self._caution = 0.0
            elif not fraction:
                break
            elif fraction == 1:
                self._caution *= max(cost / before, 1e-2) / 4
            elif self._has_valleys:  # enough to shorten that step as the line search did
                self._caution += (1 / fraction - 1) * gain / length**2
            waited += 1
            if cost < cost_to_beat or gain < gain_to_beat:
                cost_to_beat, gain_to_beat, waited = cost / 4, min(gain / 4, gain_to_beat), 0
            if waited >= max(_PATIENCE // len(step), 5) or self._unsolved >= _MAX_UNSOLVED:
                break
        # A gain below one row's share of the cost moves the field by less than its uncertainty.
        return is_fair and gain < cost / len(weights)

    def _leap(self) -> None:
        """Take whole steps, also uphill, and stay at the lowest place that they reach."""
        cost = lowest = to_beat = self._cost(self.unknowns, self.vectors)
        best, waited, self._caution = (self.unknowns, self.vectors), 0, 0.0
        while lowest > _NEGLIGIBLE_STEP**2 and waited < np.clip(_LEAP_PATIENCE // len(self.unknowns), 5, 20):
            step, gain = self._step()
            if self._unsolved >= _MAX_UNSOLVED or gain < _WORTH_A_LEAP * cost:
                break
            step *= min(1, _LONGEST_LEAP / np.linalg.norm(step))
            self.unknowns, self.vectors = self.unknowns + step, self.vectors + self._design.gradient(step)
            cost, waited = self._cost(self.unknowns, self.vectors), waited + 1
            if cost < lowest:
                best, lowest = (self.unknowns, self.vectors), cost
            if cost < to_beat:
                to_beat, waited = cost / 2, 0
        self.unknowns, self.vectors = best

    def _cost(self, unknowns: Array, vectors: Array) -> float:
        return float(self._weights @ self.residual(vectors) ** 2 + self._damping @ (unknowns - self.expected) ** 2)

    def _advance(self, step: Array, cost: float) -> float:
        """Take the largest fraction of the step that lowers the cost, and return it."""
        change = self._design.gradient(step)
        for fraction in 0.5 ** np.arange(16):
            unknowns, vectors = self.unknowns + fraction * step, self.vectors + fraction * change
            if self._cost(unknowns, vectors) < cost:
                self.unknowns, self.vectors = unknowns, vectors
                return float(fraction)
        return 0.0

    def _step(self) -> tuple[Array, float]:
        """The next step, and the fall of the cost that it promises."""
        self.steps += 1
        residual, rows, damping = self.residual(), self.rows(), self._damping
        downhill = self._design.adjoint(rows * (self._weights * residual)) - damping * (self.unknowns - self.expected)
        status = f"Fitting: step {self.steps}, relative misfit {sphere.rms(residual):.1e}"
        rows *= np.sqrt(self._weights)
        step, is_solved = self._design.solve(rows, damping + self._caution, downhill, lambda: self._progress(status))
        self._unsolved = 0 if is_solved or damping.any() else self._unsolved + 1
        return step, float(step @ downhill)
