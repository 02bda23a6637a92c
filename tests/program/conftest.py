import itertools

import pytest

from harness.program import Device, Running


@pytest.fixture
def plug(tmp_path):
    """Makes a device."""
    devices = []

    def make(**more):
        devices.append(Device(tmp_path / f"port{len(devices)}", **more))
        return devices[-1]

    yield make
    for each in devices:
        each.unplug()


@pytest.fixture
def device(plug):
    return plug()


@pytest.fixture
def start(tmp_path):
    """Starts a live capture."""
    numbers, running = itertools.count(), []

    def make(*arguments):
        running.append(Running(tmp_path / f"live{next(numbers)}.pcapng", *arguments))
        return running[-1]

    yield make
    for each in running:
        each.process.kill()
        each.process.wait()
