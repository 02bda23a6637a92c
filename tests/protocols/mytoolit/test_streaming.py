"""Formats, units, and the count of lost frames."""

import itertools
import os
import subprocess
from dataclasses import replace

import pytest

from harness import carriers
from harness.pcapng import pcapng
from harness.tshark import PRESENT, WITH_PLUGIN
from protocols.mytoolit.encode import ADC, BLUETOOTH, CAN, DATA, READ, RESET, SETS, STREAM, STU, VOLTAGE, WRITE
from protocols.mytoolit.encode import access, ack, ask, calibration, full, in_g, in_volts, readings, with_header
from protocols.mytoolit.fixtures import RATE, adc, start, stop

VALUES = (101, 102, 103)
CHANNEL_SETS = [each for count in (1, 2, 3) for each in itertools.combinations((1, 2, 3), count)]
FORMATS = list(itertools.product(CHANNEL_SETS, SETS[1:], (2, 3)))


def size(channels, sets, width):
    return 2 + len(channels) * sets * width


@pytest.fixture(params=[[], ["-2"]], ids=["one pass", "two passes"])
def check(request, tshark):
    return lambda *frames, options=(): tshark.check(CAN, frames, *request.param, *options)


def test_every_format_that_fits(check):
    frames = []
    for (channels, sets, width), code, stream in itertools.product(FORMATS, (DATA, VOLTAGE), (True, False)):
        if size(channels, sets, width) <= 64:
            values = [(n + 1) * (2003 if width == 2 else 500_009) for n in range(len(channels) * sets)]
            frames.append(readings(7, values, channels, code, stream, width, length__bad=None))
    check(*frames)


@pytest.mark.parametrize("room", [8, 64])
def test_a_requested_format_must_fit(check, room):
    check(
        *(
            start(c, sets, width=w, fd=room > 8, format__too_large=PRESENT if size(c, sets, w) > room else None)
            for c, sets, w in FORMATS
        )
    )


def test_a_classic_request_on_a_bus_that_has_carried_can_fd(check):
    check(start((1,), 6, format__too_large=PRESENT), readings(1, range(6)), start((1,), 10, format__too_large=None))


def test_a_full_frame_of_too_large_a_format_shows_what_it_has(check):
    check(ack(DATA, b"\xba\1\1\0\2\0\3\0", sample=[1, 2, 3], format__too_large=PRESENT, length__bad=None))


def test_padding_is_no_sample(check):
    check(ack(DATA, b"\xb1\1\1\0\2\0\3\0", sample=[1, 2], padding=b"\3\0"), ack(DATA, full(b"\x80"), sequence=None))


def test_loss_across_the_wrap(check):
    counters = [(250, None), (255, 4), (0, None), (129, 128), (3, 129), (2, 254), (2, None), (3, None)]
    check(*(readings(counter, lost=lost, gap=PRESENT if lost else None) for counter, lost in counters))


def test_each_sender_and_command_has_its_own_counter(check):
    streams = [{"node": 1}, {"node": 2}, {"code": VOLTAGE}]
    check(
        *(readings(50 * n + step, **stream) for step in (0, 1) for n, stream in enumerate(streams)),
        *(readings(51 * n + 3, lost=n + 1, **stream) for n, stream in enumerate(streams)),
    )


def test_each_bus_has_its_own_counter(tshark):
    buses = [carriers.socketcan([readings(first), readings(first + 3)]) for first in (1, 100)]
    order = [(n, buses[n].records[step]) for step in (0, 1) for n in (0, 1)]
    assert tshark.fields(pcapng(*buses, order=order), ["mytoolit.lost"]) == [[[]], [[]], [["2"]], [["2"]]]


@pytest.mark.parametrize(
    "between",
    [
        stop(),
        stop()[:1],
        stop()[1:],
        [start((1,), 3)],
        [start((1,), 3, node=0)],
        [readings(9, VALUES, (1, 2, 3))],
        [ask(RESET), ack(RESET)],
        [ask(RESET, node=31)],
        [ack(BLUETOOTH, full([7, 0, 1]), STU)],
    ],
    ids=["stop", "stop request", "stop reply", "start", "broadcast", "format", "reset", "silent reset", "connect"],
)
def test_a_new_stream_counts_afresh(check, between):
    first = 2 + len(between)
    check(readings(5), *between, readings(90, stream_began_in=first), readings(92, lost=1, stream_began_in=first))


def test_other_traffic_does_not_hide_a_loss(check):
    check(readings(5), *stop(VOLTAGE), start((1,), 3, node=2), start((1,), 1, stream=False), readings(9, lost=3))


def test_frames_on_their_way_belong_to_the_old_stream(check):
    check(
        readings(5),
        start((2,), 3),
        readings(8, lost=2, request_in=None),
        readings(40, channels=(2,), request_in=2),
        start((2,), 3),
        readings(41, channels=(2,), stream_began_in=4),
        readings(1, channels=(2,), stream_began_in=7),
        readings(1, channels=(2,), repeat=PRESENT),
    )


def test_a_single_reading_may_or_may_not_share_the_counter(check):
    check(
        readings(5),
        readings(6, stream=False),
        readings(7),
        readings(8, stream=False),
        readings(8, repeat=None),
        readings(200, stream=False),
        readings(10, lost=1),
    )


def test_the_span_holds_from_the_frame_that_shows_it(check):
    check(
        readings(1, acceleration=None),
        *calibration(200),
        readings(2, acceleration=in_g(VALUES, 200)),
        readings(1, node=2, acceleration=None),
        calibration(80, code=WRITE)[0],
        readings(3, acceleration=in_g(VALUES, 200)),
        calibration(80, code=WRITE)[1],
        *calibration(100, channel=3),
        readings(1, VALUES, (1, 2, 3), acceleration=in_g(VALUES[:2], 80) + in_g(VALUES[2:], 100)),
        ack(BLUETOOTH, full([18]), STU),
        readings(1, acceleration=None),
    )


@pytest.mark.parametrize("content", [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\0\0\x80\x7f"])
def test_an_unwritten_calibration_gives_no_span(check, content):
    check(*calibration(200), ack(READ, access(8, 4, content)), readings(1, acceleration=None))


def test_the_preference_overrides_the_calibration(check):
    frames = [readings(1, acceleration=in_g(VALUES, 80)), *calibration(200), readings(2, acceleration=in_g(VALUES, 80))]
    check(*frames, options=["-o", "mytoolit.span:80"])


def test_rate_and_reference_follow_what_the_node_acknowledges(check):
    request, reply = adc(2, 4, 8, 6, 36)
    check(
        request,
        readings(1, sample_rate=None),
        readings(1, code=VOLTAGE, voltage=in_volts(VALUES, 3.3)),
        reply,
        readings(2, VALUES, (1, 2, 3), sample_rate=RATE, channel_rate=RATE / 3),
        readings(2, VALUES, (1, 2, 3), VOLTAGE, battery_voltage=in_volts(VALUES[:1], 1.8 * 5.7)),
        ack(ADC, b"\0\5"),
        readings(3, sample_rate=RATE),
        ack(RESET),
        readings(4, sample_rate=None),
    )


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_messages_in_one_record_keep_their_order(tshark, passes):
    frames = [with_header(f) for f in (readings(1), calibration(100)[1], readings(4), readings(5), readings(9))]
    record = replace(frames[0], data=b"".join(frame.data for frame in frames))
    (packet,) = tshark.packets(carriers.native(STREAM, [record]), *passes)
    packet.check({"mytoolit.lost": [2, 3], "mytoolit.acceleration": in_g(VALUES, 100) * 3})
    assert packet.info.startswith("STH 1: Data #1, ch1 0.0051 0.0051 0.0052 V | STH 1: EEPROM Read → OK")


def test_an_ordinary_frame_stores_nothing(tshark):
    """The smallest thing that can be kept for a frame takes 12 bytes."""
    count = 400_000
    turn = carriers.socketcan([readings(counter) for counter in range(256)])
    path = tshark.save(replace(turn, records=turn.records * (count // 256)))

    def peak(*options):
        command = [*WITH_PLUGIN, "tshark", "-r", str(path), *options]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=tshark.env)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        return usage.ru_maxrss * 1024

    assert (peak() - peak("--disable-protocol", "mytoolit")) / count < 8


def test_a_snap_length_is_no_loss(tshark):
    capture = carriers.socketcan([readings(1), readings(2), readings(3)])
    capture.records[1].snap = 8 + 3
    assert [row[0] for row in tshark.columns(capture, "-2")][1:] == [
        "Data #2[Packet size limited during capture]",
        "Data #3, ch1 0.0051 0.0051 0.0052 V",
    ]
