"""What each command does. Each returns whether its result can be trusted."""

import json
import os
import sys
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from isodyne.errors import InputError, quoted
from isodyne.files import check_output, path_bytes, write_atomically
from isodyne.geometry import names_a_mesh
from isodyne.results import check_format
from isodyne_app import exports
from isodyne_app.cli.report import report
from isodyne_app.pictures import headline
from isodyne_app.session import OpenFiles, Runner
from isodyne_app.settings import (
    FILE_SETTINGS,
    FILE_TOKEN,
    OPENING_VIEW,
    SETTINGS,
    View,
    as_text,
    changed_settings,
    flag,
    from_json,
    is_view,
    parse_setting,
    relevance,
)

_SECONDS_BETWEEN_REPORTS = 1.0


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class _Reporter:
    def __init__(self) -> None:
        self._time, self._message = time.monotonic(), ""

    def __call__(self, message: str) -> None:
        if message != self._message and time.monotonic() - self._time > _SECONDS_BETWEEN_REPORTS:
            self._time, self._message = time.monotonic(), message
            _say(f"{message} …")


def solve(options: Namespace) -> bool:
    outputs = {Path(name): check_output(Path(name), exports.SUFFIXES) for name in options.out}
    files = OpenFiles()
    view = _view(options, files)
    inputs = [Path(files.name(key)) for key in (getattr(view, name) for name in FILE_SETTINGS) if key and key in files]
    for path in outputs:
        if path.exists() and any(path.samefile(each) for each in inputs):
            raise InputError(f"{quoted(str(path))} is an input, and would be overwritten. Choose another name.")
    runner = Runner(files, _Reporter())
    source = runner.source(view)
    applies = relevance(view, source.abilities)
    if view.stations and source.abilities.is_complex:
        source.surveyed(view.stations, view.noise)  # which refuses, with the reason
    for suffix in outputs.values():
        check_format(suffix, source.intensity.physics, source.abilities.is_complex)
    ignored = [
        name
        for name in changed_settings(view)
        if name in applies.hidden - {"order", "method", "dip_equator", "flip", "reference"}
    ]
    if view.flip and "flip" in applies.hidden:
        raise InputError("A flip of sign applies to magnetic data only.")
    for name, offered in applies.choices.items():
        if getattr(view, name) not in (None, *offered):
            raise InputError(f"For this source, {name} must be one of {', '.join(offered)}.")
    _say(f"{source.name}: {source.description}")

    result = runner.run(view)
    notes = [f"{_option(name)} does not apply here, and was ignored." for name in ignored]
    result = replace(result, warnings=(*result.warnings, *notes))
    for warning in result.warnings:
        _say(f"Warning: {warning}")
    if result.solution.converged:
        # All are made before any is written, so that a refusal leaves nothing half done.
        contents = {path: exports.export(runner, result, suffix, options.figure) for path, suffix in outputs.items()}
        for path, data in contents.items():
            write_atomically(path, data)
            _say(f"Wrote {path}")
    elif outputs:
        _say("No file was written, since the result cannot be trusted.")
    print(json.dumps(report(result)) if options.json else headline(result))
    return result.solution.converged


def explore(options: Namespace) -> bool:
    if not 0 <= options.port <= 65535:
        raise InputError(f"The port must be from 0 to 65535, not {options.port}.")
    files = OpenFiles()
    view = _view(options, files)
    from isodyne_app.explorer import serve

    serve(files, view, options.port, show=not options.no_browser, as_window=options.window)
    return True


def paper(options: Namespace) -> bool:
    folder = Path(options.out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {quoted(str(folder))} cannot be made: {error.strerror}.") from None
    check_output(folder / "index.html", [".html"])
    from isodyne_app.figures import report_files

    for name, data in report_files(_Reporter()).items():
        write_atomically(folder / name, data)
    print(folder / "index.html")
    return True


def _view(options: Namespace, files: OpenFiles) -> View:
    texts = {name: as_text(value) for name in SETTINGS if (value := getattr(options, name, None)) is not None}
    for entry in options.show:
        name, _, text = entry.partition("=")
        if name not in SETTINGS or SETTINGS[name].role != "display":
            raise InputError(f"--show does not know {quoted(name)}. See --help for its names.")
        texts[name] = text
    view = View() if "source" in texts else OPENING_VIEW
    for name, text in texts.items():
        try:
            if name in FILE_SETTINGS and _is_path(name, text):
                data = path_bytes(Path(text))
                if name == "source" and is_view(data):
                    view, notices = from_json(data, files, Path(text).parent)
                    if notices:
                        raise InputError(f"In {quoted(text)}: {notices[0].partition(' The default')[0]}")
                    continue
                text = files.add(data, text, keep=True)
            view = replace(view, **{name: parse_setting(name, text)})
        except InputError:
            raise
        except ValueError as wanted:
            raise InputError(
                f"{_option(name)} must be {str(wanted).removesuffix(' that was opened')}, not {quoted(text)}."
            ) from None
    return view


def _option(name: str) -> str:
    """A setting as the command line spells it."""
    if name == "source":
        return "SOURCE"
    return name if SETTINGS[name].role == "display" else flag(name)


def _is_path(name: str, text: str) -> bool:
    """A built-in name wins over a file of the same name, which ./name reaches."""
    try:
        parse_setting(name, text)
    except ValueError:
        return not (name == "mesh" and names_a_mesh(text)) and (
            os.path.lexists(text) or any(mark in text for mark in "./\\")
        )
    return FILE_TOKEN.fullmatch(text) is not None
