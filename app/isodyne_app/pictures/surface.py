"""The grid on which a globe's colours are sampled, and what is known on it."""

from dataclasses import replace
from functools import cache

import numpy as np

from isodyne.geometry import Array, Grid, to_cartesian
from isodyne.measurements import Coverage
from isodyne_app.pictures.scene import Dots
from isodyne_app.session import Result, Runner

_MAX_STATION_DOTS = 6000


@cache
def _grid(steps: int) -> Grid:
    return Grid("CC", steps + 1, 2 * steps)


def dot_size(count: int, prominent: bool = False) -> float:
    largest, spacing = (0.085, 1.1) if prominent else (0.05, 0.5)
    return float(min(largest, spacing / np.sqrt(count)))


class SampledSurface:
    def __init__(self, runner: Runner, result: Result) -> None:
        self._result, solution = result, result.solution
        self._grid = _grid(180 if (result.reference or solution.field).degree > 100 else 90)
        smooth = solution
        if solution.integral:  # which is too slow for a whole surface
            smooth = runner.derived.get((solution, "smooth"), lambda: replace(solution, integral=None))
        self.compared = runner.compare(smooth, result.reference, self._grid, result.view.radius)
        self._nearest = self._nearest_stations(runner)
        self.unsupported = self._nearest < 0 if self._nearest is not None and (self._nearest < 0).any() else None

    def _nearest_stations(self, runner: Runner) -> Array | None:
        whole, grid = self._result.whole, self._grid
        if (coverage := whole.coverage) is not None:
            return runner.derived.get((coverage, grid), lambda: coverage.nearest(grid, whole.degree))
        if self._result.source.abilities.knows_field:
            return None
        # A whole grid supports every place, whatever the degree.
        return runner.derived.get((whole.intensity, grid), lambda: Coverage(whole.intensity).nearest(grid, 1))

    def shaped(self, values: Array) -> Array:
        return values.reshape(len(self._grid.rings), -1)

    def supported(self, values: Array) -> Array:
        return values if self.unsupported is None or self.unsupported.all() else values[~self.unsupported]

    def of_stations(self, values: Array) -> tuple[Array | None, Dots | None]:
        """Dense stations paint the surface, and sparse ones are dots."""
        directions = self._result.solution.intensity.points.directions
        if directions.size > _MAX_STATION_DOTS and self._nearest is not None:
            return self.shaped(np.where(self._nearest < 0, np.nan, values[self._nearest])), None
        return None, Dots(to_cartesian(directions), values, dot_size(directions.size, True))
