"""Lengths, the bridge, and ports."""

import pytest

from harness import carriers
from harness.model import rx, stream_fixtures, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.bsmp.encode import (
    BARE,
    BRIDGE,
    BROADCAST,
    SERIAL,
    STREAM,
    block,
    bridge_answer,
    bridge_request,
    bridge_send,
    damaged,
    fields,
    message,
    packet,
)
from protocols.bsmp.fixtures import A, B, COMMANDS, bridged, bus

LONG, SHORT = b"\x13\0\x05" + B, b"\x13\0\x02" + B
BAD_LENGTH = fields(length__bad=PRESENT)


def test_a_length_that_disagrees_with_the_bytes(tshark):
    tshark.check(BARE, [rx(data, BAD_LENGTH) for data in (LONG, SHORT, b"\x13\0")])
    tshark.check(BRIDGE, [rx(bridge_answer(2, packet(0, data)), BAD_LENGTH) for data in (LONG, SHORT)])
    tshark.check(SERIAL, [rx(packet(0, SHORT), BAD_LENGTH)])
    tshark.check(SERIAL, [rx(packet(0, LONG)), rx(packet(0, message(0xE0)), BAD_LENGTH, delay=1)])
    tshark.check(SERIAL, [rx(packet(0, LONG), BAD_LENGTH)], "-2")


@pytest.mark.parametrize("generation", [None, 0, 1, 2, 3])
def test_the_longest_message_reassembles(tshark, generation):
    data = bytes(n * 7 % 251 for n in range(65532))
    whole = block(1, 2, data)
    form, whole = (STREAM, whole) if generation is None else (SERIAL, packet(1, whole))
    if generation:
        form, whole = BRIDGE, bridge_send(generation, whole)
    reads = carriers.recut([tx(whole)], lambda: 1460)
    rows = tshark.fields(carriers.native(form, reads), ["bsmp.length", "bsmp.curve.data"])
    assert rows == [[[], []]] * (len(reads) - 1) + [[["65535"], [data.hex()]]]


def test_bare_messages_on_udp(tshark):
    for shown, frame in zip(
        tshark.packets(carriers.udp(COMMANDS), "-2", "-d", "udp.port==20108,bsmp"), COMMANDS, strict=True
    ):
        shown.check(frame.expect)


@pytest.mark.parametrize("frames", [bus(*COMMANDS), bridged(1), bridged(2), bridged(3)])
def test_port_5000(tshark, frames):
    for shown, frame in zip(tshark.packets(carriers.tcp(frames, server=5000), "-2"), frames, strict=True):
        shown.check(frame.expect)


def test_port_5000_still_takes_ipa(tshark):
    frames = [tx(b"\0\x01\xfe\0"), rx(b"\0\x01\xfe\x01"), tx(b"\0\x03\xfe\x04\x01\x08"), rx(b"\0\x01\xfe\x06")] * 3
    rows = tshark.fields(carriers.tcp(frames, server=5000), ["ipaccess.msg_type", "bsmp.command"])
    assert rows == [[[f"0x{frame.data[3]:02x}"], []] for frame in frames]


def test_a_bridge_answers_in_turn_or_by_id(tshark):
    def ask(generation, variable, number):
        return tx(bridge_send(generation, packet(1, message(0x10, variable)), number))

    def answer(generation, variable, number):
        return rx(bridge_answer(generation, packet(0, message(0x11, A)), number), fields(variable=variable))

    tshark.check(BRIDGE, [ask(2, 4, 0), ask(2, 5, 0), answer(2, 4, 0), answer(2, 5, 0)])
    tshark.check(BRIDGE, [ask(3, 4, 7), ask(3, 5, 8), answer(3, 5, 8)])


def test_a_length_that_looks_like_a_status(tshark):
    """With id 0, an answer of 0x123 bytes begins like generation 2's "nothing received"."""
    answer = bridge_answer(3, packet(0, message(0x13, bytes(0x123 - 7))))
    assert answer.startswith(bridge_answer(2, b"", status=0x23))
    tshark.check(BRIDGE, [tx(bridge_send(3, packet(1, message(0x12, 4)))), rx(answer, fields(group=4, length=0x11C))])


@pytest.mark.parametrize("size", [1, 5, 7])
def test_an_empty_request_tells_the_header_of_its_reply(tshark, size):
    """Five zeros after the code could begin a longer header, unless the request had none."""

    def flush(generation):
        frames = [tx(bridge_request(generation, 0x12)), rx(bridge_answer(generation, b"", code=0x12, status=0x22))]
        return carriers.native(BRIDGE, carriers.recut(frames, lambda: size))

    for generation, status in ((1, []), (3, ["0x22"])):
        rows = tshark.fields(flush(generation), ["bsmp.bridge.command", "bsmp.bridge.status"])
        assert rows[-1] == [["0x12"], status]


@pytest.mark.parametrize("directions", [("tx", "rx"), ("rx", "rx"), (None, None)])
def test_a_packet_that_is_odd_in_direction_and_length(tshark, directions):
    request = fields(address=5, checksum__status=1, address__bad=PRESENT, version=None, noise=None)
    frames = bus(tx(message(0x01, A), request), rx(message(0xE2), fields(request_in=1, node=5)), node=5)
    for frame, direction in zip(frames, directions):
        frame.direction = direction
    tshark.check(SERIAL, frames)


def test_a_silent_node_behind_a_bridge_is_a_time_out(tshark):
    frames = bridged(2)[2:4]
    tshark.check(BRIDGE, frames)[1].check(fields(unanswered=PRESENT))
    rows = tshark.statistics(carriers.native(BRIDGE, frames), "bsmp")
    assert rows["Commands/Read Variable/Time-outs"] == [1]
    assert "Commands/Read Variable/Response time (ms)" not in rows


def test_the_bridges_own_answers(tshark):
    frames = [
        tx(bridge_request(2, 0x12), fields(info="Flush")),
        rx(bridge_answer(2, b"", code=0x12, status=0x22), fields(info="Flush → error: refused by the bridge")),
        tx(bridge_send(2, packet(BROADCAST, message(0x50, 15)))),
        rx(bridge_answer(2, b"", status=0x23), fields(bridge__silent=None, broadcast_answered=None, request_in=3)),
        tx(damaged(bridge_send(2, packet(1, message(0x10, 1)))), fields(checksum__status=0, checksum__bad=PRESENT)),
        rx(bridge_answer(2, b"", status=0x23), fields(bridge__silent=PRESENT, request_in=5)),
    ]
    tshark.check(BRIDGE, frames)[1].check(fields(error_reply=PRESENT))


def test_other_serial_protocols_are_not_taken_for_it(tshark):
    """Each capture begins at one of the first bytes of a frame, on a link of its own."""
    others = [each for each in stream_fixtures() if each.form.protocol != "bsmp" and each.form.detected]
    lines = [
        carriers.exported([rx(frame.data[start:]), rx(frame.data)], "fieldtap")
        for fixture in others
        for frame in fixture.frames
        for start in range(min(len(frame.data), 8))
    ]
    rows = tshark.fields(pcapng(*lines), ["bsmp.command", "frame.number"])
    assert len(rows) == 2 * len(lines) > 1000
    assert [row for row in rows if row[0]] == []
