"""A link's protocol is guessed by the weight of the evidence."""

import random

import pytest

from harness import carriers, protocols
from harness.model import rx, tx
from harness.usb import usb
from protocols.esp3.encode import erp1

RADIO = erp1(0xF6, b"\x30", 0x01020304, dbm=45)
READ_VARIABLE = b"\x01\x10\x00\x01\x03\xeb"  # BSMP: node 1, variable 3, and the sum.
KNOWN = " || ".join(name for name in protocols.NAMES if name != "fieldtap")


def garbage(count, seed=1):
    """As a line reads at the wrong baud rate."""
    generator = random.Random(seed)
    usual = b"\x00\x00\x80\xe0\xf0\xf8\xfe\xff\x55\x78\x66\x18\x9e"
    return [rx(bytes(generator.choices(usual, k=generator.randint(1, 30)))) for _ in range(count)]


def test_a_chance_frame_in_noise_decides_nothing(tshark):
    generator = random.Random(26)
    noise = [rx(generator.randbytes(generator.randint(1, 120))) for _ in range(26_000)]
    noise[3000] = rx(b"\x99" + READ_VARIABLE + b"\x99")
    assert tshark.run("-r", tshark.save(carriers.exported(noise, "fieldtap")), "-Y", KNOWN) == ""


def test_one_clean_frame_is_enough(tshark):
    tshark.packets(carriers.exported([tx(READ_VARIABLE)], "fieldtap"))[0].check({"bsmp.variable": 3})


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_a_guess_is_dropped_when_the_traffic_contradicts_it(tshark, passes):
    frames = [tx(READ_VARIABLE), *[rx(RADIO, delay=0.2)] * 100]
    rows = tshark.fields(carriers.exported(frames, "fieldtap"), ["bsmp.variable", "enocean.sender"], *passes)
    assert rows[0] == [["3"], []]
    assert rows[-40:] == [[[], ["0x01020304"]]] * 40


def test_a_heuristic_lets_go_of_a_link_that_is_no_longer_ours(tshark):
    rows = tshark.fields(carriers.tcp([rx(RADIO), *[rx(b"x" * 500)] * 9, rx(RADIO)]), ["frame.protocols"], "-2")
    assert ["esp3" in row[0][0] for row in (rows[0], rows[-2], rows[-1])] == [True, False, True]


@pytest.mark.parametrize("carrier", ["usb", "tcp", "fieldtap"])
def test_frames_are_found_after_a_stretch_at_the_wrong_baud_rate(tshark, carrier):
    generator = random.Random(2)
    reads = garbage(300) + carriers.recut([rx(RADIO, delay=0.2)] * 200, lambda: generator.randint(1, 12))
    capture = {"usb": usb(reads, "cdc"), "tcp": carriers.tcp(reads), "fieldtap": carriers.exported(reads, "fieldtap")}
    assert sum(len(row[0]) for row in tshark.fields(capture[carrier], ["enocean.sender"])) == 200


def test_one_read_of_garbage_is_one_piece_of_noise(tshark):
    data = b"\x01\x02IM2M\x03\x04" + RADIO[:9]
    packets = tshark.packets(carriers.exported([rx(data + RADIO)], "esp3"))
    packets[0].check({"esp3.noise": data, "enocean.sender": 0x01020304})
    assert packets[0].info.startswith(f"[Noise, {len(data)} bytes] | ")
