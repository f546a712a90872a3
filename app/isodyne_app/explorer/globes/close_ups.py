"""Close-ups are made on a thread of their own, so that they hold up neither the page nor a solve."""

import logging
import threading
from collections.abc import Callable


class CloseUps:
    """Of those that wait, only the latest is made."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._wanted: Callable[[], None] | None = None
        self._is_working = False

    def ask(self, make: Callable[[], None]) -> None:
        with self._lock:
            self._wanted = make
            if not self._is_working:
                self._is_working = True
                threading.Thread(target=self._work, daemon=True, name="isodyne-close-ups").start()

    def _work(self) -> None:
        while True:
            with self._lock:
                make, self._wanted = self._wanted, None
                if make is None:
                    self._is_working = False
                    return
            try:
                make()
            except Exception:  # the coarser picture is still true, and the next view may do better
                logging.getLogger(__name__).exception("A close-up failed")
