"""An ESP2 encoder, with the messages of Eltako's bus."""

from harness.model import Form
from protocols.esp3.encode import be

RECEIVED, TO_SEND, MESSAGE, COMMAND = 0x0B, 0x6B, 0x8B, 0xAB
DISCOVER, READ, SELECT, WRITE, TIMEOUT = 0xF0, 0xF1, 0xF2, 0xF4, 0xF8
POLL, IDENTIFY, FORCED_POLL, LOCK = 0xFC, 0xFD, 0xFE, 0xFF
ORGS = {0xF6: 0x05, 0xD5: 0x06, 0xA5: 0x07}


def frame(header, org, data=b""):
    body = bytes([header, org]) + data.ljust(9, b"\0")
    return b"\xa5\x5a" + body + bytes([sum(body) % 256])


def telegram(header, radio, sender, status=0):
    """`radio` is an R-ORG and its payload."""
    return frame(header, ORGS[radio[0]], radio[1:].ljust(4, b"\0") + be(sender, 4) + bytes([status]))


def bus_command(org, last_byte, payload=b""):
    return frame(COMMAND, org, payload.ljust(8, b"\0") + bytes([last_byte]))


def read_row(address, row):
    return bus_command(READ, address, bytes(7) + bytes([row]))


def row_answer(row, content):
    return frame(MESSAGE, READ, content.ljust(8, b"\0") + bytes([row]))


def discovery(address, model, count=1, last_row=127, device_class=0x08):
    return frame(MESSAGE, DISCOVER, bytes([address, count, last_row, device_class]) + be(model, 2) + b"\x31\x00")


ESP2 = Form(
    "esp2",
    "esp2",
    rebuild=lambda data, change: frame(data[2], data[3], change(data[4:13])[:9]) if len(data) == 14 else change(data),
    identity=("esp2.header", "esp2.org", "esp2.checksum"),
    checksums=("esp2.checksum.status",),
    damage=lambda data: [data[:-1] + bytes([data[-1] ^ 0x10])],
    detected=True,
)
