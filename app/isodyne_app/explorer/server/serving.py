"""Serve the explorer on loopback, and open it."""

import asyncio
import contextlib
import gc
import logging
import mimetypes
import signal
import socket
import threading
import warnings
from typing import Any

from isodyne_app.explorer.server import launcher
from isodyne_app.session import OpenFiles
from isodyne_app.settings import View

_HOST = "127.0.0.1"


def serve(files: OpenFiles, opening: View, port: int, *, show: bool, as_window: bool) -> None:
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(files, opening, port, show=show, as_window=as_window))


async def _serve(files: OpenFiles, opening: View, port: int, *, show: bool, as_window: bool) -> None:
    gc.disable()  # a quarter of the time of these imports would go on looking for garbage among them
    import panel as pn
    from panel.io.server import get_server
    from tornado.ioloop import IOLoop

    from isodyne_app.explorer.markup import ROUTE, STATIC
    from isodyne_app.explorer.page import session_page

    gc.freeze()
    gc.enable()
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, which no browser runs as a module
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", "reference already known")  # Bokeh's, when the theme restyles a table
    pn.extension("vtk", "tabulator", notifications=False, respect_explicit_sizing=True)
    port = _free_port(port)
    server = get_server(
        lambda: session_page(files, opening),
        port=port,
        address=_HOST,
        websocket_origin=[f"{_HOST}:{port}", f"localhost:{port}"],
        loop=IOLoop.current(),
        title="Isodyne",
        location=False,
        static_dirs={ROUTE: str(STATIC)},
        websocket_max_message_size=100_000_000,
    )
    server.start()
    address = f"http://{_HOST}:{port}/"
    print(f"Isodyne is at {address} (Ctrl-C stops it)", flush=True)
    if show:
        threading.Thread(target=launcher.open_page, args=(address, as_window), daemon=True).start()
    stopped, loop = asyncio.Event(), asyncio.get_running_loop()
    loop.set_exception_handler(_report_unless_a_tab_closed)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    await stopped.wait()
    server.stop()


def _report_unless_a_tab_closed(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    from tornado.websocket import WebSocketClosedError

    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _free_port(wanted: int) -> int:
    try:
        probe = socket.create_server((_HOST, wanted))
    except OSError:
        probe = socket.create_server((_HOST, 0))
    with probe:
        return probe.getsockname()[1]
