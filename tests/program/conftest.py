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
def link(tmp_path):
    return tmp_path / "link"


@pytest.fixture
def proxy(device, link, start):
    return start("proxy", "--port", device.path, "--link", link)


@pytest.fixture
def start(tmp_path):
    """Starts a live capture."""
    numbers, running = itertools.count(), []

    def make(*arguments, path=None, **more):
        running.append(Running(path or tmp_path / f"live{next(numbers)}.pcapng", *arguments, **more))
        return running[-1]

    yield make
    for each in running:
        each.process.kill()
        each.process.wait()
