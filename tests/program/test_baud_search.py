"""listen --baud auto. A pseudo-terminal has no rate, so a model of a UART garbles what is sent at the wrong one."""

import itertools
import random
import time

import pytest

from harness.program import baud, run, send, set_baud, wait_for
from program.test_listen import ANSWER, summed
from protocols.esp3.encode import be, response

USUAL = [57600, 115200, 9600, 19200, 38400, 2400]


def as_received(data, sent_at, read_at):
    """The receiver waits for a falling edge, and samples each bit in its middle."""
    levels = [level for byte in data for level in (0, *(byte >> bit & 1 for bit in range(8)), 1)]
    received, free_from = bytearray(), 0
    for edge, (before, level) in enumerate(zip([1, *levels], levels)):
        places = [int(edge + (bit + 0.5) * sent_at / read_at) for bit in range(10)]
        bits = [levels[place] if place < len(levels) else 1 for place in places]
        if before and not level and edge >= free_from and not bits[0]:
            received.append(sum(bit << at for at, bit in enumerate(bits[1:9])))
            free_from = places[9] + 1
    return bytes(received)


def esp3(number):
    return response(0, be(number, 4))


def bsmp(number):
    body = bytes([1, 0x10, 0, 1, number % 128])
    return body + bytes([-sum(body) & 0xFF])


def m_bus(number):
    return summed("68151568", f"080172 78563412 2d2c 01 07 {number % 256:02x} 00 0000 0413 39300000", b"\x16")


@pytest.mark.parametrize(
    "name, make, rate, line",
    [
        ("bsmp.serial", bsmp, 115200, "115200 baud"),
        ("esp3", esp3, 19200, "19200 baud"),
        ("m_bus", m_bus, 2400, "2400 baud, even parity"),
    ],
)
def test_the_rate_is_found_and_the_frames_that_showed_it_are_kept(device, start, name, make, rate, line):
    live = start("listen", "--port", device.path, "--baud", "auto")
    numbers, arrived, whole = itertools.count(), b"", []
    deadline = time.monotonic() + 60
    while "found the rate" not in live.messages and time.monotonic() < deadline:
        frame, now = make(next(numbers)), baud(device.port_fd)
        whole += [frame] * (now == rate)
        arrived += as_received(frame, rate, now)
        send(device.fd, as_received(frame, rate, now))
        time.sleep(0.05)
    assert f"found the rate: {line}\n" in live.messages and baud(device.port_fd) == rate
    capture = live.stop()
    assert capture.joined(None) == arrived
    frames = [record for record in capture.records if record.data in whole]
    assert [(record.dissector, record.data) for record in frames] == [(name, frame) for frame in whole]
    assert frames[-1].time - frames[0].time > 0.2
    first = capture.records[0]
    assert (first.dissector, first.comment) == ("data", "no frame at 57600 baud. Trying 115200")


def test_noise_with_a_frame_by_chance_settles_nothing(device, start):
    set_baud(device.port_fd, 115200)
    live = start("listen", "--port", device.path, "--baud", "auto")
    generator, tried = random.Random(1), [115200]

    def has_gone_round():
        send(device.fd, generator.randbytes(40) + bsmp(3) + b"\xf8\x80")
        now = baud(device.port_fd)
        tried.extend([now] * (now != tried[-1]))
        return len(tried) > len(USUAL)

    wait_for(has_gone_round, 60)
    assert tried == [115200, 57600, *USUAL[2:], 115200]
    assert {record.dissector for record in live.stop().records} == {"data"}
    assert "no frame at any usual rate" in live.messages and "found the rate" not in live.messages


def test_silence_and_a_glitch_leave_the_rate_and_one_good_frame_settles_it(device, start):
    live = start("listen", "--port", device.path, "--baud", "auto")
    send(device.fd, b"\xfe")
    time.sleep(1)
    send(device.fd, ANSWER)
    live.wait_for_message("found the rate: 57600")
    send(device.fd, b"\xf8\x80\x00\x78" * 8)
    time.sleep(1)
    assert baud(device.port_fd) == 57600 and (None, ANSWER) in live.stop().frames


def test_frames_that_prove_little_add_up_on_a_quiet_line(device, start):
    packet = bytes.fromhex("0b442d2c684523711b16782f")
    live = start("listen", "--port", device.path, "--baud", "auto")
    send(device.fd, packet)
    time.sleep(1)
    assert "found" not in live.messages
    send(device.fd, packet)
    assert [(record.dissector, record.data) for record in live.stop().records] == [("wm_bus.stream", packet)] * 2
    assert "found the rate: 57600" in live.messages


def test_only_listen_searches():
    for mode, searches in (("listen", True), ("proxy", False)):
        config = run("--extcap-interface", f"fieldtap-{mode}", "--extcap-config").stdout
        assert (b"{validation=^([0-9]*|auto)$}" in config) == searches
    assert b"only listen" in run("proxy", "--port", "x", "--link", "y", "--baud", "auto", "-o", "-").stderr
