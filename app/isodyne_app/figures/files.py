"""A result as an image or as an HTML page."""

from isodyne_app.figures import chart, globes, page, world
from isodyne_app.figures.interactive import interactive_html
from isodyne_app.pictures import build_chart, build_scene, how
from isodyne_app.session import Result, Runner
from isodyne_app.settings import MAPS


def figure_bytes(runner: Runner, result: Result, suffix: str, figure: str) -> bytes:
    caption = f"{result.source.name}, {how(result)}, r = {result.view.radius:g}"
    if "epsilon" in result.source.abilities.hears:
        caption += f", ε = {result.view.epsilon:g}"
    caption += "" if result.solution.converged else " (not converged)"
    if suffix == ".html":
        return interactive_html(build_scene(runner, result), result.view.camera, caption)

    if figure == "globes":
        return page.rendered(
            lambda: globes.globes_figure(build_scene(runner, result), result.view.camera, caption), suffix
        )
    if figure in MAPS:
        return page.rendered(
            lambda: world.map_figure(build_scene(runner, result), max(list(MAPS).index(figure) - 1, 0), caption), suffix
        )
    return page.rendered(lambda: chart.chart_figure(build_chart(runner, result, figure), caption), suffix)
