from dataclasses import replace

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.wm_bus import encode, records
from protocols.wm_bus.encode import WM_BUS, Meter, afl, bcd, compact, date, ell, ell_session, full, integer, keys, le
from protocols.wm_bus.encode import mode5, mode7, packet, plain, signature, tpl, wm

WATER = Meter("KAM", "71234568", 0x1B, 0x16)
HEAT = Meter("EFE", "20456789", 0x41, 0x04, key=bytes(range(0x10, 0x20)))
GAS = Meter("ELS", "33445566", 0x33, 0x03, key=bytes(range(0x70, 0x80)))
ADAPTER = Meter("QDS", "90817263", 0x23, 0x37)
GATEWAY = Meter("IMS", "00102030", 0x05, 0x31)

VOLUME = integer("13", 473247)
HEAT_RECORDS = bcd("06", 24277) + integer("2B", -3706) + bcd("5A", 651, 2) + bcd("06", 21930, storage=1)


def water_pairs(litres):
    return [(b"\x04\x13", le(litres, 4)), (b"\x44\x13", le(401200, 4)), (b"\x42\x6c", date(25, 12, 31))]


def with_records(rows):
    """Packets of up to eight records."""
    frames = []
    for n in range(0, len(rows), 8):
        group = rows[n : n + 8]
        typed = {name: [value for _, _, field, value in group if field == name] for name in records.TYPED}
        frames.append(rx(plain(HEAT, *(row[0] for row in group)), wm(record=[row[1] for row in group], **typed)))
    return frames


def with_header(ci, long, payload, expect, send=rx):
    return send(packet(ADAPTER, tpl(ci, meter=GAS if long else None) + payload), wm(ci=ci, **expect))


HEADERS = [
    rx(
        packet(WATER, control=0x47),
        {
            **wm(length=9, control=0x47, manufacturer="KAM", id="71234568", version=0x1B, device_type=0x16, ci=None),
            "info": "KAM 71234568 Cold water, ACC_NR",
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
            "info": "EFE 20456789 Heat (outlet), alarm, low power, Volume 473.247 m³",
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
    rx(packet(GAS, b"\x70\x08"), wm(application_error=b"\x08", fault=PRESENT)),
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
    return wm(volume=[litres / 1000, 401.2], date="2025-12-31", compact__crc__status=1)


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
]


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 0x01]) + data[at + 1 :]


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
        wm(ell__crc__status=0, ell__crc__bad=PRESENT),
    ),
    rx(flipped(packet(HEAT, mode7(HEAT, VOLUME)), 20), wm(mac__status=0, mac__bad=PRESENT)),
    rx(packet(HEAT, mode7(HEAT, VOLUME)[17:]), wm(cannot_decrypt=PRESENT, record=None)),
    rx(packet(HEAT, mode5(HEAT, VOLUME)[:-1]), wm(blocks_missing=PRESENT, cannot_decrypt=PRESENT)),
    rx(packet(WATER, b"\x78" + full(POWER)), wm(power=1.5)),
    rx(
        flipped(packet(WATER, b"\x79" + compact(POWER)), 15),
        wm(compact__crc__status=0, compact__crc__bad=PRESENT, record=None),
    ),
    rx(packet(WATER, b"\x79" + compact(POWER)[:-1]), wm(compact__crc__bad=PRESENT, record=None)),
]

FIXTURES = [
    Fixture("wm_bus-headers", WM_BUS, HEADERS),
    Fixture("wm_bus-records", WM_BUS, with_records(records.ALL)),
    Fixture("wm_bus-encrypted", WM_BUS, ENCRYPTED, keys(WATER, HEAT, GAS)),
    Fixture("wm_bus-compact", WM_BUS, COMPACT, keys(HEAT)),
    Fixture("wm_bus-faults", WM_BUS, FAULTS, keys(HEAT), regular=False),
]
