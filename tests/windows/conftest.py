"""These tests need wine, and run only under scripts/test-windows."""

import os
import signal
import socket

import pytest

from harness.program import Device, Running
from program.test_slcan import Lawicel
from windows import wine

collect_ignore_glob = [] if "FIELDTAP_WINE_ROOT" in os.environ else ["test_*.py"]


@pytest.fixture
def plug():
    """Makes a COM port with a pseudo-terminal behind it. Wine gives the low numbers to the machine's own ports."""
    devices = []

    def make(number=None):
        path = wine.DOS_DEVICES / f"com{number or 40 + len(devices)}"
        path.unlink(missing_ok=True)
        devices.append(Device(path))
        devices[-1].name = devices[-1].path.name.upper()
        return devices[-1]

    yield make
    for each in devices:
        each.unplug()


@pytest.fixture
def device(plug):
    return plug()


class Live(Running):
    def stop(self, how=signal.SIGINT, status=0):
        """Wine passes SIGINT on as Ctrl-C."""
        return super().stop(how, status)


@pytest.fixture
def start(tmp_path):
    """Starts a live capture."""
    running = []

    def make(*arguments, path=None, **more):
        running.append(Live(path or tmp_path / f"live{len(running)}.pcapng", *arguments, **more))
        return running[-1]

    yield make
    for each in running:
        each.process.kill()
        each.process.wait()


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(60)
        yield listening, f"127.0.0.1:{listening.getsockname()[1]}"


@pytest.fixture
def adapter(device):
    """An slcan adapter behind `device`."""
    mock = Lawicel(device)
    yield mock
    mock.stop()
