"""The View, what applies when, links and saved views, and the gallery. It loads without NumPy."""

from isodyne_app.settings.display import ARROWS, CHARTS, MAPS
from isodyne_app.settings.gallery import EXPERIMENTS, OPENING_VIEW, Experiment
from isodyne_app.settings.parsers import FILE_TOKEN, as_text
from isodyne_app.settings.problem import (
    ANSWER_SETTINGS,
    FILE_SETTINGS,
    KINDS,
    MODELS,
    PAPER_SETTINGS,
    SOURCES,
    SURFACES,
)
from isodyne_app.settings.relevance import Relevance, relevance
from isodyne_app.settings.stored import from_json, from_query, is_view, to_command, to_json, to_query
from isodyne_app.settings.view import DEFAULTS, IMAGE_SUFFIXES, SETTINGS, View, changed_settings, flag, parse_setting

__all__ = [
    "ANSWER_SETTINGS",
    "ARROWS",
    "CHARTS",
    "DEFAULTS",
    "EXPERIMENTS",
    "FILE_SETTINGS",
    "FILE_TOKEN",
    "IMAGE_SUFFIXES",
    "KINDS",
    "MAPS",
    "MODELS",
    "OPENING_VIEW",
    "PAPER_SETTINGS",
    "SETTINGS",
    "SOURCES",
    "SURFACES",
    "Experiment",
    "Relevance",
    "View",
    "as_text",
    "changed_settings",
    "flag",
    "from_json",
    "from_query",
    "is_view",
    "parse_setting",
    "relevance",
    "to_command",
    "to_json",
    "to_query",
]
