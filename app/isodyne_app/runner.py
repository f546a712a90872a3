"""From a View to a Result. Each stage is remembered, so that order, radius and colour never solve again."""

from dataclasses import dataclass, replace
from typing import Any

from isodyne.fields import EXAMPLES, Field, Sample, custom_field, example_field
from isodyne.files import Model
from isodyne.geometry import Directions, Mesh, Points, built_in_mesh
from isodyne.loading import Answers, Source, equator_of, example_source, mesh_of, model_field, source_of
from isodyne.measurements import DipEquator, SphereIntensity, even_survey, simulate_survey
from isodyne.progress import Progress, silent
from isodyne.results import Comparison, NodeTable, comparable, points_inward, same_sign
from isodyne.solvers import DEFAULT_ORDER, Order, Solution, solve
from isodyne.units import MILLIGAL
from isodyne_app.cache import Recent
from isodyne_app.parsers import FILE_TOKEN
from isodyne_app.relevance import Relevance, relevance
from isodyne_app.shelf import Shelf
from isodyne_app.view import PAPER_SETTINGS, SETTINGS, View

ORDERS_AHEAD = {"spectral": 8, "green": 4, "paper": 4}  # the reach of the explorer's slider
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


@dataclass(frozen=True, eq=False)
class Result:
    view: View
    relevance: Relevance
    source: Source
    solution: Solution
    whole: Solution  # with the terms past the order shown
    reference: Field | None  # on the solution's monopole and radius
    equator: DipEquator | None  # that the solver was given
    table: NodeTable
    warnings: tuple[str, ...]

    @property
    def selected(self) -> int | None:
        """The selected node's index, if this mesh has that node."""
        node = self.view.node
        return node - 1 if node is not None and node <= len(self.table.mesh) else None


class Runner:
    """With `live`, the series is solved ahead for the slider, and settings that do not apply are passed over."""

    def __init__(self, shelf: Shelf, progress: Progress = silent, *, live: bool = False) -> None:
        self.shelf, self.progress, self._live = shelf, progress, live
        self._sources, self._solutions, self._references = Recent(2), Recent(4), Recent(2)
        self._meshes, self._samples, self._partial_sums = Recent(3), Recent(8), Recent(2)
        self.curves = Recent(6)

    def run(self, view: View) -> Result:
        source = self.source(view)
        if self._live:
            view = relevance(view, self.shelf, source).pruned(view)
        mesh = self.mesh(view)
        whole = self.solution(view)
        reference, notes = self._reference(view, source, whole)
        order = view.order or DEFAULT_ORDER[view.method]
        opposed = reference is not None and reference.kind == "magnetic" and not same_sign(whole.field, reference)
        if opposed and not view.flip:
            notes += ("The intensity does not tell the field's sign; it was flipped to agree with the reference.",)

        def shown() -> Solution:
            solution = whole.up_to(order) if whole.order != "converged" and order != "converged" else whole
            return solution.flipped() if opposed != view.flip else solution

        solution = self._partial_sums.get((whole, order, opposed != view.flip), shown)
        compared = self.compare(solution, reference, mesh.directions, view.radius)
        return Result(
            view,
            relevance(view, self.shelf, source, solution.field),
            source,
            solution,
            whole if whole.order != "converged" else solution,
            reference,
            self._equator(view, source),
            NodeTable(mesh, compared.recovered, compared.exact),
            (*solution.warnings, *source.warnings, *notes),
        )

    def compare(self, solution: Solution, reference: Field | None, directions: Directions, radius: float) -> Comparison:
        points = Points(directions, radius)
        recovered = self._samples.get((solution, directions, radius), lambda: solution.sample(points))
        if reference is None:
            return Comparison(recovered, None)
        return Comparison(
            recovered, self._samples.get((reference, directions, radius), lambda: Sample(reference, points))
        )

    def mesh(self, view: View) -> Mesh:
        name = mesh_name(view)
        if FILE_TOKEN.fullmatch(name):
            return self._meshes.get(name, lambda: mesh_of(self.shelf.contents(name)))
        return built_in_mesh(name)

    def source(self, view: View) -> Source:
        known = relevance(view, self.shelf).pruned(view)
        key = tuple(getattr(known, name) for name in _SOURCE_SETTINGS)
        return self._sources.get(key, lambda: self._load(known, view))

    def solution(self, view: View) -> Solution:
        source = self.source(view)
        order: Order | None = view.order
        if self._live and order != "converged" and isinstance(source.intensity, SphereIntensity):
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

    def _load(self, view: View, asked: View) -> Source:
        self.progress("Loading the source")
        if view.source in EXAMPLES:
            source = example_source(example_field(view.source, view.epsilon))
        elif view.source == "custom":
            source = example_source(custom_field(view.harmonic, view.masses))
        else:
            answers = Answers(
                view.unit, view.surface, view.rotation, view.reference_radius, view.kind, asked.epoch, view.gm
            )
            source = source_of(self.shelf.contents(view.source), answers, view.degree)
        return _surveyed(source, view) if source.reference and (view.stations or view.noise) else source

    def _equator(self, view: View, source: Source) -> DipEquator | None:
        if view.dip_equator is None:
            return None
        epoch, contents = _epoch(view, source), self.shelf.contents(view.dip_equator)
        return self._meshes.get((view.dip_equator, epoch), lambda: equator_of(contents, epoch))

    def _reference(self, view: View, source: Source, solution: Solution) -> tuple[Field | None, tuple[str, ...]]:
        def prepared() -> tuple[Field | None, tuple[str, ...]]:
            reference = source.reference
            notes: list[str] = []
            if view.reference is not None:
                contents = self.shelf.contents(view.reference)
                reference = model_field(contents, view.degree, _epoch(view, source))
                notes += contents.notes if isinstance(contents, Model) else ()
            if reference is None:
                return None, ()
            aligned = comparable(reference, solution.terms[0])
            cut = reference.degree > solution.degree and solution.method == "spectral"  # the others say so themselves
            chosen_apart = (view.reference or view.stations) and view.source not in EXAMPLES
            if cut or (chosen_apart and reference.degree != solution.degree):
                notes.append(
                    f"The reference has degree {reference.degree} and the solution degree {solution.degree}. "
                    "The errors include the degrees that only one of them has."
                )
            if (
                solution.order == "converged"
                and reference.kind == "gravity"
                and not reference.is_complex
                and not points_inward(reference)
            ):
                notes.append(
                    "The exact field does not point inward everywhere, so its intensity need not determine it."
                )
            return aligned, tuple(notes)

        key = source, view.reference, solution.degree, solution.method, solution.order == "converged"
        return self._references.get(key, prepared)


def _epoch(view: View, source: Source) -> float | None:
    """That of the data, so that a reference and a dip equator belong to the same moment."""
    own = source.reference.epoch if source.reference else getattr(source.intensity, "epoch", None)
    return view.epoch if own is None else own


def _surveyed(source: Source, view: View) -> Source:
    field = source.reference
    assert field is not None
    noise = view.noise * (1e-6 if field.is_dimensionless else MILLIGAL if field.kind == "gravity" else 1)
    if not view.stations:
        return replace(source, intensity=even_survey(field, noise))
    survey = simulate_survey(
        field,
        view.stations,
        noise=noise,
        polar_gap=view.polar_gap,
        surface=view.surface or "sphere",
        rotation=view.rotation or 0.0,
    )
    return replace(source, intensity=survey)
