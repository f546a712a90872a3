"""One tab's state. Views watch it and ask for changes; the work runs on a thread, where the latest view wins."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import param

from isodyne.errors import InputError, MissingInformation
from isodyne.fields import COMPLEX_EXAMPLES, EXAMPLES
from isodyne.geometry import from_degrees, to_cartesian
from isodyne_app.session.open_files import OpenFiles
from isodyne_app.session.result import Result
from isodyne_app.session.runner import Runner, problem_key
from isodyne_app.settings import DEFAULTS, OPENING_VIEW, View

_PATIENCE = 0.25  # s; shorter work is finished and shown, so that a drag never starves the picture
_BROWSER_ONLY = ("camera", "dark")
_UNLOCKING = {"colour", "error", "part", "log"}
_OF_ONE_FILE = ("degree", "epoch", "reference", "unit", "surface", "rotation", "reference_radius", "kind", "gm")
_OF_ONE_SOURCE = (*_OF_ONE_FILE, "dip_equator", "flip", "stations", "polar_gap", "colour", "error", "lock")
_MAGNETIC_NOISE = 5.0  # nT; exact data would hide the Backus effect


class Drawing(NamedTuple):
    """How a Result becomes what the page shows."""

    picture: Callable[[Runner, Result, View], Any]
    details: Callable[[Runner, Result], Any]


class _Superseded(Exception):
    """Raised through the solver when newer settings have made its work useless."""


class State(param.Parameterized):
    view = param.Parameter()
    picture = param.Parameter(doc="The last good one.")
    details = param.Parameter(doc="The chart and the inspector, which follow the picture.")
    problem = param.String(doc="Why the picture is out of date.")
    questions = param.List(doc="The settings that would solve the problem.")
    failure = param.String(doc="Why a file could not be opened or made.")
    notice = param.String()
    progress = param.String(doc="Empty unless long work is under way.")

    def __init__(
        self,
        files: OpenFiles,
        view: View,
        drawing: Drawing,
        post: Callable[[Callable[[], None]], None] = lambda call: call(),
    ) -> None:
        """`post` runs a call on the thread that owns the views."""
        super().__init__(view=view)
        self.files, self.runner = files, Runner(files, self._report, live=True)
        self.post, self._drawing = post, drawing
        self._lock = threading.Lock()
        self._worker: threading.Thread | None = None
        self._wanted: View | None = None
        self._working_on = view
        self._answered: dict[str, dict[str, Any]] = {}  # so that coming back to a file asks nothing twice
        self._started = self._reported = 0.0
        self._in_details = self._closed = False

    def start(self) -> None:
        """Call this once the views are watching."""
        self._request()

    def change(self, **settings: Any) -> None:
        if _UNLOCKING & settings.keys():
            settings.setdefault("lock", None)
        if "mesh" in settings or ("method" in settings and self.view.mesh is None):
            settings.setdefault("node", None)
        self.show(replace(self.view, **settings))

    def show(self, view: View) -> None:
        before, self.view = self.view, view
        if replace(view, **{name: getattr(before, name) for name in _BROWSER_ONLY}) != before:
            self.failure = ""
            self._request()

    def choose_source(self, source: str) -> None:
        view = self.view
        if view.source in self.files and self.picture and self.picture.asked.source == view.source:
            self._answered[view.source] = {name: getattr(self.picture.asked, name) for name in _OF_ONE_FILE}
        settings = {name: getattr(DEFAULTS, name) for name in _OF_ONE_SOURCE} | self._answered.get(source, {})
        settings |= {"source": source, "noise": _MAGNETIC_NOISE if source == "igrf" else 0.0}
        if source not in EXAMPLES and view.method != DEFAULTS.method:  # quadrature would be far off for a planet
            settings["method"] = DEFAULTS.method
        if view.order == "converged" and source in COMPLEX_EXAMPLES:
            settings["order"] = None
        self.notice = ""
        self.change(**settings)

    @property
    def is_stale(self) -> bool:
        """Whether the picture is of settings that failed, or of another source than the one being solved."""
        if self.picture is None:
            return False
        return bool(self.problem or (self.progress and self.picture.asked.source != self.view.source))

    def select_near(self, longitude: float, latitude: float) -> None:
        if self.picture is not None:
            place = to_cartesian(from_degrees(np.array([longitude]), np.array([latitude])))[0]
            self.change(node=int((self.picture.result.table.mesh.xyz @ place).argmax()) + 1)

    def go_back(self) -> None:
        """Cancel the work or leave the error, for the settings of the last good picture."""
        good = self.picture.asked if self.picture else OPENING_VIEW
        self.show(replace(good, **{name: getattr(self.view, name) for name in _BROWSER_ONLY}))

    def in_background(self, label: str, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Do other long work, such as reading a file, and hand its outcome to `then`."""

        def run() -> None:
            try:
                outcome = work()
            except Exception as error:
                self._publish(failure=_message(error), progress="")
            else:
                self._publish(progress="")
                self.post(lambda: then(outcome))

        self.param.update(progress=label, failure="")
        threading.Thread(target=run, daemon=True).start()

    def wait(self) -> None:
        while (worker := self._worker) is not None:
            worker.join()

    def close(self) -> None:
        self._closed = True

    def _request(self) -> None:
        with self._lock:
            self._wanted = self.view
            if self._worker is None:
                self._worker = threading.Thread(target=self._work, daemon=True, name="isodyne-worker")
                self._worker.start()

    def _work(self) -> None:
        while True:
            with self._lock:
                view, self._wanted = self._wanted, None
                if view is None or self._closed:
                    self._worker = None
                    return
            self._working_on, self._started, self._reported, self._in_details = (view, time.monotonic(), 0.0, False)
            try:
                self._update(view)
            except _Superseded:
                continue
            except Exception as error:  # the page must outlive any fault
                questions = list(error.options) if isinstance(error, MissingInformation) else []
                self._publish(problem=_message(error), questions=questions, progress="")

    def _update(self, view: View) -> None:
        result = self.runner.run(view)
        picture = self._drawing.picture(self.runner, result, view)
        self._publish(picture=picture, problem="", questions=[], progress="")
        if self._wanted is not None:
            return
        self._in_details = True
        self._publish(details=self._drawing.details(self.runner, result), progress="")

    def _publish(self, **values: Any) -> None:
        if not self._closed:
            self.post(lambda: self.param.update(**values))

    def _report(self, message: str) -> None:
        now, wanted = time.monotonic(), self._wanted
        if threading.current_thread() is not self._worker or now - self._started < _PATIENCE:
            return
        if self._closed or (wanted and (self._in_details or problem_key(wanted) != problem_key(self._working_on))):
            raise _Superseded
        if now - self._reported > _PATIENCE:
            self._reported = now
            self._publish(progress=message)


def _message(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Lower the degree or the number of nodes."
    logging.getLogger(__name__).error("A fault in Isodyne", exc_info=error)
    return f"Isodyne itself failed ({type(error).__name__}). The terminal has the details."
