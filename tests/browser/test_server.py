import signal
import socket
import sys

import psutil
import pytest

import driver


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_it_takes_a_free_port_on_loopback_only_and_stops_cleanly():
    with socket.create_server(("127.0.0.1", 0)) as busy, driver.serving("--port", str(busy.getsockname()[1])) as server:
        (listening,) = [each.laddr for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
        assert server.address == f"http://127.0.0.1:{listening.port}/"
        assert listening.ip == "127.0.0.1" and listening.port != busy.getsockname()[1]
        server.send_signal(signal.SIGINT)
        assert (server.wait(60), server.log()) == (0, "")
