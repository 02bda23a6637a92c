"""What must hold for every warning in captures/. All of them are read as one capture."""

import csv
import io
import re

import pytest

import make_captures
from harness.model import all_fixtures

# The warnings that give no finding, by the end of their name. docs/findings.md has the same reasons.
EXCUSED = {
    "no_response": "only a second pass has it, and unanswered.expert says the same",
    "unfinished": "only a second pass has it. The capture ends there, or the bytes are reported as cut off",
    "bsmp.bridge.silent": "the node's request is unanswered",
    "bsmp.doubtful": "the row of the node's unanswered requests counts it",
    "bsmp.overtakes": "the request that was overtaken is unanswered",
    "bsmp.supply.new_interlock": "bsmp.fault says the same",
    "mytoolit.pause": "mytoolit.gap counts the loss, if it turns out to be one",
}
NO_DEVICES = {"host", "device", "master", "bus master", "bus", "broadcast"}


@pytest.fixture
def everything(tshark):
    fixtures = all_fixtures()
    joined = b"".join((make_captures.FOLDER / f"{fixture.name}.pcapng").read_bytes() for fixture in fixtures)
    rows = dict.fromkeys(word for fixture in fixtures for word in fixture.options if word.startswith("uat:"))
    return tshark.save(joined), *(word for row in rows for word in ("-o", row))


def test_every_warning_is_shown_by_the_filter_of_a_finding(tshark, everything):
    tree = tshark.run("-r", *everything, "-2", "-T", "pdml", "-Y", "_ws.expert.severity >= Warning")
    warnings = set(re.findall(r'"Expert Info \((?:Warning|Error)/(\w+).*\n *<field name="([\w.]+)"', tree))
    findings = list(csv.DictReader(io.StringIO(tshark.run("-r", *everything, "-2", "-q", "-z", "fieldtap,findings"))))
    assert len(warnings) > 50
    assert not [row for row in findings if re.search(r"(CRC|checksum) \[should be", row["text"])]
    missed = []
    for group, name in warnings:
        tests = [name, *{f"!({row['filter']})" for row in findings if row["filter"].split(" ")[0] == name}]
        if group not in ("Checksum", "Malformed"):  # What a damaged frame seems to say is no finding.
            tests.append("!fieldtap.checksum.bad")
        if not name.endswith(tuple(EXCUSED)):
            missed.append(f"({' && '.join(tests)})")
    assert not tshark.fields(everything[0], ["_ws.expert.message"], *everything[1:], "-2", "-Y", " || ".join(missed))


def test_items_name_their_device_and_none_names_a_packet(tshark, everything):
    asked = ("-2", "-Y", "_ws.expert && !fieldtap.checksum.bad")
    rows = tshark.fields(everything[0], ["_ws.expert.message", "fieldtap.addr"], *everything[1:], *asked)
    texts = {text for texts, ends in rows for text in texts if set(ends) - NO_DEVICES}
    of_the_kit = "Too short: .*", r"\d+ surplus .*", r"[^:]* is outside \w+ to \w+", "CI: unknown code .*"
    for words in *of_the_kit, r"\w+ \d+ is read-only", "Nodes ignore this message: .*":
        assert [text for text in texts if re.fullmatch(f"[^:]+: {words}", text)]
        assert not [text for text in texts if re.fullmatch(words, text)]
    assert not [text for texts, _ in rows for text in texts if re.search(r"(packet|frame) #?\d|MAC.*[\da-f]{4}", text)]
