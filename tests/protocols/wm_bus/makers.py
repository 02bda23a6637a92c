"""Encoders for makers' own formats, and a synthetic packet of each model with what it must give."""

from dataclasses import replace

from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus import aes
from protocols.wm_bus.encode import ASSUMED, DECRYPTED, FILL, NO_KEY, NOT_ENCRYPTED, WRONG_KEY, Meter, bcd, date, dib
from protocols.wm_bus.encode import integer, le, mode5, packet, plain, tpl, wm

h = bytes.fromhex

ZERO_KEY = bytes(16)
DIEHL_KEYS = [h("39BC8A10E66D83F8"), h("51728910E66D83F8")]


def digits(value, size):
    return h(f"{value:0{2 * size}}")[::-1]


def packed_date(year, month, day):
    return le(year << 9 | month << 5 | day, 2)


def with_info(line, **fields):
    return {**wm(**fields), "info": line}


# Qundis

QUNDIS_WATER = Meter("QDS", "41002001", 0x1A, 0x07)
QUNDIS_KEYED = Meter("QDS", "41002002", 0x1A, 0x07, key=bytes(range(0x30, 0x40)))
QUNDIS_HEAT = Meter("QDS", "41002003", 0x47, 0x04, key=bytes(range(0x40, 0x50)))
QUNDIS_MODULE = Meter("QDS", "41002004", 0x47, 0x37)


def walk_by(sender, kind, vif, readings, months=(), error=b"\xff\xff", key=None, flag=None):
    """`readings` are those of now, of the due date 2025-12-31 and of the month end 2026-04-30."""
    now, due, month = (digits(each, 4) for each in readings)
    history = b"\x00\x80" * (12 - len(months)) + b"".join(le(each, 2) for each in months)
    body = bytes([0x60, 1, 7, kind, vif]) + error + now + date(25, 12, 31) + due + date(26, 4, 30) + month
    body += history + FILL
    if key:
        body = aes.cbc(key, sender.address + b"\x5c" * 8, body)
    return h("0D FF 5F 35 00 82 5C 00") + bytes([(0x35 if key else 0) if flag is None else flag]) + body


def qundis_water(meter, **more):
    return packet(meter, b"\x78" + walk_by(meter, 0xC1, 0x13, (125000, 100000, 124000), (250, 310), **more))


def module_packet(**more):
    address = QUNDIS_HEAT.address
    named = h("07 79") + address[2:6] + address[:2] + address[6:]
    return packet(QUNDIS_MODULE, b"\x78" + named + walk_by(QUNDIS_MODULE, 0xC0, 0x0D, (3600, 360, 1800), **more))


QUNDIS_VOLUMES = dict(volume=[125.0, 100.0, 124.0, 2.5, 3.1], volume__latest=125.0)
MODULE_READINGS = dict(energy=[100.0, 10.0, 50.0], meter=QUNDIS_HEAT.id, text="QDS 41002003 Heat (outlet)")

QUNDIS = [
    rx(
        qundis_water(QUNDIS_WATER),
        with_info(
            "QDS Water, Volume 125 m³",
            **QUNDIS_VOLUMES,
            date=["2025-12-31", "2026-04-30", "2026-03-31", "2026-04-30"],
            decryption=NOT_ENCRYPTED,
            fault=None,
        ),
    ),
    rx(
        packet(
            Meter("LSE", "41002005", 0x35, 0x08),
            b"\x78" + walk_by(None, 0xB0, 0x6E, (97, 270, 95), (-221,), error=date(26, 2, 3)),
        ),
        with_info("LSE Heat cost allocator, Heat cost units 97, error on 2026-02-03", hca=[97, 270, 95, -221]),
    ),
    rx(module_packet(), wm(**MODULE_READINGS)),
    rx(module_packet(key=QUNDIS_HEAT.key), wm(**MODULE_READINGS, decryption=DECRYPTED)),
    rx(qundis_water(QUNDIS_KEYED, key=QUNDIS_KEYED.key), wm(**QUNDIS_VOLUMES, decryption=DECRYPTED, default_key=None)),
    rx(qundis_water(QUNDIS_KEYED, key=QUNDIS_HEAT.key), wm(volume=None, decryption=WRONG_KEY)),
    rx(qundis_water(QUNDIS_WATER, key=QUNDIS_HEAT.key), wm(volume=None, decryption=NO_KEY)),
    rx(qundis_water(QUNDIS_WATER, flag=0x35), wm(**QUNDIS_VOLUMES, decryption=ASSUMED)),
]

# Techem


def techem(version, kind, body, ci=0xA2):
    return packet(Meter("TCH", "42003001", version, kind), bytes([ci]) + body)


def periods(before, since, month=4, day=27):
    return b"\x06" + packed_date(25, 12, 31) + le(before, 2) + le(month << 9 | day << 4, 2) + le(since, 2)


TECHEM = [
    rx(
        techem(0x74, 0x72, periods(1000, 250) + bytes(8)),
        with_info(
            "TCH Cold water (Techem), Volume 125 m³",
            volume=[100.0, 25.0, 125.0],
            volume__latest=125.0,
            date=["2025-12-31", "2026-04-27"],
            model="Techem MK Radio",
            decryption=NOT_ENCRYPTED,
        ),
    ),
    rx(
        techem(0x50, 0x72, b"\x0c\x00" + packed_date(26, 11, 28) + le(88958, 3) + h("00 29 34 00 37 3A")),
        wm(volume=[8895.8, 4.1, 5.2, 5.5, 5.8], volume__latest=8895.8, date="2026-11-28"),
    ),
    rx(
        techem(0x45, 0x43, b"\0" + packed_date(25, 6, 30) + le(187620, 3) + b"\x48" + le(1310, 3) + b"\0\7", 0xA1),
        wm(energy=[187620.0, 1310.0, 188930.0], energy__latest=188930.0, date=["2025-06-30", "2025-09-14"]),
    ),
    rx(techem(0x27, 0xC3, periods(3600, 720)), wm(energy=[1000.0, 200.0, 1200.0], energy__latest=1200.0)),
    rx(
        techem(0x69, 0x80, periods(1447, 15) + le(2019, 2) + le(3598, 2), 0xA0),
        wm(hca=[1447, 15], hca__latest=15, temperature=[20.19, 35.98], temperature__latest=20.19),
    ),
    rx(techem(0x94, 0x80, periods(45, 4) + b"\x11" + le(2237, 2) + le(2360, 2)), wm(temperature=[22.37, 23.6])),
    rx(techem(0x69, 0x80, periods(3, 1) + le(-250, 2) + le(-1, 2), 0xA0), wm(temperature=[-2.5, -0.01])),
    rx(techem(0x76, 0xF0, b"\0" + packed_date(25, 12, 31), 0xA0), wm(fault=None, date="2025-12-31")),
    rx(
        techem(0x76, 0xF0, b"\1" + packed_date(25, 12, 31), 0xA0),
        with_info("TCH Smoke detector (Techem), smoke", fault=PRESENT),
    ),
    rx(techem(0x11, 0x72, periods(1000, 250)), wm(volume=None, model=None, manufacturer_data=periods(1000, 250))),
]

# Apator

APATOR_162 = Meter("APA", "43004001", 0x05, 0x07, key=ZERO_KEY)
APATOR_NA1 = Meter("APA", "43004002", 0x14, 0x07, key=ZERO_KEY)
APATOR_NA1_KEYED = Meter("APA", "43004003", 0x14, 0x07, key=bytes(range(0x50, 0x60)))

# The other registers hold bytes 10, which is the volume's tag.
REGISTERS = b"\x43\x10\x01" + b"\x71" + b"\x10" * 9 + b"\x84" + b"\x10" * 10 + b"\x10" + le(125000, 4)
ALLOCATOR = h("A1 00 00") + le(300, 2) + bytes(2) + le(600, 2) + packed_date(26, 2, 28) + h("80 13 40 15")


def registers(lead, data):
    body = bytes([lead]) + b"\x10" * 7 + data
    return packet(APATOR_162, mode5(APATOR_162, body + b"\xff" * (-(len(body) + 4) % 16) + b"\x5a\xa5"))


def na1(meter, count, power=0, less=1000, alarms=0, ci=0xA0):
    """The clock says 2026-01-02 03:04:05, and the older reading is 300 hours old."""
    seconds = (26 * 365 + 7 + 1) * 86400 + 3 * 3600 + 4 * 60 + 5
    clear = FILL + le(count // 16 << 8 | power << 4 | count % 16, 4) + le(seconds, 4)
    clear += bytes([300 % 256, 300 // 256 << 2 | less % 4]) + le(less // 4, 3) + bytes([alarms, 0x80])
    return packet(meter, bytes([ci, 0x7D, 1]) + aes.cbc(meter.key, meter.address + b"\x7d" * 8, clear))


APATOR = [
    rx(
        registers(0x0F, REGISTERS),
        with_info(
            "APA Water, Volume 125 m³ [all-zero key]",
            volume=125.0,
            apator__tag=[0x43, 0x71, 0x84, 0x10],
            default_key=PRESENT,
        ),
    ),
    rx(registers(0x80, b"\x01\0\0\4" + REGISTERS), wm(volume=125.0, fault=PRESENT)),
    rx(registers(0x0F, b"\x55\0\0" + REGISTERS), wm(volume=None, unknown_code=PRESENT)),
    rx(packet(Meter("APT", "43004004", 3, 3), b"\xa0" + le(375000, 4)), wm(volume__latest=125.0)),
    rx(packet(Meter("APT", "43004005", 4, 0x11), b"\xa0" + le(375, 4)), wm(volume__latest=125.0)),
    rx(
        packet(Meter("APA", "43004006", 4, 8), b"\xa0" + ALLOCATOR),
        wm(hca=[300, 600], hca__latest=600, temperature=[19.5, 21.25], date="2026-02-28", fault=None),
    ),
    rx(
        packet(
            Meter("APT", "43004007", 4, 8),
            h("B6 03 A0 A0 A0 A0") + ALLOCATOR[:5] + packed_date(25, 8, 28) + ALLOCATOR[7:],
        ),
        wm(hca=[300, 600], date=["2026-02-28", "2025-08-28"], fault=PRESENT),
    ),
    rx(
        na1(APATOR_NA1, 125007, less=1003),
        wm(volume=[125.007, 124.004], date=["2026-01-02 03:04:05", "2025-12-20 15:04:05"], fault=None),
    ),
    rx(
        na1(APATOR_NA1_KEYED, 12345, power=2, alarms=0x09, ci=0xA1),
        with_info("APA Water, Volume 1234.5 m³, leak, low battery", volume=[1234.5, 1134.5], default_key=None),
    ),
    rx(na1(replace(APATOR_NA1, key=APATOR_NA1_KEYED.key), 125007), wm(volume=None, decryption=NO_KEY)),
]

# Diehl

DIEHL = Meter("DME", "44005001", 0x78, 0x07)
DIEHL_KEYED = Meter("HYD", "44005002", 0x8B, 0x07, key=h("0123456789ABCDEF") * 2)


def id_last(meter):
    return meter.address[:2] + meter.address[6:] + meter.address[2:6]


def scrambled(address, header, clear, key):
    """`header` is the CI and the four bytes behind it. Without a key the bytes stay clear."""
    words = (key or bytes(8))[:8] + address + header[:4]
    state = 0
    for n in range(0, len(words), 4):
        state ^= int.from_bytes(words[n : n + 4], "big")
    body = bytearray()
    for byte in clear:
        for _ in range(8):
            state = state << 1 & 0xFFFFFFFF | bin(state & 0x80000806).count("1") % 2
        body.append(byte ^ state & 0xFF if key else byte)
    return bytes([14 + len(body), 0x44]) + address + header + body


def prios(address, key, alarms=(0, 0), history=le(100000, 4) + date(25, 12, 31)):
    header = bytes([0xA2, 0x01, alarms[0] | 25, alarms[1], 0x13])
    return scrambled(address, header, b"\x4b" + le(125000, 4) + history, key)


def diehl_records(meter, key, ci=0x7A):
    clear = integer("13", 125000) + integer("13", 100000, storage=1)
    return scrambled(id_last(meter), bytes([ci, 0x2A, 0, 0x10, sum(clear) & 0xFF | 0x10]), clear, key)


def sappel(supplier, year, kind, diameter, number):
    letters = sum(ord(letter) - 64 << shift for letter, shift in ((supplier, 39), (kind, 34), (diameter, 29)))
    return Meter("SAP", "00000000", 0, 0).address[:2] + le(letters | year * 1000000 + number, 6)


DIEHL_VOLUMES = dict(volume=[125.0, 100.0], volume__latest=125.0)

DIEHLS = [
    rx(
        prios(id_last(DIEHL), DIEHL_KEYS[0]),
        {
            **with_info("DME Water, Volume 125 m³ [default key]", **DIEHL_VOLUMES, date="2025-12-31", number=12.5),
            **wm(id=DIEHL.id, meter=DIEHL.id, diehl_id=DIEHL.id, version=0x78, device_type=7, diehl__period=8),
            "source": DIEHL.id,
        },
    ),
    rx(
        prios(sappel("C", 21, "U", "A", 4836), DIEHL_KEYS[1], alarms=(0xC0, 0x45), history=b""),
        with_info("SAP Water, Volume 125 m³, leak, underflow [default key]", serial="C21UA004836", diehl__past_leak=1),
    ),
    rx(prios(id_last(DIEHL), DIEHL_KEYS[0], alarms=(0x40, 0x05)), wm(fault=None, diehl__past_sensor_fraud=1)),
    rx(prios(id_last(DIEHL_KEYED), DIEHL_KEYED.key), wm(**DIEHL_VOLUMES, decryption=DECRYPTED, default_key=None)),
    rx(prios(id_last(DIEHL), DIEHL_KEYED.key), wm(volume=None, decryption=NO_KEY)),
    rx(diehl_records(DIEHL, DIEHL_KEYS[1]), wm(**DIEHL_VOLUMES, meter=DIEHL.id, default_key=PRESENT, fault=None)),
    rx(diehl_records(DIEHL_KEYED, DIEHL_KEYED.key, ci=0x71), wm(**DIEHL_VOLUMES, fault=PRESENT)),
    rx(diehl_records(DIEHL, None), wm(**DIEHL_VOLUMES, id=DIEHL.id, decryption=ASSUMED)),
    rx(diehl_records(DIEHL, DIEHL_KEYED.key), wm(record=None, decryption=NO_KEY)),
    rx(
        packet(DIEHL, mode5(replace(DIEHL, key=DIEHL_KEYS[1] * 2), integer("13", 125000))),
        with_info("DME Water, Volume 125 m³ [default key]", id=DIEHL.id, diehl_id=None),
    ),
]

# BFW, Zenner, B Meters and IME


def bfw(previous, now, months):
    pairs = [bytes([old % 256, old // 256 << 4 | new // 256, new % 256]) for old, new in zip(months[::2], months[1::2])]
    body = h("2F 1F") + previous.to_bytes(2, "big") + now.to_bytes(2, "big") + h("15 2A") + b"".join(pairs)
    return body + h("28 02 26")


def tx1(access, litres, mask):
    volume = bytes(byte ^ access ^ other for byte, other in zip(digits(litres, 4), h(mask)))
    body = h("11 15") + volume + bytes(7) + h("30 59 23 31 12 25")
    return packet(Meter("BMT", "45006004", 5, 7), tpl(0x7A, access=access, config=0x1006) + body)


def words(*values):
    return b"".join(le(value, 2) for value in values)


def ime(vib, value, tariff=0):
    return dib(4, tariff=tariff) + h("FF" + vib) + le(value, 4)


BFW_MONTHS = [n * 211 for n in range(18)]
BFW_BODY = bfw(337, 945, BFW_MONTHS)
HYDRODIGIT = Meter("BMT", "45006002", 0x13, 0x07)
HYDROCLIMA = Meter("BMP", "45006003", 0x85, 0x08)
CLIMA_HISTORY = [9, 8, 7, 6, 1900, -50, 0x8000]
MONTH_ENDS = b"".join(le(each, 3) for each in [10000 + n for n in range(11)] + [0xFFFFFF])
IME_RECORDS = [
    (ime("80 84 3C", 12, 5), "Energy, backward: 0.12 kWh"),
    (ime("80 84 3B", 797238, 5), "Energy, forward: 7972.38 kWh"),
    (ime("81 84 3B", 4776, 1), "Reactive energy, forward, tariff 1: 47.76 kvarh"),
    (ime("84 2B", 700, 9), "Power, phase L2: 0.7 kW"),
    (ime("84 2B", 2100, 7), "Power: 2.1 kW"),
    (ime("87 48", 2294, 8), "Voltage, phase L1: 229.4 V"),
    (ime("89 59", 38, 10), "Current, phase L3: 0.038 A"),
    (ime("8A 48", 500), "Frequency: 50 Hz"),
    (ime("84 13", 5), "Manufacturer-specific FF8413: 5"),
]

OTHERS = [
    rx(
        plain(Meter("BFW", "45006000", 2, 8), FILL * 2, BFW_BODY),
        wm(hca=[337, 945, *BFW_MONTHS], hca__latest=945, date="2026-02-28", dif=None),
    ),
    rx(
        plain(Meter("ZRI", "45006001", 0x0B, 0x16), b"\x0f", bytes(4), le(4000 * 256, 4), le(4564 * 256, 4)),
        wm(volume=[4.0, 4.564], volume__latest=4.564, fault=None),
    ),
    rx(
        plain(HYDRODIGIT, bcd("13", 125000), h("0F 97 0A 25 23 31 26 04 25"), le(7, 4), MONTH_ENDS),
        with_info(
            "BMT Water, Volume 125 m³, Battery voltage 3.05 V, module removed on 2025-03-31, leak on 2026-04-25",
            volume=[125.0, 0.007, *(100 + n / 100 for n in range(11))],
        ),
    ),
    rx(plain(HYDRODIGIT, bcd("13", 125000), h("0F 86"), bytes(6), le(9, 4)), wm(volume=[125.0, 0.009], fault=None)),
    rx(
        plain(HYDROCLIMA, integer("6E", 141, 3), h("0F 10"), words(0, 1, 2, 2100, 4500, 3, 4, 2000, 3000)),
        wm(hca=141, temperature=[21.0, 45.0, 20.0, 30.0], temperature__latest=21.0),
    ),
    rx(
        plain(HYDROCLIMA, h("0F 11"), words(0, 1, 2, 3, 3100, 2100, 4500, 4, 3000, 2000, *CLIMA_HISTORY)),
        wm(hca=[9, 8, 7, 6], temperature=[21.0, 31.0, 45.0, 30.0, 20.0, 19.0, -0.5], hca__latest=None),
    ),
    rx(tx1(0xA0, 125000, "7A101A0A"), wm(volume=125.0, date="2025-12-31 23:59:30", cannot_decrypt=None)),
    rx(tx1(0x3F, 98765432, "396F2805"), wm(volume=98765.432)),
    rx(
        plain(Meter("IME", "45006005", 0x66, 2), *(data for data, _ in IME_RECORDS)),
        wm(record=[line for _, line in IME_RECORDS], energy__latest=7972.38, power__latest=2.1, voltage__latest=None),
    ),
]

KEYED = [QUNDIS_KEYED, QUNDIS_HEAT, APATOR_NA1_KEYED, DIEHL_KEYED]
ALL = QUNDIS + TECHEM + APATOR + DIEHLS + OTHERS
