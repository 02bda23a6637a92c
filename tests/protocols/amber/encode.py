"""An encoder for Amber's command interface."""

from dataclasses import replace
from functools import reduce
from operator import xor

from harness.model import Form
from protocols.wm_bus.encode import named, with_length

RESPONSE = 0x80
RSSI_OUTPUT = 0x45


def stick(**fields):
    return named("amber", **fields)


def frame(command, payload=b""):
    body = bytes([0xFF, command, len(payload)]) + payload
    return body + bytes([reduce(xor, body)])


def with_rssi(packet, dbm):
    return with_length(packet, 1) + round(2 * (dbm + 74)).to_bytes(1, "big", signed=True)


def received(packet):
    """`packet` begins with its L field."""
    return frame(3, packet[1:])


def settings(address, values):
    return bytes([address, len(values)]) + values


AMBER = Form(
    "amber",
    "amber",
    rebuild=lambda data, change: frame(data[1], change(data[3:-1])[:255]) if len(data) >= 4 else change(data),
    identity=("amber.command", "amber.checksum"),
    checksums=("amber.checksum.status",),
    damage=lambda data: [data[:-1] + bytes([data[-1] ^ 0x10])],
    detected=True,
)
# With the command output off, packets have no frame around them.
TRANSPARENT = replace(AMBER, rebuild=lambda data, change: change(data), identity=("amber.length",), checksums=())
BARE_PACKETS = Form("wm_bus.stream", "wm_bus", identity=("wm_bus.id",))
