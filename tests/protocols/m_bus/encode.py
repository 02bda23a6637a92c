"""A wired M-Bus encoder."""

from dataclasses import replace

from harness.model import Form
from protocols.wm_bus.encode import le, named, tpl

ACK = b"\xe5"
SND_NKE, SND_UD, REQ_SKE, REQ_UD1, REQ_UD2, RSP_UD, RSP_SKE = 0x40, 0x53, 0x49, 0x5A, 0x5B, 0x08, 0x0B
FCB = 0x20
SELECTED, ANY, BROADCAST = 0xFD, 0xFE, 0xFF


def wired(**fields):
    return named("m_bus", **fields)


def sealed(body, long=True):
    head = bytes([0x68, len(body), len(body), 0x68]) if long else b"\x10"
    return head + body + bytes([sum(body) % 256, 0x16])


def short(control, address):
    return sealed(bytes([control, address]), long=False)


def long(control, address, content):
    """`content` begins with the CI."""
    return sealed(bytes([control, address]) + content)


def answer(address, meter, *records, control=RSP_UD):
    return long(control, address, tpl(0x72, meter=meter) + b"".join(records))


def select(digits, rest=b"\xff" * 4):
    """`rest` is the manufacturer, the version and the device type."""
    return long(SND_UD, SELECTED, b"\x52" + bytes.fromhex(digits)[::-1] + rest)


def fixed(digits, medium, first, second, status=0, ci=0x73, msb_first=False, binary=False):
    """`first` and `second` are the unit code and the value of each counter."""
    step = 1 if msb_first else -1
    units = bytes([medium % 4 << 6 | first[0], medium // 4 << 6 | second[0]])
    counters = [le(value, 4)[::-1] if binary else bytes.fromhex(f"{value:08}") for _, value in (first, second)]
    numbers = b"".join(counter[::step] for counter in counters)
    return long(RSP_UD, 7, bytes([ci]) + bytes.fromhex(digits)[::step] + bytes([0x2A, status]) + units + numbers)


def _rebuild(frame, change):
    if frame[0] != 0x68:
        return frame
    return sealed(frame[4:7] + change(frame[7:-2])[:252])


M_BUS = Form(
    "m_bus",
    "m_bus",
    rebuild=_rebuild,
    identity=("m_bus.control", "m_bus.address", "m_bus.checksum"),
    checksums=("m_bus.checksum.status",),
    damage=lambda frame: [frame[:-2] + bytes([frame[-2] ^ 0x04, 0x16])],
    detected=True,
)
# An acknowledgement has none of those fields.
WITH_ACKS = replace(M_BUS, identity=("m_bus.format",), checksums=())
