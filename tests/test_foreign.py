"""The heuristics claim nobody else's traffic. FIELDTAP_FOREIGN sets the number of records of each kind."""

import os
import random
import struct
from functools import reduce
from operator import xor

import pytest

from harness import carriers, protocols
from harness.model import ROOT, RX, TX, Frame
from harness.pcapng import Interface
from harness.usb import usb

COUNT = int(os.environ.get("FIELDTAP_FOREIGN", 12_000))
LINK_LENGTH = 100
TEXT = (ROOT / "LICENSE").read_bytes() + b"STRING STRUCT RTR U AT+RST\r\nOK\r\n" * 50


def crc16(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return struct.pack("<H", crc)


def modbus(generator):
    """A request or a response of the common functions, with small numbers as registers have them."""

    def word():
        return struct.pack(">H", generator.choice([0, 1, generator.randrange(100), generator.randrange(65536)]))

    count, function = generator.randint(1, 12), generator.choice([1, 2, 3, 3, 4, 5, 6, 16])
    values = bytes([2 * count]) + b"".join(word() for _ in range(count))
    asked = word() + (word() if function in (5, 6) else struct.pack(">H", count))
    body = generator.choice([asked, asked + values if function == 16 else values if function < 5 else asked])
    return bytes([generator.choice([1, 2, generator.randint(1, 247)]), function]) + body


def samples(generator):
    """Signed numbers around 0, cut anywhere. They are full of FF and small bytes, as Amber's headers are."""
    layout, spread = generator.choice(["b", "<h", ">h", "<i"]), generator.choice([6, 12, 127])
    data = b"".join(struct.pack(layout, generator.randint(-spread, spread)) for _ in range(60))
    return data[(at := generator.randrange(4)) : at + generator.randint(1, 56)]


def with_xor(generator):
    """A start byte FF, a command, a length and an XOR, as many devices have. This one's XOR leaves the start out."""
    payload = bytes(generator.choice([0, 1, generator.randrange(256)]) for _ in range(generator.randrange(6)))
    body = bytes([generator.randrange(20) | generator.choice([0, 0x80]), len(payload)]) + payload
    return b"\xff" + body + bytes([reduce(xor, body)])


def counted_text(generator):
    """Strings behind their length. These have the C, the letters, the decimal id and the CI of a meter's packet."""
    words = [b"Dead after", b"Die if dry"]
    strings = [generator.choice(words) + b"." * generator.randrange(30) for _ in range(generator.randint(1, 3))]
    return b"".join(bytes([len(string)]) + string for string in strings)


def counted_records(generator):
    """Records behind their length, with the type 44 and a time in BCD."""
    bodies = [
        b"\x44" + generator.randbytes(2) + bytes.fromhex(f"{generator.randrange(10**8):08}") + generator.randbytes(size)
        for size in generator.choices(range(3, 30), k=generator.randint(1, 3))
    ]
    return b"".join(b"\x02" + bytes([len(body)]) + body for body in bodies)


KINDS = {
    "samples": samples,
    "FF and XOR": with_xor,
    "counted text": counted_text,
    "counted records": counted_records,
    "random": lambda generator: generator.randbytes(generator.randint(1, 120)),
    "text": lambda generator: TEXT[(at := generator.randrange(len(TEXT) - 120)) : at + generator.randint(1, 120)],
    "Modbus RTU": lambda generator: (pdu := modbus(generator)) + crc16(pdu),
    "Modbus TCP": lambda generator: struct.pack(">HHH", generator.randrange(65536), 0, len(pdu := modbus(generator)))
    + pdu,
}
CARRIERS = {
    "tcp": lambda frames, n: carriers.tcp(frames, client=40000 + n % 4000, server=20108 + n // 4000 * 3),
    "udp": lambda frames, n: carriers.udp(frames, client=40000 + n % 4000, server=20108 + n // 4000 * 3),
    "usb": lambda frames, n: usb(
        frames, "cdc", device=1 + n % 127, endpoints=(0x81 + n // 127 % 15, 1 + n // 127 % 15)
    ),
}


def claimed(tshark, capture, *options):
    return tshark.run("-r", tshark.save(capture), "-Y", protocols.ANY, *options)


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("kind", KINDS)
def test_byte_streams(tshark, kind, carrier):
    generator, links = random.Random(kind + carrier), []
    for n in range(COUNT // len(CARRIERS) // LINK_LENGTH + 1):
        frames = [Frame(KINDS[kind](generator), generator.choice([TX, RX])) for _ in range(LINK_LENGTH)]
        links.append(CARRIERS[carrier](frames, n))
    capture = Interface(links[0].link_type, [record for link in links for record in link.records])
    # A known limit: the samples -1, 0, 0, 0, 1 are BSMP's "Query version", and its heuristic takes them for that.
    options = ["--disable-protocol", "bsmp"] if kind == "samples" else []
    assert claimed(tshark, capture, *options)[:500] == ""


def test_j1939(tshark):
    generator = random.Random(1939)

    def frame():
        group = generator.choice(
            [0xEA00, 0xEB00, 0xEC00, 0xEE00, 0xEF00, 0xDA00, 0x0000, generator.randrange(0xF000, 0x10000)]
        )
        group |= generator.randrange(256) if group < 0xF000 else 0
        can_id = generator.choice([3, 6, 7]) << 26 | group << 8 | generator.randrange(254)
        return Frame(generator.randbytes(8), can_id=carriers.CAN_EXTENDED | can_id)

    assert claimed(tshark, carriers.socketcan([frame() for _ in range(COUNT)]))[:500] == ""
