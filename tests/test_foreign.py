"""The heuristics claim nobody else's traffic. FIELDTAP_FOREIGN sets the number of records of each kind."""

import os
import random
import struct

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


KINDS = {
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


def claimed(tshark, capture):
    return tshark.run("-r", tshark.save(capture), "-Y", protocols.ANY)


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("kind", KINDS)
def test_byte_streams(tshark, kind, carrier):
    generator, links = random.Random(kind + carrier), []
    for n in range(COUNT // len(CARRIERS) // LINK_LENGTH + 1):
        frames = [Frame(KINDS[kind](generator), generator.choice([TX, RX])) for _ in range(LINK_LENGTH)]
        links.append(CARRIERS[carrier](frames, n))
    capture = Interface(links[0].link_type, [record for link in links for record in link.records])
    assert claimed(tshark, capture)[:500] == ""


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
