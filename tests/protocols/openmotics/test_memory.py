"""The map of the memory, the names that it teaches, and the readings."""

import csv

import pytest

from harness import carriers
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.openmotics.encode import MODULE, OPENMOTICS, UCAN, action, be, crc16, damaged, dotted, event, received
from protocols.openmotics.encode import refusal, reply, request, sent, slave_reply, summed, tunnelled
from protocols.openmotics.memory import padded, place, read, write

ON, ON_WORDS = action(0, 1, 7), "output 7 on"
NAME = padded("A")

# Page, offset, bytes, and what they say. Each array is met away from its first item, and each section at its end.
EEPROM = [
    (0, 3, b"\2", "number of sensor modules: 2"),
    (0, 9, b"\1", "number of CAN Controls: 1"),
    (0, 11, b"\5", "discovery: Automatic discovery + Full handshake"),
    (0, 12, b"\xff", "CAN termination: on"),
    (0, 13, b"\x0a", "debugging: No action log + Health check"),
    (0, 50, b"\xff\xff", "action for all off: none"),
    (0, 60, be(9, 2), "action on any output change: group action 9"),
    (80, 0, MODULE + b"\6\0\x1a", f"address of output module 79: {dotted(MODULE)}, firmware version of output"),
    (2, 9, be(600, 2), "timer count of output 9: 600"),
    (2, 30, b"\3\x7f", "timer type of output 15: absolute, type of output 8: shutter relay"),
    (2, 46, b"\1\2", "lowest level of output 15: 1, highest level of output 8: 2"),
    (2, 69, be(3, 2) + b"\x46", "follower of output 15: group action 3, DALI link of output 8: 70 (DALI group)"),
    (80, 240, NAME, 'name of output 639: "A"'),
    (83, 14, b"\xfe\x40", "contact of input 15: normally closed, DALI link of input 8: 64 (Helvar)"),
    (83, 74, ON, f"1 s press action of input 15: {ON_WORDS}"),
    (83, 121, b"\x1f\x20", "pulse counter of input 9: 31 (in use), pulse counter of input 10: none"),
    (237, 240, NAME, 'name of input 631: "A"'),
    (84, 2, be(0x080C, 2) + be(0x03FF, 2), "link of input 9: output 12, link of input 10: none"),
    (84, 14, be(0x87FF, 2), "link of input 15: Press and release actions + Double press action"),
    (84, 58, ON + b"\xff" * 6, f"press action of input 15: {ON_WORDS}, release action of input 8: empty slot"),
    (236, 202, ON + ON, f"2 s press action of input 623: {ON_WORDS}, double press action of input 616: {ON_WORDS}"),
    (238, 0, b"\xff\xff", "link of input 624: none"),
    (240, 22, bytes(4), "temperature follower of sensor 15: group action 0, humidity follower of sensor 8"),
    (240, 54, bytes(4), "brightness follower of sensor 15: group action 0, air quality follower of sensor 8"),
    (240, 73, b"\4", "DALI link of sensor 9: 4"),
    (254, 240, NAME, 'name of sensor 127: "A"'),
    (255, 32, MODULE, f"address of CAN Control 2: {dotted(MODULE)}"),
    (259, 252, be(40, 2) + be(43, 2), "first slot of group action 255: 40, last slot of group action 255: 43"),
    (276, 240, NAME, 'name of group action 255: "A"'),
    (380, 120, ON + bytes(2) + ON, f"action of slot 4178: {ON_WORDS}, action of slot 4179: {ON_WORDS}"),
    (390, 16, UCAN + b"\x64", f"address of uCAN 113: {dotted(UCAN)}, CAN Control of uCAN 113: none"),
    (383, 28, b"\7\x50", "Modbus address of uCAN 1: 7, Modbus type of uCAN 1: CO2 + Temperature"),
    (383, 30, b"\1\5", "Modbus model of uCAN 1: Heatmiser, Modbus speed of uCAN 1: 115200 baud"),
    (391, 5, b"\4\xff", "outputs of shutter 5: 8 and 9, outputs of shutter 6: none"),
    (392, 2, b"\xa1", "shutter pairs of output module 2: 0 2"),
    (394, 2, be(300, 2), "up timer count of shutter 129: 300"),
    (396, 2, be(310, 2), "down timer count of shutter 129: 310"),
    (412, 240, NAME, 'name of shutter 255: "A"'),
    (414, 0, be(0x7FFA, 2), "groups of shutter 128: 0 2 15"),
    (471, 126, be(1, 2), "follower of extra sensor 63: group action 1"),
    (475, 240, NAME, 'name of extra sensor 63: "A"'),
    (481, 2, be(1, 2), "follower of validation bit 129: group action 1"),
    (497, 240, b"%s\n\xe9" + bytes(12), 'name of validation bit 255: "%s\\x0A\\xE9"'),
    (260, 0, b"\1\2", "2 bytes 0102"),
    (1, 100, b"\1\2", "2 bytes 0102"),
]
FRAM = [
    (0, 70, be(70000, 3), "hours of uptime: 70000"),
    (10, 233, b"\x81", "lock bits of output module 79: 0x81"),
    (51, 6, b"\xfd\x02\xff\xff", "temperature offset of sensor 3: -1.5 °C, temperature offset of sensor 4: not set"),
]


@pytest.fixture(params=[[], ["-2"]], ids=["one pass", "two passes"])
def check(request, tshark):
    return lambda *frames: tshark.check(OPENMOTICS, frames, *request.param)


def off(name, output=3):
    return received(event(0, 0, output), name=name)


def test_the_map(tshark):
    rows = [("E", *row) for row in EEPROM] + [("F", *row) for row in FRAM]
    frames = [read(page, offset, data, memory)[1] for memory, page, offset, data, _ in rows]
    lines = tshark.columns(carriers.native(OPENMOTICS, frames))
    for (_, _, offset, _, words), (info, *_) in zip(rows, lines, strict=True):
        assert info.split(f"offset {offset}, ", 1)[1].startswith(words)


def test_a_name_holds_from_the_frame_that_proves_it(check):
    info = 'Memory write, EEPROM, page 1, offset 177, rename output 3 "Porch" to "Patio"'
    renaming = write(1, 177, b"atio", info=info)
    check(
        off(None),
        *write(1, 176, b"Por", memory__name=None, memory__name_part="Por"),
        off(None),
        *write(1, 179, b"ch\xff", memory__name="Porch"),
        off("Porch"),
        off(None, 4),
        received(event(1, 1, 3), name=None),
        renaming[0],
        off("Porch"),
        renaming[1],
        off("Patio"),
        *write(1, 176, padded("Failed"), b"E"),
        write(1, 176, padded("Refused"))[0],
        received(refusal("MW", 10)),
        received(damaged(read(1, 176, padded("Damaged"))[1].data), memory__name=None),
        off("Patio"),
        write(1, 176, padded("Unseen"))[1],
        off(None),
        *read(1, 176, padded("Porch")),
        *read(1, 176, b"T", memory__name=None),
        off(None),
        *read(1, 177, padded("orch")[:15], memory__name="Torch"),
        *write(1, 176, b"\xff" * 5, memory__name=""),
        off(None),
        *read(1, 176, padded("Porch")),
        received(event(200, 0, 4)),
        off(None),
        *write(1, 177, b"atio", memory__name=None),
    )


def test_each_kind_is_named_where_it_occurs(check):
    pages = {1: "Lamp", 81: "Switch", 239: "Hall"}
    check(
        *(frame for page, name in pages.items() for frame in read(page, 144, padded(name))),
        *(frame for page in (261, 397, 472, 482) for frame in read(page, 16, padded(f"P{page}"))),
        sent(request(5, "BA", action(1, 0, 1)), meaning='press input 1 "Switch"'),
        sent(request(6, "BA", action(19, 0, 1)), meaning='run group action 1 "P261"'),
        sent(request(7, "BA", action(10, 1, 1)), meaning='shutter 1 "P397" up'),
        sent(request(8, "BA", action(10, 1, 257)), name=None),
        sent(request(9, "BA", action(80, 1, 1)), name="P482"),
        sent(request(10, "ES", b"\0\1\0\0\0\1\0\2"), meaning='output 1 "Lamp", 2 on'),
        sent(request(11, "OD", be(1, 2)), info='Output detail, output 1 "Lamp"'),
        sent(request(12, "sD", b"\1\0"), name="P397"),
        received(reply(0, "ER", action(2, 2, 1)), name="Hall"),
        received(reply(13, "SI", bytes(10)), name="Hall"),
        received(reply(14, "SI", b"\0\5" + bytes(16)), name="P472"),
        received(event(3, 0, 1), name=None),
    )


def test_a_read_may_cut_a_value_at_each_end(check):
    slots = action(0, 1, 1) + action(0, 1, 2) + action(0, 1, 3)
    check(
        *read(281, 0, slots[:3], meaning=None),
        *read(281, 15, slots[15:], meaning=None),
        *read(281, 3, slots[3:15], output=[1, 2, 3], memory__joined_with=[2, 4]),
    )


def test_each_link_has_its_own_names(tshark):
    links = [carriers.native(OPENMOTICS, frames) for frames in ([*read(1, 176, NAME), off("A")], [off(None)])]
    assert tshark.fields(pcapng(*links), ["openmotics.name"])[2:] == [[["A"]], [[]]]


def test_a_filtered_export_keeps_what_a_name_rests_on(tshark, saving_keeps_dependencies, tmp_path):
    frames = [*read(1, 176, padded("Porch")), off(None, 4), *write(1, 177, b"atio"), off("Patio")]
    kept = tmp_path / "kept.pcapng"
    tshark.run("-2", "-r", tshark.save(carriers.native(OPENMOTICS, frames)), "-Y", "frame.number == 6", "-w", kept)
    assert tshark.fields(kept, ["openmotics.name"]) == [[[]], [["Porch"]], [[]], [["Patio"]]]


def test_the_modbus_codes_of_a_ucan(check):
    record = UCAN + bytes(22 + 8) + b"\7\x30\1\1\0\0"
    packet = check(received(reply(0, "CD", record), ucan__modbus__type__humidity=1, ucan__modbus__type__co2=0))[0]
    assert packet.info.endswith("Modbus: Humidity + Temperature, model: Heatmiser, speed: 9600 baud")


def test_the_second_line_end_is_no_filler(tshark):
    frame = request(3, "MR", place(0, 0) + b"\1")
    packets = tshark.packets(carriers.native(OPENMOTICS, [sent(frame), sent(frame[:-2]), sent(frame[-2:])]))
    assert packets[0].labels("openmotics.filler") == ["Second line end: 0d0a"]
    assert packets[2].info == "[Second line end, 2 bytes]"


COUNTER = be(77, 4) + be(crc16(be(77, 4)), 2)
FROM_UCAN = summed([2, 2, 6, 104, 90, 7, 108])


def test_readings(tshark):
    frames = [
        *read(239, 144, padded("=Hall")),
        received(event(2, 0, 1, [0, 107, 0, 0])),
        received(event(2, 3, 2, be(700, 2) + b"\xff\xff")),
        received(event(3, 0, 5, be(16, 4))),
        received(event(247, 0, 38)),
        received(reply(5, "SI", b"\0\1\xff\x5b" + b"\xff" * 6)),
        received(reply(6, "SI", b"\1\2" + be(2000, 2) + b"\xff" * 14)),
        received(reply(7, "SI", b"\0\6" + bytes(8))),
        received(reply(8, "mR", bytes([14, 104, 2, 103, 255]) + be(640, 2))),
        received(reply(9, "PC", b"\0\4\0" + COUNTER)),
        received(reply(1, "FM", tunnelled(5, FROM_UCAN))),
        sent(request(10, "BA", action(3, 5, 107))),
        received(damaged(event(2, 0, 1, [0, 107, 0, 0]))),
        received(reply(11, "PC", b"\0\4\0\1" + COUNTER[1:])),
        received(reply(1, "FM", tunnelled(5, FROM_UCAN[:-1] + b"\0"))),
    ]
    text = tshark.run("-r", tshark.save(carriers.native(OPENMOTICS, frames)), "-q", "-z", "fieldtap,readings")
    assert [row[2:] for row in csv.reader(text.splitlines()[1:])] == [
        ["sensor 1", "'=Hall", "Temperature", "21.5", "°C"],
        ["sensor 2", "", "CO2", "700", ""],
        ["pulse counter 5", "", "Pulses", "16", ""],
        ["master", "", "Board temperature", "38", "°C"],
        ["sensor 1", "'=Hall", "Humidity", "45.5", "%"],
        ["sensor 8", "", "Brightness", "2000", "lx"],
        ["sensor 14", "", "Temperature", "19.5", "°C"],
        ["sensor 14", "", "CO2", "640", ""],
        ["input 4", "", "Pulses", "77", ""],
        ["uCAN sensor 6", "", "Temperature", "20", "°C"],
        ["uCAN sensor 6", "", "Humidity", "45", "%"],
        ["uCAN sensor 6", "", "Second temperature", "22", "°C"],
    ]


def test_a_damaged_frame_yields_no_value(tshark):
    version = slave_reply("FV", 0, b"\1\2\3\4\0")
    frames = [
        received(damaged(event(0, 1, 12, [178, 2, 0, 90])), timer=90, timer__seconds=None, level__percent=None),
        received(damaged(event(24, 0, 1)), fault=None, meaning=None),
        received(reply(3, "PC", b"\0\4\0\1" + COUNTER[1:]), pulses__crc__bad=PRESENT, checksum__status=1),
        received(reply(1, "FM", tunnelled(5, FROM_UCAN[:-1] + b"\0", bytes(4))), temperature=None),
        received(reply(2, "TM", version[:-3] + b"\0\r\n"), slave__checksum__status=0),
    ]
    titles = ["Event", "Event", "Pulse counters → OK, input 4", "CAN message, built-in bus, uCAN reports sensor values"]
    titles.append(f"Received from RS485, slave {dotted(MODULE)}, version")
    assert [packet.info for packet in tshark.check(OPENMOTICS, frames)] == [f"{t} [bad checksum]" for t in titles]
