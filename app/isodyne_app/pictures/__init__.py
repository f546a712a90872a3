"""Globes, charts and the inspector as plain arrays and words, for any renderer."""

from isodyne_app.pictures.charts.chart import BLUE, ORANGE, VERMILION, Chart
from isodyne_app.pictures.charts.choice import build_chart
from isodyne_app.pictures.composition import build_scene
from isodyne_app.pictures.headline import headline, how
from isodyne_app.pictures.inspection import Inspection
from isodyne_app.pictures.outlines import graticule, mesh_edges
from isodyne_app.pictures.picture import DRAWING, Details
from isodyne_app.pictures.scales import Scale
from isodyne_app.pictures.scene import (
    HATCH,
    LINE_STYLES,
    NO_VALUE,
    SELECTED,
    STRIPE_DEGREES,
    Arrows,
    Dots,
    Globe,
    LineStyle,
    Scene,
)

__all__ = [
    "BLUE",
    "DRAWING",
    "HATCH",
    "LINE_STYLES",
    "NO_VALUE",
    "ORANGE",
    "SELECTED",
    "STRIPE_DEGREES",
    "VERMILION",
    "Arrows",
    "Chart",
    "Details",
    "Dots",
    "Globe",
    "Inspection",
    "LineStyle",
    "Scale",
    "Scene",
    "build_chart",
    "build_scene",
    "graticule",
    "headline",
    "how",
    "mesh_edges",
]
