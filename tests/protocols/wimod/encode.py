"""A WiMOD HCI encoder, written from the specification."""

from harness.model import Form
from protocols.wm_bus.encode import le, named

END = b"\xc0"
DEVICE, EXTENDER, GATEWAY, APPROVAL_TEST = 0x01, 0x07, 0x09, 0x20

# The specification's example of a time.
NOW, NOW_SHOWN = 0x5F649E19, "Sep 18, 2020 11:46:33.000000000 UTC"


def crc16(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8408 if crc & 1 else 0)
    return crc ^ 0xFFFF


def hci(**fields):
    return named("wimod", **fields)


def slip(data):
    return END + data.replace(b"\xdb", b"\xdb\xdd").replace(END, b"\xdb\xdc") + END


def unslip(frame):
    return frame.strip(END).replace(b"\xdb\xdc", END).replace(b"\xdb\xdd", b"\xdb")


def sealed(data):
    return slip(data + le(crc16(data), 2))


def message(sap, number, payload=b""):
    return sealed(bytes([sap, number]) + payload)


def received(packet, rssi, decryption=0, mode=0, info=2):
    """A gateway's event."""
    return message(GATEWAY, 0x20, le(NOW, 4) + bytes([decryption, mode, info]) + le(rssi, 1) + packet)


def _damage(frame):
    data = unslip(frame)
    return [slip(data[:-1] + bytes([data[-1] ^ 0x10]))]


WIMOD = Form(
    "wimod",
    "wimod",
    rebuild=lambda frame, change: sealed(change(unslip(frame)[:-2])),
    identity=("wimod.sap", "wimod.message", "wimod.crc"),
    checksums=("wimod.crc.status",),
    damage=_damage,
    detected=True,
)
