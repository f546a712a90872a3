"""Globes, charts and the inspector as plain arrays and words, for any renderer."""

from isodyne_app.pictures.charts.chart import BLUE, ORANGE, VERMILION, Chart
from isodyne_app.pictures.charts.choice import build_chart
from isodyne_app.pictures.composition import build_scene, build_world, camera_of
from isodyne_app.pictures.globes.outlines import graticule, graticule_steps, mesh_edges
from isodyne_app.pictures.globes.raster import finest_at
from isodyne_app.pictures.globes.sites import picked
from isodyne_app.pictures.globes.viewport import CLOSE, ROUGH, Viewport, degrees_of, region_in_view, usual_viewport
from isodyne_app.pictures.headline import headline, how
from isodyne_app.pictures.inspection import Inspection
from isodyne_app.pictures.packing import Packer
from isodyne_app.pictures.picture import DRAWING, Details
from isodyne_app.pictures.scales import Scale, colour_table
from isodyne_app.pictures.scene import (
    INK,
    LINE_STYLES,
    NO_VALUE,
    PLAIN_DOTS,
    SELECTED,
    Arrows,
    Dots,
    Globe,
    KeyEntry,
    LineStyle,
    Markers,
    Scene,
)
from isodyne_app.pictures.sketch_map import sketch_map, world_outline

__all__ = [
    "BLUE",
    "CLOSE",
    "DRAWING",
    "INK",
    "LINE_STYLES",
    "NO_VALUE",
    "ORANGE",
    "PLAIN_DOTS",
    "ROUGH",
    "SELECTED",
    "VERMILION",
    "Arrows",
    "Chart",
    "Details",
    "Dots",
    "Globe",
    "Inspection",
    "KeyEntry",
    "LineStyle",
    "Markers",
    "Packer",
    "Scale",
    "Scene",
    "Viewport",
    "build_chart",
    "build_scene",
    "build_world",
    "camera_of",
    "colour_table",
    "degrees_of",
    "finest_at",
    "graticule",
    "graticule_steps",
    "headline",
    "how",
    "mesh_edges",
    "picked",
    "region_in_view",
    "sketch_map",
    "usual_viewport",
    "world_outline",
]
