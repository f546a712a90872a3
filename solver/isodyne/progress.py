"""Long work reports to a callback, which cancels the work by raising."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], None]


def silent(message: str) -> None:
    """The callback of a caller who does not listen."""
