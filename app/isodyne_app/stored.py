"""A view as a link, as a JSON file and as a command."""

import json
import os
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlencode

from isodyne.errors import InputError, quoted
from isodyne.files import text_lines
from isodyne_app.parsers import FILE_TOKEN, as_text
from isodyne_app.shelf import Shelf
from isodyne_app.view import FILE_SETTINGS, SETTINGS, View, changed_settings, flag, parse_setting

# A link leaves out defaults, so a change of any default needs a new version and a migration.
VERSION = 1
_FORMAT = "isodyne-view"
_MAX_VIEW_BYTES = 1_000_000


def to_query(view: View) -> str:
    texts = {name: as_text(value) for name, value in changed_settings(view).items()}
    return urlencode({"v": VERSION, **texts}, safe=",:")


def from_query(texts: Mapping[str, str], shelf: Shelf) -> tuple[View, list[str]]:
    """The view, and a notice for each value that had to fall back."""
    view, notices = _from_texts({name: text for name, text in texts.items() if name != "v"}, shelf)
    if texts.get("v", str(VERSION)) != str(VERSION):
        notices.insert(0, f"This link has the version {quoted(texts['v'])}, which this Isodyne does not know.")
    return view, notices


def to_json(view: View, shelf: Shelf) -> bytes:
    keys = (getattr(view, name) for name in FILE_SETTINGS)
    stored = {
        "format": _FORMAT,
        "version": VERSION,
        "settings": {name: as_text(getattr(view, name)) for name in SETTINGS},
        "files": {key: Path(shelf.name(key)).name for key in keys if key and key in shelf},
    }
    return (json.dumps(stored, indent=2) + "\n").encode()


def is_view(data: bytes) -> bool:
    start = data[:_MAX_VIEW_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and _FORMAT.encode() in start


def from_json(data: bytes, shelf: Shelf, beside: Path | None = None) -> tuple[View, list[str]]:
    """`beside` is the folder of a view that the command line named; its files are looked for there."""
    try:
        stored = json.loads("\n".join(text_lines(data[:_MAX_VIEW_BYTES])))
        version, texts, files = stored["version"], dict(stored["settings"]), dict(stored.get("files", {}))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("This saved view is cut off or damaged.") from None
    if version != VERSION:
        raise InputError(f"This view has the version {quoted(version)}, and this Isodyne reads {VERSION}. Upgrade it.")
    if beside is not None:
        for token, name in files.items():
            path = beside / Path(str(name)).name
            if token not in shelf and os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a bad name)
                shelf.add_path(path)
    for name in FILE_SETTINGS:
        if FILE_TOKEN.fullmatch(token := str(texts.get(name))) and token not in shelf:
            raise InputError(
                f"This view needs the file {quoted(str(files.get(token, token)))}, unchanged. Open that first, "
                "or keep it in the view's folder for the command line."
            )
    return _from_texts({name: as_text(text) for name, text in texts.items()}, shelf)


def _from_texts(texts: Mapping[str, str], shelf: Shelf) -> tuple[View, list[str]]:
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
        if name in FILE_SETTINGS and value and FILE_TOKEN.fullmatch(value) and value not in shelf:
            notices.append(f"The file that was the {name.replace('_', ' ')} is no longer open. Open it again.")
        else:
            view = replace(view, **{name: value})
    return view, notices


def to_command(view: View, shelf: Shelf) -> str:
    source = shelf.name(view.source)
    words = ["isodyne", "solve", os.curdir + os.sep + source if source.startswith("-") else source]
    for name, value in changed_settings(view).items():
        if name == "source" or SETTINGS[name].role == "display":
            continue
        if isinstance(value, bool):
            words.append(flag(name if value else f"no_{name}"))
        else:
            text = shelf.name(value) if name in FILE_SETTINGS else as_text(value)
            words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
