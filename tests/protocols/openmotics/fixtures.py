from harness.model import Fixture
from harness.tshark import PRESENT
from protocols.openmotics import meanings, memory, messages, tunnels
from protocols.openmotics.encode import (
    CRLF,
    DECODE_AS,
    MODULE,
    ON_CAN,
    OPENMOTICS,
    UCAN,
    action,
    be,
    damaged,
    event,
    received,
    refusal,
    reply,
    request,
    sent,
    slave_reply,
    slave_request,
    summed,
    tunnelled,
)
from protocols.openmotics.messages import joined

DIM = action(0, 2, 12, 178)
PING = bytes([0, 96, *UCAN, 1])

FAULTS = [
    received(b"\x13\x37\x00", noise=b"\x13\x37\x00", broken_frame=None),
    received(reply(0, "EV", bytes(8))[:-2] + b"??", broken_frame=PRESENT, instruction=None),
    sent(damaged(request(3, "BA", DIM)), checksum__bad=PRESENT, response_in=4, output=12, meaning=None),
    received(refusal("BA"), request_in=3, error_reply=PRESENT),
    received(event(1, 1, 4).replace(b"C", b"c"), marker__bad=PRESENT, checksum__status=1),
    sent(request(2, "ST", [1]), cid__reserved=PRESENT, no_response=PRESENT),
    received(reply(5, "TR", [0, 25, 61, 62, 8, 0, 13, 165]), out_of_range=PRESENT, no_request=PRESENT),
    received(reply(6, "GC", bytes(8)), length__no_variant=PRESENT),
    received(reply(7, "OD", bytes(3)), length__no_variant=PRESENT, length__bad=PRESENT),
    received(reply(8, "SM", [0, 1]), length__no_variant=PRESENT, length__surplus=PRESENT),
    sent(request(9, "MW", b"E\0\1\x7e\1\2\3"), memory__crosses_128=PRESENT),
    received(reply(9, "MW", b"E\0\1\x7e\3E"), error_reply=PRESENT),
    received(reply(10, "PC", b"\0\1\0" + be(5, 4) + b"\0\0"), pulses__crc__status=0, pulses__crc__bad=PRESENT),
    received(reply(11, "MC", b"\1\0E" + MODULE + b"\0\7\x04"), module__state=4, fault=PRESENT),
    sent(request(12, "ZZ", b"\1\2"), unknown_code=PRESENT, undecoded=b"\1\2", info="Instruction ZZ, data 0102"),
    received(reply(12, "ZZ", b""), request_in=15),
    received(reply(13, "GC", b"\7\1\2"), unknown_code=PRESENT, undecoded=b"\1\2", length__no_variant=None),
    received(reply(1, "FM", tunnelled(5, PING + b"\0")), ucan__checksum__status=0, ucan__checksum__bad=PRESENT),
    sent(request(14, "FM", tunnelled(5, summed(PING + b"\7"))), ucan__length__surplus=PRESENT),
    sent(request(15, "FM", tunnelled(5, summed(b"\0\x63\7"))), ucan__unknown_code=PRESENT, ucan__checksum__status=1),
    sent(request(16, "TC", slave_request("FV") + CRLF), slave__length__surplus=PRESENT, slave__checksum__status=1),
    received(reply(2, "TM", slave_reply("FG")[:-3] + b"\0\r\n"), slave__checksum__status=0),
]

FIXTURES = [
    Fixture("openmotics-state", OPENMOTICS, joined(messages.IO + messages.SENSORS)),
    Fixture("openmotics-system", OPENMOTICS, joined(messages.SYSTEM + messages.CAN)),
    Fixture("openmotics-actions", OPENMOTICS, joined(meanings.ACTIONS)),
    Fixture("openmotics-events", OPENMOTICS, joined(meanings.EVENTS + meanings.ERRORS)),
    Fixture("openmotics-memory", OPENMOTICS, memory.RENAMING),
    Fixture("openmotics-ucan", OPENMOTICS, tunnels.in_fm(tunnels.UCAN_MESSAGES + tunnels.PALLETS)),
    Fixture("openmotics-ucan-bus", ON_CAN, tunnels.on_can(tunnels.UCAN_MESSAGES + tunnels.PALLETS), DECODE_AS),
    Fixture("openmotics-rs485", OPENMOTICS, tunnels.SLAVES),
    Fixture("openmotics-faults", OPENMOTICS, FAULTS, regular=False),
]

TOUR = Fixture(
    "OpenMotics AIO",
    OPENMOTICS,
    [
        received(event(1, 1, 4), info="Event, input 4 pressed"),
        sent(request(3, "BA", DIM), info="Basic action, output 12 on at level 178"),
        received(reply(3, "BA", DIM), info="Basic action → OK, output 12 on at level 178"),
        received(event(0, 1, 12, [178, 2, 0, 90]), info="Event, output 12 on at level 178 for 1 min 30 s"),
        received(event(2, 0, 3, [0, 107, 0, 0]), info="Event, sensor 3 temperature 21.5 °C"),
        received(
            event(24, 0, MODULE[0], MODULE[1:] + b"\0"), info="Event, RS485 module 079.009.048.201 does not respond"
        ),
        sent(request(4, "TC", slave_request("FV")), info="Send to RS485, slave 079.009.048.201, version"),
        received(refusal("TC"), info="Send to RS485 → refused, bad checksum or the bus is not in transparent mode"),
    ],
)
