"""Fragments that must not be joined, and those that must stay together."""

from harness import carriers
from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus.encode import WM_BUS, afl, ell, keys, le, packet, wm
from protocols.wm_bus.fixtures import FRAGMENTS, GAS, GATEWAY, HEAT, VOLUME, WATER

JOINED = wm(volume=473.247, afl__fragment_missing=None)
REFUSED = wm(record=None, afl__fragment_missing=PRESENT)


def first(meter, before=b"", length=None):
    header = afl(0x4001) if length is None else afl(0x5001, le(length, 2))
    return rx(packet(meter, before + header + b"\x78" + VOLUME[:3]))


def last(meter, expect, before=b"", number=2, **more):
    return rx(packet(meter, before + afl(number) + VOLUME[3:]), expect, **more)


def test_only_the_fragments_of_one_message_are_joined(tshark):
    to_water, to_heat = ell(receiver=WATER), ell(receiver=HEAT)
    frames = [
        *(first(WATER), last(HEAT, REFUSED), last(WATER, JOINED)),
        *(first(WATER), last(WATER, JOINED)),
        *(first(WATER), last(WATER, REFUSED, number=3), last(WATER, REFUSED)),
        *(first(WATER), last(WATER, REFUSED, delay=61)),
        *(first(GAS, length=8), last(GAS, REFUSED)),
        *(first(HEAT, length=7), last(HEAT, JOINED)),
        *(first(GATEWAY, to_water), last(GATEWAY, REFUSED, to_heat), last(GATEWAY, JOINED, to_water)),
    ]
    tshark.check(WM_BUS, frames)


def test_an_export_keeps_the_fragments_of_a_message(tshark, saving_keeps_dependencies):
    path = tshark.save(carriers.native(WM_BUS, FRAGMENTS))
    kept = tshark.folder / "kept.pcapng"
    tshark.run("-r", path, "-2", "-Y", "wm_bus.mac.status == 1", "-w", kept, *keys(GAS))
    assert tshark.fields(kept, ["wm_bus.afl.fragment_number"]) == [[["1"]], [["2"]], [["3"]]]
