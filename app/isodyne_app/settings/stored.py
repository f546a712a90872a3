"""A view as a link, as a JSON file and as a command."""

import json
import os
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Protocol
from urllib.parse import urlencode

from isodyne.errors import InputError, quoted
from isodyne_app.settings.parsers import FILE_TOKEN, as_text
from isodyne_app.settings.problem import FILE_SETTINGS
from isodyne_app.settings.view import SETTINGS, View, changed_settings, flag, parse_setting

# A link leaves out defaults, so a change of any default needs a new version and a migration.
VERSION = 1
_FORMAT = "isodyne-view"
_MAX_VIEW_BYTES = 1_000_000


class Files(Protocol):
    """The open files, which a view names by tokens."""

    def __contains__(self, token: str) -> bool: ...

    def name(self, key: str) -> str: ...

    def add_path(self, path: Path) -> str: ...


def to_query(view: View) -> str:
    texts = {name: as_text(value) for name, value in changed_settings(view).items()}
    return urlencode({"v": VERSION, **texts}, safe=",:")


def from_query(texts: Mapping[str, str], files: Files) -> tuple[View, list[str]]:
    """The view, and a notice for each value that had to fall back."""
    view, notices = _from_texts({name: text for name, text in texts.items() if name != "v"}, files)
    if texts.get("v", str(VERSION)) != str(VERSION):
        notices.insert(0, f"This link has the version {quoted(texts['v'])}, which this Isodyne does not know.")
    return view, notices


def to_json(view: View, files: Files) -> bytes:
    keys = (getattr(view, name) for name in FILE_SETTINGS)
    stored = {
        "format": _FORMAT,
        "version": VERSION,
        "settings": {name: as_text(getattr(view, name)) for name in SETTINGS},
        "files": {key: Path(files.name(key)).name for key in keys if key and key in files},
    }
    return (json.dumps(stored, indent=2) + "\n").encode()


def is_view(data: bytes) -> bool:
    start = data[:_MAX_VIEW_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and _FORMAT.encode() in start


def from_json(data: bytes, files: Files, beside: Path | None = None) -> tuple[View, list[str]]:
    """`beside` is the folder of a view that the command line named; its files are looked for there."""
    from isodyne.files import text_lines

    try:
        stored = json.loads("\n".join(text_lines(data[:_MAX_VIEW_BYTES])))
        version, texts, names = stored["version"], dict(stored["settings"]), dict(stored.get("files", {}))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("This saved view is cut off or damaged.") from None
    if version != VERSION:
        raise InputError(f"This view has the version {quoted(version)}, and this Isodyne reads {VERSION}. Upgrade it.")
    if beside is not None:
        for token, name in names.items():
            path = beside / Path(str(name)).name
            if token not in files and os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a bad name)
                files.add_path(path)
    for name in FILE_SETTINGS:
        if FILE_TOKEN.fullmatch(token := str(texts.get(name))) and token not in files:
            raise InputError(
                f"This view needs the file {quoted(str(names.get(token, token)))}, unchanged. Open that first, "
                "or keep it in the view's folder for the command line."
            )
    return _from_texts({name: as_text(text) for name, text in texts.items()}, files)


def _from_texts(texts: Mapping[str, str], files: Files) -> tuple[View, list[str]]:
    view, notices = View(), []
    for name, text in texts.items():
        if name not in SETTINGS:
            notices.append(f"{quoted(name, 30)} is not a setting, and was ignored.")
            continue
        try:
            value = parse_setting(name, text)
        except ValueError as wanted:
            notices.append(f"{name} must be {wanted}, not {quoted(text, 30)}. The default is used.")
            continue
        if name in FILE_SETTINGS and value and FILE_TOKEN.fullmatch(value) and value not in files:
            notices.append(f"The file that was the {name.replace('_', ' ')} is no longer open. Open it again.")
        else:
            view = replace(view, **{name: value})
    return view, notices


def to_command(view: View, files: Files) -> str:
    source = files.name(view.source)
    words = ["isodyne", "solve", os.curdir + os.sep + source if source.startswith("-") else source]
    for name, value in changed_settings(view).items():
        if name == "source" or SETTINGS[name].role == "display":
            continue
        if isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
        else:
            text = files.name(value) if name in FILE_SETTINGS else as_text(value)
            words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
