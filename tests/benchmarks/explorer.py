"""The explorer: server time for a move, and memory over many moves."""

import time
from dataclasses import replace

import numpy as np
import panel as pn
import psutil
from bokeh.document import Document
from measure import report

from isodyne_app.explorer.page import build_page
from isodyne_app.pictures.picture import DRAWING
from isodyne_app.session.open_files import OpenFiles
from isodyne_app.session.state import State
from isodyne_app.settings.view import View

MOVES = {
    "epsilon": lambda step: 1e-3 * (1 + step / 50),
    "order": lambda step: 1 + step % 8,
    "radius": lambda step: 1 + (1 + step) / 500,
}


def moves(view, name, count=24):
    """Median milliseconds from a change until the globes' models hold it, and until the chart's do too."""
    state = State(OpenFiles(), view, DRAWING)
    build_page(state).server_doc(Document())
    drawn, times = [], []
    state.param.watch(lambda _: drawn.append(time.perf_counter()), "picture", precedence=9)
    state.start()
    state.wait()
    for step in range(count):
        start = time.perf_counter()
        state.change(**{name: MOVES[name](step)})
        state.wait()
        times.append((drawn[-1] - start, time.perf_counter() - start, psutil.Process().memory_info().rss / 1e9))
    assert not state.problem
    return 1e3 * np.array(times)


def report_moves(title, view, names):
    medians = {name: np.median(moves(view, name), axis=0) for name in names}
    report(
        title,
        "; ".join(f"{name} {globes:.0f} ms ({everything:.0f})" for name, (globes, everything, _) in medians.items()),
    )


def run():
    pn.extension(respect_explicit_sizing=True)
    example = View("example-1", mesh="icosphere:4")
    report_moves("A move, example 1, 2,562 nodes", example, MOVES)
    report_moves("A move, example 2, 2,562 nodes", replace(example, source="example-2"), MOVES)
    report_moves("A move, `earth`, 2,562 nodes", View(mesh="icosphere:4"), ["order", "radius"])
    report_moves("A move, example 2, 40,962 nodes", View("example-2", mesh="icosphere:6"), MOVES)
    megabytes = moves(example, "epsilon", 550)[:, 2]
    report("Memory over 500 moves", f"{megabytes[49]:.0f} MB, then {megabytes[-1]:.0f} MB")
