from dataclasses import replace

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.wm_bus import encode, makers, records
from protocols.wm_bus.encode import RECEIVED, WM_BUS, Meter, afl, bcd, compact, date, dib, ell, ell_session, format_a
from protocols.wm_bus.encode import format_b, fragments, full, integer, keys, le, logged, mode5, mode7, packet, plain
from protocols.wm_bus.encode import profile, signature, tpl, wired, with_length, wm

WATER = Meter("KAM", "71234568", 0x1B, 0x16)
HEAT = Meter("EFE", "20456789", 0x41, 0x04, key=bytes(range(0x10, 0x20)))
GAS = Meter("ELS", "33445566", 0x33, 0x03, key=bytes(range(0x70, 0x80)))
ADAPTER = Meter("QDS", "90817263", 0x23, 0x37)
GATEWAY = Meter("IMS", "00102030", 0x05, 0x31)

VOLUME = integer("13", 473247)
HEAT_RECORDS = bcd("06", 24277) + integer("2B", -3706) + bcd("5A", 651, 2) + bcd("06", 21930, storage=1)


def water_pairs(litres):
    return [(b"\x04\x13", le(litres, 4)), (b"\x44\x13", le(401200, 4)), (b"\x42\x6c", date(25, 12, 31))]


def told_apart(rows):
    """A line whose name an earlier record has gets its header: the DIF, the VIF and their extensions."""
    lines, first = [], {}
    for data, line, *_ in rows:
        name, value = line.split(": ", 1)
        ends = [n + 1 for n, byte in enumerate(data) if byte < 0x80]
        header = data[: ends[1]].hex().upper()
        lines.append(line if first.setdefault(name, header) == header else f"{name}, header {header}: {value}")
    return lines


def with_records(rows):
    """Packets of up to eight records. The odd ones are spread, or their packet would not pass for records."""
    frames = []
    count = (len(rows) + 7) // 8
    for n in range(count):
        group = rows[n::count]
        typed = {name: [value for _, _, field, value in group if field == name] for name in records.TYPED}
        frames.append(rx(plain(HEAT, *(row[0] for row in group)), wm(record=told_apart(group), **typed)))
    return frames


def with_header(ci, long, payload, expect, send=rx):
    return send(packet(ADAPTER, tpl(ci, meter=GAS if long else None) + payload), wm(ci=ci, **expect))


CHAT = 0x00200000
JUNK_IGNORED = wm(volume=[473.247] * 2, security_mode=None, decryption=encode.NOT_ENCRYPTED)

HEADERS = [
    rx(
        packet(WATER, control=0x47),
        {
            **wm(length=9, control=0x47, manufacturer="KAM", id="71234568", version=0x1B, device_type=0x16, ci=None),
            "info": "KAM Cold water, ACC_NR",
            "source": "71234568",
        },
    ),
    rx(
        packet(replace(WATER, id="00ABCDEF"), b"\x78" + VOLUME, control=0x28),
        wm(id="00ABCDEF", control__initiator=0, control__acd=1, control__dfc=0, volume=473.247, security_mode=None),
    ),
    rx(
        packet(HEAT, tpl(0x7A, access=0x9C, status=0xA7, config=0xA009) + VOLUME),
        {
            **wm(access_number=0x9C, status__manufacturer=5, status__low_power=1, status__application=3, fault=PRESENT),
            **wm(config__bidirectional=1, config__accessible=0, config__synchronous=1, config__content=2),
            **wm(config__hop=1, security_mode=0, decryption=encode.NOT_ENCRYPTED),
            "info": "EFE Heat (outlet), alarm, low power, Volume 473.247 m³",
        },
    ),
    with_header(0x72, True, VOLUME, dict(id=[ADAPTER.id, GAS.id], manufacturer=["QDS", "ELS"], meter=GAS.id)),
    with_header(0x8A, False, b"", dict(access_number=0x2A)),
    with_header(0x8B, True, b"", dict(version=[0x23, 0x33], device_type=[0x37, 0x03])),
    with_header(0x80, True, b"", dict(meter=GAS.id), tx),
    tx(packet(GATEWAY, b"\x51\x7f", control=0x73), wm(ci=0x51, dif=0x7F, control__fcb=1, control__fcv=1)),
    with_header(0x5A, False, integer("7A", 9, 1), dict(record="Bus address: 9"), tx),
    with_header(0x5B, True, integer("7A", 8, 1), dict(record="Bus address: 8"), tx),
    tx(packet(GATEWAY, b"\x50\x10", control=0x53), wm(ci=0x50, undecoded=b"\x10")),
    *(with_header(ci, True, b"\1\2", dict(undecoded=b"\1\2"), tx) for ci in (0x53, 0x60, 0x6C, 0x6D)),
    with_header(0x61, False, b"\3\4", dict(undecoded=b"\3\4"), tx),
    *(with_header(ci, ci == 0x7C, b"\xdb\x08", dict(undecoded=b"\xdb\x08")) for ci in (0x7C, 0x7D)),
    rx(
        packet(GAS, b"\x70\x08"),
        {**wm(application_error=b"\x08", fault=PRESENT), "info": "ELS Gas, Application error: Busy"},
    ),
    *(with_header(ci, ci == 0x6F, b"\x02", dict(application_error=b"\x02")) for ci in (0x6E, 0x6F)),
    rx(packet(GAS, b"\x71\x41"), wm(alarm=b"\x41", fault=PRESENT)),
    *(with_header(ci, ci == 0x75, b"\x42", dict(alarm=b"\x42")) for ci in (0x74, 0x75)),
    rx(packet(GAS, b"\x81\x01\x02"), wm(undecoded=b"\1\2", unknown_code=None)),
    rx(packet(GAS, b"\xc4\x01\x02"), wm(undecoded=b"\1\2", unknown_code=PRESENT, decryption=encode.UNKNOWN)),
    rx(packet(GAS, b"\xa2\x05\x06"), wm(manufacturer_data=b"\5\6", unknown_code=None)),
    rx(
        packet(WATER, ell(0xA9, 0x77) + b"\x78" + VOLUME),
        {
            **wm(ci=[0x8C, 0x78], ell__access_number=0x77, ell__bidirectional=1, ell__fast_response=0),
            **wm(ell__synchronous=1, ell__hop=0, ell__priority=1, ell__accessible=0, ell__extended_delay=1),
        },
    ),
    rx(
        packet(WATER, ell(receiver=GATEWAY)),
        {
            **wm(ell__receiver__manufacturer="IMS", ell__receiver__version=5, ell__receiver__device_type=0x31),
            "destination": GATEWAY.id,
        },
    ),
    rx(
        packet(WATER, ell_session(WATER, b"\x78" + VOLUME, session=0x01234567, receiver=GATEWAY)),
        wm(ci=[0x8F, 0x78], ell__encryption=0, ell__minutes=0x123456, ell__session=7, ell__crc__status=1),
    ),
    rx(
        packet(GAS, afl(0x5001, le(300, 2)) + tpl(0x7A) + VOLUME),
        wm(afl__more_fragments=1, afl__message_length=300, afl__fragment=PRESENT, volume=473.247),
    ),
    rx(
        packet(GAS, afl(0x0402, b"12345678") + b"\x78" + VOLUME),
        wm(afl__fragment_number=2, mac=b"12345678", mac__status=2, afl__fragment_data=b"\x78" + VOLUME, volume=None),
    ),
    rx(plain(GAS, integer("FD16", 0x1234, 2), VOLUME), wm(key_exposed=PRESENT, number=None)),
    rx(
        wired(tpl(0x72, meter=HEAT) + VOLUME),
        {**wm(id=HEAT.id, volume=473.247, wired__checksum__status=1), "_ws.expert.severity": CHAT},
    ),
    *(rx(wired(tpl(0x72, config=junk, meter=HEAT) + VOLUME * 2), JUNK_IGNORED) for junk in (0xFFFF, 0x27B6, 0x0510)),
    rx(wired(b"\x73" + bytes(16)), wm(id=None, undecoded=bytes(16), compact__signature=None)),
    *(rx(frame, wm(wired=frame, id=None)) for frame in (b"\xe5", bytes.fromhex("10 5B 05 60 16"))),
]

OPENED = wm(decryption=encode.DECRYPTED, energy=[24277.0, 21930.0], power=-3.706, temperature=65.1)

ENCRYPTED = [
    rx(packet(HEAT, mode5(HEAT, HEAT_RECORDS)), {**OPENED, **wm(security_mode=5, config__blocks=2)}),
    rx(
        packet(HEAT, ell() + mode7(HEAT, HEAT_RECORDS)),
        {**OPENED, **wm(ci=[0x8C, 0x90, 0x7A], security_mode=7, mac__status=1, afl__counter=0x01020304)},
    ),
    rx(
        packet(ADAPTER, mode7(HEAT, HEAT_RECORDS, 0x72, long=True, mac_type=7, extras=True)),
        {**OPENED, **wm(mac__status=1, afl__key_info=0x0310, afl__message_length=46, afl__mac_type=7)},
    ),
    tx(
        packet(GATEWAY, mode7(GAS, integer("7A", 3, 1), 0x5B, long=True, to_meter=True, mac_type=3), control=0x53),
        wm(mac__status=1, record="Bus address: 3"),
    ),
    rx(packet(GAS, mode7(GAS, b"", 0x8A, mac_type=4)), wm(mac__status=1, decryption=encode.NOT_ENCRYPTED)),
    rx(packet(WATER, ell_session(WATER, b"\x78" + HEAT_RECORDS)), {**OPENED, **wm(ell__crc__status=1)}),
    rx(packet(ADAPTER, mode5(ADAPTER, VOLUME)), wm(decryption=encode.NO_KEY, no_key=PRESENT, record=None)),
    rx(
        packet(GAS, mode5(replace(GAS, key=HEAT.key), VOLUME)),
        wm(decryption=encode.WRONG_KEY, wrong_key=PRESENT, record=None),
    ),
    rx(
        packet(ADAPTER, mode5(ADAPTER, VOLUME, encrypt=False)),
        wm(decryption=encode.ASSUMED, assumed_decrypted=PRESENT, volume=473.247),
    ),
    rx(
        packet(GAS, tpl(0x7A, config=0x0210) + VOLUME * 2),
        wm(decryption=encode.IMPOSSIBLE, cannot_decrypt=PRESENT, encrypted=VOLUME * 2, record=None),
    ),
]


def rebuilt(litres):
    return wm(volume=[litres / 1000, 401.2], date=["2025-12-31"] * 2, compact__crc__status=1)


POWER = [(b"\x02\x2b", le(1500, 2)), (b"\x0d\xfd\x11", b"\x02ih")]
POWER_FORMAT = b"\x07" + le(signature(POWER), 2) + b"\x02\x2b\x0d\xfd\x11"

COMPACT = [
    rx(
        packet(WATER, b"\x79" + compact(water_pairs(473100))),
        wm(compact__signature=signature(water_pairs(0)), compact__unknown_format=PRESENT, record=None),
    ),
    rx(packet(WATER, b"\x78" + full(water_pairs(473247))), wm(volume=[473.247, 401.2])),
    rx(packet(WATER, b"\x79" + compact(water_pairs(473301))), {**rebuilt(473301), **wm(compact__format_in=2)}),
    rx(packet(GAS, tpl(0x7B) + compact(water_pairs(17)) + b"\x2f\x2f"), rebuilt(17)),
    rx(packet(ADAPTER, mode5(HEAT, compact(water_pairs(18)), 0x73, long=True)), rebuilt(18)),
    rx(packet(HEAT, b"\x69" + POWER_FORMAT), wm(compact__signature=signature(POWER), compact__format_length=7)),
    with_header(0x6A, False, POWER_FORMAT, dict(compact__format=POWER_FORMAT[3:])),
    with_header(0x6B, True, b"\1\2\3\4", dict(undecoded=b"\1\2\3\4")),
    rx(packet(HEAT, b"\x79" + compact(POWER)), wm(power=1.5, text="hi", compact__format_in=6)),
    rx(
        packet(WATER, b"\x79" + compact([(b"\x02\xff\x20", bytes(2)), *water_pairs(19)[:2]])),
        wm(compact__signature=0xDD34, compact__well_known=PRESENT, compact__format_in=None, volume=[0.019, 401.2]),
    ),
]


def series(base_date, base, data, dates, **expect):
    """A profile behind its base, in storage 8. With four bytes the base date has a time."""
    when = dib(len(base_date), storage=8) + (b"\x6c" if len(base_date) == 2 else b"\x6d") + base_date
    dates = [dates] if isinstance(dates, str) else dates
    # The base value has its date too.
    dates = dates[: bool(base)] + dates
    return rx(plain(WATER, VOLUME, when, base, data), wm(date=dates, volume__latest=473.247, **expect))


def stored(vib, control, spacing, *values):
    return profile(vib, control, spacing, values, storage=8)


TEN = integer("13", 10000, storage=8)
YEAR_END = date(23, 12, 31)

PROFILES = [
    series(
        YEAR_END,
        TEN,
        stored("93 1F", 0x72, 254, 500, 40000, 0xFFFF, 1),
        ["2023-12-31", "2024-01-31", "2024-02-29"],
        volume=[473.247, 10.0, 10.5, 50.5],
    ),
    series(
        date(26, 4, 30),
        TEN,
        stored("93 13", 0x34, 254, 9000, -(2**31), 7000),
        ["2026-04-30", "2026-03-31", "2026-01-31"],
        volume=[473.247, 10.0, 9.0, 7.0],
    ),
    series(
        date(26, 3, 1),
        integer("15", 100, storage=8),
        stored("93 13", 0x71, 253, 100, 200, 250),
        ["2026-03-01", "2026-02-16", "2026-02-01", "2026-01-16"],
        volume=[473.247, 10.0, 9.9, 9.7, 9.45],
    ),
    series(
        bytes([30, 23]) + YEAR_END,
        TEN,
        stored("93 1E", 0xD2, 20, -5, 7),
        ["2023-12-31 23:30", "2023-12-31 23:50", "2024-01-01 00:10"],
        volume=[473.247, 10.0, 9.995, 10.002],
    ),
    series(
        YEAR_END,
        TEN,
        stored("93 1F", 0xA1, 254, 1, 2),
        ["2023-12-31", "2024-03-31", "2024-06-30"],
        volume=[473.247, 10.0, 9.999, 9.997],
    ),
    # The forward volume is no base for the backward one.
    series(YEAR_END, TEN, stored("93 BC 1F", 0x71, 7, 5), ["2023-12-31", "2024-01-07"], number=0.005),
    series(YEAR_END, TEN, stored("93 1F", 0x01, 0, 5), "2023-12-31", volume=[473.247, 10.0, 0.005]),
    series(YEAR_END, TEN, stored("93 1F", 0x00, 1), "2023-12-31", profile__unreadable=PRESENT),
]

# Longer than one packet, and than the 15 blocks that the header can count.
HISTORY = [integer("13", 1000 * n, storage=n) for n in range(40)]
HISTORY_READ = wm(volume=[float(n) for n in range(40)], mac__status=1, afl__fragment=None)
FIRST, SECOND, THIRD = (packet(GAS, each) for each in fragments(GAS, b"".join(HISTORY), 120))

FRAGMENTS = [
    rx(FIRST, wm(afl__fragment=PRESENT, afl__reassembled_in=5, trailing__no_record=None, mac__status=None)),
    rx(plain(WATER, VOLUME), wm(volume=473.247)),
    rx(SECOND, wm(afl__fragment=PRESENT, afl__reassembled_in=5, record=None)),
    rx(SECOND, wm(afl__fragment_missing=None, afl__reassembled_in=5)),
    rx(THIRD, {**HISTORY_READ, **wm(afl__fragment_in=[1, 3, 5])}),
]

SESSION = packet(WATER, ell_session(WATER, b"\x78" + HEAT_RECORDS))
LONG_SESSION = packet(WATER, ell_session(WATER, b"\x78" + HEAT_RECORDS + b"\x2f" * 120))
LAST_CRC = format_a(SESSION)[-2:]


def with_crcs_left(data, crcs, **expect):
    return rx(data, {**OPENED, **wm(crc__status=[1] * crcs, length__mismatch=None, trailing=None, **expect)})


CRCS = [
    with_crcs_left(format_a(SESSION), 3, format_a=format_a(SESSION)),
    with_crcs_left(format_a(SESSION) + b"\x80\x1f", 3, excess=b"\x80\x1f"),
    with_crcs_left(format_b(SESSION), 1),
    with_crcs_left(format_b(LONG_SESSION), 2),
    *(with_crcs_left(with_length(SESSION, change) + LAST_CRC, 1) for change in (-2, 0, 2)),
    with_crcs_left(with_length(SESSION, 2), 0, length__counts_crc=PRESENT),
    with_crcs_left(with_length(LONG_SESSION, 4), 0, length__counts_crc=PRESENT),
]

LOGGED = [
    rx(
        logged(plain(WATER, VOLUME), -61.5),
        {**wm(rssi=-61.5), "info": "KAM Cold water, Volume 473.247 m³ (-61.5 dBm)"},
    ),
    rx(logged(format_a(plain(WATER, VOLUME))), wm(rssi=None, volume=473.247)),
    rx(logged(plain(WATER, VOLUME), -90, damaged=True), wm(damaged=PRESENT, id=None, meter=None, record=None)),
]


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 0x01]) + data[at + 1 :]


NO_READING = {**wm(volume=None, volume__latest=None), "fieldtap.checksum.bad": PRESENT}

FAULTS = [
    rx(plain(WATER, VOLUME, VOLUME)[:-2], wm(length__mismatch=PRESENT, volume=473.247, trailing__no_record=PRESENT)),
    rx(plain(WATER, VOLUME) + b"\x01\x13\x05", wm(length__mismatch=PRESENT, volume=473.247, excess=b"\x01\x13\x05")),
    rx(b"\x04\x44\x2d\x2c\x01", wm(length__bad=PRESENT, manufacturer="KAM", id=None)),
    rx(packet(WATER, tpl(0x7A)[:-1]), wm(length__bad=PRESENT, access_number=0x2A)),
    rx(packet(WATER, b"\x90\x03\x00\x08\x01"), wm(length__bad=PRESENT)),
    rx(plain(WATER, b"\x84" * 12 + b"\x04\x13"), wm(out_of_range=PRESENT, record=None)),
    rx(plain(WATER, b"\x01" + b"\x93" * 11 + b"\x00\x01"), wm(out_of_range=PRESENT, record=None)),
    rx(
        flipped(packet(WATER, ell_session(WATER, b"\x78" + VOLUME, session=1)), 17),
        {**wm(ell__crc__status=0, ell__crc__bad=PRESENT), **NO_READING},
    ),
    rx(flipped(packet(HEAT, mode7(HEAT, VOLUME)), 20), {**wm(mac__status=0, mac__bad=PRESENT), **NO_READING}),
    rx(packet(HEAT, mode7(HEAT, VOLUME)[17:]), wm(cannot_decrypt=PRESENT, record=None)),
    rx(packet(HEAT, mode5(HEAT, VOLUME)[:-1]), wm(blocks_missing=PRESENT, cannot_decrypt=PRESENT)),
    rx(packet(WATER, b"\x78" + full(POWER)), wm(power=1.5)),
    rx(
        flipped(packet(WATER, b"\x79" + compact(POWER)), 15),
        wm(compact__crc__status=0, compact__crc__bad=PRESENT, record=None),
    ),
    rx(packet(WATER, b"\x79" + compact(POWER)[:-1]), wm(compact__crc__bad=PRESENT, record=None)),
    rx(flipped(format_a(plain(WATER, VOLUME)), 21), {**wm(crc__status=[1, 0], meter=None), **NO_READING}),
    rx(flipped(format_a(plain(WATER, VOLUME)), 5), {**wm(crc__status=[0, 1], meter=None), **NO_READING}),
    rx(flipped(format_b(LONG_SESSION), 130), wm(crc__status=[1, 0], wrong_key=None, record=None)),
    rx(format_a(plain(WATER, VOLUME * 4))[:35], wm(length__mismatch=PRESENT, volume=473.247, crc__status=[1, 1])),
    rx(format_a(plain(WATER, VOLUME * 4))[:39], wm(length__mismatch=PRESENT, volume=473.247, crc__status=[1, 1])),
    # Six encrypted blocks lie before the CRC at 126. They hold the check bytes, and 15 records of 6 bytes.
    rx(
        format_b(packet(HEAT, mode5(HEAT, b"".join(integer("13", 1000 * n) for n in range(23)))))[:148],
        wm(length__mismatch=PRESENT, volume=[float(n) for n in range(15)], crc__status=1),
    ),
    rx(flipped(wired(tpl(0x72, meter=HEAT) + VOLUME), 22), {**wm(wired__checksum__bad=PRESENT), **NO_READING}),
    rx(plain(GAS, b"\x04" + makers.BFW_BODY[1:]), wm(no_records=PRESENT, energy=None, mass=None, number=None)),
    rx(makers.techem(0x74, 0x72, makers.periods(1, 2)[:-1]), wm(model__too_short=PRESENT, volume=None)),
    rx(flipped(format_a(makers.TECHEM[0].data), 16), {**wm(model=None, date=None), **NO_READING}),
    rx(THIRD, wm(afl__fragment_missing=PRESENT, record=None)),
]

FIXTURES = [
    Fixture("wm_bus-headers", WM_BUS, HEADERS),
    Fixture("wm_bus-records", WM_BUS, with_records(records.ALL)),
    Fixture("wm_bus-encrypted", WM_BUS, ENCRYPTED, keys(WATER, HEAT, GAS)),
    Fixture("wm_bus-compact", WM_BUS, COMPACT, keys(HEAT)),
    Fixture("wm_bus-history", WM_BUS, FRAGMENTS + PROFILES, keys(GAS)),
    Fixture("wm_bus-makers", WM_BUS, makers.ALL, keys(*makers.KEYED)),
    Fixture("wm_bus-crcs", WM_BUS, CRCS, keys(WATER)),
    Fixture("wm_bus-received", RECEIVED, LOGGED),
    Fixture("wm_bus-faults", WM_BUS, FAULTS, keys(HEAT, WATER), regular=False),
]
