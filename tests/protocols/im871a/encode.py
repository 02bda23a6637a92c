"""An encoder for the iM871A's HCI."""

from dataclasses import replace

from harness.model import Form
from protocols.wimod.encode import crc16
from protocols.wm_bus.encode import le, named

DEVICE, RADIO, LINK_TEST, HARDWARE_TEST = 1, 2, 3, 4


def stick(**fields):
    return named("im871a", **fields)


def _sealed(body):
    return b"\xa5" + body + (le(crc16(body), 2) if body[0] & 0x80 else b"")


def message(endpoint, number, payload=b"", crc=True, time=None, rssi=None):
    control = crc << 7 | (rssi is not None) << 6 | (time is not None) << 5 | endpoint
    behind = (b"" if time is None else le(time, 4)) + (b"" if rssi is None else bytes([rssi]))
    return _sealed(bytes([control, number, len(payload)]) + payload + behind)


def received(packet, **options):
    """`packet` begins with its L field."""
    return message(RADIO, 3, packet[1:], **options)


def _rebuild(frame, change):
    end = 4 + frame[3]
    payload = change(frame[4:end])[:255]
    return _sealed(frame[1:3] + bytes([len(payload)]) + payload + frame[end : len(frame) - 2 * (frame[1] >> 7)])


IM871A = Form(
    "im871a",
    "im871a",
    rebuild=_rebuild,
    identity=("im871a.endpoint", "im871a.message", "im871a.length"),
    checksums=("im871a.crc.status",),
    damage=lambda frame: [frame[:-1] + bytes([frame[-1] ^ 0x10])],
    detected=True,
)
WITHOUT_CRC = replace(IM871A, checksums=())
