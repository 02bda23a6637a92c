"""Trees and exports take time in proportion to the capture. Each limit lies far from both linear and quadratic time."""

import resource

import pytest

from harness import carriers
from harness.model import tx
from protocols.bsmp import encode as bsmp
from protocols.bsmp.supply import real
from protocols.enocean.encode import heard, temperature
from protocols.mytoolit.encode import readings
from protocols.mytoolit.fixtures import adc
from protocols.wm_bus import encode as wm_bus


def seconds(tshark, capture, *options):
    """Of CPU, outside the kernel."""
    path = tshark.save(capture)
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    tshark.run("-q", "-r", path, *options)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def meters(count):
    packets = (wm_bus.packet(wm_bus.Meter("KAM", f"{n:08}", 1, 7), wm_bus.tpl(0x7A)) for n in range(count))
    return carriers.exported([tx(packet) for packet in packets], "wm_bus")


def senders(count):
    return carriers.exported([heard(temperature(20), 0x01800000 + n) for n in range(count)], "esp3")


def streams(count):
    """Another format begins another stream."""
    return carriers.socketcan([readings(0, channels=(1,)), readings(0, channels=(2,))] * (count // 2))


@pytest.mark.parametrize(
    "tree, capture, count", [("wm_bus", meters, 5000), ("enocean", senders, 5000), ("mytoolit", streams, 2500)]
)
def test_a_tree_with_thousands_of_rows(tshark, tree, capture, count):
    small, large = (seconds(tshark, capture(n), "-z", f"{tree},tree") for n in (count, 4 * count))
    assert large < 6 * small


def test_blocks_in_falling_order(tshark):
    blocks = [tx(bsmp.block(0, n, real(*(n + k / 10 for k in range(2000 - n))))) for n in range(64)]
    times, files = [], []
    for name, frames in (("rising", blocks), ("falling", blocks[::-1])):
        folder = tshark.folder / name
        times += [seconds(tshark, carriers.native(bsmp.BARE, frames), *bsmp.FBP, "--export-objects", f"bsmp,{folder}")]
        files += [{path.suffix: path.read_bytes() for path in folder.iterdir()}]
    assert files[0] == files[1] and files[1][".bin"] == b"".join(frame.data[6:] for frame in blocks)
    assert times[1] < 3 * times[0]


@pytest.mark.parametrize("count, left_out", [(101, 0), (300, 2)])
def test_a_stream_that_is_all_gaps_begins_no_files_without_end(tshark, count, left_out):
    """Each gap is too long to be filled, as all are once a falling counter has used up the empty rows."""
    frames = [*adc(2, 4, 8, 6, 66), *(readings(-n % 256, delay=500) for n in range(count))]
    folder = tshark.folder / "objects"
    tshark.run("-q", "-r", tshark.save(carriers.socketcan(frames)), "--export-objects", f"mytoolit,{folder}")
    names = [path.stem for path in folder.iterdir()]
    assert len(names) == 2 * 101
    assert [name for name in names if "left" in name] == ["STH1-Data-frame103-rest-left-out"] * left_out
