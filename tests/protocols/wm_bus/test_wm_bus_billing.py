"""What a bill needs of each value: its date, its unit, and a name of its own."""

from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus.encode import WM_BUS, bcd, date, dib, integer, plain, profile, wm
from protocols.wm_bus.fixtures import GAS, VOLUME

h = bytes.fromhex


def day(year, month, number, **where):
    return dib(2, **where) + b"\x6c" + date(year, month, number)


def stored(storage, **where):
    return integer("13", 1000 + storage, storage=storage, **where)


def every(code, count, storage=8):
    return integer(code, count, 1, storage=storage)


MONTHLY = every("FD28", 1)
CLOCK = dib(4, storage=8) + b"\x6d" + bytes([10, 0]) + date(26, 3, 1)

# Records, and the date of each volume among them.
DATED = [
    ([VOLUME, day(26, 5, 3), stored(1), day(25, 12, 31, storage=1), stored(2)], ["", "2025-12-31", ""]),
    (
        [day(25, 1, 2, storage=1), day(25, 3, 4, storage=1, tariff=2), *(stored(1, tariff=n) for n in range(3))],
        ["2025-01-02", "2025-01-02", "2025-03-04"],
    ),
    ([day(25, 1, 2, storage=1, subunit=1), stored(1), stored(1, subunit=1)], ["", "2025-01-02"]),
    ([day(25, 1, 2, storage=1), day(25, 1, 3, storage=1), stored(1)], [""]),
    ([day(25, 1, 2, storage=1, function=1), stored(1)], [""]),
    ([day(127, 1, 1, storage=1), stored(1)], [""]),
    ([day(25, 1, 2, storage=1), integer("937E", 5, storage=1)], [""]),
    (
        [MONTHLY, day(24, 4, 30, storage=8), *map(stored, (7, 8, 9, 10, 21))],
        ["", "2024-04-30", "2024-03-31", "2024-02-29", "2023-03-31"],
    ),
    ([every("FD27", 7), day(26, 1, 5, storage=8), stored(10)], ["2025-12-22"]),
    ([every("FD29", 1), day(26, 1, 5, storage=8), stored(108), stored(109)], ["1926-01-05", ""]),
    ([every("FD25", 15), CLOCK, stored(9)], ["2026-02-28T23:55"]),
    ([MONTHLY, every("FD22", 2), day(26, 5, 1, storage=8), stored(9), stored(10)], ["2026-04-01", ""]),
    ([MONTHLY, day(26, 5, 1, storage=8), day(26, 3, 1, storage=10), stored(9)], ["2026-04-01"]),
    ([MONTHLY, day(26, 5, 1, storage=8), day(26, 7, 1, storage=10), stored(9)], [""]),
    ([MONTHLY, day(26, 5, 1, storage=8), dib(2, storage=9) + h("6C FFFF"), stored(9)], [""]),
    ([every("FD28", 0), day(26, 5, 1, storage=8), stored(9)], [""]),
    ([every("FD28", 1, storage=0), day(26, 5, 1), stored(1)], [""]),
    ([MONTHLY, stored(9)], [""]),
    ([day(26, 5, 1, storage=8), stored(9)], [""]),
]


def test_a_stored_value_has_its_date_in_the_tree(tshark):
    packets = tshark.check(WM_BUS, [rx(plain(GAS, *records)) for records, _ in DATED])
    for packet, (_, dates) in zip(packets, DATED):
        lines = [line for line in packet.labels("wm_bus.record") if line.startswith("Volume")]
        assert [line.partition(" (at ")[2].rstrip(")").replace(" ", "T") for line in lines] == dates
    packets[8].check(wm(date=["2026-01-05", "2025-12-22"]))


def test_units_and_codes(tshark):
    cases = [
        ("86 3D", "Energy: 36 kBTU", wm(energy__latest=36 * 0.29307107)),
        ("93 3D", "Volume, VIFE 0x3D: 36", wm(volume=None, number=36.0)),
        ("FB21", "Volume: 3.6 ft³", wm(volume=3.6 * 0.3048**3)),
        ("FB22", "Volume: 3.6 US gal", wm(volume=3.6 * 231 * 0.0254**3)),
        ("FB24", "Flow: 0.036 US gal/min", wm(flow=0.036 * 60 * 231 * 0.0254**3)),
        ("FB26", "Flow: 36 US gal/h", wm(flow=36 * 231 * 0.0254**3)),
        ("FBAA FC05", "Phase angle between voltages, L1-L2: 3.6 °", wm(number=3.6)),
        ("FB7B", "Power, cumulated maximum: 0.036 kW", wm(power=0.036, power__latest=None)),
        ("FDFD03", "Battery life left: 36 year(s)", wm(number=36.0)),
        ("86 FC10", "Energy, both directions: 36 kWh", wm(energy__latest=36.0)),
        ("86 FC0C", "Energy, import minus export: 36 kWh", wm(energy__latest=None)),
        ("96 FF8100", "Volume, manufacturer-specific 8100: 36 m³", {}),
        ("96 7F", "Volume, manufacturer-specific: 36 m³", {}),
    ]
    frames = [
        rx(plain(GAS, integer(vib, 36)), {**wm(record=line, unknown_code=None), **more}) for vib, line, more in cases
    ]
    tshark.check(WM_BUS, frames)


def test_values_with_different_headers_have_different_names(tshark):
    records = [integer("13", 1), integer("14", 2), bcd("13", 3), integer("13", 4)]
    records += [profile("931F", 0x32, 1, [5], storage=storage) for storage in (2, 4)]
    (packet,) = tshark.check(WM_BUS, [rx(plain(GAS, *records))])
    assert [line.partition(":")[0] for line in packet["wm_bus.record"] if "compact" not in line] == [
        "Volume",
        "Volume, header 0414",
        "Volume, header 0C13",
        "Volume",
        "Volume, profile, value 1",
        "Volume, profile, value 1, header 8D02931F",
    ]


def test_records_that_may_be_none_are_marked(tshark):
    odd, power, reserved = h("0C 1F 01 51 03 B1"), integer("2B", 7), h("01 FD 7C 00")
    sure = [[VOLUME], [power], [VOLUME, power, odd], [VOLUME, VOLUME, odd, odd], [VOLUME, power, *[reserved] * 4]]
    unsure = [[VOLUME, odd], [VOLUME, b"\x0c\x13"], [power, power, odd]]
    frames = [rx(plain(GAS, *each), wm(assumed_records=None, no_records=None)) for each in sure]
    frames += [rx(plain(GAS, *each), wm(assumed_records=PRESENT)) for each in unsure]
    frames += [rx(plain(GAS, power, h("01 FD 7C 00 01 FD 7B 00 01 FD 7A 00")), wm(no_records=PRESENT))]
    assert tshark.check(WM_BUS, frames)[len(sure)].info == "ELS Gas, Volume 473.247 m³ [records (assumed)]"
