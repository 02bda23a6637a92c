"""Writes pcapng files."""

import struct
from dataclasses import dataclass, field
from typing import Optional

START = 1_767_225_600  # 2026-01-01 00:00 UTC
NOTICE = "Synthetic capture, made by fieldtap's test encoders."


@dataclass
class Record:
    data: bytes
    delay: float = 0.01
    snap: Optional[int] = None  # How many of the bytes are kept.
    comments: tuple = ()


@dataclass
class Interface:
    link_type: int
    records: list = field(default_factory=list)
    name: str = ""


def padded(data):
    return data + bytes(-len(data) % 4)


def _block(kind, body):
    size = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + size + body + size


def _text_option(code, text):
    return struct.pack("<HH", code, len(text.encode())) + padded(text.encode()) + bytes(4) if text else b""


def blocks(interfaces, order=None, start=START):
    """`order` yields (interface number, record). Without it, one interface's records follow the other's."""
    yield _block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1) + _text_option(1, NOTICE))
    for interface in interfaces:
        yield _block(1, struct.pack("<HHI", interface.link_type, 0, 0) + _text_option(2, interface.name))
    now = round(start * 10**6)
    for number, record in order or ((n, record) for n, each in enumerate(interfaces) for record in each.records):
        now += round(record.delay * 10**6)
        kept = record.data[: record.snap]
        header = struct.pack("<IIIII", number, now >> 32, now & 0xFFFFFFFF, len(kept), len(record.data))
        comments = b"".join(_text_option(1, text)[:-4] for text in record.comments)
        yield _block(6, header + padded(kept) + (comments + bytes(4) if comments else b""))


def pcapng(*interfaces, order=None, start=START):
    return b"".join(blocks(interfaces, order, start))
