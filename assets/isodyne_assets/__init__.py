"""Bundled data. ORIGINS.md gives each item's origin and terms."""

from pathlib import Path

_FOLDER = Path(__file__).parent

EGM96 = _FOLDER / "egm96.npz"
EGM2008 = _FOLDER / "egm2008.npz"
MOON = _FOLDER / "moon.npz"
IGRF14 = _FOLDER / "igrf14.shc"
COLOURS = _FOLDER / "colours.npz"
OUTLINES = _FOLDER / "outlines.npz"
PRINTED_TABLES = {number: _FOLDER / f"printed_table{number}.csv" for number in (2, 3, 4)}
