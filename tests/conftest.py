import struct

import pytest

from harness.carriers import DEVICE, ETHERNET, HOST
from harness.pcapng import Interface, Record
from harness.tshark import BUILD, HAS_READER, Tshark


def pytest_addoption(parser):
    parser.addoption("--first-cases", action="store_true", help="run only the first case of each test")


def pytest_collection_modifyitems(config, items):
    """Another Wireshark changes what a test calls, and seldom what differs between its cases. It does not change
    the program."""
    if config.getoption("--first-cases"):
        firsts = {}
        for item in items:
            if "tshark" in item.fixturenames or item.path.parent.name != "program":
                firsts.setdefault(item.nodeid.partition("[")[0], item)
        items[:] = firsts.values()


@pytest.fixture(scope="session", autouse=True)
def plugin_is_loaded(tmp_path_factory):
    """Wireshark says nothing when it ignores a plugin."""
    listed = Tshark(tmp_path_factory.mktemp("plugins")).run("-G", "plugins").splitlines()
    ours = [line for line in listed if line.startswith("fieldtap.so")]
    assert len(ours) == (2 if HAS_READER else 1) and all(str(BUILD.resolve()) in line for line in ours), listed


@pytest.fixture
def tshark(tmp_path):
    return Tshark(tmp_path)


@pytest.fixture
def saving_keeps_dependencies(tshark):
    """tshark 4.4.19 saves no packet that the chosen ones depend on, not even an IP fragment."""
    datagram = struct.pack(">HHHH", 1000, 2000, 32, 0) + bytes(24)

    def fragment(flags_and_offset, part):
        header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(part), 7, flags_and_offset, 64, 17, 0)
        return Record(bytes(12) + b"\x08\x00" + header + HOST + DEVICE + part)

    capture = tshark.save(Interface(ETHERNET, [fragment(0x2000, datagram[:16]), fragment(2, datagram[16:])]))
    tshark.run("-2", "-r", capture, "-Y", "udp", "-w", tshark.folder / "fragments.pcapng")
    if len(tshark.fields(tshark.folder / "fragments.pcapng", ["frame.number"])) < 2:
        pytest.skip("this tshark does not save the packets that others depend on")
