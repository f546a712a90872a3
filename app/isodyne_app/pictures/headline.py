"""A result in a sentence or two."""

from functools import partial
from typing import Any

import numpy as np

from isodyne.geometry import Array, rms
from isodyne.measurements import Survey
from isodyne.results import QUANTITIES, Comparison, Score
from isodyne_app.pictures.numerals import angle, length, short
from isodyne_app.session import Result, altitude


def how(result: Result) -> str:
    solution = result.solution
    if solution.field.is_regional:
        return "a regional fit"
    if isinstance(solution.intensity, Survey):
        return f"a fit of degree {solution.degree}"
    return "Newton's method" if solution.order == "converged" else f"order {solution.order}"


def headline(result: Result, scene: Any = None) -> str:
    """With the `scene` that is drawn of it, errors are those of its surface, and otherwise those of the nodes."""
    scores = {} if result.places is None else result.places.scores
    if scene is None:
        return " ".join([_summary(result, scene), *(_score(name, score) for name, score in scores.items())])
    spreads = [score_size(score.standard_deviation, score) for score in scores.values() if score.standard_deviation]
    control = f" It meets the control values to {' and '.join(spreads)} (standard deviation)."
    return _summary(result, scene) + control * bool(spreads)


def _summary(result: Result, scene: Any) -> str:
    solution, start = result.solution, _start(result)
    if result.source.abilities.is_solved and solution.noise is None and result.reference is None:
        return "This field was saved without its measurements. What is shown as given is its own intensity."
    if result.reference is None:
        return _misfit(result, start)
    where = altitude(result)
    if scene is None or solution.method == "paper":
        compared: Comparison = result.table
        seen: Array | slice = slice(None)
        where = f"at {len(result.table.mesh):,} nodes" + f", r = {result.view.radius:g}" * (result.view.radius != 1)
    else:
        compared, seen = scene.shown.compared, np.ravel(scene.supported)
        where = f"{'over the survey' if solution.field.is_regional else 'all over the globe'} {where}".strip()
        where = where if seen.all() or solution.field.is_regional else f"near the stations {altitude(result)}".strip()
    direction = compared.direction_error[seen]
    if not solution.converged:
        return f"{start} misses the direction by up to {angle(direction.max())}, and is not to be trusted."
    if not solution.field.physics.has_monopole:
        fitted, missed = (
            short(each, "nT") for each in (solution.rms_intensity_residual, rms(compared.field_error[seen]))
        )
        return f"{start} fits the intensity to {fitted} and gives the vector to {missed} (both RMS) {where}."
    if solution.field.is_dimensionless:
        level = f"the potential within {short(np.abs(compared.potential_error[seen]).max())}"
    else:
        level = f"the geoid within {length(np.abs(compared.height_error[seen]).max())}"
    spread = f" ({angle(rms(direction))} RMS)" if isinstance(solution.intensity, Survey) else ""
    return f"{start} gives the direction within {angle(direction.max())}{spread} and {level} {where}."


def _start(result: Result) -> str:
    solution, intensity = result.solution, result.solution.intensity
    given = f"{intensity.points.size:,} intensities" if isinstance(intensity, Survey) else "the intensity"
    if solution.field.is_regional:
        helps = f", {solution.field.name} to degree {solution.degree} and the terrain"
        helps = (
            helps
            if solution.field.ground and solution.field.gm
            else f" and {solution.field.name} to degree {solution.degree}"
        )
    else:
        helps = " and the dip equator" if result.equator else " alone"
    rule = {"green": " with Green's integral", "paper": " with the paper's quadrature"}.get(solution.method, "")
    return f"From {given}{helps}, {how(result)}{rule}"


def _misfit(result: Result, start: str) -> str:
    solution = result.solution
    unit, factor = solution.field.units.small, 1 / solution.field.units.small_size
    sentence = f"{start} meets the data to {short(solution.rms_intensity_residual * factor, unit)} RMS"
    if result.source.vectors is not None:
        missed = rms(result.source.vector_error(solution.field))
        return f"{sentence}, and the measured vectors to {short(missed * factor, unit, 3)} RMS."
    if not solution.converged:
        return f"{sentence}, and is not to be trusted."
    return f"{sentence}."


def score_size(value: float, score: Score) -> str:
    return length(value) if score.unit == "m" else short(value, score.unit)


def _score(name: str, score: Score) -> str:
    size = partial(score_size, score=score)
    spread = "" if score.standard_deviation is None else f", standard deviation {size(score.standard_deviation)}"
    expected = "" if score.rms_sigma is None else f" (sigma {size(score.rms_sigma)})"
    return f"{QUANTITIES[name].words}, {score.count:,} control values: mean {size(score.mean)}{spread}{expected}."
