"""Everything that can be saved, as bytes. The command line and the explorer's buttons both come here."""

import re
from dataclasses import replace

from isodyne.results import FIELD_FORMATS, TABLE_FORMATS, netcdf_bytes
from isodyne_app.runner import Result, Runner
from isodyne_app.stored import to_json
from isodyne_app.summary import how
from isodyne_app.view import MAPS

IMAGE_SUFFIXES = (".png", ".svg", ".pdf")
SUFFIXES = (*TABLE_FORMATS, *FIELD_FORMATS, *IMAGE_SUFFIXES, ".html", ".json")


def export(runner: Runner, result: Result, suffix: str, figure: str = "globes") -> bytes:
    if suffix in TABLE_FORMATS:
        return TABLE_FORMATS[suffix](result.table)
    if suffix in FIELD_FORMATS:
        field = replace(result.solution.field, name=f"{result.source.name} recovered")
        return netcdf_bytes(field, result.view.radius) if suffix == ".nc" else FIELD_FORMATS[suffix](field)
    if suffix == ".json":
        return to_json(result.view, runner.shelf)

    from isodyne_app.charts import build_chart
    from isodyne_app.staging import build_scene

    caption = f"{result.source.name}, {how(result)}, r = {result.view.radius:g}"
    if result.view.source.startswith("example"):
        caption += f", ε = {result.view.epsilon:g}"
    caption += "" if result.solution.converged else " (not converged)"
    if suffix == ".html":
        from isodyne_app.figures import interactive_html

        return interactive_html(build_scene(runner, result), result.view.camera, caption)

    from isodyne_app.figures import chart, globes, page, world

    if figure == "globes":
        return page.rendered(
            lambda: globes.globes_figure(build_scene(runner, result), result.view.camera, caption), suffix
        )
    if figure in MAPS:
        return page.rendered(
            lambda: world.map_figure(build_scene(runner, result), list(MAPS).index(figure), caption), suffix
        )
    return page.rendered(lambda: chart.chart_figure(build_chart(runner, result, figure), caption), suffix)


def file_name(result: Result, what: str, suffix: str) -> str:
    view = result.view
    parts = [re.sub(r"\.\w{1,4}$", "", result.source.name)[:40]]
    parts += [f"eps{view.epsilon:g}"] if view.source.startswith("example") else []
    parts += [
        f"degree{result.solution.degree}" if result.solution.order == "converged" else f"order{result.solution.order}"
    ]
    parts += [view.method] if view.method != "spectral" else []
    parts += [f"r{view.radius:g}"] if view.radius != 1 and suffix not in (".gfc", ".shc") else []
    parts += [] if result.solution.converged else ["not-converged"]
    return re.sub(r"[^A-Za-z0-9._-]+", "-", "_".join([*parts, what])).strip(".-") + suffix
