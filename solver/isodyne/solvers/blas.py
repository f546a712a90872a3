"""Linear algebra on one thread, for solvers that make many small calls of it between transforms.

The threads of NumPy's and of SciPy's BLAS spin after each call, and take the cores from each other and from the
transforms. On a busy machine that makes a small fit many times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

# The limit holds for the whole process, so the first solve sets it and the last one lifts it.
_lock, _limit, _solves = threading.Lock(), ExitStack(), 0


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  (only a library that is loaded can be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    global _solves
    with _lock:
        if not _solves:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if not _solves:
                _limit.close()
