"""The settings that say how a result is drawn."""

from dataclasses import dataclass

from isodyne_app.settings import parsers
from isodyne_app.settings.parsers import numbers, real, switch, whole
from isodyne_app.settings.setting import display

PARTS = {"real": "Real part", "imaginary": "Imaginary part", "modulus": "Modulus"}
ARROWS = {"tangential": "Tangential part", "disturbance": "Disturbance", "field": "Full field", "none": "None"}
CHARTS = {
    "order": "Error by order",
    "epsilon": "Error by ε",
    "radius": "Error by radius",
    "spectrum": "Spectrum",
    "values": "Values by node",
    "errors": "Errors by node",
    "table": "Node table",
}
MAPS = {"map-exact": "Map of the first globe", "map": "Map of the approximation", "map-error": "Map of the error"}
_ANY = real(-1e300, 1e300)


@dataclass(frozen=True)
class DisplaySettings:
    colour: str | None = display(None, "Colour by", "What the first two globes show.", parsers.quantity)
    error: str | None = display(None, "Error shown", "What the third globe shows.", parsers.error_measure)
    part: str = display("real", "Part", "Which part of a complex value is shown.", PARTS)
    log: bool = display(False, "Log scale for the error", "Colour the size of the error by powers of ten.", switch)
    lock: tuple[float, float, float, float] | None = display(
        None,
        "Lock the colour ranges",
        "Watch the error shrink. Colouring by something else unlocks them.",
        numbers(low=_ANY, high=_ANY, error_low=_ANY, error_high=_ANY),
    )
    arrows: str = display("tangential", "Arrows", "Which part of the field the arrows show.", ARROWS)
    arrow_scale: float = display(1.0, "Arrow length", "Lengthen or shorten all arrows.", real(0.1, 10))
    overlay: bool = display(False, "Overlay exact arrows", "Draw both sets of arrows on the middle globe.", switch)
    shell: float = display(0.0, "Second shell", "Show arrows on a second sphere of this larger radius.", real(0, 1e6))
    edges: bool = display(True, "Mesh", "Draw the mesh's edges and its nodes, coloured by their error.", switch)
    graticule: bool = display(False, "Graticule", "Draw parallels and meridians every 30°.", switch)
    coastlines: bool = display(True, "Coastlines", "Draw the Earth's coasts.", switch)
    chart: str | None = display(None, "Chart", "The chart under the globes.", CHARTS)
    compare: bool = display(
        False, "Compare with the paper's rule", "Lay the paper's method and the accurate one over each other.", switch
    )
    node: int | None = display(None, "Node", "The selected node.", whole(1, 1_000_000))
    camera: tuple[float, float, float] = display(
        (60.0, 15.0, 1.0),
        "Camera",
        "Where the globes are seen from.",
        numbers(longitude=real(-360, 360), latitude=real(-90, 90), zoom=real(0.3, 30)),
    )
    dark: bool = display(False, "Dark theme", "Show the page in dark colours.", switch)


def drawn_settings(view: "DisplaySettings", *, is_complex: bool, compared: bool, on_earth: bool) -> dict[str, bool]:
    """Whether each applies, of those that do not always."""
    has_arrows = view.arrows != "none"
    return {
        "part": is_complex,
        "coastlines": on_earth,
        "overlay": compared and has_arrows,
        "arrow_scale": has_arrows,
        "shell": has_arrows,
    }
