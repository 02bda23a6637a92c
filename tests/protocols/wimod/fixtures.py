import struct

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.wimod.encode import APPROVAL_TEST, DEVICE, END, EXTENDER, GATEWAY, NOW, NOW_SHOWN, WIMOD
from protocols.wimod.encode import hci, message, received
from protocols.wm_bus.encode import BY_RECEIVER, NO_KEY, compact, full, le, mode5, packet, plain, tpl, wm
from protocols.wm_bus.fixtures import GAS, HEAT, HEAT_RECORDS, VOLUME, WATER, flipped, water_pairs

TIME = le(NOW, 4)
EARLIER, EARLIER_SHOWN = le(NOW - 86400 - 3600, 4), "Sep 17, 2020 10:46:33.000000000 UTC"
EUI, KEY, OTHER_KEY = bytes.fromhex("70b3d5c0db010203"), bytes(range(1, 17)), bytes(range(0x21, 0x31))


def exchange(sap, number, name, payload=b"", asked=None, reply=b"", answered=None):
    return [
        tx(message(sap, number, payload), {**hci(sap=sap, message=number, command=name), **(asked or {})}),
        rx(
            message(sap, number + 1, b"\0" + reply),
            {**hci(message=number + 1, command=name, status=0, response_time=0.01), **(answered or {})},
        ),
    ]


def setting(sap, setter, getter, name, payload, expect):
    return [
        *exchange(sap, setter, f"Set {name}", payload, expect),
        *exchange(sap, getter, f"Get {name}", reply=payload, answered=expect),
    ]


def getting(sap, number, name, reply, **expect):
    return exchange(sap, number, name, reply=reply, answered=hci(**expect))


INFORMATION = "Get Device Information"
STARTED = struct.pack("<BIIIBBH", 0x6D, 0x2A17, 404926, 3015, 4, 2, 61) + b"17.05.2023WMBus_Gateway"
START_UP = hci(module_type=0x6D, product_id=3015, firmware__version="2.4", firmware__name="WMBus_Gateway")

MANAGEMENT = [
    tx(bytes.fromhex("C0 01 01 16 07 C0"), {**hci(sap=1, message=1, crc__status=1, response_in=2), "info": "Ping"}),
    rx(bytes.fromhex("C0 01 02 00 A0 AF C0"), {**hci(message=2, status=0, request_in=1), "info": "Ping → OK"}),
    *getting(DEVICE, 3, INFORMATION, b"\xa3" + le(0xC0DB01, 4), module_type=0xA3, module_id=0xC0DB01, product_id=None),
    *getting(DEVICE, 3, INFORMATION, struct.pack("<BIII", 0x6E, 7, 404926, 3015), product_type=404926, product_id=3015),
    *getting(
        DEVICE, 3, INFORMATION, struct.pack("<BII", 0x98, 0x1122, 0x3344), device_address=0x1122, module_id=0x3344
    ),
    *getting(
        DEVICE,
        5,
        "Get Firmware Information",
        b"\x09\x01\x37\x0009.04.2020WMBus_Range_Extender",
        firmware__version="1.9",
        firmware__build_count=55,
        firmware__build_date="09.04.2020",
        firmware__name="WMBus_Range_Extender",
    ),
    *exchange(DEVICE, 0x0D, "Set Date and Time", TIME, {"info": "Set Date and Time, 2020-09-18 11:46:33 UTC"}),
    *getting(DEVICE, 0x0F, "Get Date and Time", TIME, time=NOW_SHOWN),
    *exchange(DEVICE, 7, "Restart Device"),
    rx(message(DEVICE, 0, b"\5\6"), hci(command="Start-up", undecoded=b"\5\6", no_request=None)),
    rx(message(DEVICE, 0, b"\1\2\3\4" + STARTED), {**START_UP, **hci(reserved=b"\1\2\3\4")}),
    rx(message(DEVICE, 0, STARTED), {**START_UP, **hci(reserved=None)}),
    *setting(DEVICE, 0x09, 0x0B, "Operation Mode", b"\6", hci(operation_mode=6)),
    *exchange(
        DEVICE,
        0xF7,
        "Set System Options",
        struct.pack("<II", 0x12, 0x14),
        {
            **hci(system_options__mask=0x12, system_options=0x14, system_options__trace=0, system_options__clock=None),
            "info": "Set System Options, Trace: Off, Start-up event: On",
        },
    ),
    *exchange(
        DEVICE,
        0xF9,
        "Get System Options",
        reply=le(0x0C, 4),
        answered={**hci(system_options__watchdog=1), "info": "Get System Options → OK, options: Clock + Watchdog"},
    ),
    *exchange(APPROVAL_TEST, 0xC1, "Send Carrier", b"\1\2", hci(approval_test__radio=1, gateway__link_mode=2)),
    *exchange(APPROVAL_TEST, 0xC3, "Send PN9 Sequence", b"\0\5\7", hci(gateway__link_mode=5, undecoded=b"\7")),
    *exchange(APPROVAL_TEST, 0x01, "Reset Test"),
    *exchange(DEVICE, 0xF1, "Start Bootloader"),
    tx(message(0x10, 0x0D, b"\7"), {**hci(unknown_code=None), "info": "LoRaWAN Modem, message 0x0D, data 07"}),
    rx(message(0x55, 0x20, b"\7"), {**hci(unknown_code=PRESENT), "info": "Unknown SAP 0x55, message 0x20, data 07"}),
]

SCHEDULE = [(0x41, 3, 2, 2), (0x43, 0xFF, 3, 0), (0x31, 1, 0, 7), (0x30, 2, 1, 255), (0x01, 4, 4, 1), (0x42, 5, 5, 0)]
CALENDAR = hci(
    event=[item[0] for item in SCHEDULE],
    filter_group=[item[1] for item in SCHEDULE],
    calendar__interval=["every 3 hours", "every day", "once", "every 256 minutes", "every 2 weeks", "every month"],
    calendar__time=[NOW_SHOWN] * 6,
)
FILTERS = hci(
    address__manufacturer=["KAM", "EFE", "ELS"],
    address__id=[WATER.id, HEAT.id, GAS.id],
    filter__mask__id=[0xF, 0, 0x3],
    filter__pattern=["KAM 71234568 version 27 type 0x16", "EFE ********", "*** 3344**** type 0x03"],
    filter_group=[1, 2, 0xFF],
)
STACK = hci(
    lorawan__adr=1,
    lorawan__private=0,
    lorawan__duty_cycle=1,
    lorawan__retries=12,
    lorawan__data_rate=3,
    lorawan__power=-1,
    lorawan__mac_capacity=15,
    out_of_range=None,
)
STATUS_1_0 = TIME + b"\7\1" + EARLIER + struct.pack("<IHIII", 4, 0x0025, 900, 80, 70)
STATUS_1_1 = STATUS_1_0 + le(3580, 2) + b"\1"
STATUS = {
    **hci(time=NOW_SHOWN, firmware__version="1.7", last_sync=EARLIER_SHOWN, resets=4, fault=None),
    **hci(state__not_activated=1, state__no_network_time=0, state__no_system_time=1, state__no_filters=1),
    **hci(rx_packets=900, stored_packets=80, tx_packets=70, length__surplus=None),
}


def application_status(payload, expect):
    return [tx(message(EXTENDER, 5), hci(message=5)), rx(message(EXTENDER, 6, payload), expect)]


def notification(number, parameter=b"", **expect):
    return rx(message(EXTENDER, 0x34, TIME + bytes([number]) + parameter), hci(notification=number, **expect))


RANGE_EXTENDER = [
    *setting(EXTENDER, 1, 3, "Calendar Event List", b"".join(bytes(item) + TIME for item in SCHEDULE), CALENDAR),
    *exchange(EXTENDER, 1, "Set Calendar Event List", asked={"info": "Set Calendar Event List, empty"}),
    *setting(
        EXTENDER,
        0x0B,
        0x0D,
        "Device Filter List",
        WATER.address + b"\xff\1" + HEAT.address + b"\xc0\2" + GAS.address + b"\x0d\xff",
        FILTERS,
    ),
    *setting(
        EXTENDER,
        0x41,
        0x43,
        "Range Extender Options",
        le(0x21, 4),
        hci(options__duplicate_filter=1, options__duplicate_crc=0, options__led=0, options__rssi=1),
    ),
    *setting(EXTENDER, 0x11, 0x13, "LoRaWAN Device EUI", EUI, hci(lorawan__device_eui=EUI)),
    *exchange(
        EXTENDER,
        0x15,
        "Set LoRaWAN OTAA Configuration",
        EUI + KEY,
        hci(lorawan__application_eui=EUI, lorawan__device_key=KEY, key_exposed=PRESENT),
    ),
    *getting(EXTENDER, 0x17, "Get LoRaWAN OTAA Configuration", EUI, lorawan__application_eui=EUI),
    *exchange(
        EXTENDER,
        0x19,
        "Set LoRaWAN ABP Configuration",
        le(0x26011F02, 4) + KEY + OTHER_KEY,
        hci(lorawan__network_session_key=KEY, lorawan__application_session_key=OTHER_KEY, key_exposed=PRESENT),
    ),
    *getting(EXTENDER, 0x1B, "Get LoRaWAN ABP Configuration", le(0x26011F02, 4), lorawan__link_address=0x26011F02),
    *setting(EXTENDER, 0x1D, 0x1F, "LoRaWAN Activation Type", b"\1", hci(lorawan__activation=1)),
    *getting(EXTENDER, 0x1F, "Get LoRaWAN Activation Type", b"", lorawan__activation=None),
    *setting(EXTENDER, 0x25, 0x27, "LoRaWAN Stack Configuration", b"\0\0\5\0\x0c\3\xff\x0f", STACK),
    *application_status(STATUS_1_0, {**STATUS, **hci(status=None, battery=None)}),
    *application_status(STATUS_1_1, {**STATUS, **hci(status=None, battery=3580, firmware__type=1)}),
    *application_status(b"\0" + STATUS_1_0, {**STATUS, **hci(status=0, battery=None)}),
    *application_status(b"\0" + STATUS_1_1, {**STATUS, **hci(status=0, battery=3580)}),
    *application_status(b"\6", hci(status=6, error_reply=PRESENT, time=None)),
    *application_status(
        STATUS_1_0[:14] + le(0x0290, 2) + bytes(12),
        hci(state__flash_crc_error=1, state__flash_full=0, state__limited_access=1, fault=PRESENT),
    ),
    *exchange(EXTENDER, 0x31, "Trigger Application Event", le(0x45, 2), hci(event=0x45)),
    *exchange(EXTENDER, 0x31, "Trigger Application Event", b"\x20", hci(event=0x20)),
    *exchange(EXTENDER, 0x37, "Reset Packet Counters"),
    notification(1, b"\1", lorawan__activation=1, time=NOW_SHOWN),
    notification(2, b"\0", notification__result=0, fault=None),
    *(notification(n, b"\1", notification__result=1, fault=PRESENT) for n in (4, 6)),
    *(notification(n, b"\1", notification__radio_mode=1) for n in (7, 9)),
    *(notification(n, unknown_code=None) for n in (3, 5, 8, 10, 11, 12, 14, 15)),
    notification(13, fault=PRESENT),
    notification(0x40, b"\7", notification__parameter=7, unknown_code=PRESENT),
    rx(
        message(EXTENDER, 0x36, TIME + b"\1\2" + plain(WATER, VOLUME)),
        {**hci(time=NOW_SHOWN, reserved=b"\1\2", rssi=None), **wm(id=WATER.id, volume=473.247)},
    ),
    rx(
        message(EXTENDER, 0x3C, TIME + b"\3\4\xc0" + plain(HEAT, HEAT_RECORDS)),
        {**hci(rssi=-64), **wm(id=HEAT.id, power=-3.706)},
    ),
]

CONFIGURATION = struct.pack("<BHHHI", 3, 0x000A, 0x0005, 50, 5000)
CONFIGURED = {
    **hci(gateway__link_mode=3, gateway__led_options=5, gateway__led_time=50, gateway__recalibration_time=5000),
    **hci(gateway__options__address_filter=0, gateway__options__receive_events=1, gateway__options__recalibration=1),
}
LOOKS_CLEAR = packet(GAS, mode5(GAS, VOLUME, encrypt=False))
DEVICES = WATER.address + WATER.key + HEAT.address + HEAT.key
LISTED = hci(address__id=[WATER.id, HEAT.id], gateway__list__key=[WATER.key, HEAT.key], key_exposed=PRESENT)
RADIO = b"\x05\x0d"  # C-Mode in format A, and the power.
SENT = {**hci(packet_info=5, gateway__power=13), **wm(volume=473.247, length__mismatch=None, no_key=None)}

STICK = [
    *setting(GATEWAY, 3, 1, "Active Configuration", CONFIGURATION, CONFIGURED),
    *setting(GATEWAY, 7, 5, "Default Configuration", CONFIGURATION, CONFIGURED),
    *exchange(
        GATEWAY,
        0x41,
        "Get Gateway Status",
        reply=TIME + EARLIER + struct.pack("<BH7I", 5, 0x0102, 11, 12, 13, 14, 15, 16, 17),
        answered={
            **hci(time=NOW_SHOWN, last_sync=EARLIER_SHOWN, gateway__link_mode=5, gateway__flags=0x0102, resets=11),
            **hci(rx_packets=12, rx_rejects=13, rx_errors=14, tx_packets=15, tx_errors=16, reserved=le(17, 4)),
            **hci(gateway__flags__clock_set=0, gateway__flags__default_valid=1),
        },
    ),
    *getting(GATEWAY, 0x81, "Get Own Address", HEAT.address, address__id=HEAT.id, address__version=0x41),
    *(
        frame
        for mode in (4, 7)
        for frame in exchange(
            GATEWAY,
            1,
            "Get Active Configuration",
            reply=bytes([mode]) + CONFIGURATION[1:7],
            answered={**hci(gateway__link_mode=mode, gateway__recalibration_time=None), "_ws.expert": None},
        )
    ),
    *exchange(GATEWAY, 0x09, "Reset Default Configuration"),
    *exchange(GATEWAY, 0x43, "Reset Gateway Status"),
    *exchange(GATEWAY, 0x11, "Clear Device List"),
    *exchange(
        GATEWAY,
        0x13,
        "Append to Device List",
        DEVICES,
        LISTED,
        struct.pack("<HH", 2, 300),
        hci(gateway__list__count=2, gateway__list__free=300),
    ),
    *exchange(GATEWAY, 0x13, "Append to Device List", GAS.address + bytes(16), hci(key_exposed=None), bytes(4)),
    *exchange(
        GATEWAY,
        0x15,
        "Read Device List",
        b"\3\x0a",
        hci(gateway__list__index=3, gateway__list__max_count=10),
        DEVICES,
        LISTED,
    ),
    *exchange(GATEWAY, 0x17, "Save Device List"),
    *getting(GATEWAY, 0x19, "Load Device List", le(258, 2), gateway__list__count=258),
    *setting(
        GATEWAY,
        0x53,
        0x51,
        "Radio Control",
        struct.pack("<IH", 1, 120),
        hci(gateway__radio_options=1, gateway__tx_delay=120),
    ),
    *exchange(GATEWAY, 0x21, "Set Scan Mode", b"\3\x2c\1", hci(gateway__scan__link_modes=3, gateway__scan__period=300)),
    rx(
        message(GATEWAY, 0x24, TIME + b"\2\xa1" + plain(GAS, VOLUME)[:10]),
        {
            **hci(time=NOW_SHOWN, rssi=-95, address__id=GAS.id, gateway__scan__length=20),
            "info": "Scan Result, T-Mode, ELS 33445566 Gas (-95 dBm)",
            "_ws.expert": None,
        },
    ),
    *exchange(GATEWAY, 0x31, "Send Packet", RADIO + plain(WATER, VOLUME)[1:], {**SENT, **wm(id=WATER.id)}),
    rx(message(GATEWAY, 0x34, TIME + b"\0"), hci(time=NOW_SHOWN, gateway__send_result=0, fault=None, no_request=None)),
    *exchange(GATEWAY, 0x35, "Encrypt and Send Packet", b"\5" + RADIO + LOOKS_CLEAR[1:], {**SENT, **wm(id=GAS.id)}),
    rx(message(GATEWAY, 0x38, TIME + b"\1"), hci(gateway__send_result=1, fault=PRESENT)),
    *exchange(GATEWAY, 0x39, "Send Packet (USB)", RADIO + b"\x44" + tpl(0x7A) + VOLUME, {**SENT, **wm(id=None)}),
    *exchange(
        GATEWAY,
        0x3B,
        "Encrypt and Send Packet (USB)",
        b"\5" + RADIO + b"\x44" + LOOKS_CLEAR[10:],
        {**SENT, **hci(encryption_mode=5, gateway__c_field=0x44), **wm(id=None)},
    ),
    rx(
        received(LOOKS_CLEAR, -86, decryption=1, mode=5, info=0x15),
        {
            **hci(time=NOW_SHOWN, decryption=1, encryption_mode=5, packet_info=0x15, rssi=-86),
            **wm(decryption=BY_RECEIVER, assumed_decrypted=None, volume=473.247),
        },
    ),
    rx(received(LOOKS_CLEAR, -87, decryption=2, mode=5), wm(decryption=NO_KEY, volume=None)),
]

PING = message(DEVICE, 1)
EVENT = received(plain(WATER, VOLUME), -64)

FAULTS = [
    rx(b"\x12\x34\x56\x78\x9a" + END, hci(noise__skipped=PRESENT, crc=None)),
    tx(END * 30, {**hci(filler=END * 30), "_ws.expert": None}),
    tx(flipped(PING, 3), hci(crc__status=0, crc__bad=PRESENT, message=1)),
    tx(PING[:3] + b"\xdb\x01" + PING[3:], hci(slip__bad_escape=PRESENT, crc__status=2)),
    tx(message(DEVICE, 0x0D, b"\1\2"), hci(length__bad=PRESENT, no_response=PRESENT)),
    tx(message(DEVICE, 1, b"\1"), hci(length__surplus=PRESENT)),
    rx(message(DEVICE, 2, b"\x07"), {**hci(error_reply=PRESENT), "info": "Ping → error: Wrong message length"}),
    rx(message(GATEWAY, 0x16, b"\x05"), {**hci(no_request=PRESENT), "info": "Read Device List → error: No more data"}),
    rx(message(EXTENDER, 0x44, b"\x77"), hci(unknown_code=PRESENT, error_reply=PRESENT, length__bad=None)),
    tx(message(EXTENDER, 0x25, b"\0\0\4\0\1\6\1\1"), hci(out_of_range=PRESENT)),
    tx(message(EXTENDER, 0x25, b"\0\0\4\0\1\5\x0e\1"), hci(out_of_range=PRESENT)),
    tx(message(EXTENDER, 1, (b"\1\1\1\1" + TIME) * 33), hci(out_of_range=PRESENT)),
    tx(message(EXTENDER, 0x0B, WATER.address + b"\xff\1\2"), hci(length__bad=PRESENT, address__id=WATER.id)),
    tx(message(0x10, 1, bytes(501)), hci(out_of_range=PRESENT, crc__status=1)),
    rx(received(b"", -50), hci(length__bad=PRESENT, rssi=-50)),
    tx(message(GATEWAY, 0x31, RADIO + bytes(256)), {**hci(out_of_range=PRESENT), "wm_bus": None}),
]

FIXTURES = [
    Fixture("wimod-device", WIMOD, MANAGEMENT),
    Fixture("wimod-extender", WIMOD, RANGE_EXTENDER),
    Fixture("wimod-gateway", WIMOD, STICK),
    Fixture("wimod-faults", WIMOD, FAULTS, regular=False),
]

TOUR = Fixture(
    "WiMOD stick",
    WIMOD,
    [
        *getting(DEVICE, 3, INFORMATION, struct.pack("<BIII", 0x6E, 0x0948, 404926, 3015), module_type=0x6E),
        *exchange(GATEWAY, 3, "Set Active Configuration", CONFIGURATION),
        rx(received(packet(WATER, b"\x78" + full(water_pairs(473247))), -61), wm(volume__latest=473.247)),
        rx(received(plain(HEAT, HEAT_RECORDS), -78), wm(energy__latest=24277.0)),
        rx(received(packet(GAS, mode5(GAS, VOLUME)), -95, decryption=2, mode=5), wm(no_key=PRESENT)),
        rx(received(packet(WATER, b"\x79" + compact(water_pairs(473301))), -62), wm(volume__latest=473.301)),
    ],
)
