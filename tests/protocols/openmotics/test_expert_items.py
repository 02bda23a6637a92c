"""The expert items, at the edges of what they allow."""

from harness.tshark import PRESENT
from protocols.openmotics.encode import OPENMOTICS, crc16, crc32, received, reply, request, sent


def flagged(condition):
    return PRESENT if condition else None


def test_the_encoders_crcs_have_their_check_values():
    assert (crc16(b"123456789"), crc16(bytes(4)), crc32(b"123456789")) == (0x4B37, 0x2400, 0x89A1897F)


def test_each_part_of_a_time_has_its_range(tshark):
    frames = []
    for n, (least, most) in enumerate([(0, 23), (0, 59), (0, 59), (1, 7), (1, 31), (1, 12), (0, 99)]):
        for value in sorted({0, least, most, most + 1}):
            time = [12, 30, 30, 3, 15, 1, 22]
            time[n] = value
            frames.append(sent(request(3, "TW", [0, *time]), out_of_range=flagged(not least <= value <= most)))
    for day, month, year, wrong in [(29, 2, 23, True), (29, 2, 0, False), (31, 4, 24, True), (30, 4, 24, False)]:
        frames.append(received(reply(3, "TR", [0, 1, 1, 1, 1, day, month, year]), out_of_range=flagged(wrong)))
    tshark.check(OPENMOTICS, frames)


def test_writes_across_the_middle_or_the_end_of_a_page(tshark):
    cases = [(126, 2, False, False), (127, 2, True, False), (128, 32, False, False), (97, 32, True, False)]
    cases += [(255, 1, False, False), (255, 2, False, True)]
    tshark.check(
        OPENMOTICS,
        [
            sent(
                request(3, "MW", b"E\0\1" + bytes([offset]) + bytes(count)),
                memory__crosses_128=flagged(middle),
                out_of_range=flagged(end),
            )
            for offset, count, middle, end in cases
        ],
    )


def test_pages_depend_on_the_memory(tshark):
    cases = {b"E\x01\xff": False, b"E\x02\0": True, b"F\0\x7f": False, b"F\0\x80": True}
    frames = [sent(request(3, "MR", page + b"\0\1"), out_of_range=flagged(wrong)) for page, wrong in cases.items()]
    tshark.check(OPENMOTICS, frames)


def test_only_the_lengths_of_the_variants_pass(tshark):
    cases = [
        (reply, "GC", b"\0", {7, 9}),
        (reply, "GC", b"\1", {9, 11}),
        (reply, "ST", b"\2", {2, 3, 5}),
        (reply, "CD", b"\0", {2, 25, 39, 40}),
        (reply, "PC", b"\0", {9, 36, 51}),
        (reply, "SI", b"\0\x0a", {50}),
        (reply, "FM", b"\0", {4, 14}),
        (request, "MW", b"E", range(5, 37)),
        (request, "ES", b"\0", range(8, 85, 2)),
    ]
    frames = [
        received(make(3, letters, head.ljust(length, b"\0")), length__no_variant=flagged(length not in right))
        for make, letters, head, right in cases
        for length in range(len(head), max(right) + 3)
    ]
    packets = tshark.check(OPENMOTICS, frames)
    assert "Payload length 8 fits no variant of GC: expected 7 or 9" in packets[7].experts


def test_a_long_payload_is_framed_by_its_length(tshark):
    payload = reply(4, "SM", [0]) + bytes(2000)
    tshark.check(OPENMOTICS, [received(reply(3, "XY", payload), instruction="XY", undecoded=payload)])
