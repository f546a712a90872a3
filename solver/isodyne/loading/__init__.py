"""From a name, or a file and the user's answers, to a Source. Nothing that matters is guessed."""

from isodyne.loading.conditions import Answers
from isodyne.loading.interpret import interpret
from isodyne.loading.sources import (
    BUNDLED,
    PathLike,
    Source,
    contents_of,
    equator_of,
    example_source,
    field_source,
    mesh_of,
    model_field,
    source_of,
)

__all__ = [
    "BUNDLED",
    "Answers",
    "PathLike",
    "Source",
    "contents_of",
    "equator_of",
    "example_source",
    "field_source",
    "interpret",
    "mesh_of",
    "model_field",
    "source_of",
]
