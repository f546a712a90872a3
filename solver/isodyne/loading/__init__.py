"""From a name, or a file and the user's answers, to a Source. Nothing that matters is guessed."""

from isodyne.loading.bundled import BUNDLED, PathLike, contents_of, sea_of
from isodyne.loading.conditions import Answers
from isodyne.loading.interpretation import interpret
from isodyne.loading.origins import CLOSED_FORMS, Origin, closed_form, field_source, origin_of
from isodyne.loading.roles import equator_of, mesh_of, model_field
from isodyne.loading.source import Abilities, Source

__all__ = [
    "BUNDLED",
    "CLOSED_FORMS",
    "Abilities",
    "Answers",
    "Origin",
    "PathLike",
    "Source",
    "closed_form",
    "contents_of",
    "equator_of",
    "field_source",
    "interpret",
    "mesh_of",
    "model_field",
    "origin_of",
    "sea_of",
]
