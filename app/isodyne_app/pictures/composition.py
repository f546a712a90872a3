"""From a Result to its Scene."""

from dataclasses import replace

from isodyne.fields import Field
from isodyne.geometry import Array
from isodyne_app.pictures import outlines
from isodyne_app.pictures.arrows import arrows_of, shell_ratio
from isodyne_app.pictures.globes.panels import error_globe, value_globes
from isodyne_app.pictures.scene import Globe, Scene
from isodyne_app.pictures.surface import SampledSurface
from isodyne_app.session import Result, Runner

_MAX_NODES_FOR_ALL_EDGES = 200  # a denser mesh is drawn only on the globe that has its nodes


def build_scene(runner: Runner, result: Result) -> Scene:
    surface, view = SampledSurface(runner, result), result.view
    *arrows, key = arrows_of(runner, result)
    globes = (*value_globes(result, surface), error_globe(result, surface))
    recovered = result.solution.field
    owners = result.reference or recovered, recovered, result.reference or recovered
    first, second, third = (
        replace(globe, arrows=its_arrows, lines=_lines(runner, result, globe, owner))
        for globe, its_arrows, owner in zip(globes, (*arrows, ()), owners, strict=True)
    )
    reach = key.length if key and view.arrows in ("field", "disturbance") else 0.0
    return Scene(
        (first, second, third),
        None if surface.unsupported is None else surface.shaped(surface.unsupported),
        shell_ratio(view),
        max(shell_ratio(view), 1) + max(min(reach, 0.6), 0.05),
        key,
        None if result.selected is None else result.table.mesh.xyz[result.selected],
    )


def _lines(runner: Runner, result: Result, globe: Globe, field: Field) -> dict[str, Array]:
    view, mesh, lines = result.view, result.table.mesh, {}
    has_nodes = globe.dots is not None and globe.dots.xyz is mesh.xyz
    if view.edges and (has_nodes or (globe.dots is None and len(mesh) <= _MAX_NODES_FOR_ALL_EDGES)):
        lines["edges"] = outlines.mesh_edges(mesh)
    if view.graticule:
        lines["graticule"] = outlines.graticule()
    if view.coastlines and field.is_earth:
        on_dark = globe.surface is not None and globe.scale.colormap in ("magma", "viridis")
        lines["pale coastlines" if on_dark else "coastlines"] = outlines.coastlines()
    if field.physics.has_dip_equator:
        lines["equator"] = runner.derived.get((field, view.radius), lambda: outlines.dip_equator(field, view.radius))
    return lines
