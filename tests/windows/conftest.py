"""These tests need wine, and run only under scripts/test-windows."""

import itertools
import os
import signal

import pytest

from harness.program import Device, Running
from windows import wine

collect_ignore_glob = [] if "FIELDTAP_WINE_ROOT" in os.environ else ["test_*.py"]


@pytest.fixture
def plug():
    """Makes a COM port with a pseudo-terminal behind it. Wine gives the low numbers to the machine's own ports."""
    numbers, devices = (n for n in itertools.count(40) if not (wine.DOS_DEVICES / f"com{n}").is_symlink()), []

    def make(**more):
        devices.append(Device(wine.DOS_DEVICES / f"com{next(numbers)}", **more))
        devices[-1].name = devices[-1].path.name.upper()
        return devices[-1]

    yield make
    for each in devices:
        each.unplug()


@pytest.fixture
def device(plug):
    return plug()


class Live(Running):
    def stop(self, how=signal.SIGINT):
        """Wine passes SIGINT on as Ctrl-C."""
        return super().stop(how)


@pytest.fixture
def start(tmp_path):
    """Starts a live capture."""
    running = []

    def make(*arguments):
        running.append(Live(tmp_path / f"live{len(running)}.pcapng", *arguments))
        return running[-1]

    yield make
    for each in running:
        each.process.kill()
        each.process.wait()
