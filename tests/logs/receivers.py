"""Writes the same packets as each receiver and decoder of meters logs them. The fuzzer starts from these logs too."""

import json
import struct

from protocols.im871a import encode as im871a
from protocols.m_bus import encode as m_bus
from protocols.wm_bus.encode import Meter, crc16, format_a, integer, plain

KEY = bytes.fromhex("6b1f3a9c40d2e87755aa10c068e5a5b3")
TAP, BATH = Meter("KAM", "12345678", 0x1B, 0x16), Meter("SEN", "90817263", 0x68, 0x07)
FIRST = plain(TAP, integer("13", 103413), integer("3b", 17), integer("5b", 12))
SECOND = plain(BATH, integer("13", 88740), integer("3b", 0), integer("5b", 41))
THIRD = plain(Meter("EFE", "55667788", 1, 7), integer("13", 5))

# A meter does repeat the same bytes.
PACKETS = [FIRST, FIRST, SECOND]
PLAIN = [("wm_bus", data) for data in PACKETS]


def received(data, dbm=None, damaged=False):
    return "wm_bus.received", struct.pack(">BBh", (dbm is not None) | damaged << 1, 0, round((dbm or 0) * 10)) + data


def format_b(data):
    data = bytes([data[0] + 2]) + data[1:]
    return data + crc16(data).to_bytes(2, "big")


def log(writer):
    return "".join(writer(data) + "\n" for data in PACKETS)


def upper(data):
    return data.hex().upper()


def meter_id(data):
    return data[7:3:-1].hex()


def rtl_wmbus(data, crc_ok=1):
    return f"T1;{crc_ok};1;2026-03-14 09:26:53.000;97;148;{meter_id(data)};0x{data.hex()}"


def telegram(data):
    return f"telegram=|{upper(data[:15])}_{upper(data[15:])}|+84"


def announced(data):
    return f"Received telegram from: {meter_id(data)}\n      rssi: -82 dBm\n{telegram(data)}"


def debug_text(data):
    line = rtl_wmbus(data)
    return (
        f'(serial) received ascii "{line[:50]}"\n(rtlwmbus) checkRTLWMBusFrame "{line[:50]}"\n'
        f'(serial) received ascii "{line[50:]}<0A>"\n(rtlwmbus) checkRTLWMBusFrame "{line}<0A>"\n'
        f'(meter) Tap {meter_id(data)} "{upper(data)}"\n(TPL) decrypting "{upper(KEY)}"\n{telegram(data)}'
    )


def debug_frames(data):
    frame = upper(im871a.received(data, rssi=0x70))
    return (
        f'(serial) received binary "{frame[:6]}"\n(serial) received binary "{frame[6:]}"\n'
        f'(im871a) checkIM871AFrame "{frame}"\n{telegram(data)}'
    )


def debug_unknown_stick(data):
    return f'(serial) received binary "FF03{upper(data)}1C"\n{telegram(data)}'


def iobroker(data):
    frame, prefix = im871a.received(data, rssi=0x70).hex(), "2026-03-14 09:26:53.901 - debug: wireless-mbus.0 (4711)"
    lines = [f"IMST: RX: {frame[:32]}", f"IMST: RX: {frame[32:]}", f"IMST: Message received: {frame}"]
    return "\n".join(f"{prefix} {line}" for line in [*lines, f"Found AES key: {KEY.hex()}"])


def rtl_433(data, start=0):
    maker = "KAM" if data[2:4] == FIRST[2:4] else "SEN"
    fields = {"M": maker, "id": int(meter_id(data)), "version": data[8], "type": data[9], "C": data[1]}
    other = {"time": "2026-03-14 09:26:52", "model": "Generic-Remote", "data": SECOND[1:].hex()}
    meter = {"time": "2026-03-14 09:26:53", "model": "Wireless-MBus", **fields, "data": data[start:].hex()}
    return "\n".join(json.dumps(each, separators=(", ", " : ")) for each in (other, meter))


def rtl_433_screen(data):
    return (
        f"_ _ _ _ _ _\ntime      : @0.03s\nmodel     : Wireless-MBus Mode      : T     ID        : {meter_id(data)}\n"
        f"Data Length: {len(data)}          Data      : {data.hex()}              Integrity : CRC"
    )


def esphome(data):
    return (
        f"[09:26:53][V][mbus:017]: Frame: {upper(format_a(data))} ({len(format_a(data))}) [with CRC]\n"
        f"[09:26:53][V][mbus:062]: Frame: {upper(data)} ({len(data)}) [without CRC]\n"
        f"[09:26:53][D][wmbus:176]: Meter ID [0x{meter_id(data)}] RSSI: -86 dBm T: {upper(data)} ({len(data)})\n"
        f"[09:26:53][W][wmbus:180]: https://wmbusmeters.org/analyze/{data.hex()}"
    )


def esphome_5(data):
    return (
        f"[18:04:01.120][V][wmbus:054]: Have data ({len(data)} bytes) [RSSI: -71dBm, mode: T1 A]\n"
        f"[18:04:01.120][D][main:412]: RSSI: -71dBm T: {data.hex()} ({len(data)}) T1\n"
        f"[18:04:01.131][W][wmbus:073]: https://wmbusmeters.org/analyze/{data.hex()}"
    )


def listing(data):
    ends = [0, 1, 2, 4, 8, 10, 15, len(data)]
    remarks = [f"length ({data[0]} bytes)", *["dll"] * 5, '("total_m3":1.5)']
    lines = [f"{at:03}   : {data[at:end].hex()} {words}" for at, end, words in zip(ends, ends[1:], remarks)]
    return "\n".join([*lines[:4], "099 C!: 0102 a remark", *lines[4:]]).replace("015   :", "015 C!:")


def cul(data):
    return f"2026.03.14 09:27:00 5: CUL_0: dispatch b{upper(format_a(data))}80::-85.5"


def wrapped(data):
    return "\n".join(data[at : at + 16].hex(" ") for at in range(0, len(data), 16))


WRONG_CRC = format_b(FIRST)[:-1] + b"\0"
WIRED = m_bus.answer(5, TAP, integer("13", 103413))
RESET = m_bus.short(m_bus.SND_NKE, 5)
FRAMES = [("im871a", im871a.received(data, rssi=0x70)) for data in PACKETS]

# Name: the format, the log, and the dissector and bytes of each record.
METER_LOGS = {
    "bare": ("packets", log(bytes.hex), PLAIN),
    "wrapped": ("packets", log(wrapped), PLAIN),
    "with bars": ("packets", log(lambda data: f"|{upper(data[:15])}_{upper(data[15:])}|"), PLAIN),
    "with CRCs": ("packets", log(lambda data: format_a(data).hex()), [("wm_bus", format_a(each)) for each in PACKETS]),
    "command line": ("packets", log(lambda data: f"wmbusmeters {data.hex()} Tap auto 12345678 {KEY.hex()}"), PLAIN),
    "key in front": ("packets", log(lambda data: f"{KEY.hex()} {data.hex()}"), PLAIN),
    "key behind": ("packets", log(lambda data: f"{data.hex(' ')} {KEY.hex(' ')}"), PLAIN),
    "key joined": ("packets", log(lambda data: f"{KEY.hex()}{data.hex()}"), PLAIN),
    "link": ("packets", log(lambda data: f"https://wmbusmeters.org/analyze/{data.hex()}:auto:{KEY.hex()}"), PLAIN),
    "telegram": ("wmbusmeters", log(lambda data: f"{telegram(data)} {KEY.hex()}"), PLAIN),
    "telegram with tabs": ("wmbusmeters", log(lambda data: f"telegram=\t{upper(data)}\t{KEY.hex()}"), PLAIN),
    "announced": ("wmbusmeters", log(announced), [received(data, -82) for data in PACKETS]),
    "wired telegram": ("wmbusmeters", telegram(WIRED), [("m_bus", WIRED)]),
    "debug, text": ("wmbusmeters", log(debug_text), PLAIN),
    "debug, frames": ("wmbusmeters", log(debug_frames), FRAMES),
    "debug, unknown stick": ("wmbusmeters", log(debug_unknown_stick), PLAIN),
    "debug, no answer": ("wmbusmeters", f'(serial /dev/ttyUSB0) sent "{upper(RESET)}"', [("m_bus", RESET)]),
    "libmbus, no answer": ("libmbus", f"[2026-03-14 09:26:53] SEND (005): {RESET.hex(' ')}", [("m_bus", RESET)]),
    "ioBroker": ("iobroker-wmbus", log(iobroker), FRAMES),
    "rtl_wmbus": ("rtl_wmbus", log(rtl_wmbus), PLAIN),
    "rtl_wmbus, damaged": ("rtl_wmbus", rtl_wmbus(FIRST, 0), [received(FIRST, damaged=True)]),
    "rtl_wmbus, twice": ("rtl_wmbus", log(lambda data: f"{rtl_wmbus(format_a(data))};0x{data.hex()}"), PLAIN),
    "rtl_wmbus, in dBm": ("rtl_wmbus", f"C1;1;1;2026-03-14 09:26:53Z;-66;;;0x{FIRST.hex()}", [received(FIRST, -66)]),
    "rtl_433": ("rtl_433", log(rtl_433), PLAIN),
    "rtl_433 of 2019": ("rtl_433", log(lambda data: rtl_433(data, 10)), PLAIN),
    "rtl_433 on the screen": ("rtl_433", log(rtl_433_screen), PLAIN),
    "ESPHome": ("esphome", log(esphome), [received(data, -86) for data in PACKETS]),
    "ESPHome 5": ("esphome", log(esphome_5), [received(data, -71) for data in PACKETS]),
    "--analyze": ("wmbusmeters", log(listing), PLAIN),
    "debug, old": ("wmbusmeters", log(lambda data: f'(wmbus) frame "{upper(data)}"'), PLAIN),
    "debug, hex": (
        "wmbusmeters",
        log(lambda data: f'(serial) received ascii "{upper(data)}<0A>"\n{telegram(data)}'),
        PLAIN,
    ),
    "debug, only buffers": ("wmbusmeters", log(lambda data: debug_text(data).splitlines()[3]), PLAIN),
    "pyMeterBus": ("libmbus", f"INFO:meterbus.serial:SEND (005) {RESET.hex(' ')}", [("m_bus", RESET)]),
    "rtl_wmbus, no code": ("rtl_wmbus", rtl_wmbus(FIRST).replace("1;1;1", "1;1;0"), [received(FIRST, damaged=True)]),
    "CUL, wrong CRC": ("cul", f"bY{upper(WRONG_CRC)}", [received(WRONG_CRC, damaged=True)]),
    "ESPHome, wrong CRC": (
        "esphome",
        f"[V][mbus:045]: Frame: 37171C9B273438D593 (9) [RAW]\n[V][mbus:027]: Frame: {upper(WRONG_CRC)} (35) [with CRC]",
        [received(WRONG_CRC, damaged=True)],
    ),
    "CUL": (
        "cul",
        f"TMODE\nb{upper(format_a(FIRST))}8127\nbY{upper(format_b(SECOND))}80F1\nb{upper(format_a(SECOND))}\n",
        [received(format_a(FIRST), -54.5), received(format_b(SECOND), -81.5), ("wm_bus", format_a(SECOND))],
    ),
    "CUL, cut": ("cul", f"b{upper(format_a(FIRST))[:65]}", [("wm_bus", format_a(FIRST)[:32])]),
    "CUL in FHEM": (
        "cul",
        f"2026-03-14 09:26:53 Global global UNDEFINED WMBUS_KAM WMBUS b{upper(format_a(FIRST))}80::-85.5",
        [received(format_a(FIRST), -85.5)],
    ),
    "several programs": (
        "wmbusmeters",
        f"{telegram(FIRST)}\n{rtl_wmbus(SECOND)}\n{THIRD.hex()}",
        [("wm_bus", FIRST), ("wm_bus", SECOND), ("wm_bus", THIRD)],
    ),
}
