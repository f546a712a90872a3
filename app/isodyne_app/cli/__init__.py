"""The `isodyne` command: its arguments, and what each command does."""

from isodyne_app.cli.arguments import main

__all__ = ["main"]
