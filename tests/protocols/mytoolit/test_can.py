"""The ways in from a CAN bus, and what the heuristic leaves alone."""

import itertools
import random
import struct
from dataclasses import replace

import pytest

from harness import carriers
from harness.carriers import CAN_EXTENDED
from harness.model import Frame
from harness.pcapng import START
from harness.tshark import PRESENT
from protocols.mytoolit import fixtures
from protocols.mytoolit.encode import CAN, FD_LENGTHS, RESET, STATE, ack, ask, message, readings

DECODE_AS = ("-d", "can.subdissector,mytoolit")
REMOTE, BUS_ERROR = 0x40000000, 0x20000000


def timed(frames):
    return zip(itertools.accumulate(frame.delay for frame in frames), frames)


def candump(frames):
    return "".join(
        f"({START + time:.6f}) can0 {f.can_id & ~CAN_EXTENDED:08X}{'##1' if f.fd else '#'}{f.data.hex().upper()}\n"
        for time, f in timed(frames)
    ).encode()


def blf(frames):
    """One uncompressed container of CAN_MESSAGE and CAN_FD_MESSAGE objects."""

    def block(kind, header_length, body):
        return b"LOBJ" + struct.pack("<HHII", header_length, 1, 16 + len(body), kind) + body

    def entry(time, f):
        head = struct.pack("<IHHQHBBI", 2, 0, 0, round(time * 1e9), 1, 0, FD_LENGTHS.index(len(f.data)), f.can_id)
        if f.fd:
            return block(100, 32, head + struct.pack("<IBBB5x", 0, 0, 1, len(f.data)) + f.data.ljust(68, b"\0"))
        return block(1, 32, head + f.data.ljust(8, b"\0"))

    objects = b"".join(entry(time, frame) for time, frame in timed(frames))
    container = block(10, 16, struct.pack("<H6xI4x", 0, len(objects)) + objects)
    date = struct.pack("<8H", 2026, 1, 4, 1, 0, 0, 0, 0)
    size = 144 + len(container)
    return (b"LOGG" + struct.pack("<I8xQQII", 144, size, size, len(frames), 0) + date * 2).ljust(144, b"\0") + container


def claimed(tshark, frames, *options):
    rows = tshark.fields(carriers.socketcan(frames), ["frame.number"], "-Y", "mytoolit", *options)
    return [int(row[0][0]) for row in rows]


@pytest.mark.parametrize("write", [candump, blf])
def test_log_files(tshark, tmp_path, write):
    # Wireshark 4.0 reads a short CAN FD frame from BLF as a classic one.
    frames = [f for f in fixtures.STREAMING if write is candump or not f.fd or len(f.data) > 8] + fixtures.SYSTEM[2:]
    frames += [fixtures.start((1,), 30, format__too_large=None), ask(RESET)]
    path = tmp_path / "bus.log"
    path.write_bytes(write(frames))
    packets = tshark.packets(path, "-2")
    assert len(packets) == len(frames)
    for packet, frame in zip(packets, frames):
        packet.check({**frame.expect, "protocol": "MyTooliT"})


def test_decode_as_takes_every_extended_data_frame(tshark):
    odd = [
        message((0x15, 0x81), 2, 3, b"", False, False, unknown_code=PRESENT, source="STH 2", destination="STH 3"),
        message(RESET, 30, 14, b"", True, False, source="STU 14", destination="STH 14"),
        message(RESET, 0, 16, b"", True, False, invalid=PRESENT, destination="SPU 2"),
        replace(ask(RESET, version=1, invalid=PRESENT), can_id=ask(RESET).can_id | 1 << 28),
        replace(ask(RESET, reserved__not_zero=PRESENT), can_id=ask(RESET).can_id | 1 << 11),
    ]
    assert claimed(tshark, odd) == []
    tshark.check(CAN, odd, *DECODE_AS)


@pytest.mark.parametrize("options", [(), DECODE_AS])
def test_other_kinds_of_frame_are_left_alone(tshark, options):
    reset = ask(RESET).can_id
    frames = [Frame(bytes(8), can_id=can_id) for can_id in (reset, 0x04F, reset | REMOTE, reset | BUS_ERROR)]
    assert claimed(tshark, frames, *options) == [1]


def test_the_heuristic_can_be_switched_off(tshark):
    assert claimed(tshark, [ask(RESET)], "--disable-heuristic", "mytoolit_can") == []
    assert claimed(tshark, [ask(RESET)], "--disable-protocol", "mytoolit") == []


def test_each_message_is_recognised_by_itself_from_any_node(tshark):
    """No reply is to the host that asked, and no stream has a second frame, so no node is ever proven."""
    regular = [f for fixture in fixtures.FIXTURES if fixture.regular and fixture.form is CAN for f in fixture.frames]
    frames = [
        replace(f, can_id=f.can_id & ~0x7FF | (16 << 6 | 5 if f.expect["mytoolit.request"] else 6 << 6 | 15))
        for f in regular
        if not f.expect.get("mytoolit.status.mask")
    ]
    assert claimed(tshark, frames) == list(range(1, len(frames) + 1))


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_odd_frames_are_taken_once_their_nodes_are_proven(tshark, passes):
    odd, stranger = ack((8, 0x55), b"\1", node=4), ack((8, 0x55), b"\1", node=5)
    frames = [odd, ask(STATE, b"\0", 4), odd, ack(STATE, b"\x25", 4), odd, stranger]
    frames += [readings(1, node=5), readings(2, node=5), stranger]
    assert claimed(tshark, frames, *passes) == [2, 4, 5, 7, 8, 9]


def j1939(pgns, destinations):
    """At every priority and from every address. Unused bits are 1."""
    generator = random.Random(1939)
    for priority, pgn, source in itertools.product(range(8), pgns, range(254)):
        for destination in destinations if pgn >> 8 & 0xFF < 240 else [0]:
            data = generator.randbytes(generator.randint(3, 8)).ljust(8, b"\xff")
            yield Frame(data, can_id=CAN_EXTENDED | priority << 26 | (pgn | destination) << 8 | source)


def test_j1939_is_not_claimed(tshark):
    pgns = [0, 256, 512, 768, 0xDA00, 0xE800, 0xEA00, 0xEB00, 0xEC00, 0xEE00, 0xEF00, 61444, 65226, 65262, 65265, 65280]
    assert claimed(tshark, list(j1939(pgns, [0x00, 0x03, 0x44, 0xFF]))) == []


def test_nmea_2000_is_not_claimed(tshark):
    pgns = [126208, 126464, 126720, 126992, 126996, 127250, 127488, 128267, 129025, 129029, 130306, 130816]
    assert claimed(tshark, list(j1939(pgns, [0x00, 0xFF]))) == []


def test_canopen_is_not_claimed(tshark):
    """Every COB-ID, also in an extended frame."""
    payloads = [b"", b"\5", b"\1\0", b"\x40\0\x10\0\0\0\0\0", bytes(8)]
    every = itertools.product(range(0x800), (0, CAN_EXTENDED), payloads)
    assert claimed(tshark, [Frame(data, can_id=flag | cob_id) for cob_id, flag, data in every]) == []


def test_random_frames_are_hardly_ever_claimed(tshark):
    generator = random.Random(29)
    frames = [
        Frame(generator.randbytes(generator.randint(0, 8)), can_id=CAN_EXTENDED | generator.getrandbits(29))
        for _ in range(200_000)
    ]
    count = len(claimed(tshark, frames))
    print(f"{count} of {len(frames)} random frames claimed")
    assert count <= 4
