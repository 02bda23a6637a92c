"""A BSMP encoder, written from the specification, and the eth-bridge's wrapper."""

import struct
from dataclasses import replace

from harness.model import Form

MASTER, BROADCAST = 0, 255
OK = b"\xe0\0\0"
FBP = ("-o", "bsmp.device:fbp")


def fields(**values):
    """fields(curve__block=1) is {"bsmp.curve.block": 1}."""
    return {name if name == "info" else "bsmp." + name.replace("__", "."): value for name, value in values.items()}


def message(command, *parts):
    """A part is one byte as a number, or bytes."""
    payload = b"".join(bytes([part]) if isinstance(part, int) else part for part in parts)
    return struct.pack(">BH", command, len(payload)) + payload


def block(curve, index, data):
    return message(0x41, struct.pack(">BH", curve, index), data)


def read_block(curve, index):
    return message(0x40, struct.pack(">BH", curve, index))


def curve_list(*curves):
    """Of (writable, block size, blocks)."""
    return message(0x09, *(struct.pack(">BHH", kind, size, count % 65536) for kind, size, count in curves))


def packet(address, body):
    return bytes([address]) + body + bytes([-(address + sum(body)) % 256])


def damaged(data):
    return data[:-1] + bytes([data[-1] ^ 0x10])


def on_bus(frames, node):
    """Frames of bare messages, as serial packets to and from a node. Their expert items then name it."""

    def named(expect):
        return {name: f"node {node}: {want}" if name == "_ws.expert.message" else want for name, want in expect.items()}

    return [
        replace(f, data=packet(node if f.direction == "tx" else MASTER, f.data), expect=named(f.expect)) for f in frames
    ]


def bridge_request(generation, code, body=b"", number=0):
    return bytes([code, number][: 2 if generation == 3 else 1]) + struct.pack(">I", len(body)) + body


def bridge_send(generation, data, number=0, code=0x11, timeout=12.5):
    return bridge_request(generation, code, struct.pack(">f", timeout) + data, number)


def bridge_answer(generation, data, number=0, code=0x11, status=0x21):
    body = data if generation == 1 else bytes([status]) + data
    if generation == 3:
        return struct.pack(">BBI", code, number, len(body) + 1) + body
    return struct.pack(">BI", code, len(body)) + body


def _rebuild_message(data, change):
    body = change(data[:1] + data[3:])
    return message(body[0], body[1:65536]) if body else b""


def _rebuild_packet(data, change):
    body = _rebuild_message(data[1:-1], change)
    return packet(data[0], body) if body else b""


def _rebuild_wrapper(data, change):
    header = 5 if int.from_bytes(data[1:5], "big") == len(data) - 5 else 6
    counts_id = int.from_bytes(data[header - 4 : header], "big") - (len(data) - header)
    body = data[header:]
    for start in (0, 1, 4):
        if len(body) >= start + 5 and int.from_bytes(body[start + 2 : start + 4], "big") == len(body) - start - 5:
            body = body[:start] + _rebuild_packet(body[start:], change)
            break
    else:
        body = body[:1] + change(body[1:])
    return data[: header - 4] + struct.pack(">I", len(body) + counts_id) + body


BARE = Form("bsmp", "bsmp", rebuild=_rebuild_message, serial=False)
STREAM = Form("bsmp.stream", "bsmp", rebuild=_rebuild_message, identity=("bsmp.command", "bsmp.length"), serial=False)
SERIAL = Form(
    "bsmp.serial",
    "bsmp",
    rebuild=_rebuild_packet,
    identity=("bsmp.address", "bsmp.command", "bsmp.length", "bsmp.checksum"),
    checksums=("bsmp.checksum.status",),
    damage=lambda data: [damaged(data)],
    detected=True,
    recovery=0.97,
)
BRIDGE = Form(
    "bsmp.bridge",
    "bsmp",
    rebuild=_rebuild_wrapper,
    identity=("bsmp.bridge.command", "bsmp.bridge.length"),
    detected=True,
    serial=False,
)
