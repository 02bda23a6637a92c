"""Every command of Amber's sticks once, and bare packets."""

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.amber.encode import AMBER, BARE_PACKETS, RESPONSE, RSSI_OUTPUT, TRANSPARENT, frame, received, settings
from protocols.amber.encode import stick, with_rssi
from protocols.wm_bus.encode import Meter, integer, plain, tpl, wm
from protocols.wm_bus.fixtures import GAS, HEAT, HEAT_RECORDS, VOLUME, WATER, flipped

QUIET = {"_ws.expert": None}
TAP, BOILER = plain(WATER, VOLUME), plain(HEAT, HEAT_RECORDS)
READ_TAP = wm(id=WATER.id, volume=473.247, length__mismatch=None)


def exchange(command, name, payload=b"", asked=None, reply=b"\0", answered=None):
    both = {"fieldtap.command": name}
    return [
        tx(frame(command, payload), {**both, **stick(command=command), **(asked or QUIET)}),
        rx(
            frame(RESPONSE | command, reply),
            {**both, **stick(command=RESPONSE | command, response_time=0.01), **(answered or QUIET)},
        ),
    ]


def read_rssi_output(value):
    values = settings(RSSI_OUTPUT, bytes([value]))
    return exchange(0x0A, "Read Settings", values[:2], None, values, stick(rssi_output=value))


ALL_SETTINGS = bytes({0x05: 1, 0x3F: 2, RSSI_OUTPUT: 1}.get(address, 0) for address in range(0x78))
OPAQUE = {0x30: "Preload Packet", 0x51: "Clear AES Key"}
DATA = stick(data=b"\1")

COMMANDS = [
    *exchange(0x04, "Set Link Mode", b"\x0e", {**stick(link_mode=14), "info": "Set Link Mode, link mode: C2 other"}),
    rx(received(TAP), {**stick(rssi=None, checksum__status=1), **READ_TAP, **QUIET}),
    *exchange(
        0x0A,
        "Read Settings",
        b"\0\x80",
        stick(settings__address=0, settings__count=0x80),
        settings(0, ALL_SETTINGS),
        stick(settings=ALL_SETTINGS, command_output=1, auto_sleep=2, rssi_output=1),
    ),
    rx(received(with_rssi(TAP, -60)), {**stick(rssi__raw=28, rssi=-60.0), **READ_TAP, **QUIET}),
    rx(received(with_rssi(BOILER, -101.5)), {**stick(rssi=-101.5), **wm(energy__latest=24277.0)}),
    *exchange(0x09, "Write Settings", settings(0x3F, b"\0"), stick(auto_sleep=0, rssi_output=None)),
    *exchange(0x05, "Reset", answered={"info": "Reset → OK"}),
    *exchange(0x06, "Set Channel", b"\x0b", stick(channel=11)),
    *exchange(0x0B, "Get Serial Number", reply=b"\x12\x34\x56\x78", answered=stick(serial_number=0x12345678)),
    *exchange(0x0C, "Get Firmware Version", reply=b"\2\6\0", answered=stick(firmware=0x020600)),
    *exchange(0x0D, "Get RSSI", reply=b"\1", answered=DATA),
    *exchange(0x10, "Set Baud Rate", b"\7", stick(baud_rate_code=7)),
    tx(frame(0x00, TAP[1:]), {**stick(rssi=None), **READ_TAP}),
    rx(frame(RESPONSE, b"\0"), {"info": "Send Packet → OK"}),
    *exchange(0x00, "Send Packet", tpl(0x7A) + VOLUME, stick(data=tpl(0x7A) + VOLUME)),
    *exchange(0x02, "Send Again"),
    *[each for command, name in OPAQUE.items() for each in exchange(command, name, b"\1", DATA, b"\1", DATA)],
    *exchange(0x31, "Clear Preloaded Packet"),
    *exchange(0x52, "List Devices", reply=GAS.address, answered=stick(data=GAS.address)),
    *exchange(0x11, "Factory Reset"),
]

BARE = [
    *read_rssi_output(1),
    rx(with_rssi(TAP, -80), {**stick(command=None, rssi=-80.0), **READ_TAP, **QUIET}),
]

KEYED = frame(0x50, GAS.address + GAS.key)
EXPOSED = stick(key_exposed=PRESENT)

FAULTS = [
    rx(b"\xff\xff\x01\x40\x01", stick(noise__skipped=PRESENT, command=None)),
    rx(flipped(received(TAP), 20), {**stick(checksum__bad=PRESENT, noise=None), **wm(volume=None)}),
    tx(frame(0x09, settings(0xF0, b"\1")), stick(settings__address=0xF0)),
    rx(frame(0x89, b"\2"), {**stick(error_reply=PRESENT), "info": "Write Settings → error: Bad address"}),
    tx(frame(0x04, b"\x06\x00"), stick(length__surplus=PRESENT)),
    rx(frame(0x84, b"\2"), {**stick(error_reply=PRESENT), "info": "Set Link Mode → error: Failed"}),
    rx(frame(0x85), stick(no_request=PRESENT, length__bad=PRESENT, error_reply=None)),
    rx(frame(0x70, b"\7"), stick(unknown_code=PRESENT, undecoded=b"\7", key_exposed=None)),
    tx(KEYED, EXPOSED),
    tx(b"\xff\x51" + KEYED[2:], {**stick(checksum__status=0), **EXPOSED}),
    tx(KEYED[:20], EXPOSED, delay=1),
]

FIXTURES = [
    Fixture("amber-commands", AMBER, COMMANDS),
    Fixture("amber-transparent", TRANSPARENT, BARE),
    Fixture("amber-faults", AMBER, FAULTS, regular=False),
    Fixture("wm_bus-stream", BARE_PACKETS, [rx(TAP, READ_TAP), rx(BOILER, wm(energy__latest=24277.0))]),
]

CELLAR = plain(Meter("KAM", "74560013", 0x1B, 0x16), integer("13", 40125))

TOUR = Fixture(
    "Amber stick",
    AMBER,
    [*read_rssi_output(1), rx(received(with_rssi(CELLAR, -71)), {**stick(rssi=-71.0), **wm(volume__latest=40.125)})],
)
