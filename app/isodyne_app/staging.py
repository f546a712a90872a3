"""From a Result to its Scene."""

from dataclasses import replace
from functools import cache

import numpy as np

from isodyne.geometry import Array, Grid, to_cartesian
from isodyne.measurements import Coverage, Survey
from isodyne.results import Comparison
from isodyne_app import colouring, outlines
from isodyne_app.colouring import Quantity, Scale, part_of, scale_for
from isodyne_app.runner import Result, Runner
from isodyne_app.scene import EXACT_ARROWS, RECOVERED_ARROWS, Arrows, Dots, Globe, Scene
from isodyne_app.summary import field_unit, how, short, subscript
from isodyne_app.view import ARROWS

_ARROW_LENGTH = 0.22  # of the longest, in the globe's radius
_MAX_STATION_DOTS = 6000
_MAX_SHELL = 3.0
_MAX_NODES_FOR_ALL_EDGES = 200  # a denser mesh is drawn only on the globe that has its nodes


@cache
def _surface_grid(steps: int) -> Grid:
    return Grid("CC", steps + 1, 2 * steps)


def _dot_size(count: int, prominent: bool = False) -> float:
    return float(min(0.085 if prominent else 0.05, (1.1 if prominent else 0.5) / np.sqrt(count)))


class _Builder:
    def __init__(self, runner: Runner, result: Result) -> None:
        self.runner, self.result, self.view = runner, result, result.view
        self.solution, self.mesh = result.solution, result.table.mesh
        self.grid = _surface_grid(180 if (result.reference or self.solution.field).degree > 100 else 90)
        self.colour, self.error = (result.relevance.chosen(self.view, name) for name in ("colour", "error"))
        # The paper's method knows the potential at its nodes only. Green's integral is the field's own.
        self.nodes_only = self.solution.method == "paper"
        smooth = (
            runner.curves.get((self.solution, "smooth"), lambda: replace(self.solution, integral=None))
            if self.solution.integral
            else self.solution
        )
        self.surface = runner.compare(smooth, result.reference, self.grid, self.view.radius)
        self.nearest = self._nearest_stations()
        self.unsupported = self.nearest < 0 if self.nearest is not None and (self.nearest < 0).any() else None

    def _nearest_stations(self) -> Array | None:
        if self.solution.coverage is None and self.result.source.reference is not None:
            return None
        whole = self.result.whole
        coverage = whole.coverage
        if coverage is None:  # a whole grid supports every place, whatever the degree
            return self.runner.curves.get(
                (whole.intensity, self.grid), lambda: Coverage(whole.intensity).nearest(self.grid, 1)
            )
        return self.runner.curves.get((coverage, self.grid), lambda: coverage.nearest(self.grid, whole.degree))

    def _shaped(self, values: Array) -> Array:
        return values.reshape(len(self.grid.rings), -1)

    def _supported(self, values: Array) -> Array:
        return values if self.unsupported is None or self.unsupported.all() else values[~self.unsupported]

    def _scale(self, quantity: Quantity, seen: Array, *, error: bool) -> Scale:
        lock = self.view.lock and self.view.lock[2 * error : 2 * error + 2]
        return scale_for(quantity, seen, error=error, log=error and self.view.log, lock=lock)

    def _stations(self, quantity: Quantity) -> tuple[Array | None, Dots | None]:
        """Dense stations paint the surface, and sparse ones are dots."""
        directions = self.solution.intensity.points.directions
        if directions.size > _MAX_STATION_DOTS and self.nearest is not None:
            return self._shaped(np.where(self.nearest < 0, np.nan, quantity.values[self.nearest])), None
        return None, Dots(to_cartesian(directions), quantity.values, _dot_size(directions.size, True))

    def value_globes(self) -> tuple[Globe, Globe]:
        def values(compared: Comparison, exact: bool) -> Quantity:
            sample = compared.exact if exact and compared.exact else compared.recovered
            return part_of(colouring.colour_quantity(self.result, sample, self.colour), self.view.part)

        known = self.result.reference is not None
        first = values(self.surface if known or not self.nodes_only else self.result.table, True)
        scale = self._scale(first, self._supported(first.values) if not known else first.values, error=False)
        subtitle = f"by {how(self.result)}, from the intensity{'' if self.result.equator else ' alone'}"
        if self.nodes_only:
            size = _dot_size(len(self.mesh), True)
            exact_dots, dots = (
                Dots(self.mesh.xyz, values(self.result.table, exact).values, size) for exact in (True, False)
            )
            middle = Globe("Approximation", f"by {how(self.result)}, at the nodes only", scale, None, dots)
        else:
            exact_dots = None
            middle = Globe(
                "Approximation",
                subtitle,
                scale,
                self._shaped(values(self.surface, False).values if known else first.values),
            )
        if not known:
            given = colouring.station_quantity(self.result, "given")
            given_scale = scale_for(given, given.values, error=False, log=False, lock=None)
            return Globe("Given", "the measured intensity", given_scale, *self._stations(given)), middle
        about = "the true field, hidden from the solver" if self.view.reference is None else "the reference model"
        if self.colour == "intensity" and self.view.reference is None:
            about = (
                "its intensity: all that the solver is given"
                if self.view.radius == 1
                else "its intensity at this radius"
            )
        elif self.colour == "term":
            order = len(self.solution.terms)
            about = f"what was left to find: v − v{subscript(order - 1)}"
        return Globe("Exact", about, scale, self._shaped(first.values), exact_dots), middle

    def error_globe(self) -> Globe:
        measured = self.result.source.reference is None or isinstance(self.solution.intensity, Survey)
        if self.result.reference is None or (self.error == "residual" and measured):
            quantity = colouring.station_quantity(self.result, self.error)
            # A few outliers would otherwise leave all the rest without colour.
            typical = np.quantile(np.abs(quantity.values), 0.995, keepdims=True)
            title = "Residual" if self.error == "residual" else "Error"
            return Globe(
                title,
                "measured minus recovered, at the stations",
                self._scale(quantity, typical, error=True),
                *self._stations(quantity),
            )

        def errors(compared: Comparison) -> Quantity:
            quantity = colouring.error_quantity(self.result, compared, self.error, in_metres=self.colour == "height")
            return part_of(quantity, self.view.part)

        at_nodes = errors(self.result.table)
        surface = None if self.nodes_only else errors(self.surface).values
        scale = self._scale(at_nodes, at_nodes.values if surface is None else self._supported(surface), error=True)
        dots = Dots(self.mesh.xyz, at_nodes.values, _dot_size(len(self.mesh), self.nodes_only))
        shown = dots if self.view.edges or self.nodes_only else None
        return Globe(
            "Error", "exact minus approximation", scale, None if surface is None else self._shaped(surface), shown
        )

    @property
    def shell(self) -> float:
        ratio = self.view.shell / self.view.radius
        return min(ratio, _MAX_SHELL) if ratio > 1 and self.view.arrows != "none" else 0.0

    def arrows(self) -> tuple[tuple[Arrows, ...], tuple[Arrows, ...], str, float]:
        """Those of the first globe and of the second, and the key."""
        if self.view.arrows == "none":
            return (), (), "", 0.0
        chosen = outlines.arrow_nodes(self.mesh)
        layers: list[Comparison] = [self.result.table]
        places = self.mesh.xyz[chosen]
        if self.shell:
            layers.append(
                self.runner.compare(self.solution, self.result.reference, self.mesh.directions, self.view.shell)
            )
            places = np.vstack([places, places * self.shell])
        recovered = np.vstack([colouring.arrow_vectors(self.result, layer.recovered, chosen) for layer in layers])
        exact = [colouring.arrow_vectors(self.result, layer.exact, chosen) for layer in layers if layer.exact]
        longest = float(np.linalg.norm(np.vstack(exact) if exact else recovered, axis=1).max())
        longest = float(f"{longest:.2g}") or 1.0
        length = _ARROW_LENGTH * self.view.arrow_scale * (1.5 if len(chosen) < 50 else 1)

        def placed(vectors: Array, colour: str) -> Arrows:
            # A wild approximation is cut short, so that it does not fill the picture.
            size = np.linalg.norm(vectors, axis=1, keepdims=True)
            drawn = vectors * (length / np.maximum(longest, size / 2))
            inward = (drawn * places).sum(axis=1, keepdims=True) < -0.05 * length  # such an arrow ends at its node
            return Arrows(places * 1.012 - drawn * inward, drawn, colour)

        first = (placed(np.vstack(exact), EXACT_ARROWS),) if exact else ()
        second = (placed(recovered, RECOVERED_ARROWS), *(first if self.view.overlay else ()))
        key = f"{ARROWS[self.view.arrows]}: {short(longest, field_unit(self.result)[0])}"
        return (first, second, key + (f"; outer shell at r = {self.view.shell:g}" if self.shell else ""), length)

    def lines(self, globe: Globe, index: int) -> dict[str, Array]:
        view, recovered = self.view, self.solution.field
        lines = {}
        has_nodes = globe.dots is not None and globe.dots.xyz is self.mesh.xyz
        if view.edges and (has_nodes or (globe.dots is None and len(self.mesh) <= _MAX_NODES_FOR_ALL_EDGES)):
            lines["edges"] = outlines.mesh_edges(self.mesh)
        if view.graticule:
            lines["graticule"] = outlines.graticule()
        if view.coastlines and recovered.is_earth:
            on_dark = globe.surface is not None and globe.scale.colormap in ("magma", "viridis")
            lines["pale coastlines" if on_dark else "coastlines"] = outlines.coastlines()
        if recovered.kind == "magnetic":
            owner = recovered if index == 1 or self.result.reference is None else self.result.reference
            lines["equator"] = self.runner.curves.get(
                (owner, view.radius), lambda: outlines.dip_equator(owner, view.radius)
            )
        return lines


def build_scene(runner: Runner, result: Result) -> Scene:
    builder = _Builder(runner, result)
    *arrows, key, length = builder.arrows()
    globes = (*builder.value_globes(), builder.error_globe())
    first, second, third = (
        replace(globe, arrows=(*arrows, ())[index], lines=builder.lines(globe, index))
        for index, globe in enumerate(globes)
    )
    unsupported = builder.unsupported
    reach = length if result.view.arrows in ("field", "disturbance") else 0.0
    return Scene(
        (first, second, third),
        None if unsupported is None else unsupported.reshape(len(builder.grid.rings), -1),
        builder.shell,
        max(builder.shell, 1) + max(min(reach, 0.6), 0.05),
        key,
        length,
        None if result.selected is None else result.table.mesh.xyz[result.selected],
    )
