"""The page's static files, and the one way in which text reaches its HTML."""

from html import escape
from pathlib import Path
from typing import Any

STATIC = Path(__file__).parent / "static"
ROUTE = "isodyne-static"


def module(name: str) -> tuple[str, dict[str, Any]]:
    """A component's code and import map, for a JavaScript module in the static folder."""
    return f'export {{ render }} from "isodyne-{name}";', {"imports": {f"isodyne-{name}": f"/{ROUTE}/{name}.js"}}


def static_text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


_TEXT_STYLES = static_text("text.css")


def element(css_class: str, text: str, tag: str = "div") -> str:
    """Any text, a user's too, as an element that shows it and does nothing else."""
    return f'<{tag} class="{css_class}">{escape(text)}</{tag}>' if text else ""


def html_pane(markup: str = "", **options: Any) -> Any:
    import panel as pn  # the opening page is served before Panel has loaded

    usual = {"sizing_mode": "stretch_width", "margin": (0, 10), "disable_math": True, "stylesheets": [_TEXT_STYLES]}
    return pn.pane.HTML(markup, **usual | options)
