"""The models that come with Isodyne, and the choice between a name and a path."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

import isodyne_assets
from isodyne.errors import InputError, quoted
from isodyne.fields import EXAMPLES, GRAVITY
from isodyne.files import Contents, Model, read_path

PathLike: TypeAlias = str | os.PathLike[str]

BUNDLED = ("earth", "igrf")


def contents_of(source: PathLike) -> Contents:
    if isinstance(source, str) and source in BUNDLED:
        return _bundled(source)
    if not os.path.lexists(source) and not Path(source).suffix:
        names = ", ".join((*EXAMPLES, *BUNDLED))
        raise InputError(f"{quoted(str(source))} is neither a file nor one of {names}.")
    return read_path(Path(source))


@cache
def _bundled(name: str) -> Model:
    if name == "igrf":
        model = read_path(isodyne_assets.IGRF14)
        assert isinstance(model, Model)
        return replace(model, name="IGRF-14", format="bundled model", body="Earth")
    with np.load(isodyne_assets.EGM96) as stored:
        table, gm, radius = stored["coefficients"], float(stored["gm"]), float(stored["radius"])
    return Model("EGM96", "bundled model", lambda _: table, GRAVITY, gm, radius, "Earth", "tide_free")
