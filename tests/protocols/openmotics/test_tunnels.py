"""Reassembly inside FM and TM."""

import csv

import pytest

from harness import carriers
from harness.model import Frame
from harness.tshark import PRESENT
from protocols.openmotics.encode import (
    BUILT_IN,
    CONTROL,
    CRLF,
    DECODE_AS,
    ON_CAN,
    OPENMOTICS,
    UCAN,
    damaged,
    om,
    pallet,
    received,
    reply,
    request,
    segments,
    sent,
    slave_reply,
    slave_request,
    summed,
    tunnelled,
)

DATA, OTHER = bytes(range(1, 9)), bytes(range(101, 109))
A, B = segments(pallet(7, DATA, sent=False)), segments(pallet(7, OTHER, sent=False))
VERSION = slave_reply("FV", 255, b"\3\6\1\x14\0")


def check(tshark, *frames):
    return tshark.check(OPENMOTICS, list(frames), "-2")


def segment(data, control=CONTROL, **fields):
    return received(reply(1, "FM", tunnelled(0, data, control)), **fields)


def whole(data):
    return dict(ucan__pallet__data=data, ucan__checksum__status=1)


def tm(data, **fields):
    return received(reply(2, "TM", data), **fields)


def test_pallets_of_two_buses_and_two_directions_do_not_mix(tshark):
    asked = segments(pallet(8, b"\xaa" * 8))
    frames = []
    for n in range(3):
        last = n == 2
        frames += [
            segment(A[n], **whole(DATA) if last else dict(ucan__pallet__reassembled_in=9)),
            segment(B[n], BUILT_IN, **whole(OTHER) if last else {}),
            sent(request(3 + n, "FM", tunnelled(0, asked[n])), **whole(b"\xaa" * 8) if last else {}),
            received(
                reply(3 + n, "FM", tunnelled(0, asked[n])), ucan__pallet__type=None, ucan__pallet__unfinished=None
            ),
        ]
    packets = check(tshark, *frames)
    packets[8].check(om(ucan__pallet__fragment=[1, 5, 9]))
    assert not any(packet["openmotics.ucan.segment.out_of_sequence"] for packet in packets)


@pytest.mark.parametrize("order", [(0, 2, 1), (1, 0, 2), (2, 0, 1), (0, 1, 1, 2)])
def test_segments_are_ordered_by_their_count(tshark, order):
    packets = check(tshark, *[segment(A[n]) for n in order[:-1]], segment(A[order[-1]], **whole(DATA)))
    assert any(packet["openmotics.ucan.segment.out_of_sequence"] for packet in packets)


@pytest.mark.parametrize("lost", range(3))
def test_a_lost_segment_costs_only_its_own_pallet(tshark, lost):
    rest = [segment(data, ucan__pallet__unfinished=PRESENT) for n, data in enumerate(A) if n != lost]
    check(tshark, *rest, segment(B[0], ucan__pallet__type=None), segment(B[1]), segment(B[2], **whole(OTHER)))


def test_a_damaged_frame_gives_no_segment(tshark):
    wrong = received(damaged(reply(1, "FM", tunnelled(0, B[2]))), ucan__pallet__type=None)
    check(tshark, segment(A[0]), segment(A[1]), wrong, segment(A[2], **whole(DATA)))


def test_a_bad_pallet_crc(tshark):
    last = segment(A[2], ucan__checksum__status=0, ucan__pallet__crc__bad=PRESENT)
    packets = check(tshark, segment(A[0]), segment(B[1]), last)
    right = pallet(7, OTHER[:7] + DATA[7:], sent=False)[-4:]
    assert f"Bad pallet CRC [should be 0x{right.hex()}]" in packets[2].experts


def test_the_longest_and_the_shortest_pallet(tshark):
    data = bytes(n % 251 for n in range(128 * 7 - 11))
    *before, last = segments(pallet(7, data, sent=False))
    check(tshark, *map(segment, before), segment(last, **whole(data)), segment(b"\x80", ucan__length__bad=PRESENT))


def test_endless_strays_are_given_up(tshark):
    check(tshark, *[segment(A[1])] * 600, segment(B[0]), segment(B[1]), segment(B[2], **whole(OTHER)))


def test_a_version_is_joined_for_each_ucan(tshark):
    def part(number, ucan, data, **fields):
        return received(reply(1, "FM", tunnelled(5, summed([number, 199, *ucan, *data]))), **fields)

    check(
        tshark,
        part(5, UCAN, [0, 6]),
        part(5, b"\1\2\3", [0, 0]),
        part(6, UCAN, [2, 3], version="6.2.3"),
        part(6, b"\1\2\3", [4, 5], version="0.4.5"),
        part(6, b"\4\5\6", [4, 5], version=None),
    )


def test_can_needs_decode_as_and_leaves_other_identifiers_undecoded(tshark):
    ping = summed([0, 96, *UCAN, 1])
    tshark.check(ON_CAN, [Frame(ping, None, om(ucan__instruction=None), can_id=5)])
    others = [Frame(ping, None, om(ucan__undecoded=ping), can_id=n) for n in (7, 5 | carriers.CAN_EXTENDED)]
    tshark.check(ON_CAN, [*others, Frame(b"", None, om(ucan__length__bad=PRESENT), can_id=0)], *DECODE_AS)


def test_a_slave_reply_may_be_cut_anywhere(tshark):
    frames = []
    for at in range(1, len(VERSION)):
        frames += [
            tm(VERSION[:at], slave__reassembled_in=len(frames) + 2, slave__version=None),
            tm(VERSION[at:], slave__version="6.1.20", slave__checksum__status=1, slave__noise=None),
        ]
    frames += [tm(bytes([byte])) for byte in VERSION[:-1]] + [tm(VERSION[-1:], slave__version="6.1.20")]
    check(tshark, *frames)


def test_an_unfinished_reply_does_not_swallow_the_next(tshark):
    check(
        tshark,
        tm(VERSION[:9], slave__unfinished=PRESENT),
        tm(VERSION, slave__checksum__status=1),
        tm(VERSION[:9], slave__unfinished=PRESENT),
        sent(request(3, "TC", slave_request("FV"))),
        tm(VERSION[9:], slave__noise=PRESENT, slave__version=None),
    )


def test_bytes_around_slave_replies(tshark):
    verified = slave_reply("FE") + CRLF
    check(
        tshark,
        sent(request(3, "TC", slave_request("FE")), slave__response_in=2),
        tm(verified * 2, slave__request_in=[1, 1], slave__length__surplus=None, slave__noise=None),
        tm(b"\0R\xff" + VERSION, slave__noise=PRESENT, slave__undecoded=b"\0R\xff", slave__checksum__status=1),
        tm(VERSION + b"\1\2", slave__length__surplus=PRESENT, slave__undecoded=b"\1\2"),
        tm(slave_reply("ZZ"), slave__unknown_code=PRESENT, slave__instruction="ZZ", slave__checksum__status=None),
    )


def test_faults_of_slave_requests(tshark):
    good = slave_request("FG")
    check(
        tshark,
        sent(request(3, "TC", good[:14] + CRLF), slave__framing=PRESENT, slave__checksum__status=1),
        sent(request(4, "TC", good[:-2]), slave__framing=PRESENT),
        sent(request(5, "TC", good[:9]), slave__length__bad=PRESENT),
        sent(request(6, "TC", b"hello world"), slave__unknown_code=PRESENT, slave__undecoded=b"hello world"),
    )


def test_a_slave_is_heard_and_named_in_its_time_outs(tshark):
    frames = [sent(request(3, "TC", slave_request("FV"))), tm(VERSION)]
    frames += [sent(request(cid, "TC", slave_request("FV"))) for cid in range(4, 9)]
    path = tshark.save(carriers.native(OPENMOTICS, frames))
    rows = csv.DictReader(tshark.run("-r", path, "-q", "-z", "fieldtap,devices").splitlines())
    assert ("slave 079.009.048.201", "1", "unanswered") in [(row["device"], row["heard"], row["state"]) for row in rows]
