"""Runs of NULs, as a power cut or logrotate's copytruncate leaves them in a log."""

import pytest

from logs.importing import imported
from protocols.esp3.encode import erp1

FRAMES = [erp1(0xA5, bytes([0, 0, n, 8]), 0x0512AB34) for n in range(3)]
LINES = [f"2026-03-14 09:26:5{n} RX {frame.hex(' ')}\n" for n, frame in enumerate(FRAMES)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("count", [16, 1001, 65530, 3_000_001])
@pytest.mark.parametrize("place", [0, 1])
def test_a_run_counts_for_nothing(encoding, count, place):
    capture = imported("".join([*LINES[:place], "\0" * count, *LINES[place:]]).encode(encoding))
    assert [(record.time, record.data) for record in capture.records] == list(enumerate(FRAMES, 1773480410))


def test_a_run_ends_the_line_that_it_breaks_off():
    capture = imported(LINES[0] + "2026-03-14 08:00:00 Start" + "\0" * 500 + LINES[1] + LINES[2])
    assert [(record.time, record.data) for record in capture.records] == list(enumerate(FRAMES, 1773480410))


def test_scattered_nuls_are_no_text():
    capture = imported(b"\0".join([b"text" * 5] * 5) + FRAMES[0] * 3)
    assert "raw bytes" in capture.messages


def test_a_dump_keeps_its_nuls():
    dump = bytes(200_003) + b"".join(FRAMES)
    assert imported(dump).joined(None) == dump
