"""Where a Source comes from: an example, a model, measurements or a Field."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from isodyne.errors import MAX_DEGREE, InputError, MissingInformation, whole_number
from isodyne.fields import (
    COMPLEX_EXAMPLES,
    EXAMPLES,
    GRAVITY,
    MAX_HARMONIC_DEGREE,
    Field,
    Physics,
    custom_field,
    example_field,
    physics_named,
)
from isodyne.files import Contents, Measurements, Model
from isodyne.geometry import Mesh
from isodyne.loading.conditions import Answers
from isodyne.loading.interpretation import interpret
from isodyne.loading.source import Abilities, Source
from isodyne.measurements import SphereIntensity, even_survey


class Origin(ABC):
    """A source before the user's answers are known."""

    @abstractmethod
    def abilities(self, answers: Answers) -> Abilities: ...

    @abstractmethod
    def load(self, answers: Answers) -> Source: ...


@dataclass(frozen=True)
class _ClosedForm(Origin):
    name: str

    def abilities(self, answers: Answers) -> Abilities:
        hears = {"epsilon"} if self.name in EXAMPLES else {"harmonic", "masses"}
        is_complex = self.name in COMPLEX_EXAMPLES
        return Abilities(frozenset(hears), is_complex=is_complex, is_dimensionless=True, is_closed_form=True)

    def load(self, answers: Answers) -> Source:
        if self.name in EXAMPLES:
            field = example_field(self.name, answers.epsilon)
        else:
            field = custom_field(answers.harmonic, answers.masses)
        # A sharp buried mass has too many degrees for the series to widen its band at every order.
        intensity = SphereIntensity.of(field, band_limited=field.degree <= MAX_HARMONIC_DEGREE)
        description = f"{'complex' if field.is_complex else 'real'} field of degree {field.degree} on the unit sphere"
        return Source(intensity, field, field.name, description, self.abilities(answers))


@dataclass(frozen=True)
class _Coefficients(Origin):
    model: Model

    def abilities(self, answers: Answers) -> Abilities:
        model = self.model
        physics = model.physics or physics_named(answers.kind or GRAVITY.kind)
        unscaled = physics.has_monopole and model.gm is None
        hears = _chosen(
            epoch=model.epoch is not None,
            kind=model.physics is None,
            gm=unscaled,
            reference_radius=model.radius is None and (unscaled or not physics.has_monopole),
        )
        return Abilities(hears, physics, has_series=physics.has_monopole, epochs=model.span, usual_epoch=model.epoch)

    def load(self, answers: Answers) -> Source:
        model = self.model
        with _named(model.name):
            physics = physics_named(answers.kind) if answers.kind else None
            if physics and model.physics and model.physics is not physics:
                raise InputError(f"This is a {model.physics.kind} model, not a {physics.kind} one.")
            field = model.field(answers.epoch, physics, answers.gm, answers.reference_radius)
            notes = model.notes
            if field.is_dimensionless and model.radius != 1:
                if model.gm or model.radius or answers.gm or answers.reference_radius:
                    raise MissingInformation(
                        "A physical model needs both its GM and its reference radius.", "gm", "reference_radius"
                    )
                notes += (
                    "The table states no GM or radius, so it is taken as 4π-normalised on the unit sphere. Give both "
                    "for physical units.",
                )
            source = field_source(field, answers.degree, model.format, model.body)
        abilities = replace(self.abilities(answers), is_dimensionless=field.is_dimensionless)
        return replace(source, abilities=abilities, warnings=notes)


@dataclass(frozen=True)
class _Measured(Origin):
    data: Measurements

    def abilities(self, answers: Answers, physics: Physics = GRAVITY) -> Abilities:
        hears = _chosen(epoch=self.data.times is not None or physics.drifts, rotation=physics.feels_rotation)
        hears |= {"unit", "surface", "reference_radius", "kind"}
        return Abilities(hears, physics, knows_field=False, has_series=False, has_vectors=self.data.has_vectors)

    def load(self, answers: Answers) -> Source:
        with _named(self.data.name):
            found = interpret(self.data, answers)
        intensity = found.intensity
        abilities = replace(
            self.abilities(answers, intensity.physics),
            is_dimensionless=intensity.reference_radius == 1,
            has_series=isinstance(intensity, SphereIntensity),
        )
        return Source(intensity, None, self.data.name, found.description, abilities, found.notes, found.vectors)


CLOSED_FORMS = (*EXAMPLES, "custom")


def closed_form(name: str) -> Origin:
    return _ClosedForm(name)


def origin_of(contents: Contents) -> Origin:
    if isinstance(contents, Mesh):
        raise InputError(f"{contents.name} is a mesh, not a field or an intensity. Give it as the mesh.")
    return _Measured(contents) if isinstance(contents, Measurements) else _Coefficients(contents)


def _chosen(**candidates: bool) -> frozenset[str]:
    return frozenset(name for name, chosen in candidates.items() if chosen)


@contextmanager
def _named(name: str) -> Iterator[None]:
    """Put the file's name before a refusal."""
    try:
        yield
    except InputError as error:
        if name not in str(error):
            error.args = (f"{name}: {error}",)
        raise


_MAX_MAGNETIC_DEGREE = 200


def field_source(field: Field, degree: int | None, format: str, body: str = "") -> Source:
    if degree is not None:
        field = field.resized(whole_number("degree", degree, 1, MAX_DEGREE))
    if not field.physics.has_monopole and field.degree > _MAX_MAGNETIC_DEGREE:
        raise InputError(f"A magnetic model is solved up to degree {_MAX_MAGNETIC_DEGREE}. Set the degree.")
    parts = [
        f"{format}: {field.kind} field of {body.capitalize() or ('Earth' if field.is_earth else 'a body')}",
        f"degree {field.degree}",
    ]
    if field.is_dimensionless:
        parts.append("on the unit sphere")
    else:
        parts += [
            f"radius {field.reference_radius / 1e3:,.8g} km",
            "in nT" if field.gm is None else f"GM {field.gm:.10g} m³/s²",
        ]
    parts += [] if field.epoch is None else [f"epoch {field.epoch:g}"]
    intensity = SphereIntensity.of(field) if field.physics.has_monopole else even_survey(field)
    abilities = Abilities(
        frozenset(), field.physics, field.is_complex, field.is_dimensionless, has_series=field.physics.has_monopole
    )
    return Source(intensity, field, field.name, ", ".join(parts), abilities)
