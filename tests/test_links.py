"""Reassembly, resynchronisation and the carriers in detail, with ESP3 as the example."""

from dataclasses import replace

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.esp3.encode import ESP3, be, command, packet, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))
ANSWERED = {"esp3.base_id": 0xFF800000}


def check(packets, *expects):
    assert len(packets) == len(expects)
    for each, expect in zip(packets, expects):
        each.check(expect)


def test_parts_link_to_the_whole(tshark):
    frames = [
        tx(ASK[:3], {"esp3.reassembled_in": 3, "esp3.segment": ASK[:3], "esp3.unfinished": None}),
        rx(ANSWER[:5], {"esp3.reassembled_in": 4}),
        tx(ASK[3:], {"esp3.fragment": [1, 3], "esp3.reassembled.length": len(ASK), "esp3.command": 8}),
        rx(ANSWER[5:], {"esp3.fragment": [2, 4], **ANSWERED}),
    ]
    tshark.check(ESP3, frames, "-2")


def test_several_frames_in_a_record(tshark):
    frames = [
        tx(ASK + command(0x02), {"info": "CO_RD_IDBASE | CO_WR_RESET", "esp3.response_in": [2, 2]}),
        rx(ANSWER + b"IM2M" + response(), {"esp3.request": ["CO_RD_IDBASE", "CO_WR_RESET"], "esp3.filler": b"IM2M"}),
    ]
    tshark.check(ESP3, frames, "-2")


def test_a_capture_may_begin_in_mid_frame(tshark):
    frames = [tx(ANSWER[4:] + ASK, {"esp3.noise": ANSWER[4:], "esp3.command": 8})]
    tshark.check(ESP3, frames)
    check(tshark.packets(carriers.exported(frames, "fieldtap")), frames[0].expect)


def test_a_false_start_does_not_swallow_what_follows(tshark):
    start = packet(1, bytes(60000))[:6]
    tshark.check(ESP3, [tx(start), tx(ASK, {"esp3.noise": start, "esp3.cut_off": PRESENT, "esp3.command": 8})])


def test_a_frame_inside_a_payload_is_payload(tshark):
    outer = command(0x12, b"\0\0\0\0\0" + ASK + b"\x01\x02\x03")
    reads = carriers.recut([tx(outer)], lambda: 3)
    assert [row[0] for row in tshark.fields(carriers.native(ESP3, reads), ["esp3.command"]) if row[0]] == [["0x12"]]


def test_the_longest_frame_reassembles(tshark):
    reads = carriers.recut([tx(command(0x12, bytes(5) + b"\x55\x01" * 32764 + b"\x07"))], lambda: 1000)
    rows = tshark.fields(carriers.native(ESP3, reads), ["esp3.data_length", "esp3.data_crc.status"])
    assert rows[-1] == [["65535"], ["1"]]


def test_only_a_long_silence_ends_a_frame(tshark):
    def frames(delay, expect):
        return [tx(ASK[:4]), tx(ASK[4:], expect, delay=delay)]

    tshark.check(ESP3, frames(0.099, {"esp3.command": 8}))
    tshark.check(ESP3, frames(0.1, {"esp3.command": None, "esp3.cut_off": PRESENT}))
    tshark.check(ESP3, frames(0.3, {"esp3.command": 8}), "-o", "fieldtap.silence:400")
    check(tshark.packets(carriers.tcp(frames(3, {}))), {}, {"esp3.command": 8})


def test_two_ports_in_one_file_do_not_mix(tshark):
    first = carriers.exported([tx(ASK[:4]), tx(ASK[4:]), rx(ANSWER)], "esp3")
    second = carriers.exported([tx(command(0x02)[:5]), tx(command(0x02)[5:]), rx(ANSWER)], "esp3")
    order = [(n, record) for pair in zip(first.records, second.records) for n, record in enumerate(pair)]
    packets = tshark.packets(pcapng(first, second, order=order))
    check(packets[2:], {"esp3.command": 8}, {"esp3.command": 2}, {"esp3.request_in": 3}, {"esp3.request_in": 4})


def test_two_connections_do_not_mix(tshark):
    first, second = carriers.tcp([tx(ASK), rx(ANSWER)]), carriers.tcp([rx(ANSWER)], client=50124)
    capture = replace(first, records=[first.records[0], second.records[0], first.records[1]])
    check(tshark.packets(capture), {}, {"esp3.no_request": PRESENT}, ANSWERED)


def test_the_client_is_the_host(tshark):
    frames = [tx(packet(0x81, b"\1")), rx(packet(0x81, b"\2"))]
    capture = carriers.tcp([tx(ASK), *frames], server=50000, client=2000 + 333, handshake=True)
    check(tshark.packets(capture)[4:], {"esp3.link_direction": 1}, {"esp3.link_direction": 2})


def test_rtac_gives_the_direction(tshark):
    capture = carriers.rtac([tx(ASK), tx(packet(0x81, b"\1")), rx(packet(0x81, b"\2"))])
    for options in ([], ["-d", "rtacser.data,esp3"]):
        check(tshark.packets(capture, *options)[1:], {"source": "host"}, {"source": "device"})


def test_a_lost_tcp_segment_ends_the_frame(tshark):
    capture = carriers.tcp([tx(ASK), tx(ASK[:4]), tx(ASK[4:] + ASK[:4]), tx(ASK[4:])])
    del capture.records[2]
    check(tshark.packets(capture)[2:], {"esp3.command": None, "esp3.cut_off": PRESENT})


def test_bytes_of_no_known_protocol_are_shown(tshark):
    packets = tshark.packets(carriers.exported([rx(b"hello, world"), tx(ASK)], "fieldtap"), "-2")
    assert "fieldtap" in packets[0]["frame.protocols"][0] and "fieldtap" == packets[0]["protocol"][0]
    packets[1].check({"esp3.command": 8, "protocol": "ESP3"})


def test_a_read_filter_keeps_the_pairs(tshark):
    capture = carriers.native(ESP3, [rx(packet(4, b"\x08")), tx(ASK), rx(packet(4, b"\x08")), rx(ANSWER)])
    check(
        tshark.packets(capture, "-2", "-R", "!esp3.event"), {"esp3.response_in": 2}, {"esp3.request_in": 1, **ANSWERED}
    )


def test_text_from_a_capture_stays_text(tshark):
    description = b"%s%n\x1b[2J\n".ljust(16, b"\0")
    packets = tshark.check(ESP3, [tx(command(0x03)), rx(response(0, bytes(16) + description))])
    assert packets[1].info.endswith(r"%s%n\x1B[2J\x0A")


def test_a_link_is_still_claimed_after_long_noise(tshark):
    noise = [rx(b"\xf8\x80\x78")] * 300
    whole = tshark.fields(carriers.tcp([*noise, rx(ANSWER)]), ["esp3.type"])
    bytewise = tshark.fields(carriers.tcp(noise + carriers.recut([rx(ANSWER * 30)], lambda: 1)), ["esp3.type"])
    assert whole[-1] == bytewise[-1] == [["2"]]


def test_a_connection_is_followed_beside_another_with_the_same_ports(tshark):
    """The other one holds what looks like the start of a frame, and lets it go again."""
    ours = carriers.tcp([rx(ANSWER[:3]), rx(ANSWER[3:9]), rx(ANSWER[9:]), rx(b"\xf8")], client=40001, server=40002)
    other = carriers.tcp([rx(ANSWER[:3]), rx(b"\xf8" * 9), rx(b"\xf8"), rx(b"\xf8")], client=40002, server=40001)
    ours.records = [record for pair in zip(ours.records, other.records) for record in pair]
    for passes in ([], ["-2"]):
        rows = tshark.fields(ours, ["esp3.type", "esp3.noise"], *passes)[-4:]
        assert rows == [[["2"], []], [[], []], [[], ["f8"]], [[], []]]


@pytest.mark.parametrize("options", [[], ["-Y", "frame"]], ids=["no tree", "tree"])
def test_every_expert_item_is_counted_for_its_own_protocol(tshark, options):
    """Two telegrams to a record, neither with a known profile."""
    telegram = packet(1, b"\xf6\x30" + be(0x0181B2C4, 4) + b"\x30")
    capture = tshark.save(carriers.native(ESP3, [rx(telegram * 2)] * 3))
    (line,) = [
        line for line in tshark.run("-r", capture, "-q", "-z", "expert", *options).splitlines() if "profile" in line
    ]
    assert line.split()[:3] == ["6", "Undecoded", "EnOcean"]
    assert tshark.run("-r", capture, "-o", 'gui.column.format:"Expert","%a"', *options).split() == ["Note"] * 3
