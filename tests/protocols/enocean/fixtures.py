from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.enocean import encode, functions
from protocols.enocean.encode import (
    BASE_ID,
    GATEWAY,
    KEY,
    OTHER_KEY,
    PLUG,
    SENSOR,
    SWITCH,
    TAUGHT_IN,
    TAUGHT_OUT,
    VALVE,
)
from protocols.enocean.encode import accepted, cdm, climate, heard, message, radio, secure, secure_teach_in, sent
from protocols.enocean.encode import sys_ex, teach_in_4bs, temperature, ute_query, ute_response
from protocols.esp3.encode import ESP3, be, erp2

NO_VALUE = {"eep.value": None}
LONG_MSC = b"\xd1\x07\x91" + bytes(range(1, 18))


def celsius(value):
    return {"eep.temperature": value}


def signal(data, info, **fields):
    expect = {f"enocean.signal.{name}": value for name, value in fields.items()}
    return heard(b"\xd0" + data, SENSOR, expect | radio(signal=data[0], info=f"Signal, {info} (-60 dBm)"))


def parts(telegrams, sender, last):
    """The frames of a chain, of which the last is held to `last`."""
    early = [
        radio(chain__index=n, chain__data=PRESENT, chain__reassembled_in=PRESENT) for n in range(len(telegrams) - 1)
    ]
    return [heard(telegram, sender, expect) for telegram, expect in zip(telegrams, [*early, last])]


def secure_parts(sender, slf, rlc, last, **more):
    first, second = secure_teach_in(slf, rlc, **more)
    return [heard(first, sender, radio(teach_in=10, key=None)), heard(second, sender, radio(slf=slf, rlc=rlc) | last)]


TEACH_INS = [
    heard(temperature(24), SENSOR + 9, radio(profile__unknown=PRESENT, payload=temperature(24)[1:]) | NO_VALUE),
    heard(
        teach_in_4bs("A5-02-05", 0x00B, 0x87),
        SENSOR,
        radio(teach_in=2, teach_in__profile="A5-02-05", manufacturer=0x00B, teach_in__has_profile=1)
        | radio(info="4BS teach-in, A5-02-05, EnOcean (-60 dBm)")
        | NO_VALUE,
    ),
    heard(temperature(24), SENSOR, radio(profile="A5-02-05", profile__taught_in=2) | celsius(24)),
    rx(erp2(b"\x22" + be(SENSOR, 4) + temperature(16)[1:], 41), radio(profile__taught_in=2) | celsius(16)),
    message(temperature(32), SENSOR, radio(info="A5-02-05: 32 °C (-60 dBm)")),
    heard(b"\xa5\x08\x28\x0b\x00", SENSOR, radio(teach_in=2, teach_in__profile=None, manufacturer=None) | NO_VALUE),
    heard(b"\xd5\x00", SWITCH, radio(teach_in=1, teach_in__profile=None) | NO_VALUE),
    heard(b"\xd5\x09", SWITCH, radio(profile="D5-00-01", profile__taught_in=7)),
    heard(teach_in_4bs("A5-20-01", 0x00A), VALVE, radio(teach_in__profile="A5-20-01", response_in=10)),
    sent(
        teach_in_4bs("A5-20-01", 0x7FF, 0xF0),
        VALVE,
        radio(teach_in=3, teach_in__result=TAUGHT_IN, manufacturer=0x7FF, request_in=9) | NO_VALUE,
    ),
    accepted(),
    heard(
        encode.ute(0xA0, "D2-01-12", 0x546, channels=2),
        PLUG,
        radio(teach_in=4, teach_in__profile="D2-01-12", manufacturer=0x546, teach_in__channels=2, response_in=13)
        | radio(teach_in__two_way=1, teach_in__response_unwanted=0, teach_in__request=2)
        | radio(info="UTE query, Teach in or out, D2-01-12, manufacturer 0x546 (-60 dBm)"),
    ),
    sent(
        ute_response(profile="D2-01-12"),
        PLUG,
        radio(teach_in=5, teach_in__result=TAUGHT_IN, request_in=12, response_time=0.2)
        | radio(info="UTE query → Taught in, D2-01-12, ID-RF (NodOn)")
        | {"_ws.expert": None},
        delay=0.2,
    ),
    accepted(),
    sent(b"\xd2\x01\x01\x64", PLUG, radio(profile="D2-01-12", profile__taught_in=12)),
    accepted(),
    heard(
        b"\xc6" + be(0x0B << 11 | 0x40D, 2) + encode.eep("A5-04-01") + b"\x37" + be(PLUG, 4),
        SWITCH,
        radio(teach_in=6, teach_in__profile="A5-04-01", manufacturer=0x40D, smart_ack__request_code=0x0B)
        | radio(smart_ack__rssi=0x37, smart_ack__repeater=PLUG),
    ),
    heard(
        b"\xc7\x01\x01\x2c\x00" + be(SWITCH, 4),
        GATEWAY,
        radio(teach_in=7, teach_in__result=TAUGHT_IN, smart_ack__response_time=300, smart_ack__sensor=SWITCH),
    ),
    heard(b"\xa7\x00", SWITCH, radio(smart_ack__reclaim__data=0)),
    heard(b"\xc7\x02\x00\x96\x13\x04", GATEWAY, radio(teach_in__result=0, smart_ack__mailbox=4, error_reply=PRESENT)),
    heard(b"\xa7\x84", SWITCH, radio(smart_ack__reclaim__data=1, smart_ack__mailbox=4)),
    heard(climate(24, 42), SWITCH, radio(profile__taught_in=17) | celsius(24)),
    heard(
        b"\xb0" + be(0x03C << 5 | 0x14, 2) + b"\x41\x42",
        VALVE,
        radio(teach_in=8, manufacturer=0x03C, teach_in__two_way=1, teach_in__request=1, undecoded=b"\x41\x42"),
    ),
    heard(
        b"\xb1" + be(0x00B << 5 | 0x08, 2), GATEWAY, radio(teach_in=9, manufacturer=0x00B, teach_in__result=TAUGHT_IN)
    ),
]

TELEGRAMS = [
    heard(temperature(8), SENSOR, radio(source="Kitchen", info="A5-02-05: 8 °C (-60 dBm)", profile__taught_in=None)),
    heard(b"\xf6\x30", 0x002A9F01, radio(profile=None, rps__assumed=PRESENT, rps__button=1), status=0x30),
    heard(b"\xd1\x06\xd2\x03\x4a", PLUG, radio(manufacturer=0x06D, msc__data=b"\xd2\x03\x4a")),
    heard(
        b"\xa6" + temperature(16) + be(PLUG, 4),
        SENSOR,
        radio(rorg=[0xA6, 0xA5], info="A5-02-05: 16 °C (-60 dBm)") | {"destination": "05D6E7F8"},
    ),
    heard(b"\x32" + temperature(32)[1:], SENSOR, celsius(32)),
    heard(b"\xb2\x01\x02", VALVE, radio(undecoded=b"\x01\x02", info="GP complete data, data 0102 (-60 dBm)")),
    heard(b"\xb3\x03\x04", VALVE, radio(undecoded=b"\x03\x04", unknown_code=None)),
    heard(b"\x99\x05", VALVE, radio(undecoded=b"\x05", unknown_code=PRESENT)),
    *parts(
        cdm(LONG_MSC),
        VALVE,
        radio(rorg=[0x40, 0xD1], manufacturer=0x079, msc__data=LONG_MSC[2:], chain__part_in=[9, 10, 11]),
    ),
]

SIGNALS = [
    signal(b"\x01", "Mailbox empty"),
    signal(b"\x02", "Mailbox does not exist"),
    signal(b"\x03", "Smart Ack reset"),
    signal(b"\x04\x02", "Status request, Revision", request=2),
    signal(b"\x05", "Acknowledge"),
    signal(b"\x06\x49", "Energy status, 73 %", energy=73),
    signal(b"\x07\1\2\3\4\5\6\7\x08", "Revision, software 1.2.3.4, hardware 5.6.7.8", software_version="1.2.3.4"),
    signal(b"\x08", "Heartbeat"),
    signal(b"\x09", "Receive window open"),
    signal(
        b"\x0a" + be(PLUG, 4) + b"\xc5\xba\x31",
        "Reception quality, device 05D6E7F8, weakest -70 dBm, strongest -59 dBm",
        rssi=[197, 186],
        dbm=[-70, -59],
        subtelegrams=3,
        repeats=1,
    ),
    signal(b"\x0a" + be(PLUG, 4) + b"\xff\xff\x0f", "Reception quality, device 05D6E7F8", dbm=None),
    signal(b"\x0b\x10", "Duty cycle status, code 0x10", duty_cycle=0x10),
    signal(b"\x0c", "Configuration changed"),
    signal(b"\x0d\x30", "Harvester status, Poor", harvester=3),
    signal(b"\x0d\x01", "Harvester status, Good", harvester=1),
    signal(b"\x0e", "Transmitter off"),
    signal(b"\x0f", "Transmitter on"),
    signal(b"\x10\x21", "Backup battery status, 33 %", backup_battery=33),
    signal(b"\x10\x65", "Backup battery status, none", backup_battery=None, no_backup_battery=101),
    signal(b"\x11\x01\x02", "Learn mode status, data 0102"),
    signal(b"\x12\x00\x0b\x01\x02\x03\x04", "Product ID, EnOcean, product 01020304", product=0x01020304),
    signal(b"\x13\x05\x06", "Date and time, data 0506"),
]

SECURE = [
    heard(secure(temperature(8), 0xF3, 7), SENSOR, radio(not_decrypted=PRESENT, decrypted=None)),
    *secure_parts(SENSOR, 0xF3, 0x01020304, radio(key=KEY, key_exposed=PRESENT, teach_in__ptm=0, slf__rlc=7)),
    heard(secure(teach_in_4bs("A5-02-05", 0x00B), 0xF3, 0x01020304), SENSOR, radio(teach_in__profile="A5-02-05")),
    heard(
        secure(temperature(24), 0xF3, 0x01020305),
        SENSOR,
        radio(cmac__status=1, rlc=0x01020305, decrypted=temperature(24), key__learned_in=3, profile__taught_in=4)
        | radio(info="A5-02-05: 24 °C (-60 dBm) [decrypted]"),
    ),
    heard(secure(temperature(16)[1:], 0xF3, 0x01020306, rorg=0x30), SENSOR, celsius(16)),
    *parts(encode.secure_chain(LONG_MSC, 0xF3, 0x01020307), SENSOR, radio(decrypted=LONG_MSC, manufacturer=0x079)),
    *secure_parts(SWITCH, 0x4B, 0xC0FF, radio(key=OTHER_KEY, teach_in__ptm=1), key=OTHER_KEY, switch=True, split=5),
    heard(
        secure(b"\x0e", 0x4B, 0xC102, OTHER_KEY, rorg=0x30, nibble=True),
        SWITCH,
        radio(cmac__status=1, rlc=0xC102, decrypted=b"\x0e", profile="D2-03-00", profile__taught_in=11),
    ),
    heard(b"\x34\x21\x0a\x0b", PLUG, radio(secure_reman__key_number=2, secure_reman__type=1, encrypted=b"\x0a\x0b")),
]

FAULTS = [
    *encode.read_base_id(),
    heard(ute_query(), PLUG, radio(no_response=PRESENT)),
    heard(ute_query(), PLUG, radio(teach_in__again=PRESENT, teach_in__unanswered_in=3), delay=2),
    sent(ute_response(), expect=radio(teach_in__misaddressed=PRESENT, request_in=4)),
    accepted(),
    heard(ute_query(), PLUG, radio(teach_in__again=None), delay=2),
    sent(ute_response(TAUGHT_OUT), PLUG, radio(teach_in__late=PRESENT, teach_in__taught_out=PRESENT), delay=0.7),
    accepted(),
    heard(ute_response(TAUGHT_OUT), GATEWAY, radio(echo=PRESENT, echo__sent_in=8, request_in=None), PLUG, 0x81),
    sent(b"\xf6\x30", expect=radio(sender__foreign=PRESENT, sender__base_id=BASE_ID), sender=BASE_ID + 128),
    accepted(),
    heard(cdm(LONG_MSC)[0], VALVE, radio(chain__unfinished=PRESENT)),
    heard(cdm(LONG_MSC)[2], VALVE, radio(chain__gap=PRESENT, manufacturer=None)),
    *secure_parts(SENSOR, 0xAB, 0x100, {}),
    heard(secure(temperature(8), 0xAB, 0x105), SENSOR, radio(cmac__status=1, rlc__went_back=None)),
    heard(secure(temperature(8), 0xAB, 0x101), SENSOR, radio(cmac__status=1, rlc__went_back=PRESENT)),
    heard(
        secure(temperature(8), 0xAB, 0x106, OTHER_KEY), SENSOR, radio(cmac__status=0, cmac__bad=PRESENT, decrypted=None)
    ),
    heard(b"\xa5\x01\x02", SENSOR, radio(length__bad=PRESENT, info="4BS (-60 dBm) [too short]")),
    rx(bytes.fromhex("a55a0b05300000000001020330" "76"), {"esp3.esp2": PRESENT}),
]


def remote_management():
    """Requests go out as SYS_EX and answers come as packet type 7, as with real hosts."""
    frames = []
    for (function, _, fields), *answers in functions.EXCHANGES:
        data, expect = functions.encode(function, fields)
        *early, last = sys_ex(function, data)
        for telegram in early:
            frames += [sent(telegram, PLUG, radio(chain__sequence=2), sender=0), accepted()]
        frames += [sent(last, PLUG, expect | {"reman.data_length": len(data)}, sender=0), accepted()]
        asked = {"reman.request_in": len(frames) - 1}
        for function, _, fields in answers:
            data, expect = functions.encode(function, fields)
            frames.append(rx(encode.reman(function, data, sender=PLUG), expect | asked))
    return frames + [tx(encode.reman(0x210, b"\x01", 0x00B), {"reman.unknown_code": PRESENT, "reman.data": b"\x01"})]


def secure_remote_management():
    """Edition 3.1: requests with the short header, and answers with the device's manufacturer."""
    frames = secure_parts(PLUG, 0xF3, 1, {})
    for rlc, (function, _, fields) in enumerate(functions.EDITION_3_1, start=1):
        data, expect = functions.encode(function, fields)
        manufacturer = 0x046 if function >= 0x600 else None
        plain = encode.reman_3_1(function, data, manufacturer)
        expect |= {"reman.manufacturer": manufacturer or 0x7FF}
        if len(plain) > 5:
            frames += parts(encode.secure_chain(plain, 0xF3, rlc), PLUG, expect)
        else:
            frames.append(heard(secure(plain, 0xF3, rlc), PLUG, expect))
    return frames


def reading(telegram, sender, info, **typed):
    expect = {f"eep.{name}": value for name, value in typed.items()} | {"eep.unknown_code": None}
    return heard(telegram, sender, expect | radio(info=f"{info} (-60 dBm)"), status=0x30 if telegram[0] == 0xF6 else 0)


def eltako(profile, *telegrams, teach_in=None, maker=0x00D, number=0):
    """A device teaches in, and sends each (payload in hex, Info after the profile, typed fields)."""
    device = 0xFFD00000 | number << 16 | int.from_bytes(encode.eep(profile)[1:], "big")
    first = bytes.fromhex(teach_in) if teach_in else teach_in_4bs(profile, maker)
    frames = [heard(first, device, radio(manufacturer=maker))]
    for text, info, typed in telegrams:
        telegram = (b"\xf6" if len(text) == 2 else b"\xa5") + bytes.fromhex(text)
        frames.append(reading(telegram, device, f"{profile} (Eltako): {info}", variant="Eltako", **typed))
    return frames


MAKERS = [
    *eltako(
        "A5-38-08",
        ("02640009", "dim, on, 100 %", dict(level=100, on=1)),
        ("0228050c", "dim, off, 40 %, speed 5, lock", dict(level=40, on=0)),
        ("01000009", "switch, on", dict(on=1)),
        ("70", "confirmation, on", dict(on=1)),
        ("50", "confirmation, off", dict(on=0)),
        ("30", "confirmation, second contact on, or an alert", dict(on=None)),
        ("10", "confirmation, second contact off, or an alert", dict(on=None)),
    ),
    *eltako(
        "A5-3F-7F",
        ("012c020a", "down, 30 s", dict(value=[2, 30, 1, 0])),
        ("0119010c", "up, 25 s, lock", dict(value=[1, 25, 0, 1])),
        ("00000008", "stop, 0 s", {}),
        ("01", "confirmation, going up", {}),
        ("02", "confirmation, going down", {}),
        ("70", "confirmation, at the top", dict(on=None)),
        ("50", "confirmation, at the bottom", {}),
        ("0064020f", "down, 10 s, lock", dict(level=None)),
        ("0155120e", "confirmation, blue, 33.33 %", dict(level=100 / 3)),
    ),
    *eltako(
        "A5-3F-7F",
        ("03ff100f", "command, red or warm white, 100 %", dict(level=100)),
        ("0000110e", "confirmation, green or cold white, 0 %", dict(level=0)),
        ("02aa430e", "confirmation, white, 66.67 %", dict(level=200 / 3)),
        ("0a0c300f", "command, dim up, blue, white, speed 10", dict(level=None)),
        ("ff01310f", "command, dim down, red or warm white, speed 255", {}),
        ("0002320f", "command, stop, green or cold white, speed 0", {}),
        ("0000020f", "query", dict(field=["COM"])),
        teach_in="a5fff80d87",
        number=1,
    ),
    *eltako(
        "A5-3F-7F",
        ("9600000a", "position 75 %", dict(position=75, field=["POS"])),
        ("02", "confirmation, going down", {}),
        teach_in="d100d0ff0000043e",
        number=2,
    ),
    heard(bytes.fromhex("d100d0fe030400"), 0xFFD23F7F, radio(eltako__teach_in=0x030400, error_reply=None)),
    *eltako(
        "A5-04-02",
        ("997d7d0f", "20 °C, 50 %, assumed 3.95 V", dict(supply_voltage=3.948, battery_low=0)),
        ("007d7d0f", "20 °C, 50 %", dict(supply_voltage=None, battery_low=None)),
    ),
    *eltako(
        "A5-30-03",
        ("00661f08", "no alarm, 24 °C", dict(smoke=0, temperature=24, fault=None)),
        ("00660f08", "smoke alarm, 24 °C", dict(smoke=1)),
        maker=0x02D,
    ),
    *eltako(
        "A5-06-01",
        ("00330008", "6240 lx", dict(illuminance=6240, supply_voltage=None)),
        ("5000000f", "assumed 40 lx", dict(illuminance=40)),
        ("0100000f", "assumed 0.5 lx", dict(illuminance=0.5)),
        ("02000008", "assumed 1 lx", dict(illuminance=1)),
        ("01000008", "switch off, or nearly dark", dict(illuminance=None)),
        ("01000009", "switch on, or nearly dark", dict(illuminance=None)),
        ("01000028", "unlock", dict(illuminance=None)),
    ),
    *eltako(
        "A5-08-01",
        ("9633000c", "motion, assumed 410 lx, 3 V", dict(illuminance=409.6, temperature=None, pressed=None)),
    ),
    *eltako(
        "A5-10-06",
        ("1399660f", "24 °C, set point 24 °C, night reduction: 3 K", dict(set_point=24, temperature=24)),
        ("0099000f", "40 °C, set point 24 °C", dict(temperature=40)),
        ("0099000e", "set point 24 °C, priority: none", dict(temperature=None)),
        ("50990008", "set point 24 °C, mode: night, lowered by 4 K, priority: controller only", dict(temperature=None)),
        ("1099660a", "24 °C, set point 24 °C, mode: off, priority: thermostat within 3 K", dict(temperature=24)),
        ("70", "confirmation, normal", dict(on=None)),
        ("30", "confirmation, lowered by 2 K", {}),
        ("50", "confirmation, night, lowered by 4 K", {}),
        ("10", "confirmation, off", {}),
    ),
    *eltako(
        "A5-12-01",
        ("0900008f", "start of the serial number, 09", dict(power=None, energy=None)),
        ("6587018f", "end of the serial number, 8765", dict(power=None)),
        ("0004d20c", "1234 W, tariff 0", dict(power=1234)),
        ("70", "confirmation, on", dict(on=1)),
        ("50", "confirmation, off", dict(on=0)),
    ),
    heard(encode.ute(0x40, "D2-01-09", 0x033), PLUG, radio(manufacturer=0x033)),
    reading(b"\xd2\x04\x60\xe4", PLUG, "D2-01-09: status, channel 0, output 100 %", variant=None),
    reading(b"\xa5\x00\x04\xd2\x09", PLUG, "A5-12-01 (Permundo): 123.4 kWh, tariff 0", energy=123.4),
]

FIXTURES = [
    Fixture("enocean-makers", ESP3, MAKERS),
    Fixture("enocean-teach-in", ESP3, TEACH_INS),
    Fixture("enocean-telegrams", ESP3, TELEGRAMS, options=encode.table((SENSOR, "Kitchen", "A5-02-05"))),
    Fixture("enocean-signal", ESP3, SIGNALS),
    Fixture("enocean-secure", ESP3, SECURE),
    Fixture("enocean-reman", ESP3, remote_management() + secure_remote_management()),
    Fixture("enocean-faults", ESP3, FAULTS, regular=False),
]

ROOM = 0x0190A4D7  # Its own ID, because what a device has taught holds for the whole tour.

TOUR = Fixture(
    "EnOcean radio",
    ESP3,
    [
        heard(climate(22.4, 44), ROOM, radio(payload=climate(22.4, 44)[1:])),
        heard(teach_in_4bs("A5-04-01", 0x002), ROOM, radio(teach_in__profile="A5-04-01", manufacturer=2), delay=3),
        heard(climate(23.68, 42.4), ROOM, celsius(23.68) | {"eep.humidity": 42.4}, delay=3),
        heard(ute_query(), PLUG, radio(teach_in__profile="D2-01-0A"), delay=3),
        sent(ute_response(), PLUG, radio(teach_in__result=TAUGHT_IN), delay=0.04),
        accepted(),
        sent(b"\xd2\x01\x00\x64", PLUG, radio(profile="D2-01-0A"), delay=1),
        accepted(),
        heard(b"\xd2\x04\x60\xe4", PLUG, radio(profile="D2-01-0A"), delay=0.1),
    ],
)
