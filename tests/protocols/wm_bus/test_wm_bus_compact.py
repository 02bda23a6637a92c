from harness import carriers
from harness.model import rx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.wm_bus.encode import WM_BUS, compact, crc16, ell_session, full, packet, signature, wm
from protocols.wm_bus.fixtures import POWER, WATER, flipped


def full_frame(pairs):
    return rx(packet(WATER, b"\x78" + full(pairs)))


def compact_frame(pairs, **expect):
    return rx(packet(WATER, b"\x79" + compact(pairs)), wm(**expect))


def test_the_note_names_the_missing_signature_in_either_pass(tshark):
    for passes in ([], ["-2"]):
        first, _ = tshark.check(WM_BUS, [compact_frame(POWER, record=None), full_frame(POWER)], *passes)
        assert first.experts == [f"{WATER.id}: No earlier full frame has the format signature 0x{signature(POWER):04X}"]


def test_a_damaged_frame_teaches_nothing(tshark):
    damaged = flipped(packet(WATER, ell_session(WATER, b"\x78" + full(POWER), session=1)), 17)
    tshark.check(WM_BUS, [rx(damaged), compact_frame(POWER, compact__unknown_format=PRESENT)])


def test_a_format_belongs_to_its_link(tshark):
    capture = pcapng(*(carriers.native(WM_BUS, [frame]) for frame in (full_frame(POWER), compact_frame(POWER))))
    assert tshark.fields(capture, ["wm_bus.power"]) == [[["1.5"]], [[]]]


def test_manufacturer_data_may_count_for_the_signature_or_not(tshark):
    pairs = [*POWER, (b"\x0f", b"\1\2\3")]
    frames = [full_frame(pairs), compact_frame(pairs, manufacturer_data=b"\1\2\3"), compact_frame(POWER, power=1.5)]
    tshark.check(WM_BUS, frames)


def colliding_format(number):
    """Its last two bytes are the CRC of the others, so the signature is the same for every number."""
    first, second = b"\x01\x7c\x01" + bytes([ord("a") + number]), b"\x00\x7c\x02"
    return [(first, bytes([number + 1])), (second + crc16(first + second).to_bytes(2, "big"), b"")]


def test_the_data_crc_chooses_among_formats_with_one_signature(tshark):
    formats = [colliding_format(n) for n in range(9)]
    assert len({signature(pairs) for pairs in formats}) == 1
    frames = [full_frame(pairs) for pairs in formats]
    frames += [compact_frame(pairs, compact__format_in=n + 1, number=n + 1) for n, pairs in enumerate(formats[:8])]
    frames.append(compact_frame(formats[8], compact__too_many_formats=PRESENT, record=None))
    tshark.check(WM_BUS, frames, "-2")
