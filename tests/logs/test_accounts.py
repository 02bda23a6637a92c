"""The accounts balance: whatever happens to a log's lines, each frame is written or its line is named, and no other."""

import base64
import random
import re
from dataclasses import dataclass
from functools import partial

import pytest

from harness.model import RX
from logs import gateways, receivers, vendors
from logs.gateways import START_S
from logs.importing import imported
from protocols.bsmp import encode as bsmp
from protocols.im871a import encode as im871a
from protocols.m_bus import encode as m_bus
from protocols.openmotics import encode as openmotics
from protocols.wm_bus import encode as wm_bus

SEEDS = 4


@dataclass
class Entry:
    """One frame as a program prints it."""

    lines: list[str]
    forms: list[bytes]  # What its record may be.
    may_be_cut: bool = False  # Nothing in such a line shows a cut. The dissector sees it, by the length.


def radio(writer, chance, ms):
    payload = chance.choice(
        [b"\xf6" + chance.randbytes(1), b"\xa5" + chance.randbytes(4), b"\xd2" + chance.randbytes(7)]
    )
    each = gateways.heard(ms, (payload + b"\x05" + chance.randbytes(3) + b"\0").hex(), chance.randrange(45, 95))
    forms = [each.frame, each.bare_frame]
    return Entry(writer(each), forms, writer in (plain_hex, gateways.smarthomeng, old_fhem))


def plain_hex(each):
    return [f"{each.stamp()} RX {each.frame.hex(' ')}"]


def old_fhem(each):
    return gateways.fhem(each, raw=True)


def eo_man(chance, ms):
    data, sender = chance.randbytes(3) + b"\x08", b"\x05" + chance.randbytes(3)
    fields = f"from {gateways.upper(sender, '-')}, data: {gateways.upper(data, '-')}, status: 00"
    line = f"{vendors.stamp(ms)}: Received Telegram: Regular4BSMessage {fields}"
    return Entry([line], [gateways.esp2(f"0b07{data.hex()}{sender.hex()}00")])


def eltako(chance, ms):
    entry = eo_man(chance, ms)
    line = (
        entry.lines[0].replace("Telegram: ", "message: <").replace("data:", "data").replace("status: ", "status = 0x")
    )
    return Entry([f"{line}>"], entry.forms)


def some_meter(chance):
    """Few meters and one access number, so that only the readings differ."""
    meter = wm_bus.Meter("KAM", chance.choice(["12345678", "71234568"]), 0x1B, 0x16)
    records = [wm_bus.integer("13", chance.randrange(1 << 30)), wm_bus.integer("3b", chance.randrange(99))]
    return meter, records


def meter(writer, chance, ms):
    device, records = some_meter(chance)
    packet = wm_bus.plain(device, *records)
    forms = [packet, wm_bus.format_a(packet), im871a.received(packet, rssi=0x70)]
    return Entry(writer(packet).splitlines(), forms, True)


def wired(chance, ms):
    device, records = some_meter(chance)
    frame = m_bus.answer(5, device, *records)
    return Entry([f"[{vendors.stamp(ms)[:19]}] RECV ({len(frame):03}): {frame.hex(' ')}"], [frame])


def core(chance, ms):
    frame = openmotics.reply(0, "EV", chance.randbytes(8))
    return Entry(vendors.core_log([(ms, RX, frame)]).splitlines(), [frame])


def bridge(chance, ms):
    frame = bsmp.packet(4, bsmp.message(0x20, chance.randbytes(6)))
    return Entry(vendors.bridge_log([frame]).splitlines(), [frame])


def can(writer, chance, ms):
    data = chance.randbytes(8)
    line = writer.format(
        s=START_S + ms / 1000,
        offset=ms / 1000,
        ms=ms,
        spaced=data.hex(" ").upper(),
        packed=data.hex().upper(),
        cells=data.hex(",").upper(),
        short=" ".join(map(hex, data)),
        base64=base64.b64encode(data).decode(),
        stamp=vendors.stamp(ms),
    )
    # Nothing shows that candump's log is cut between two bytes.
    lengths = range(8, -1, -1) if "#{packed}" in writer else [8]
    return Entry([line.strip()], [bytes([0x81, 0, 0, 0x4F, n, 0, 0, 0]) + data[:n].ljust(8, b"\0") for n in lengths])


# Name: the log's first lines, and how it prints a frame.
SOURCES = {
    **{
        writer.__name__: ([], partial(radio, writer))
        for writer in (
            *(gateways.python_enocean, gateways.enocean_async, gateways.openhab, gateways.openhab_1, gateways.fhem),
            *(gateways.domoticz, gateways.old_domoticz, gateways.iobroker, gateways.dolphinview, gateways.homegear),
            *(gateways.node_enocean, gateways.node_red, gateways.smarthomeng, old_fhem, plain_hex),
        )
    },
    **{
        f"meters, {writer.__name__}": ([], partial(meter, writer))
        for writer in (
            *(receivers.rtl_wmbus, receivers.telegram, receivers.announced, receivers.debug_text, receivers.cul),
            *(receivers.debug_frames, receivers.iobroker, receivers.rtl_433, receivers.rtl_433_screen),
            *(receivers.esphome, receivers.esphome_5, receivers.upper),
        )
    },
    **{source.__name__: ([], source) for source in (eo_man, eltako, wired, core, bridge)},
    "candump": ([], partial(can, "({s:.6f}) can0 0100004F#{packed} R")),
    "candump's screen": ([], partial(can, "  can1  0100004F   [8]  {spaced}")),
    "trc": ([";$FILEVERSION=2.1"], partial(can, "{ms:7} {ms:11.3f} DT  1 0100004F Rx -  8    {spaced}")),
    "asc": (["base hex  timestamps absolute"], partial(can, "{offset:11.6f} 2  100004Fx   Rx   d 8 {spaced}")),
    "can.log": ([], partial(can, f"{{stamp}} 0b{0x100004F:029b} 8 {{short}} # [STH 1]")),
    "printed": ([], partial(can, "Timestamp: {s:.6f}    ID: 0100004f    X Rx    DL:  8    {spaced}    Channel: can2")),
    "BUSMASTER": (["***BUSMASTER Ver 3.2.2***"], partial(can, "9:26:53:0200 Rx 3 0x100004F x 8 {spaced}")),
    "slcan": ([], partial(can, "T0100004F8{packed}")),
    "csv": (
        ["timestamp,arbitration_id,extended,remote,error,dlc,data"],
        partial(can, "{s},0x100004f,1,0,0,8,{base64}"),
    ),
    "SavvyCAN": (
        ["Time Stamp,ID,Extended,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8"],
        partial(can, "{ms},0100004F,true,0,8,{cells},"),
    ),
}


def make_log(names, chance, count):
    """The first lines, and the entries."""
    head = [line for name in names for line in SOURCES[name][0]]
    return head, [SOURCES[names[n % len(names)]][1](chance, 3000 * n + 100) for n in range(count)]


def content(record):
    return record.data[4:] if record.dissector == "wm_bus.received" else record.data


def named_lines(messages):
    ranges = [
        part.split("-") for text in re.findall(r": lines? ([\d, -]+)", messages) for part in text.split(", ") if part
    ]
    return {number for ends in ranges for number in range(int(ends[0]), int(ends[-1]) + 1)}


def check_whole(text, entries):
    capture = imported(text)
    assert len(capture.records) == len(entries), capture.messages
    assert all(content(record) in entry.forms for record, entry in zip(capture.records, entries))
    assert not any("Skipped" in record.comment for record in capture.records), capture.messages


def as_text(head, entries, parting="\n"):
    return parting.join([*head, *(line for entry in entries for line in entry.lines)])


@pytest.mark.parametrize("name", SOURCES)
def test_lines_that_are_joined(name):
    head, entries = make_log([name], random.Random(name), 6)
    for parting in ("\n", " ", "<br>"):
        check_whole(as_text(head, entries, parting), entries)


@pytest.mark.parametrize("seed", range(10 * SEEDS))
def test_programs_that_are_mixed(seed):
    chance = random.Random(seed)
    head, entries = make_log(chance.sample(sorted(SOURCES), 5), chance, 40)
    check_whole(as_text(head, entries), entries)


@pytest.mark.parametrize("name", SOURCES)
def test_a_long_log_whose_lines_differ(name):
    head, entries = make_log([name], random.Random(name), 1500)
    check_whole(as_text(head, entries), entries)


def cut(line, chance):
    return [line[: chance.randrange(1, len(line))]]


def wrapped(line, chance):
    at = chance.randrange(1, len(line))
    return [line[:at], line[at:]]


@pytest.mark.parametrize("harm", [cut, wrapped])
@pytest.mark.parametrize("name", SOURCES)
def test_lines_that_are_harmed(name, harm):
    for seed in range(SEEDS):
        chance = random.Random(f"{name} {seed}")
        lines, entries = make_log([name], chance, 12)
        numbers = []
        for n, entry in enumerate(entries):
            own = [part for line in entry.lines for part in (harm(line, chance) if n % 3 == 2 else [line])]
            numbers.append(range(len(lines) + 1, len(lines) + len(own) + 1))
            lines += own
        capture = imported("\n".join(lines))
        written, named = [content(record) for record in capture.records], named_lines(capture.messages)
        # Where a serial line has lost bytes, the rest is noise or a damaged frame, and is counted as such.
        counted = sum(map(int, re.findall(r"(?:bad checksum|any frame): (\d+)", capture.messages)))
        for n, (entry, own) in enumerate(zip(entries, numbers)):
            is_written = any(data in entry.forms for data in written)
            is_start = any(form.startswith(data) for form in entry.forms for data in written)
            is_shown_cut = entry.may_be_cut and (is_start or counted > 0)
            assert is_written or (n % 3 == 2 and (is_shown_cut or named & set(own))), (
                seed,
                lines[own[0] - 1 : own[-1]],
            )
        others = [data for data in written if not any(data in entry.forms for entry in entries)]
        invented = [data for data in others if not any(data in form for entry in entries for form in entry.forms)]
        assert entries[0].may_be_cut or not others, seed
        assert len(invented) <= counted, seed


def test_each_protocol_and_channel_is_an_interface(tshark):
    head, entries = make_log(["fhem", "meters, cul", "candump"], random.Random(1), 6)
    text = as_text(head, entries)
    assert [record.interface for record in imported(text).records] == [0, 1, 2] * 2
    (tshark.folder / "mixed.log").write_text(text)
    rows = tshark.fields(tshark.folder / "mixed.log", ["enocean.rssi", "wm_bus.volume", "can.len"])
    assert [[bool(cell) for cell in row] for row in rows] == [[n == k for k in range(3)] for n in range(3)] * 2


def test_an_opened_log_warns_of_lines_that_seem_to_hold_frames(tshark):
    first, second, third = (entry.lines[0] for entry in make_log(["enocean_async"], random.Random(1), 3)[1])
    lines = [first, "Hello", second, third[:-20], third[:-21], third, first[:-20]]
    (tshark.folder / "cut.log").write_text("\n".join(lines))
    rows = tshark.fields(tshark.folder / "cut.log", ["fieldtap.log.skipped", "frame.comment"])
    assert [bool(warning) for warning, _ in rows] == [False, False, True]
    assert "3 lines that seem to hold frames, up to line 7" in ",".join(rows[2][1])
