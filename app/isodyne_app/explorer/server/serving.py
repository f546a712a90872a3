"""Serve the explorer on loopback, and open it."""

import asyncio
import contextlib
import gc
import importlib
import logging
import mimetypes
import signal
import socket
import threading
import warnings
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketClosedError

from isodyne_app.explorer.server import launcher
from isodyne_app.explorer.server.guard import own_hosts
from isodyne_app.explorer.server.opening import Entrance
from isodyne_app.session import OpenFiles
from isodyne_app.settings import View

_HOST = "127.0.0.1"


def serve(files: OpenFiles, opening: View, port: int, *, show: bool, as_window: bool) -> None:
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(files, opening, port, show=show, as_window=as_window))


async def _serve(files: OpenFiles, opening: View, port: int, *, show: bool, as_window: bool) -> None:
    stopped, loop = asyncio.Event(), asyncio.get_running_loop()
    loop.set_exception_handler(_report_unless_a_tab_closed)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, which no browser runs as a module
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    for name in ("bokeh.server.views.ws", "panel.io.document"):  # a tab may close at any time
        logging.getLogger(name).addFilter(lambda record: "connection was closed" not in str(record.msg))

    listener = _listener(port)
    port = listener.getsockname()[1]
    entrance = Entrance(own_hosts(port))
    http = HTTPServer(entrance)
    http.add_socket(listener)
    address = f"http://{_HOST}:{port}/"
    print(f"Isodyne is at {address} (Ctrl-C stops it)", flush=True)
    if show:
        threading.Thread(target=launcher.open_page, args=(address, as_window), daemon=True).start()

    await asyncio.to_thread(_import_page)
    application = _panel_application(files, opening, own_hosts(port))
    application.initialize(IOLoop.current())
    application.start()
    entrance.ready.set_result(application)
    await stopped.wait()
    http.stop()  # Bokeh's own stop would take the sessions from under the tabs that are still open


def _import_page() -> None:
    gc.disable()  # a quarter of the time of these imports would go on looking for garbage among them
    importlib.import_module("isodyne_app.explorer.page")
    gc.freeze()
    gc.enable()


def _panel_application(files: OpenFiles, opening: View, hosts: list[str]) -> Any:
    """As Panel's get_server makes it, but with no socket of its own."""
    import panel as pn
    from bokeh.core.validation import silence
    from bokeh.core.validation.warnings import EMPTY_LAYOUT
    from bokeh.server.tornado import BokehTornado
    from panel.io.application import build_applications
    from panel.io.server import get_static_routes

    from isodyne_app.explorer.page import session_page

    loop = IOLoop.current()
    silence(EMPTY_LAYOUT)
    # BokehJS sends a dialog's whole model back with its first message, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    pn.extension(notifications=False, respect_explicit_sizing=True)
    return BokehTornado(
        build_applications(lambda: session_page(files, opening, loop), title="Isodyne", location=False),
        extra_websocket_origins=hosts,
        extra_patterns=get_static_routes({}),
        websocket_max_message_size_bytes=100_000_000,
    )


def _report_unless_a_tab_closed(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _listener(wanted: int) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, wanted))
    except OSError:
        listener = socket.create_server((_HOST, 0))
    listener.setblocking(False)
    return listener
