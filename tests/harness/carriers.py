"""Wraps frames as each carrier would. Every function returns an Interface with one record for each frame."""

import struct
from dataclasses import replace

from harness.model import RX, TX
from harness.pcapng import Interface, Record, padded

ETHERNET, USER0, SOCKETCAN, RTAC, EXPORTED_PDU = 1, 147, 227, 250, 252
CAN_EXTENDED = 0x80000000
HOST, DEVICE = bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2])


def exported(frames, dissector):
    name = padded(dissector.encode())
    head = struct.pack(">HH", 12, len(name)) + name
    tags = {TX: struct.pack(">HHI", 35, 4, 0), RX: struct.pack(">HHI", 35, 4, 1), None: b""}
    return Interface(EXPORTED_PDU, [Record(head + tags[f.direction] + bytes(4) + f.data, f.delay) for f in frames])


def socketcan(frames):
    def record(f):
        header = struct.pack(">IBBxx", f.can_id, len(f.data), 4 if f.fd else 0)
        return Record(header + f.data.ljust(64 if f.fd else 8, b"\0"), f.delay)

    return Interface(SOCKETCAN, [record(f) for f in frames])


def native(form, frames):
    """As the capture program writes them."""
    return socketcan(frames) if form.dissector == "can" else exported(frames, form.dissector)


def user(frames):
    return Interface(USER0, [Record(f.data, f.delay) for f in frames])


def rtac(frames):
    return Interface(
        RTAC, [Record(struct.pack(">QBB2x", 0, 1 if f.direction == TX else 2, 0) + f.data, f.delay) for f in frames]
    )


def _ip(direction, protocol, segment):
    ends = HOST + DEVICE if direction == TX else DEVICE + HOST
    header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(segment), 1, 0, 64, protocol, 0) + ends
    return b"\x02\0\0\0\0\x01\x02\0\0\0\0\x02\x08\x00" + header + segment


def _ports(direction, client, server):
    return struct.pack(">HH", *((client, server) if direction == TX else (server, client)))


def udp(frames, server=20108, client=50123):
    def record(f):
        header = _ports(f.direction, client, server) + struct.pack(">HH", 8 + len(f.data), 0)
        return Record(_ip(f.direction, 17, header + f.data), f.delay)

    return Interface(ETHERNET, [record(f) for f in frames])


def tcp(frames, server=20108, client=50123, handshake=False):
    """A handshake puts three more records in front."""
    sent = {TX: 1000, RX: 5000}

    def record(direction, flags, data=b"", delay=0.001):
        numbers = struct.pack(">II", sent[direction], sent[RX if direction == TX else TX] if flags & 0x10 else 0)
        header = _ports(direction, client, server) + numbers + struct.pack(">BBHHH", 0x50, flags, 65535, 0, 0)
        sent[direction] += len(data) + bool(flags & 0x02)
        return Record(_ip(direction, 6, header + data), delay)

    opening = [record(TX, 0x02), record(RX, 0x12), record(TX, 0x10)] if handshake else []
    return Interface(ETHERNET, opening + [record(f.direction or RX, 0x18, f.data, f.delay) for f in frames])


def recut(frames, size):
    """The same bytes in other reads, each of size() bytes or up to the next change of direction or pause."""
    runs = []
    for frame in frames:
        if runs and runs[-1].direction == frame.direction and frame.delay <= 0.01:
            runs[-1].data += frame.data
        else:
            runs.append(replace(frame, expect={}))
    reads = []
    for run in runs:
        at = 0
        while at < len(run.data):
            count = size()
            reads.append(replace(run, data=run.data[at : at + count], delay=0.00001 if at else run.delay))
            at += count
    return reads
