"""How a view names files: by tokens, which are hashes of their contents."""

from pathlib import Path
from typing import Protocol

from isodyne_app.settings.parsers import FILE_TOKEN
from isodyne_app.settings.problem import FILE_SETTINGS
from isodyne_app.settings.view import View

FILE_ROLES = {name: name.replace("_", " ") for name in FILE_SETTINGS} | {"at": "table of places"}
COLUMN_SETTINGS = {"source": "columns", "terrain": "terrain_columns", "at": "at_columns"}


class Files(Protocol):
    """The open files."""

    def __contains__(self, token: str) -> bool: ...

    def name(self, key: str) -> str: ...

    def add_path(self, path: Path) -> str: ...


def file_tokens(view: View) -> dict[str, str]:
    """For each setting that names a file, its token."""
    keys = {name: getattr(view, name) for name in FILE_SETTINGS}
    return {name: key for name, key in keys.items() if key and FILE_TOKEN.fullmatch(key)}


def same_contents(token: str, other: str) -> bool:
    """The last two digits only tell copies apart."""
    return token[:-2] == other[:-2]
