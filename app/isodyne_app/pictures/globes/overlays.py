"""The lines and markers on the globes, and their part of the key."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from isodyne.geometry import Array
from isodyne_app.pictures.globes import outlines, sites
from isodyne_app.pictures.globes.panels import MAX_DOTS
from isodyne_app.pictures.globes.viewport import Viewport, towards
from isodyne_app.pictures.scene import LINE_STYLES, SELECTED, Dots, Globe, KeyEntry, Markers
from isodyne_app.session import Result, Runner
from isodyne_app.settings import camera_for

_MAX_NODES_FOR_ALL_EDGES = 200  # a denser mesh is drawn only on the globe that has its nodes
_BORDERS_FROM_ZOOM = 2.5
_MARKERS_APART = 0.05
_INK, _OUTLIER, _STATION = "#1b2330", "#d1121f", "#6f7888"


class Overlays:
    def __init__(self, runner: Runner, result: Result, viewport: Viewport | None) -> None:
        self._runner, self._result, self._viewport = runner, result, viewport
        self._field, self._zoom = result.solution.field, viewport.zoom if viewport else 1.0
        self.key: dict[str, KeyEntry] = {}  # of what has been added so far

    def added_to(self, globe: Globe) -> Globe:
        dots = (*globe.dots, *self._stations(globe))
        return replace(globe, lines=self._lines(globe), dots=dots, markers=self._markers(globe))

    def _explain(self, globe: Globe, shape: str, colour: str, text: str) -> None:
        others = self.key[text].globes if text in self.key else ()
        self.key[text] = KeyEntry(shape, colour, text, (*others, globe.name))

    @cached_property
    def _map_lines(self) -> dict[str, Array]:
        view, lines = self._result.view, {}
        if view.graticule:
            lines["graticule"] = outlines.graticule(self._viewport)
        if view.coastlines and self._field.is_earth:
            for name in ("borders", "coasts")[self._zoom < _BORDERS_FROM_ZOOM :]:
                lines[name] = outlines.earth_lines(name, self._viewport)
        return lines

    @cached_property
    def _edges(self) -> Array:
        return outlines.mesh_edges(self._result.table.mesh, sites.node_xyz(self._result))

    def _lines(self, globe: Globe) -> dict[str, Array]:
        result, view, region = self._result, self._result.view, self._field.region
        on_dark = globe.surfaces and globe.scale.colormap in ("magma", "viridis") and not region
        lines = {f"pale {name}" if on_dark else name: each for name, each in self._map_lines.items()}
        if region:
            if self._zoom < camera_for(region)[2] / 5:
                lines["survey"] = outlines.box(region)
                self._explain(globe, "line", LINE_STYLES["survey"].colour, "The survey")
            return lines
        is_small = len(result.table.mesh) <= _MAX_NODES_FOR_ALL_EDGES
        if view.edges and globe.name != "given" and not globe.shows_stations and (globe.dots or is_small):
            lines = {"edges": self._edges, **lines}
        if self._field.physics.has_dip_equator and globe.name != "given":
            field = self._field if globe.name == "approximation" else result.reference or self._field
            lines["equator"] = self._runner.derived.get(
                (field, view.radius), lambda: outlines.dip_equator(field, view.radius)
            )
            self._explain(globe, "line", LINE_STYLES["equator"].colour, "Dip equator: the field is level")
        return lines

    def _stations(self, globe: Globe) -> tuple[Dots, ...]:
        """On a regional survey's error or uncertainty, if they are few enough to leave it in sight."""
        if globe.name != "error" or globe.shows_stations or not self._field.region or self._viewport is None:
            return ()
        xyz = sites.stations_of(self._runner, self._result).xyz
        if self._viewport.sees(xyz).sum() > MAX_DOTS / 2:
            return ()
        self._explain(globe, "dot", _STATION, "Station")
        return (Dots(xyz[self._viewport.sees(xyz, 1.5)], None, 0.007, _STATION),)

    def _thinned(self, xyz: Array) -> Array:
        if self._viewport is None:
            return xyz[: 0 if self._field.region else None : len(xyz) // 1000 + 1]
        return sites.thinned(xyz, self._viewport, _MARKERS_APART)

    def _markers(self, globe: Globe) -> tuple[Markers, ...]:
        result, found = self._result, []
        if globe.shows_stations and result.solution.outliers:
            xyz = sites.stations_of(self._runner, result).xyz[result.solution.is_outlier]
            found.append((Markers(self._thinned(xyz), "cross", _OUTLIER), f"Outlier ({len(xyz):,})"))
        if globe.name == "approximation" and result.places is not None:
            words = "Control point" if result.places.control else "Your place"
            found.append((Markers(self._thinned(sites.place_xyz(result)), "triangle", _INK), words))
        if result.view.source == "custom" and result.view.masses:
            longitude, latitude, _, size = np.array(result.view.masses).T
            xyz = towards(longitude, latitude)
            found.append((Markers(xyz[size >= 0], "plus", _INK), "Buried mass"))
            found.append((Markers(xyz[size < 0], "minus", _INK), "Missing mass"))
        found = [(markers, text) for markers, text in found if len(markers.xyz)]
        for markers, text in found:
            self._explain(globe, markers.shape, markers.colour, text)
        return (*(markers for markers, _ in found), Markers(sites.selected_xyz(result), "ring", SELECTED))
