import struct

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.im871a.encode import DEVICE, HARDWARE_TEST, IM871A, LINK_TEST, RADIO, WITHOUT_CRC, message, received
from protocols.im871a.encode import stick
from protocols.wm_bus.encode import NO_KEY, Meter, integer, mode5, packet, plain, tpl, wm
from protocols.wm_bus.fixtures import GAS, GATEWAY, HEAT, HEAT_RECORDS, VOLUME, WATER, flipped

QUIET = {"_ws.expert": None}


def exchange(number, name, payload=b"", asked=None, reply=b"", answered=None, endpoint=DEVICE, crc=True):
    ids = stick(endpoint=endpoint, command=name)
    return [
        tx(message(endpoint, number, payload, crc), {**ids, **stick(message=number), **(asked or QUIET)}),
        rx(message(endpoint, number + 1, reply), {**ids, **stick(response_time=0.01), **(answered or QUIET)}),
    ]


def opaque(endpoint, names):
    data = stick(undecoded=b"\1\2")
    return [f for n, name in names.items() for f in exchange(n, name, b"\1\2", data, b"\1\2", data, endpoint)]


CONFIGURATION = b"\xff\0\x0a\x44" + GATEWAY.address + b"\x0b" + b"\xff\7\0\x32\0\1\0\2\1"
CONFIGURED = {
    **stick(device_mode=0, link_mode=10, c_field=0x44, address__manufacturer="IMS", address__id=GATEWAY.id),
    **stick(address__version=5, address__device_type=0x31, channel=11, power=7, data_rate=0, receive_window=50),
    **stick(power_saving=0, attach_rssi=1, attach_time=0, led=2, clock_enabled=1),
    **QUIET,
}
SET_KEY = b"\3" + GAS.address + GAS.key

MANAGEMENT = [
    tx(message(DEVICE, 1), {**stick(crc__status=1, response_in=2), "info": "Ping"}),
    rx(bytes.fromhex("A5 81 02 00 4C A3"), {**stick(request_in=1, crc=0xA34C), "info": "Ping → OK"}),
    *exchange(
        0x0F,
        "Get Device Information",
        reply=b"\x33\0\x15\1\x17\x2a\0\0",
        answered={"info": "Get Device Information → OK, iM871A, device mode: Other, firmware 1.5, module ID 00002A17"},
    ),
    *exchange(3, "Set Configuration", b"\1" + CONFIGURATION, {**CONFIGURED, **stick(store=1)}),
    *exchange(5, "Get Configuration", reply=CONFIGURATION, answered=CONFIGURED),
    *exchange(7, "Reset"),
    *exchange(9, "Factory Reset", reply=b"\1", answered=stick(status=1, error_reply=None)),
    *exchange(0x0D, "Set Operation Mode", b"\1", stick(operation_mode=1)),
    *exchange(0x0B, "Get Operation Mode", reply=b"\0", answered=stick(operation_mode=0)),
    *exchange(
        0x11,
        "Get System Status",
        reply=struct.pack("<BxI8x5I4x", 3, 15050, 11, 12, 13, 14, 15),
        answered={
            **stick(memory_status=3, time_awake=150.5, tx_packets=11, tx_errors=12, rx_packets=13),
            **stick(rx_crc_errors=14, rx_decoding_errors=15),
        },
    ),
    *exchange(0x11, "Get System Status", reply=bytes(37), answered=stick(undecoded=bytes(37), rx_packets=None)),
    *exchange(0x13, "Get Firmware Information", reply=b"\x15", answered=stick(undecoded=b"\x15")),
    *exchange(0x19, "Get Clock", reply=b"\1\2\3\4", answered=stick(undecoded=b"\1\2\3\4")),
    *opaque(DEVICE, {0x1B: "Set Clock", 0x1D: "Enter Low Power Mode"}),
    *exchange(0x21, "Set Encryption Key", b"\0" + HEAT.key, stick(key=HEAT.key, key_exposed=PRESENT), b"\1"),
    *exchange(0x23, "Enable Encryption", b"\0\1", {"info": "Enable Encryption, store: No, encryption: On"}, b"\1"),
    *exchange(
        0x25, "Set Decryption Key", SET_KEY, stick(key_index=3, address__id=GAS.id, key=GAS.key, key_exposed=PRESENT)
    ),
    rx(message(DEVICE, 0x27, b"\x44" + GAS.address), stick(address__id=GAS.id, fault=PRESENT, no_request=None)),
    *opaque(LINK_TEST, {1: "Start Link Test", 3: "Stop Link Test"}),
    rx(message(LINK_TEST, 7, b"\1"), stick(command="Link Test Status", no_request=None)),
    *opaque(HARDWARE_TEST, {1: "Radio Test"}),
]

# A volume whose bytes read as a Ping without a CRC.
AWKWARD = integer("13", 0x000101A5)

RECEPTION = [
    *exchange(3, "Set Configuration", b"\0\2\3", stick(link_mode=3, attach_rssi=None, length__bad=None), crc=False),
    *exchange(
        3,
        "Set Configuration",
        b"\0\2\6\x30\1\1",
        {"info": "Set Configuration, store: No, link mode: C1, format A, RSSI: On, time stamps: On"},
        crc=False,
    ),
    rx(
        received(plain(WATER, VOLUME), rssi=125),
        {**stick(rssi__raw=125, rssi=-60.0, time_stamp=None), **wm(id=WATER.id, volume=473.247), **QUIET},
    ),
    rx(
        received(plain(HEAT, HEAT_RECORDS), time=0x01020304, rssi=50),
        {**stick(rssi=-100.0, time_stamp=0x01020304, crc__status=1), **wm(energy__latest=24277.0)},
    ),
    rx(received(plain(WATER, AWKWARD), time=7, crc=False), {**stick(rssi=None, crc=None), **wm(volume=65.957)}),
    rx(received(packet(GAS, mode5(GAS, VOLUME))), wm(decryption=NO_KEY, length__mismatch=None)),
    *exchange(1, "Send Packet", plain(WATER, VOLUME)[1:], wm(id=WATER.id, volume=473.247), endpoint=RADIO, crc=False),
    *exchange(4, "Send Data", tpl(0x7A) + VOLUME, wm(id=None, volume=473.247), endpoint=RADIO, crc=False),
]

KEYED = message(DEVICE, 0x25, SET_KEY)
EXPOSED = stick(key_exposed=PRESENT)

FAULTS = [
    rx(b"\xa5\x5a\x01\x00\xa5\x01\x70\x00", stick(noise__skipped=PRESENT, message=None)),
    rx(
        flipped(received(plain(WATER, AWKWARD), rssi=125), 8),
        {**stick(crc__bad=PRESENT, message=3, rssi__raw=125, rssi=None, noise=None), **wm(volume=None)},
    ),
    tx(message(DEVICE, 3, b"\0\x12\3\1"), stick(link_mode=3, length__bad=PRESENT, no_response=PRESENT)),
    tx(message(DEVICE, 7, b"\1"), stick(length__surplus=PRESENT)),
    tx(message(DEVICE, 0x25, b"\x10" + SET_KEY[1:12]), {**stick(out_of_range=PRESENT, length__bad=PRESENT), **EXPOSED}),
    rx(message(DEVICE, 0x26, b"\0"), {**stick(error_reply=PRESENT), "info": "Set Decryption Key → error: Failed"}),
    rx(message(DEVICE, 2), stick(no_request=PRESENT)),
    rx(message(DEVICE, 0x70, b"\7"), {**stick(unknown_code=PRESENT), "info": "Unknown message 0x70, data 07"}),
    tx(message(DEVICE, 0x31, GAS.key), EXPOSED),
    tx(KEYED[:2] + b"\x05" + KEYED[3:], {**stick(crc__status=0), **EXPOSED}),
    tx(KEYED[:20], EXPOSED, delay=1),
]

FIXTURES = [
    Fixture("im871a-device", IM871A, MANAGEMENT),
    Fixture("im871a-reception", WITHOUT_CRC, RECEPTION),
    Fixture("im871a-faults", IM871A, FAULTS, regular=False),
]

GARDEN = Meter("KAM", "74560012", 0x1B, 0x16)

TOUR = Fixture(
    "iM871A stick",
    IM871A,
    [
        *exchange(3, "Set Configuration", b"\0\2\6\x10\1", stick(link_mode=6, attach_rssi=1)),
        rx(received(plain(GARDEN, integer("13", 18250)), rssi=110), {**stick(rssi=-68.0), **wm(volume__latest=18.25)}),
    ],
)
