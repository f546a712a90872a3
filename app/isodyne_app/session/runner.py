"""From a View to a Result. Each stage is remembered, so that order, radius and colour never solve again."""

from dataclasses import replace
from typing import Any

from isodyne.fields import Field, Sample
from isodyne.files import Model
from isodyne.geometry import Directions, Mesh, Points, built_in_mesh
from isodyne.loading import Abilities, Answers, Source, equator_of, mesh_of, model_field
from isodyne.measurements import DipEquator
from isodyne.progress import Progress, silent
from isodyne.results import Comparison, NodeTable, Reference, with_sign
from isodyne.solvers import DEFAULT_ORDER, Order, Solution, solve
from isodyne_app.session.cache import Recent
from isodyne_app.session.open_files import OpenFiles
from isodyne_app.session.result import Result
from isodyne_app.settings import ANSWER_SETTINGS, FILE_TOKEN, PAPER_SETTINGS, SETTINGS, View, relevance

ORDERS_AHEAD = {"spectral": 8, "green": 4, "paper": 4}  # the reach of the explorer's slider
_MAX_POINTS_AHEAD = 300_000  # a larger model is solved only to the order asked for
_SOLVER_SETTINGS = ("method", "dip_equator", *PAPER_SETTINGS)
_PROBLEM_SETTINGS = tuple(name for name, setting in SETTINGS.items() if setting.role == "problem")
_SOURCE_SETTINGS = tuple(name for name in _PROBLEM_SETTINGS if name not in _SOLVER_SETTINGS)


def mesh_name(view: View) -> str:
    return view.mesh or ("icosahedron" if view.method == "paper" else "icosphere:3")


def paper_rule(view: View) -> dict[str, Any]:
    return {name: getattr(view, name) for name in PAPER_SETTINGS}


def problem_key(view: View) -> tuple[Any, ...]:
    """Equal for views that share one solve, apart from the length of the series."""
    mesh = mesh_name(view) if view.method == "paper" else None
    return (*(getattr(view, name) for name in _PROBLEM_SETTINGS), view.order == "converged", mesh)


class Runner:
    """With `live`, the series is solved ahead for the slider, and settings that do not apply are passed over."""

    def __init__(self, files: OpenFiles, progress: Progress = silent, *, live: bool = False) -> None:
        self.files, self.progress, self._live = files, progress, live
        self._sources, self._solutions, self._references = Recent(2), Recent(4), Recent(2)
        self._meshes, self._partial_sums = Recent(3), Recent(2)
        self.derived, self.samples = Recent(6), Recent(24)  # for whoever draws a result

    def run(self, view: View) -> Result:
        source = self.source(view)
        if self._live:
            view = relevance(view, source.abilities).pruned(view)
        mesh = self.mesh(view)
        whole = self.solution(view)
        reference, notes = self._reference(view, source, whole)
        order = view.order or DEFAULT_ORDER[view.method]

        def shown() -> Solution:
            solution = whole.up_to(order) if whole.order != "converged" and order != "converged" else whole
            return with_sign(solution, reference, flip=view.flip)

        solution = self._partial_sums.get((whole, order, reference, view.flip), shown)
        compared = self.compare(solution, reference, mesh.directions, view.radius)
        return Result(
            view,
            relevance(view, source.abilities, on_earth=solution.field.is_earth),
            source,
            solution,
            whole if whole.order != "converged" else solution,
            reference,
            self._equator(view, source),
            NodeTable(mesh, compared.recovered, compared.exact),
            (*solution.warnings, *source.warnings, *notes),
        )

    def abilities(self, view: View) -> Abilities:
        """As far as they can be told before the source is loaded."""
        return self.files.origin(view.source).abilities(_answers(view))

    def compare(self, solution: Solution, reference: Field | None, directions: Directions, radius: float) -> Comparison:
        points = Points(directions, radius)
        solution.field.check_reach(points)
        recovered = self.samples.get((solution, directions, radius), lambda: solution.sample(points))
        if reference is None:
            return Comparison(recovered, None)
        return Comparison(
            recovered, self.samples.get((reference, directions, radius), lambda: Sample(reference, points))
        )

    def mesh(self, view: View) -> Mesh:
        name = mesh_name(view)
        if FILE_TOKEN.fullmatch(name):
            return self._meshes.get(name, lambda: mesh_of(self.files.contents(name)))
        return built_in_mesh(name)

    def source(self, view: View) -> Source:
        # Whether measurements have an epoch shows only once their unit is known.
        known = relevance(view, self.abilities(view)).pruned(view)
        known = known if self.abilities(view).knows_field else replace(known, epoch=view.epoch)
        return self._sources.get(tuple(getattr(known, name) for name in _SOURCE_SETTINGS), lambda: self._load(known))

    def solution(self, view: View) -> Solution:
        source = self.source(view)
        order: Order | None = view.order
        is_quick = source.intensity.points.size <= _MAX_POINTS_AHEAD
        if self._live and order != "converged" and source.abilities.has_series and is_quick:
            order = max(order or 0, ORDERS_AHEAD[view.method])

        def solved() -> Solution:
            return solve(
                source.intensity,
                order=order,
                method=view.method,
                degree=view.degree,
                dip_equator=self._equator(view, source),
                mesh=self.mesh(view),
                progress=self.progress,
                **paper_rule(view),
            )

        return self._solutions.get((problem_key(view), order), solved)

    def _load(self, view: View) -> Source:
        self.progress("Loading the source")
        source = self.files.origin(view.source).load(_answers(view))
        if not view.stations and not view.noise:
            return source
        surface, rotation = view.surface or "sphere", view.rotation or 0.0
        return source.surveyed(view.stations, view.noise, polar_gap=view.polar_gap, surface=surface, rotation=rotation)

    def _equator(self, view: View, source: Source) -> DipEquator | None:
        if view.dip_equator is None:
            return None
        epoch, contents = source.epoch_or(view.epoch), self.files.contents(view.dip_equator)
        return self._meshes.get((view.dip_equator, epoch), lambda: equator_of(contents, epoch))

    def _reference(self, view: View, source: Source, solution: Solution) -> tuple[Field | None, tuple[str, ...]]:
        def prepared() -> tuple[Field | None, tuple[str, ...]]:
            field, notes = source.reference, tuple[str, ...]()
            if view.reference is not None:
                contents = self.files.contents(view.reference)
                field = model_field(contents, view.degree, source.epoch_or(view.epoch))
                notes = contents.notes if isinstance(contents, Model) else ()
            if field is None:
                return None, ()
            chosen_apart = bool(view.reference or view.stations) and "epsilon" not in source.abilities.hears
            reference = Reference.of(field, solution, chosen_apart=chosen_apart)
            return reference.field, (*notes, *reference.notes)

        key = source, view.reference, solution.degree, solution.method, solution.order == "converged"
        return self._references.get(key, prepared)


def _answers(view: View) -> Answers:
    return Answers(**{name: getattr(view, name) for name in ANSWER_SETTINGS})
