"""Where an intensity comes from: an example, a bundled model, a file or a Field."""

import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

import isodyne_assets
from isodyne.errors import MAX_DEGREE, InputError, MissingInformation, quoted, whole_number
from isodyne.fields import EXAMPLES, GRAVITY, MAX_HARMONIC_DEGREE, Field, Sample, physics_named
from isodyne.files import Contents, Measurements, Model, check_nodes, mesh_of_points, read_path
from isodyne.geometry import Array, Mesh, Points, sphere, triangulated
from isodyne.loading.conditions import Answers
from isodyne.loading.interpret import interpret
from isodyne.loading.positions import angles, metres, refuse_where
from isodyne.measurements import DipEquator, Intensity, SphereIntensity, centrifugal, dip_equator_of, even_survey

PathLike: TypeAlias = str | os.PathLike[str]

BUNDLED = ("earth", "igrf")
_MAX_MAGNETIC_DEGREE = 200


@dataclass(frozen=True, eq=False, repr=False)
class Source:
    """An intensity to solve, and what is known of the truth behind it. `load` makes one."""

    intensity: Intensity
    reference: Field | None
    name: str
    description: str
    warnings: tuple[str, ...] = ()
    vectors: tuple[Points, Array] | None = None

    def __repr__(self) -> str:
        return f"<Source {self.name!r}: {self.description}>"

    def vector_error(self, field: Field) -> Array:
        """For a table of vectors: the length of measured minus recovered, at each station."""
        if self.vectors is None:
            raise InputError("This source has no measured vectors.")
        points, measured = self.vectors
        spin = centrifugal(points, field.reference_radius, self.intensity.rotation)
        return sphere.length(measured - Sample(field, points).vector - spin)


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


def example_source(field: Field) -> Source:
    # A sharp buried mass has too many degrees for the series to widen its band at every order.
    intensity = SphereIntensity.of(field, band_limited=field.degree <= MAX_HARMONIC_DEGREE)
    description = f"{'complex' if field.is_complex else 'real'} field of degree {field.degree} on the unit sphere"
    return Source(intensity, field, field.name, description)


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
    return Source(intensity, field, field.name, ", ".join(parts))


def source_of(contents: Contents, answers: Answers, degree: int | None) -> Source:
    if isinstance(contents, Mesh):
        raise InputError(f"{contents.name} is a mesh, not a field or an intensity. Give it as the mesh.")
    try:
        if isinstance(contents, Measurements):
            found = interpret(contents, answers)
            return Source(found.intensity, None, contents.name, found.description, found.notes, found.vectors)
        return _model_source(contents, answers, degree)
    except InputError as error:
        if contents.name not in str(error):
            error.args = (f"{contents.name}: {error}",)
        raise


def _model_source(model: Model, answers: Answers, degree: int | None) -> Source:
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
            "The table states no GM or radius, so it is taken as 4π-normalised on the unit sphere. Give both for "
            "physical units.",
        )
    return replace(field_source(field, degree, model.format, model.body), warnings=notes)


def model_field(contents: Contents, degree: int | None, epoch: float | None) -> Field:
    if not isinstance(contents, Model):
        raise InputError(f"{contents.name} is not a model of coefficients.")
    field = contents.field(epoch)
    return field if degree is None else field.resized(min(field.degree, whole_number("degree", degree, 1, MAX_DEGREE)))


def _places(contents: Measurements) -> tuple[Array, Array]:
    longitude, latitude = angles(contents)
    refuse_where(contents, np.isnan(longitude + latitude), "a coordinate is missing.", longitude)
    return longitude, latitude


def mesh_of(contents: Contents) -> Mesh:
    if isinstance(contents, Model):
        raise InputError(f"{contents.name} is a model of coefficients, not a mesh.")
    if isinstance(contents, Mesh):
        return contents
    if "x" in contents.columns:
        return mesh_of_points(np.column_stack([contents.columns[axis].values for axis in "xyz"]), contents.name)
    directions = sphere.from_degrees(*_places(contents))
    check_nodes(directions.size)
    return triangulated(contents.name, directions)


def equator_of(contents: Contents, epoch: float | None) -> DipEquator:
    if isinstance(contents, Model):
        return dip_equator_of(contents.field(epoch))
    if isinstance(contents, Mesh) or contents.has_intensity:
        raise InputError(f"{contents.name} is neither a magnetic model nor a table of positions alone.")
    longitude, latitude = _places(contents)
    if "height" in contents.columns or "elevation" in contents.columns:
        raise InputError(f"{contents.name}: give a dip equator as geocentric positions with a radius, not a height.")
    radius = metres(contents, "radius", doubtful=True) if "radius" in contents.columns else None
    return DipEquator(sphere.from_degrees(longitude, latitude), radius)
