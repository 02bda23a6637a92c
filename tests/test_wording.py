"""All protocols speak one way, in the Info column and in the tree. kit/info-line.h has the rules."""

import re

import pytest

import make_captures
from harness import carriers
from harness.model import all_fixtures, tx
from harness.tshark import CARRIERS
from protocols.bsmp.encode import BRIDGE, bridge_send, message, packet as bsmp_packet
from protocols.esp3.encode import ESP3, be, command

FAULTS = {
    "a unit without its space": re.compile(r"(?<![\w.])\d+(\.\d+)?(%|°C|(m?s|m?V|k?Hz|dBm)\b)"),
    "digits that are only those of a conversion": re.compile(r"\.\d{13}"),
}
FAULTS_OF_A_LINE = {
    "an answer without an arrow": re.compile(r"reply:|\back,|\breturns\b"),
    "a long time in a small unit": re.compile(r"(?<![\d.])(\d{4,} ms|\d{3,} s)\b"),
    "a signal strength before the end": re.compile(r"\(-?[\d.]+ dBm\)(?! \[| \||$)"),
}


def labels_of(packet):
    items = [item for each in packet.element if each.get("name") not in CARRIERS for item in each.iter("field")]
    return [item.get("showname") or item.get("show", "") for item in items if not item.get("hide")]


def find(faults, texts):
    return {f"{fault}: {text}" for text in texts for fault, pattern in faults.items() if pattern.search(text)}


@pytest.mark.parametrize("fixture", all_fixtures(), ids=lambda each: each.name)
def test_lines_and_labels_follow_the_rules(tshark, fixture):
    packets = tshark.packets(make_captures.FOLDER / f"{fixture.name}.pcapng", *fixture.options)
    lines = [packet.info for packet in packets]
    labels = [label for packet in packets for label in labels_of(packet)]
    assert lines and labels
    assert not find(FAULTS, lines + labels) | find(FAULTS_OF_A_LINE, lines)
    assert not [packet.info for packet in packets if packet.info.startswith(f"{packet['source'][0]}: ")]


def test_a_long_time_is_also_given_in_larger_units(tshark):
    learn_time_outs = {
        999: "999 ms",
        59_999: "59999 ms",
        60_000: "60000 ms (1 min)",
        259_200_000: "259200000 ms (3 d)",
        0xFFFFFFFF: "4294967295 ms (49 d 17 h 2 min 47.295 s)",
    }
    test_time_outs = {59: "59 s", 3601: "3601 s (1 h 1 s)"}
    frames = [tx(command(0x17, b"\x01" + be(ms, 4))) for ms in learn_time_outs]
    frames += [tx(command(0x3A, b"\x01" + be(seconds, 2))) for seconds in test_time_outs]
    capture = carriers.native(ESP3, frames)
    names = ["esp3.learn.timeout", "esp3.rssi_test.timeout"]
    labels = [label for packet in tshark.packets(capture) for name in names for label in packet.labels(name)]
    assert [label.split(": ")[1] for label in labels] == [*learn_time_outs.values(), *test_time_outs.values()]
    exported = [int(value) for row in tshark.fields(capture, names) for cell in row for value in cell]
    assert exported == [*learn_time_outs, *test_time_outs]


def test_a_float_has_its_unit(tshark):
    send = bridge_send(1, bsmp_packet(4, message(0x10, 7)), timeout=0.1)
    assert tshark.packets(carriers.native(BRIDGE, [tx(send)]))[0].labels("bsmp.bridge.timeout") == ["Timeout: 0.1 ms"]
