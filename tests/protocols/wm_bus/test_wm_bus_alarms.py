"""Which bits are an alarm, and which records a maker's quirk renames. The makers' files have examples of their own."""

from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus.encode import WM_BUS, Meter, format_a, integer, packet, plain, tpl, wm

VOLUME = integer("13", 125000)
ANY = Meter("XYZ", "46007001", 1, 7)
ZENNER = Meter("ZRI", "46007002", 1, 0x16)
KAMSTRUP = Meter("KAM", "46007003", 0x1B, 0x16)


def flags(value, vib="FD17", size=2, **where):
    return integer(vib, value, size, **where)


def test_alarms(tshark):
    set_flags = plain(ANY, VOLUME, flags(0x2000))
    cases = [
        (set_flags, "error flags 0x2000"),
        (plain(ANY, VOLUME, flags(0x80, size=1, function=3)), "error flags 0x80"),
        (plain(ANY, VOLUME, flags(1 << 40, size=8)), "error flags 0x0000010000000000"),
        (plain(ANY, VOLUME, flags(0)), None),
        (plain(ANY, VOLUME, flags(0x2000, storage=1)), None),
        (plain(ANY, VOLUME, flags(0x2000, "FD977E")), None),
        (plain(ANY, VOLUME, flags(0x2000, "FD18")), None),
        (plain(ANY, VOLUME, flags(4, "FF20")), None),
        (packet(ANY, tpl(0x5A, status=0x04) + VOLUME + flags(0x2000)), None),
        (format_a(set_flags)[:-2] + b"\0\0", None),
        (plain(ZENNER, VOLUME, flags(0x2000)), "leak"),
        (plain(ZENNER, VOLUME, flags(0x0020)), None),
        (plain(ZENNER, VOLUME, flags(0x2021)), "leak, error flags 0x0001"),
        (plain(Meter("ZRI", "46007004", 2, 0x16), VOLUME, flags(0x2000)), "error flags 0x2000"),
        (plain(KAMSTRUP, VOLUME, flags(0x000F, "FF20")), "dry, backflow, leak, burst"),
        (plain(KAMSTRUP, VOLUME, flags(0xFFF0, "FF20")), None),
        (plain(KAMSTRUP, VOLUME, flags(0x0004, "FF21")), None),
        (plain(Meter("KAM", "46007005", 1, 2), VOLUME, flags(4, "FF20")), None),
        (plain(Meter("KAM", "46007006", 1, 0x18), VOLUME, flags(2)), "pressure surge"),
        (plain(Meter("LAS", "46007007", 3, 0x1A), VOLUME, flags(8, "FD971D")), None),
        (packet(Meter("BMT", "46007008", 0x0B, 0x0D), tpl(0x7A, status=0xC4)), "low power, case opened"),
        (packet(Meter("BMT", "46007009", 0x13, 0x07), tpl(0x7A, status=0xC0)), None),
    ]
    frames = [rx(data, wm(fault=PRESENT if words else None)) for data, words in cases]
    for (_, words), shown in zip(cases, tshark.check(WM_BUS, frames)):
        assert not words or shown.info.partition(", ")[2].removeprefix("Volume 125 m³, ") == words


def test_quirks_hold_only_where_they_are_known(tshark):
    abb = Meter("ABB", "46007010", 0x20, 2)
    cases = [
        (abb, integer("03", 7, subunit=1), wm(record="Energy, export: 0.007 kWh", energy__latest=None)),
        (abb, integer("03", 7, subunit=8), wm(record="Apparent energy, net: 0.007 kVAh", energy=None, number=0.007)),
        (abb, integer("03", 7, subunit=9), wm(record="Energy, subunit 9: 0.007 kWh")),
        (abb, integer("0E", 7, subunit=2), wm(record="Energy, subunit 2: 7 MJ")),
        (Meter("ABB", "46007011", 2, 2), integer("03", 7, subunit=2), wm(record="Energy, subunit 2: 0.007 kWh")),
        (abb, integer("ABFF8300", 7), wm(record="Power, phase L3: 0.007 kW", power__latest=None)),
    ]
    tshark.check(WM_BUS, [rx(plain(meter, record), expect) for meter, record, expect in cases])
    unknown = [rx(plain(abb, VOLUME, integer(vib, 7))) for vib in ("ABFF8500", "ABFF8315", "ABFF9300")]
    for shown in tshark.check(WM_BUS, unknown):
        assert shown["wm_bus.record"][1].startswith("Power, manufacturer-specific")
