from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.enocean.encode import climate, radio, teach_in_4bs
from protocols.esp2.encode import COMMAND, DISCOVER, ESP2, FORCED_POLL, IDENTIFY, LOCK, MESSAGE, POLL, RECEIVED, SELECT
from protocols.esp2.encode import TIMEOUT, TO_SEND, WRITE, bus_command, discovery, frame, read_row, row_answer, telegram
from protocols.esp3.encode import be

BASE_ID, SENSOR, SWITCH, CONTACT, BUS_HOST = 0xFF9A3C80, 0x0191C5E8, 0x002A1B0C, 0x0183D4E5, 0x0000B009
FSR14, FUD14, FSB14, FDG14, FAM14 = 0x0402, 0x0404, 0x0406, 0x0434, 0x07FF
OK = frame(MESSAGE, 0x58)


def esp2(**fields):
    columns = ("info", "source", "destination")
    return {name if name in columns else "esp2." + name.replace("__", "."): value for name, value in fields.items()}


def exchange(org, data, name, answer, answer_data, expect):
    return [tx(frame(COMMAND, org, data), esp2(org=org, info=name)), rx(frame(MESSAGE, answer, answer_data), expect)]


MODULE = [
    tx(frame(COMMAND, 0x0A), esp2(info="RESET", source="host")),
    rx(frame(MESSAGE, 0x89, b"EnOcean"), esp2(text="EnOcean", request_in=1, info="RESET → INF_INIT, text EnOcean")),
    rx(frame(MESSAGE, 0x89, b"TCM120"), esp2(text="TCM120", request_in=1)),
    *exchange(0x4B, b"", "RD_SW_VER", 0x8C, b"\x02\x00\x03\x0b", esp2(version="2.0.3.11")),
    *exchange(0x18, be(BASE_ID, 4), "SET_IDBASE, base ID FF9A3C80", 0x58, b"", esp2(info="SET_IDBASE → OK")),
    *exchange(0x58, b"", "RD_IDBASE", 0x98, be(BASE_ID, 4), esp2(base_id=BASE_ID, response_time=0.01)),
    *exchange(0x08, b"\x01", "SET_RX_SENSITIVITY, sensitivity: High", 0x58, b"", esp2(request_in=10)),
    *exchange(0x48, b"", "RD_RX_SENSITIVITY", 0x88, b"\x01", esp2(sensitivity=1)),
    *exchange(0x28, b"\x12\x34", "MODEM_ON, modem ID 0x1234", 0x58, b"", esp2(request_in=14)),
    *exchange(0x68, b"", "RD_MODEM_STATUS", 0xA8, b"\x01\x12\x34", esp2(modem=1, modem__id=0x1234)),
    *exchange(0x2A, b"", "MODEM_OFF", 0x58, b"", esp2(request_in=18)),
    rx(
        telegram(RECEIVED, teach_in_4bs("A5-04-01", 0x002), SENSOR),
        radio(rorg=0xA5, teach_in__profile="A5-04-01", manufacturer=2) | esp2(org=7),
    ),
    rx(
        telegram(RECEIVED, climate(22.4, 44), SENSOR, status=1),
        radio(sender=SENSOR, repeats=1, rssi=None, destination=None, info="A5-04-01: 22.4 °C, 44 %")
        | {"eep.temperature": 22.4, "source": "0191C5E8"},
    ),
    rx(telegram(RECEIVED, b"\xd5\x00", CONTACT), radio(rorg=0xD5, teach_in=1)),
    rx(telegram(RECEIVED, b"\xd5\x09", CONTACT), radio(payload=b"\x09") | {"eep.open": 0}),
    rx(telegram(RECEIVED, b"\xf6\x30", SWITCH, 0x30), radio(rorg=0xF6, status=0x30, rps__button=1, rps__pressed=1)),
    tx(telegram(TO_SEND, b"\xf6\x50", BASE_ID + 1, 0x30), radio(sender=BASE_ID + 1, sender__foreign=None)),
    rx(OK, esp2(info="Telegram to send → OK", request_in=25)),
    tx(frame(COMMAND, 0x09), esp2(info="SLEEP", no_response=None)),
]

TAUGHT_HOST = be(BUS_HOST, 4) + b"\x00\x20\x01\x00"
TAUGHT_SWITCH = be(SWITCH, 4) + b"\x06\x03\x02\x00"

BUS = [
    tx(bus_command(LOCK, 0xFF), esp2(lock=0xFF, address=None, info="Lock the bus", destination="bus")),
    rx(
        discovery(255, FAM14, device_class=0),
        esp2(address=255, model=FAM14, request_in=1, info="Lock the bus → FAM14, 1 address") | {"esp2.class": 0},
    ),
    tx(read_row(255, 1), esp2(address=255, row=1, info="Read memory, row 1", destination="000000FF")),
    rx(row_answer(1, be(BASE_ID, 4)), esp2(base_id=BASE_ID, info="Read memory → OK, row 1, base ID FF9A3C80")),
    tx(bus_command(DISCOVER, 1), esp2(address=1, info="Discover", response_in=6)),
    rx(discovery(1, FSR14, count=2), esp2(address_count=2, last_row=127, info="Discover → FSR14-2x, 2 addresses")),
    tx(bus_command(DISCOVER, 3), esp2(address=3)),
    rx(frame(MESSAGE, TIMEOUT), esp2(request_in=7, error_reply=None, info="Discover → time-out on the bus")),
    tx(bus_command(DISCOVER, 9), esp2(address=9)),
    rx(discovery(9, FUD14, device_class=0x0C), esp2(address=9, model=FUD14, source="00000009")),
    tx(bus_command(DISCOVER, 10), esp2(address=10)),
    rx(discovery(10, FSB14, count=2, last_row=134), esp2(model=FSB14, last_row=134)),
    tx(bus_command(DISCOVER, 16), esp2(address=16)),
    rx(discovery(16, FDG14, count=8, device_class=0x0E), esp2(info="Discover → FDG14, 16 addresses")),
    tx(read_row(9, 2), esp2(row=2)),
    rx(row_answer(2, b"\x01\x02\x03\x04"), esp2(row__data=b"\1\2\3\4\0\0\0\0", row__sender=None, address=9)),
    tx(read_row(9, 12), esp2(row=12)),
    rx(
        row_answer(12, TAUGHT_HOST),
        esp2(row=12, row__sender=BUS_HOST, row__key=0, row__function=32, row__channel=1, model__discovered_in=10),
    ),
    tx(bus_command(SELECT, 1), esp2(address=1, info="Select")),
    rx(frame(MESSAGE, SELECT), esp2(request_in=19, info="Select → OK")),
    tx(
        bus_command(WRITE, 13, TAUGHT_SWITCH),
        esp2(address=1, row=13, info="Write memory, row 13, sender 002A1B0C, key 6, function 3, channel 2"),
    ),
    rx(frame(MESSAGE, WRITE), esp2(request_in=21, address=1)),
    tx(bus_command(IDENTIFY, 9), esp2(address=9, info="Identify", no_response=None)),
    tx(bus_command(LOCK, 0), esp2(lock=0, info="Free the bus", no_response=None)),
    rx(bus_command(POLL, 1), esp2(address=1, info="Poll", source="bus master", no_response=None)),
    rx(bus_command(POLL, 2), esp2(address=2, response_in=27)),
    rx(
        telegram(MESSAGE, b"\xf6\x70", 2, 0x30),
        esp2(request_in=26, model=FSR14, info="Poll → A5-38-08 (Eltako): confirmation, on") | {"eep.on": 1},
    ),
    tx(telegram(TO_SEND, b"\xa5\x02\x4b\x00\x09", BUS_HOST), radio(sender=BUS_HOST) | esp2(no_response=None)),
    tx(bus_command(FORCED_POLL, 9), esp2(address=9, info="Forced poll")),
    rx(telegram(MESSAGE, b"\xa5\x02\x4b\x00\x09", 9), esp2(request_in=29) | {"eep.level": 75, "eep.variant": "Eltako"}),
    rx(
        telegram(MESSAGE, b"\xf6\x02", 11, 0x30),
        esp2(address=11, request_in=None, no_request=None, info="A5-3F-7F (Eltako): confirmation, going down"),
    ),
    rx(telegram(MESSAGE, b"\xa5\x02\x0a\x00\x09", 31), esp2(model=FDG14) | {"eep.level": 10}),
    rx(telegram(MESSAGE, b"\xa5\x02\x0a\x00\x09", 32), esp2(model=None) | radio(profile__unknown=PRESENT)),
    rx(telegram(MESSAGE, b"\xf6\x70", 33, 0x30), radio(rps__button=None, info="RPS, no profile: data 70")),
]

DAMAGED = telegram(RECEIVED, climate(24, 40), SENSOR)[:-1] + b"\0"

FAULTS = [
    rx(b"\x13\x37\x00", esp2(noise=b"\x13\x37\x00")),
    tx(frame(COMMAND, 0x18, be(0x12345680, 4)), esp2(out_of_range=PRESENT)),
    rx(frame(MESSAGE, 0x1A), esp2(error_reply=PRESENT, info="SET_IDBASE → ERR_IDRANGE: the base ID is out of range")),
    *exchange(0x58, b"", "RD_IDBASE", 0x98, be(BASE_ID, 4), esp2(base_id=BASE_ID)),
    tx(telegram(TO_SEND, b"\xf6\x50", BASE_ID + 128, 0x30), radio(sender__foreign=PRESENT)),
    rx(frame(MESSAGE, 0x22), esp2(error_reply=PRESENT, request_in=6)),
    tx(frame(COMMAND, 0x4B), esp2(no_response=PRESENT)),
    rx(OK, esp2(no_request=PRESENT, unanswered=8, info="Response → OK [packet 8 unanswered]"), delay=1.1),
    tx(read_row(9, 12), esp2(no_response=PRESENT)),
    tx(read_row(9, 12), esp2(unanswered=10)),
    rx(frame(MESSAGE, TIMEOUT), esp2(error_reply=PRESENT, request_in=11)),
    rx(telegram(RECEIVED, teach_in_4bs("A5-04-01", 0x002), SENSOR), radio(teach_in=2)),
    rx(DAMAGED, esp2(checksum__status=0, info="A5-04-01: data 0064960A [bad checksum]") | {"eep.temperature": None}),
    rx(frame(RECEIVED, 0x0A, b"\x01"), esp2(unknown_code=PRESENT, undecoded=b"\x01" + bytes(8))),
    rx(frame(0x2B, 0x05), esp2(unknown_code=PRESENT) | radio(sender=None)),
    tx(frame(COMMAND, 0x77), esp2(unknown_code=PRESENT, no_response=None)),
    rx(frame(MESSAGE, 0x77), esp2(unknown_code=PRESENT)),
    tx(bus_command(0xF6, 9), esp2(unknown_code=PRESENT, address=None)),
    rx(discovery(40, 0x0499), esp2(unknown_code=PRESENT, info="Discover → model 0x0499, 1 address")),
]

FIXTURES = [
    Fixture("esp2-module", ESP2, MODULE),
    Fixture("esp2-bus", ESP2, BUS),
    Fixture("esp2-faults", ESP2, FAULTS, regular=False),
]

TOUR = Fixture(
    "Eltako bus (ESP2)",
    ESP2,
    [
        tx(bus_command(DISCOVER, 9), esp2(info="Discover")),
        rx(discovery(9, FUD14), esp2(info="Discover → FUD14, 1 address")),
        rx(telegram(RECEIVED, b"\xf6\x70", SWITCH, 0x30), radio(info="RPS, assumed to be a rocker: B0 pressed")),
        rx(bus_command(POLL, 8), esp2(address=8)),
        rx(bus_command(POLL, 9), esp2(address=9)),
        rx(telegram(MESSAGE, b"\xa5\x02\x4b\x00\x09", 9), esp2(info="Poll → A5-38-08 (Eltako): dim, on, 75 %")),
    ],
)
