"""Builds profile payloads from bit positions, and the telegrams that carry them."""

import re
from dataclasses import dataclass, field

from harness.model import rx, tx
from protocols.esp3.encode import erp1

GATEWAY = 0xFF9A3C81
LEARN_BIT = {0xA5: (28, 4), 0xD5: (4, 1)}  # Its offset, and the size of the payload.
POINT = re.compile(r"(?P<shortcut>.+) (?P<bits>[\d/+]+)=(?P<raw>-?\w+)(?:>(?P<value>\S+))?")


def code_of(profile):
    return int(profile.replace("-", ""), 16)


def device_of(profile):
    """Each profile has a device of its own, whose id spells it."""
    return 0x01000000 | code_of(profile)


def device_table(profiles):
    rows = (f'uat:enocean_devices:"{device_of(name):08X}","","{name}","","",""' for name in sorted(set(profiles)))
    return tuple(word for row in rows for word in ("-o", row))


def teach_in(profile):
    """A 4BS teach-in, or for VLD a UTE query that wants no answer."""
    rorg, func, kind = code_of(profile).to_bytes(3, "big")
    if rorg == 0xA5:
        payload = (func << 26 | kind << 19 | 0x7FF << 8 | 0x80).to_bytes(4, "big")
    else:
        rorg, payload = 0xD4, bytes([0x40, 0xFF, 0xFF, 0x07, kind, func, rorg])
    return rx(erp1(rorg, payload, device_of(profile), dbm=60), {"enocean.teach_in.profile": profile})


def telegram(profile, payload, expect=None, status=0, to_device=False):
    rorg, device = code_of(profile) >> 16, device_of(profile)
    if to_device:
        return tx(erp1(rorg, payload, GATEWAY, status, device), expect)
    return rx(erp1(rorg, payload, device, status, dbm=60), expect)


@dataclass
class Sample:
    """`points` reads "TMP 16/8=148>23.68; TSN 30/1=1": shortcut, offset/size, raw value and, if it differs, the value
    meant. A value in two pieces has "0/4+8/8". `typed` has the typed fields, without "eep."."""

    profile: str
    points: str
    info: str
    typed: dict = field(default_factory=dict)
    status: int = 0
    to_device: bool = False

    def parsed(self):
        for text in self.points.split("; "):
            point = POINT.fullmatch(text)
            pieces = [tuple(map(int, piece.split("/"))) for piece in point["bits"].split("+")]
            raw = int(point["raw"], 0)
            yield point["shortcut"], pieces, raw, float(point["value"] or raw)

    def payload(self):
        learn_bit, size = LEARN_BIT.get(code_of(self.profile) >> 16, (None, 0))
        bits = {} if learn_bit is None else {learn_bit: 1}
        for _, pieces, raw, _ in self.parsed():
            offsets = [offset for first, count in pieces for offset in range(first, first + count)]
            bits.update((offset, raw >> shift & 1) for shift, offset in enumerate(reversed(offsets)))
        size = size or max(bits) // 8 + 1
        return sum(bit << 8 * size - 1 - offset for offset, bit in bits.items()).to_bytes(size, "big")

    def frame(self):
        expect = {"eep.profile": self.profile, **{f"eep.{name}": value for name, value in self.typed.items()}}
        return telegram(self.profile, self.payload(), expect, self.status, self.to_device)
