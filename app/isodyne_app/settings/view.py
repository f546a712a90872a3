"""Every setting, once: its default, its words and its form as text. Flags, links and controls derive from these.

The names and texts are a stored format. This module stays free of NumPy, so that --help is quick.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from isodyne_app.settings import parsers
from isodyne_app.settings.parsers import Parser, choice, numbers, real, switch, whole

SOURCES = {
    "earth": "Earth's gravity (EGM96)",
    "igrf": "Earth's magnetism (IGRF)",
    "example-1": "Example 1 (complex)",
    "example-2": "Example 2 (complex)",
    "example-1-real": "Example 1, real",
    "example-2-real": "Example 2, real",
    "custom": "A field of your own",
}
METHODS = {"spectral": "Spectral (exact, fast)", "green": "Green's integral", "paper": "The paper's rule"}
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
IMAGE_SUFFIXES = (".png", ".svg", ".pdf")
MODELS = {"earth": "EGM96", "igrf": "IGRF-14"}
SURFACES = {"sphere": "Sphere", "wgs84": "WGS84", "grs80": "GRS80", "mars2009": "Mars 2009", "vesta2017": "Vesta 2017"}
KINDS = {"gravity": "Gravity", "magnetic": "Magnetic"}
PAPER_SETTINGS = ("gauss_points", "gauss_decimals", "fit_harmonics", "tangential")
# Those that the library's Answers has under the same names.
ANSWER_SETTINGS = (
    "unit",
    "surface",
    "rotation",
    "reference_radius",
    "kind",
    "epoch",
    "gm",
    "degree",
    "epsilon",
    "harmonic",
    "masses",
)
FILE_SETTINGS = ("source", "mesh", "reference", "dip_equator")

_MESH = parsers.matching(
    r"icosahedron|icosphere:\d{1,9}|grid:\d{1,9}x\d{1,9}|triangles:\d{1,9}|file-[0-9a-f]{12}",
    "icosahedron, icosphere:N, grid:NxM, triangles:NODES or a file",
)
_MASS = numbers(longitude=real(-360, 360), latitude=real(-90, 90), depth=real(0.15, 0.95), size=real(-1, 1))
_ANY = real(-1e300, 1e300)


@dataclass(frozen=True)
class Setting:
    label: str
    help: str
    parse: Parser
    choices: Mapping[str, str] | None
    role: Literal["problem", "sampling", "display"]


def _setting(role: Any, default: Any, label: str, help: str, form: Parser | Mapping[str, str]) -> Any:
    parse, choices = (choice(form), form) if isinstance(form, Mapping) else (form, None)
    return field(default=default, metadata={"setting": Setting(label, help, parse, choices, role)})


def _problem(*definition: Any) -> Any:
    return _setting("problem", *definition)


def _sampling(*definition: Any) -> Any:
    return _setting("sampling", *definition)


def _display(*definition: Any) -> Any:
    return _setting("display", *definition)


@dataclass(frozen=True)
class View:
    """All that decides a result and its picture. None leaves a choice to the data."""

    source: str = _problem(
        "earth", "Source", "The field whose intensity the solver is given.", choice(SOURCES, or_file=True)
    )
    epsilon: float = _problem(1e-2, "ε", "The size of the example's disturbance.", real(1e-12, 1))
    order: int | Literal["converged"] | None = _sampling(
        None,
        "Order",
        "How many terms of the series to sum; converged solves the full problem.",
        parsers.word_or("converged", whole(1, 60)),
    )
    method: str = _problem(
        "spectral", "Method", "How each Neumann problem is solved: spectral, green or paper.", METHODS
    )
    degree: int | None = _problem(
        None, "Degree", "The highest harmonic degree; it also truncates a model.", whole(1, 2190)
    )
    mesh: str | None = _sampling(None, "Mesh", "The nodes at which the result is tabulated and scored.", _MESH)
    radius: float = _sampling(1.0, "Radius", "Where the field is shown, in reference radii.", real(1, 1e6))
    reference: str | None = _sampling(
        None, "Reference", "A model to compare the result with.", choice(MODELS, or_file=True)
    )
    epoch: float | None = _problem(
        None, "Epoch", "A year or a date, for models and tables that vary in time.", parsers.epoch
    )

    unit: str | None = _problem(
        None,
        "Unit",
        "The unit of the measured values: mGal, m/s2, nT and others.",
        parsers.matching(r"[^<>]{1,20}", "a unit such as mGal"),
    )
    surface: str | None = _problem(
        None, "Surface", "What latitudes and heights refer to: sphere, or an ellipsoid such as wgs84.", SURFACES
    )
    rotation: float | str | None = _problem(
        None,
        "Rotation",
        "The rotation whose centrifugal part is in the values: earth, 0, or rad/s.",
        parsers.word_or("earth", real(-1, 1)),
    )
    reference_radius: float | None = _problem(
        None, "Reference radius (m)", "The radius of the reference sphere, in metres.", real(1e-3, 1e12)
    )
    kind: str | None = _problem(None, "Kind", "Whether the file is of gravity or magnetic.", KINDS)
    gm: float | None = _problem(
        None, "GM (m³/s²)", "GM in m³/s², for a table of coefficients that lacks it.", real(1e-12, 1e30)
    )

    dip_equator: str | None = _problem(
        None,
        "Use the dip equator",
        "Tell the solver where the field is horizontal: a model, or a table of points.",
        choice(["igrf"], or_file=True),
    )
    flip: bool = _sampling(
        False, "Flip the sign", "Take the opposite magnetic field, which has the same intensity.", switch
    )

    gauss_points: int = _problem(5, "Gauss points", "The paper's rule: how many rings it takes in cos θ.", whole(1, 64))
    gauss_decimals: int | None = _problem(
        None, "Decimals of the rule", "The paper's rule: round its points and weights; Table 4 has 3.", whole(1, 15)
    )
    fit_harmonics: int = _problem(
        8, "Fitted harmonics", "The paper's rule: how many harmonics give the tangential terms.", whole(1, 120)
    )
    tangential: bool = _problem(
        True, "Tangential terms", "The paper's rule: its printed tables leave these out.", switch
    )

    stations: int = _problem(0, "Stations", "Measure the known field at this many random places.", whole(0, 20_000_000))
    noise: float = _problem(
        0.0, "Noise", "Simulated noise: in mGal, in nT, or for the examples in millionths.", real(0, 1e6)
    )
    polar_gap: float = _problem(
        0.0, "Polar gap (°)", "Leave no simulated station this close to a pole, in degrees.", real(0, 80)
    )

    harmonic: tuple[int, int, float] = _problem(
        (3, 2, 0.005),
        "Harmonic",
        "The custom field's DEGREE,ORDER,AMPLITUDE; a negative order takes the sine.",
        numbers(degree=whole(1, 30), order=whole(-30, 30), amplitude=real(-1, 1)),
    )
    masses: tuple[tuple[float, float, float, float], ...] = _problem(
        (),
        "Masses",
        "The custom field's buried masses: LONGITUDE,LATITUDE,DEPTH,SIZE, joined by ;",
        parsers.several(_MASS),
    )

    colour: str | None = _display(None, "Colour by", "What the first two globes show.", parsers.quantity)
    error: str | None = _display(None, "Error shown", "What the third globe shows.", parsers.error_measure)
    part: str = _display("real", "Part", "Which part of a complex value is shown.", PARTS)
    log: bool = _display(False, "Log scale for the error", "Colour the size of the error by powers of ten.", switch)
    lock: tuple[float, float, float, float] | None = _display(
        None,
        "Lock the colour ranges",
        "Watch the error shrink. Colouring by something else unlocks them.",
        numbers(low=_ANY, high=_ANY, error_low=_ANY, error_high=_ANY),
    )
    arrows: str = _display("tangential", "Arrows", "Which part of the field the arrows show.", ARROWS)
    arrow_scale: float = _display(1.0, "Arrow length", "Lengthen or shorten all arrows.", real(0.1, 10))
    overlay: bool = _display(False, "Overlay exact arrows", "Draw both sets of arrows on the middle globe.", switch)
    shell: float = _display(0.0, "Second shell", "Show arrows on a second sphere of this larger radius.", real(0, 1e6))
    edges: bool = _display(True, "Mesh", "Draw the mesh's edges and its nodes, coloured by their error.", switch)
    graticule: bool = _display(False, "Graticule", "Draw parallels and meridians every 30°.", switch)
    coastlines: bool = _display(True, "Coastlines", "Draw the Earth's coasts.", switch)
    chart: str | None = _display(None, "Chart", "The chart under the globes.", CHARTS)
    compare: bool = _display(
        False, "Compare with the paper's rule", "Lay the paper's method and the accurate one over each other.", switch
    )
    node: int | None = _display(None, "Node", "The selected node.", whole(1, 1_000_000))
    camera: tuple[float, float, float] = _display(
        (60.0, 15.0, 1.0),
        "Camera",
        "Where the globes are seen from.",
        numbers(longitude=real(-360, 360), latitude=real(-90, 90), zoom=real(0.3, 30)),
    )
    dark: bool = _display(False, "Dark theme", "Show the page in dark colours.", switch)


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(View)}
DEFAULTS = View()


def parse_setting(name: str, text: str) -> Any:
    """Empty text leaves the choice to the data, where a setting allows that."""
    if not text.strip() and getattr(DEFAULTS, name) is None:
        return None
    return SETTINGS[name].parse(text.strip())


def changed_settings(view: View) -> dict[str, Any]:
    return {name: getattr(view, name) for name in SETTINGS if getattr(view, name) != getattr(DEFAULTS, name)}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
