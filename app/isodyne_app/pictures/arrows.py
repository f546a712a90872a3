"""The arrows of the first two globes, and their key."""

from functools import lru_cache

import numpy as np

from isodyne.fields import Sample
from isodyne.geometry import Array, Mesh, cartesian_vectors
from isodyne.results import Comparison
from isodyne_app.pictures.numerals import short
from isodyne_app.pictures.scene import EXACT_ARROWS, RECOVERED_ARROWS, Arrows, Key
from isodyne_app.session import Result, Runner
from isodyne_app.settings import ARROWS, View

_LENGTH = 0.22  # of the longest, in the globe's radius
_MAX_SHELL = 3.0
_MAX_ARROWS = 162


@lru_cache(maxsize=4)
def _arrow_nodes(mesh: Mesh) -> Array:
    """Few enough nodes for their arrows to stay legible, each as far as can be from those before."""
    if len(mesh) <= _MAX_ARROWS:
        return np.arange(len(mesh))
    chosen, nearness = [0], np.full(len(mesh), -1.0)
    while len(chosen) < _MAX_ARROWS:
        np.maximum(nearness, mesh.xyz @ mesh.xyz[chosen[-1]], out=nearness)
        chosen.append(int(nearness.argmin()))
    return np.array(chosen)


def shell_ratio(view: View) -> float:
    """The second sphere's radius over the first's, or 0."""
    ratio = view.shell / view.radius
    return min(ratio, _MAX_SHELL) if ratio > 1 and view.arrows != "none" else 0.0


def _vectors(result: Result, sample: Sample, chosen: Array) -> Array:
    """Cartesian, in the field's small unit."""
    view = result.view
    if view.arrows == "disturbance":
        vectors = result.evaluation(sample).vector_disturbance[:, chosen]
    else:
        vectors = (sample.vector if view.arrows == "field" else sample.vector_disturbance)[:, chosen]
    if view.arrows in ("tangential", "colours"):
        vectors[0] = 0
    part = vectors.imag if view.part == "imaginary" else vectors.real
    return cartesian_vectors(sample.points.directions.subset(chosen), part) / sample.field.units.small_size


def arrows_of(runner: Runner, result: Result) -> tuple[tuple[Arrows, ...], tuple[Arrows, ...], Key | None]:
    """Those of the first globe and of the second."""
    view, mesh = result.view, result.table.mesh
    if view.arrows == "none":
        return (), (), None
    chosen, shell = _arrow_nodes(mesh), shell_ratio(view)
    layers: list[Comparison] = [result.table]
    places = mesh.xyz[chosen]
    if shell:
        layers.append(runner.compare(result.solution, result.reference, mesh.directions, view.shell))
        places = np.vstack([places, places * shell])
    recovered = np.vstack([_vectors(result, layer.recovered, chosen) for layer in layers])
    exact = [_vectors(result, layer.exact, chosen) for layer in layers if layer.exact]
    longest = float(np.linalg.norm(np.vstack(exact) if exact else recovered, axis=1).max())
    longest = float(f"{longest:.2g}") or 1.0
    length = _LENGTH * view.arrow_scale * (1.5 if len(chosen) < 50 else 1)

    def placed(vectors: Array, colour: str) -> Arrows:
        # A wild approximation is cut short, so that it does not fill the picture.
        size = np.linalg.norm(vectors, axis=1, keepdims=True)
        drawn = vectors * (length / np.maximum(longest, size / 2))
        inward = (drawn * places).sum(axis=1, keepdims=True) < -0.05 * length  # such an arrow ends at its node
        return Arrows(places * 1.012 - drawn * inward, drawn, colour)

    first = (placed(np.vstack(exact), EXACT_ARROWS),) if exact else ()
    second = (placed(recovered, RECOVERED_ARROWS), *(first if view.overlay else ()))
    size = short(longest, result.solution.field.units.small) + f"; outer shell at r = {view.shell:g}" * bool(shell)
    what = ARROWS[view.arrows]
    return first, second, Key(length, f"{what}: {size}", f"{what}, longest arrow: {size}")
