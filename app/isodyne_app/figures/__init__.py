"""Figures for print and for offline use. Nothing here needs OpenGL or a display."""

from isodyne_app.figures.interactive import interactive_html
from isodyne_app.figures.paper.report import report_files

__all__ = ["interactive_html", "report_files"]
