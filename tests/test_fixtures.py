"""What must hold for every fixture of every protocol."""

import re
from dataclasses import replace

import pytest

import make_captures
from harness import carriers
from harness.model import all_fixtures, tour_fixtures
from harness.tshark import CARRIERS, COLUMNS

FIXTURES = pytest.mark.parametrize("fixture", all_fixtures(), ids=lambda each: each.name)
REGULAR = pytest.mark.parametrize("fixture", [f for f in all_fixtures() if f.regular], ids=lambda each: each.name)

# What only a second pass can know ends in one of these.
FORESIGHT = re.compile(r"\.(response_in|no_response|reassembled_in|unfinished)$")


def path_of(fixture):
    return make_captures.FOLDER / f"{fixture.name}.pcapng"


def test_committed_captures_are_current():
    committed = {path.name: path.read_bytes() for path in make_captures.FOLDER.glob("*.pcapng")}
    wanted = make_captures.wanted_files()
    stale = sorted(name for name in committed.keys() | wanted.keys() if committed.get(name) != wanted.get(name))
    assert not stale, "run tests/make_captures.py"


@FIXTURES
def test_fields_equal_the_encoders_inputs(tshark, fixture):
    packets = tshark.packets(path_of(fixture), "-2", *fixture.options)
    assert len(packets) == len(fixture.frames)
    for packet, frame in zip(packets, fixture.frames):
        assert frame.expect, f"nothing is expected of {packet.info}"
        packet.check(frame.expect)
        if fixture.regular:
            packet.check({"_ws.malformed": None})
            assert f"{fixture.form.protocol}.noise" not in packet.fields


def test_the_tour_needs_no_options(tshark):
    frames = [frame for fixture in tour_fixtures() for frame in fixture.frames]
    packets = tshark.packets(make_captures.FOLDER / "tour.pcapng", "-2")
    assert len(packets) == len(frames)
    for packet, frame in zip(packets, frames):
        packet.check({name: want for name, want in frame.expect.items() if not name.endswith("_in")})
        packet.check({"_ws.malformed": None})


def covered(element):
    """The positions under named fields. A field of plain bytes that has fields below it leaves the work to them."""
    positions = set()
    for item in element.findall("field"):
        name, start, size = item.get("name"), int(item.get("pos", 0)), int(item.get("size", 0))
        below = covered(item)
        if name and not name.startswith("_ws.") and (not below or size <= 8):
            positions.update(range(start, start + size))
        positions |= below
    return positions


@REGULAR
def test_every_byte_lies_under_a_named_field(tshark, fixture):
    records = carriers.native(fixture.form, fixture.frames).records
    for packet, frame, record in zip(tshark.packets(path_of(fixture), *fixture.options), fixture.frames, records):
        start = 8 if fixture.form.dissector == "can" else len(record.data) - len(frame.data)
        positions = set().union(*(covered(each) for each in packet.element if each.get("name") not in CARRIERS))
        missing = [n for n in range(len(frame.data)) if start + n not in positions]
        assert not missing, f"{packet.info}: bytes {missing}"


def without_foresight(element):
    lines = []
    for item in element:
        names = [item.get("name", "")] + [each.get("name", "") for each in item if item.get("name") == "_ws.expert"]
        if not any(FORESIGHT.search(name) for name in names) and item.get("name") not in CARRIERS:
            lines.append((item.get("name"), item.get("showname"), item.get("show"), without_foresight(item)))
    return lines


@FIXTURES
def test_one_pass_equals_two(tshark, fixture):
    once, twice = (tshark.packets(path_of(fixture), *fixture.options, *more) for more in ([], ["-2"]))
    for first, second in zip(once, twice):
        assert without_foresight(first.element) == without_foresight(second.element)
        assert [first[name] for name in COLUMNS] == [second[name] for name in COLUMNS]


@FIXTURES
def test_a_tree_changes_neither_columns_nor_expert_items(tshark, fixture):
    arguments = (path_of(fixture), *fixture.options)
    assert tshark.columns(*arguments) == tshark.columns(*arguments, "-Y", "frame")
    summary = ("-r", *arguments, "-q", "-z", "expert")
    assert tshark.run(*summary) == tshark.run(*summary, "-Y", fixture.form.protocol)


def custom_columns(tshark, fixture, names, *options):
    layout = ",".join(f'"{name}","%Cus:{name}"' for name in ["frame.number", *names])
    arguments = ("-r", path_of(fixture), "-2", *fixture.options, "-o", f"gui.column.format:{layout}", "-T", "tabs")
    lines = [line for line in tshark.run(*arguments, *options).split("\n") if re.match(r" *\d+\t", line)]
    return [[cell.strip() for cell in line.split("\t")[1:]] for line in lines]


@FIXTURES
def test_a_field_is_there_without_its_neighbours(tshark, fixture):
    """A tree that is not shown has only the fields that a filter or a column names."""
    trees = tshark.run("-r", path_of(fixture), "-2", *fixture.options, "-T", "pdml")
    found = re.findall(r'<field name="([a-z]\w*\.[\w.]+)"', trees)
    names = [name for name in dict.fromkeys(found) if name.split(".")[0] not in CARRIERS]
    shown = custom_columns(tshark, fixture, names, "-P", "-O", "frame")
    assert len(shown) == len(fixture.frames)
    for first in range(2):
        assert custom_columns(tshark, fixture, names[first::2]) == [row[first::2] for row in shown]


@REGULAR
def test_every_shortened_message_is_handled_by_the_protocol_itself(tshark, fixture):
    """Lengths and checksums are right, so the damage reaches the decoders. None may read past the end."""
    frames = []
    for n, frame in enumerate(fixture.frames):
        cuts = {fixture.form.rebuild(frame.data, lambda body: body[:keep]) for keep in range(min(len(frame.data), 300))}
        for data in sorted(cuts - {b""}):
            frames += [fixture.frames[n - 1], replace(frame, data=data)]
    names = ["_ws.malformed.expert", "frame.protocols", "_ws.col.Info"]
    rows = tshark.fields(carriers.native(fixture.form, frames), names, *fixture.options)
    assert len(rows) == len(frames)
    thrown = [row for row in rows if row[0] and "wpan" not in row[1][0]]
    assert not thrown


@REGULAR
def test_every_snap_length_is_survived(tshark, fixture):
    interface = carriers.native(fixture.form, fixture.frames)
    records = []
    for frame, record in zip(fixture.frames, interface.records):
        start = 8 if fixture.form.dissector == "can" else len(record.data) - len(frame.data)
        records += [replace(record, snap=start + keep) for keep in range(1, min(len(frame.data), 100))] + [record]
    rows = tshark.fields(replace(interface, records=records), ["_ws.malformed.expert"], "-2", *fixture.options)
    assert rows == [[[]]] * len(records)
