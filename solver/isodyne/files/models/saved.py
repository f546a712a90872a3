"""What an .isodyne file is read into."""

from dataclasses import dataclass

from isodyne.fields import Field, cut_at_degree
from isodyne.files.models.model import Model
from isodyne.solvers import Solution


@dataclass(frozen=True, eq=False, kw_only=True)
class Saved(Model):
    """A model that says all about itself. Its notes are the warnings of the solution that it was saved from."""

    whole: Field
    solution: Solution | None  # if that had stations

    @classmethod
    def of(cls, name: str, field: Field, solution: Solution | None, warnings: tuple[str, ...]) -> "Saved":
        return cls(
            name,
            "saved field",
            lambda _: cut_at_degree(field).coefficients,
            field.physics,
            field.gm,
            field.reference_radius,
            tide_system=field.tide_system,
            notes=warnings,
            whole=field,
            solution=solution,
        )

    def field(self, epoch: float | None = None) -> Field:
        return self.whole
