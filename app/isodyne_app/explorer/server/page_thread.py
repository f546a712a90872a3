"""Carries calls from worker threads to the thread that owns a page."""

from collections import deque
from collections.abc import Callable
from typing import Any

import panel as pn


class PageThread:
    """Panel drops what changes between the browser's fetch of the page and its first paint, so calls wait that out."""

    def __init__(self, document: Any) -> None:
        self._document, self._loaded = document, False
        self._calls: deque[Callable[[], None]] = deque()
        pn.state.onload(self._on_load)

    def __call__(self, call: Callable[[], None]) -> None:
        self._calls.append(call)
        self._document.add_next_tick_callback(self._deliver)

    def _on_load(self) -> None:
        self._loaded = True
        self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        session = self._document.session_context.session
        if self._loaded or session is None or session.connection_count == 0:
            with pn.io.hold(self._document):  # one message, so that picture and numbers change at once
                while self._calls:
                    self._calls.popleft()()
