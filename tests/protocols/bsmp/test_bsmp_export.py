"""File > Export Objects."""

import re

import pytest

from harness import carriers
from harness.model import rx, tx
from protocols.bsmp.encode import BROADCAST, OK, SERIAL, block, curve_list, damaged, message, on_bus, packet, read_block
from protocols.bsmp.supply import FAP_MODEL, FBP_MODEL, poll, real

LISTED = [tx(message(0x08)), rx(curve_list((1, 2, 4)))]


def exported(tshark, frames, *options):
    """Each file's name without its packet number, and its content, in the order of the capture."""
    folder = tshark.folder / "objects"
    tshark.run("-r", tshark.save(carriers.native(SERIAL, frames)), "-q", "--export-objects", f"bsmp,{folder}", *options)
    files = [(re.fullmatch(r"packet(\d+)-(.*)", path.name), path.read_bytes()) for path in folder.iterdir()]
    return [(name, data) for _, name, data in sorted((int(found[1]), found[2], data) for found, data in files)]


def read(*blocks, curve=0):
    """Each block is named by a letter and its index, which are also its content: "a2"."""
    pairs = [(int(name[1]), name.encode()) for name in blocks]
    return [frame for index, data in pairs for frame in (tx(read_block(curve, index)), rx(block(curve, index, data)))]


def written(index, data, answer=OK):
    return [tx(block(0, index, data)), rx(answer)]


@pytest.mark.parametrize("passes", [(), ("-2",)])
def test_transfers_and_their_gaps(tshark, passes):
    dialogues = [
        LISTED + read("a0", "a1", "a1", "a2", "a3", "b0", "b1", "b3"),
        LISTED + read("a2", "a3", "b0", "b1", "b2", "b3"),
        LISTED + read("a1", "a0", "a3", "a2"),
        LISTED + read("a0") + [tx(read_block(0, 1)), rx(block(0, 1, b"z"))],
        read("a0", "a2"),
        LISTED + written(0, b"w0") + written(1, b"w", message(0xE8)) + written(1, b"w") + read("r0"),
        LISTED + written(0, b"w", message(0xE6)),
    ]
    frames = [frame for node, each in enumerate(dialogues, 1) for frame in on_bus(each, node)]
    frames += on_bus(LISTED + read("a0", "a1", "a2", "a3"), 8)
    frames[-3].data = damaged(frames[-3].data)
    frames += [tx(packet(BROADCAST, block(0, 0, b"all")))]
    assert exported(tshark, frames, *passes) == [
        ("node1-curve0-read.bin", b"a0a1a2a3"),
        ("node1-curve0-read-missing-1-block.bin", b"b0b1b3"),
        ("node2-curve0-read-missing-2-blocks.bin", b"a2a3"),
        ("node2-curve0-read.bin", b"b0b1b2b3"),
        ("node3-curve0-read.bin", b"a0a1a2a3"),
        ("node4-curve0-read.bin", b"a0z"),
        ("node5-curve0-read-missing-1-block-end-unknown.bin", b"a0a2"),
        ("node6-curve0-written.bin", b"w0w"),
        ("node6-curve0-read-missing-3-blocks.bin", b"r0"),
        ("node7-curve0-written-refused.bin", b"w"),
        ("node8-curve0-read-missing-1-block.bin", b"a0a1a3"),
        ("node255-curve0-written-end-unknown-unconfirmed.bin", b"all"),
    ]


def test_a_supplys_curve_is_also_a_table(tshark):
    ramp = [n / 10 for n in range(1024)]
    whole = [frame for n in range(4) for frame in written(n, real(*ramp[256 * n : 256 * n + 256]))]
    frames = on_bus(poll(FBP_MODEL) + whole, 1) + on_bus(poll(FAP_MODEL) + written(1, real(-2.5, 1e-7)), 2)
    rows = "".join(f'{n},{value:g},"A"\n' for n, value in enumerate(ramp))
    assert exported(tshark, frames) == [
        ("node1-curve0-wfmref_data_0-written.bin", real(*ramp)),
        ("node1-curve0-wfmref_data_0-written.csv", f"sample,value,unit\n{rows}".encode()),
        ("node2-curve0-wfmref_data_0-written-missing-1-block.bin", real(-2.5, 1e-7)),
        ("node2-curve0-wfmref_data_0-written-missing-1-block.csv", b'sample,value,unit\n256,-2.5,"A"\n257,1e-07,"A"\n'),
    ]
