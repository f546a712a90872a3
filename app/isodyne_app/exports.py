"""Everything that can be saved, as bytes. The command line and the explorer's buttons both come here."""

import re
from dataclasses import replace

from isodyne.results import FIELD_FORMATS, TABLE_FORMATS, netcdf_bytes
from isodyne_app.session import Result, Runner
from isodyne_app.settings import IMAGE_SUFFIXES, to_json

SUFFIXES = (*TABLE_FORMATS, *FIELD_FORMATS, *IMAGE_SUFFIXES, ".html", ".json")


def export(runner: Runner, result: Result, suffix: str, figure: str = "globes") -> bytes:
    if suffix in TABLE_FORMATS:
        return TABLE_FORMATS[suffix](result.table)
    if suffix in FIELD_FORMATS:
        field = replace(result.solution.field, name=f"{result.source.name} recovered")
        return netcdf_bytes(field, result.view.radius) if suffix == ".nc" else FIELD_FORMATS[suffix](field)
    if suffix == ".json":
        return to_json(result.view, runner.files)
    from isodyne_app.figures import figure_bytes

    return figure_bytes(runner, result, suffix, figure)


def file_name(result: Result, what: str, suffix: str) -> str:
    view = result.view
    parts = [re.sub(r"\.\w{1,4}$", "", result.source.name)[:40]]
    parts += [f"eps{view.epsilon:g}"] if "epsilon" in result.source.abilities.hears else []
    parts += [
        f"degree{result.solution.degree}" if result.solution.order == "converged" else f"order{result.solution.order}"
    ]
    parts += [view.method] if view.method != "spectral" else []
    parts += [f"r{view.radius:g}"] if view.radius != 1 and suffix not in (".gfc", ".shc") else []
    parts += [] if result.solution.converged else ["not-converged"]
    return re.sub(r"[^A-Za-z0-9._-]+", "-", "_".join([*parts, what])).strip(".-") + suffix
