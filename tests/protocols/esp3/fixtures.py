from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.esp3 import messages
from protocols.esp3.encode import BROADCAST, ESP3, be, command, erp1, erp2, packet, response

SENSOR, GATEWAY, ACTUATOR = 0x0181B2C4, 0xFF9A3C81, 0x05D6E7F8
DATA = b"\x11\x22\x76\x08"


def radio(**fields):
    return {"enocean." + name.replace("__", "."): value for name, value in fields.items()}


def sent(data, expect, name):
    return [tx(data, expect), rx(response(), {"esp3.request": name})]


RADIO = [
    rx(
        erp1(0xA5, DATA, SENSOR, 0xB2, dbm=64, count=2, security=4),
        {
            **radio(rorg=0xA5, payload=DATA, sender=SENSOR, destination=BROADCAST, id=[SENSOR, BROADCAST], status=0xB2),
            **radio(status__hash=1, status__t21=1, status__nu=1, repeats=2, rssi=-64, subtelegrams=2, security_level=4),
            "source": "0181B2C4",
            "destination": "broadcast",
        },
    ),
    *sent(
        erp1(0xD2, b"\x01\x02\x64", GATEWAY, destination=ACTUATOR, dbm=60),
        {**radio(sender=GATEWAY, destination=ACTUATOR, dbm=60, rssi=None), "destination": "05D6E7F8"},
        "RADIO_ERP1",
    ),
    *sent(packet(1, b"\xf6\x30" + be(GATEWAY, 4) + b"\x30"), radio(sender=GATEWAY, destination=None), "RADIO_ERP1"),
    rx(
        packet(1, b"\xd5\x09" + be(SENSOR, 4) + b"\0", b"\x01" + be(ACTUATOR, 4)),
        radio(destination=ACTUATOR, rssi=None),
    ),
    rx(
        packet(3, b"\xd5\x09" + be(SENSOR, 4) + b"\x01", b"\x02" + be(ACTUATOR, 4) + b"\x2d\0\x12\x34\1\x2d\0\7\x31\1"),
        radio(
            rssi=-45,
            timestamp=0x1234,
            subtelegram__tick=[1, 7],
            subtelegram__rssi=[-45, -49],
            subtelegram__status=[0, 1],
        ),
    ),
    rx(
        packet(7, b"\x06\x06\x00\x0b\xa5\x08\x28\x3c", be(GATEWAY, 4) + be(ACTUATOR, 4) + b"\x3d\x01"),
        {
            **radio(sender=ACTUATOR, destination=GATEWAY, rssi=-61, send_delay=1),
            "reman.function": 0x606,
            "reman.manufacturer": 11,
        },
    ),
    *sent(packet(7, b"\x00\x06\x07\xff"), {"reman.function": 6, "reman.manufacturer": 0x7FF}, "REMOTE_MAN_COMMAND"),
    rx(
        packet(9, b"\xd2" + bytes(range(1, 21)), be(GATEWAY, 4) + be(ACTUATOR, 4) + b"\x52\x02"),
        radio(rorg=0xD2, payload=bytes(range(1, 21)), sender=ACTUATOR, destination=GATEWAY, rssi=-82, security_level=2),
    ),
    rx(
        erp2(b"\x02" + be(0x81B2C4, 3) + DATA, 41),
        radio(rorg=0xA5, sender=0x81B2C4, payload=DATA, rssi=-41, crc__status=1),
    ),
    rx(erp2(b"\x20" + be(0x2A9F01, 4) + b"\x88", 42), radio(rorg=0xF6, sender=0x2A9F01, payload=b"\x88", status=None)),
    rx(
        erp2(b"\x61\x0a\x0b" + be(SENSOR, 4) + b"\x09", 43),
        radio(rorg=0xD5, sender=SENSOR, sender_48=0x0A0B << 32 | SENSOR, crc__status=1),
    ),
    rx(
        erp2(b"\x5f\x32\xd2" + be(SENSOR, 4) + be(GATEWAY, 4) + b"\x04\x60\xe4" + b"\xbe\xef", 44),
        radio(rorg=0xD2, repeats=3, destination=GATEWAY, payload=b"\x04\x60\xe4", erp2__optional=b"\xbe\xef"),
    ),
    rx(erp2(b"\x2f\x05" + be(SENSOR, 4) + b"\x01\x68", 45), radio(rorg=0xB0, erp2__extended_type=5)),
    rx(
        packet(10, b"\x01\x81\xb2\xc4\x07", b"\x01\x2e\x03"),
        radio(erp2__short=b"\x01\x81\xb2\xc4\x07", security_level=3),
    ),
    # The module fills in the CRC of a telegram that it sends.
    *sent(packet(10, b"\x22" + be(GATEWAY, 4) + DATA + b"\0"), radio(crc__status=2, crc__bad=None), "RADIO_ERP2"),
    rx(
        packet(16, b"\x41\x88\x2a\x34\x12\xff\xff\x78\x56\xff\xee", b"\x37"),
        {"wpan.seq_no": 42, "wpan.dst_pan": 0x1234, "wpan.src16": 0x5678, "esp3.rssi.dbm": -55},
    ),
    tx(command(0x06), {"esp3.command": 6}),
    rx(packet(12, b"\x01\x05\xdc"), {"esp3.blocking": 1, "esp3.estimated_time": 1500, "esp3.request": "CO_WR_BIST"}),
    rx(response(0, b"\0"), {"esp3.self_test": 0, "esp3.response_time": 1.41}, delay=1.4),
]

TOO_SHORT = {"esp3.length.bad": PRESENT}

FAULTS = [
    rx(b"\x13\x37\x00", {"esp3.noise": b"\x13\x37\x00", "info": "[Noise, 3 bytes]"}),
    tx(command(0x07, be(0x12345680, 4)), {"esp3.out_of_range": PRESENT}),
    rx(response(0x90), {"esp3.return_code": 0x90, "esp3.error_reply": PRESENT, "esp3.return_meaning": PRESENT}),
    tx(command(0x03), {"esp3.no_response": PRESENT}),
    rx(response(0, b"\xff\x80\0\0"), {"esp3.no_request": PRESENT, "esp3.undecoded": b"\xff\x80\0\0"}, delay=0.6),
    tx(command(0x09, b"\x01"), {"info": "CO_WR_REPEATER, repeater: All telegrams [too short]"} | TOO_SHORT),
    tx(command(0x02, b"\x01"), {"esp3.length.surplus": PRESENT}, delay=0.6),
    tx(command(0x26, b"\x07"), {"esp3.unknown_code": PRESENT, "esp3.undecoded": b"\x07", "_ws.malformed": None}),
    rx(packet(0x81, b"\x01\x02"), {"esp3.undecoded": b"\x01\x02", "_ws.malformed": None}),
    rx(erp1(0xA5, DATA, SENSOR)[:-1] + b"\0", {"esp3.data_crc.status": 0, "enocean.sender": SENSOR}),
    rx(packet(10, b"\x22" + be(SENSOR, 4) + DATA + b"\0", b"\x01\x30"), radio(crc__status=0, crc__bad=PRESENT)),
    rx(packet(1, b"\xa5\x01\x02"), {"enocean.length.bad": PRESENT, "enocean.sender": None}),
]


def joined(exchanges):
    return [frame for frames in exchanges for frame in frames]


FIXTURES = [
    Fixture("esp3-module", ESP3, joined(messages.MODULE)),
    Fixture("esp3-secure", ESP3, joined(messages.SECURE)),
    Fixture("esp3-smart-ack", ESP3, joined(messages.SMART_ACKS)),
    Fixture("esp3-events", ESP3, joined(messages.EVENTS)),
    Fixture("esp3-radio", ESP3, RADIO),
    Fixture("esp3-faults", ESP3, FAULTS, regular=False),
]

TOUR = Fixture(
    "EnOcean ESP3",
    ESP3,
    [
        tx(command(0x08), {"info": "CO_RD_IDBASE", "source": "host", "destination": "device"}),
        rx(response(0, be(0xFF800000, 4)), {"info": "CO_RD_IDBASE → RET_OK, base ID FF800000", "source": "device"}),
        *joined(messages.MODULE[2:3]),
        tx(command(0x07, be(0xFF9A3C80, 4)), {"info": "CO_WR_IDBASE, base ID FF9A3C80"}),
        rx(response(0x91), {"info": "CO_WR_IDBASE → BASEID_MAX_REACHED: all 10 changes are used up"}),
    ],
)
