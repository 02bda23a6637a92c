import struct
from hashlib import md5

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.bsmp.encode import BARE, BRIDGE, BROADCAST, FBP, OK, SERIAL, STREAM, block, bridge_answer, bridge_request
from protocols.bsmp.encode import bridge_send, curve_list, damaged, fields, message, on_bus, packet, read_block
from protocols.bsmp.supply import ACDC_MODEL, FAP_MODEL, call, poll, real, returned, status

A, B, C, D = b"\x11\x12", b"\x21\x22\x23", b"\x31", b"\x41\x42\x43\x44"
FIRST, SECOND = bytes(range(1, 9)), bytes(range(21, 29))
DIGEST = md5(FIRST + SECOND).digest()
ERRORS = [
    "Malformed Message",
    "Operation Not Supported",
    "Invalid ID",
    "Invalid Value",
    "Invalid Payload Size",
    "Read-Only",
    "Insufficient Memory",
    "Resource Busy",
]

# Variables 0 and 2 are read-only.
VARIABLES = message(0x03, 0x02, 0x83, 0x01, 0x84)

COMMANDS = [
    tx(message(0x00), fields(command=0x00, length=0, response_in=2)),
    rx(message(0x01, 2, 30, 7), fields(command=0x01, length=3, version="2.30.7", request_in=1, request=0x00)),
    tx(message(0x02), fields(command=0x02)),
    rx(VARIABLES, fields(variable__size=[2, 3, 1, 4], variable__writable=[0, 1, 0, 1])),
    tx(message(0x04), fields(command=0x04)),
    rx(message(0x05, 0x04, 0x02, 0x82), fields(group__size=[4, 2, 2], group__writable=[0, 0, 1])),
    tx(message(0x06, 2), fields(group=2)),
    rx(message(0x07, 1, 3), fields(group=2, variable=[1, 3])),
    tx(message(0x08), fields(command=0x08)),
    rx(
        curve_list((0, 65520, 65536), (1, 8, 2)),
        fields(curve__writable=[0, 1], curve__block_size=[65520, 8], curve__blocks=[65536, 2]),
    ),
    tx(message(0x0A, 1), fields(curve=1)),
    rx(message(0x0B, bytes(16)), fields(curve=1, curve__md5=bytes(16), curve__md5__status=3)),
    tx(message(0x0C), fields(command=0x0C)),
    rx(message(0x0D, 64, 32, 2, 3), fields(function__input_size=[64, 2], function__output_size=[32, 3])),
    tx(message(0x10, 3), fields(variable=3)),
    rx(message(0x11, D), fields(variable=3, value=D, number=None)),
    tx(message(0x12, 1), fields(group=1)),
    rx(message(0x13, A, C), fields(group=1, variable=[0, 2], value=[A, C])),
    tx(message(0x20, 1, B), fields(variable=1, value=B, read_only=None, wrong_size=None)),
    rx(OK, fields(variable=1, request=0x20, error_reply=None)),
    tx(message(0x22, 2, B, D), fields(group=2, variable=[1, 3], value=[B, D], read_only=None)),
    rx(OK, fields(group=2)),
    tx(message(0x24, 1, b"T", B), fields(variable=1, operation=0x54, mask=B)),
    rx(OK, fields(variable=1, request=0x24)),
    tx(message(0x26, 2, b"X", B, D), fields(group=2, operation=0x58, variable=[1, 3], mask=[B, D])),
    rx(OK, fields(group=2, request=0x26)),
    tx(message(0x28, 3, 2, D), fields(variable=[3, 2], value=D)),
    rx(message(0x11, C), fields(variable=2, value=C, wrong_size=None)),
    tx(message(0x30, 2, 3), fields(variable=[2, 3])),
    rx(OK, fields(group=3)),
    tx(message(0x12, 3), fields(group=3)),
    rx(message(0x13, C, D), fields(variable=[2, 3], value=[C, D])),
    tx(message(0x32), fields(command=0x32)),
    rx(OK, fields(request=0x32)),
    tx(block(1, 1, SECOND), fields(curve=1, curve__block=1, curve__data=SECOND)),
    rx(OK, fields(curve=1, curve__block=1)),
    tx(read_block(1, 0), fields(curve=1, curve__block=0)),
    rx(block(1, 0, FIRST), fields(curve=1, curve__block=0, curve__data=FIRST, request=0x40)),
    tx(message(0x42, 1), fields(curve=1)),
    rx(message(0x0B, DIGEST), fields(curve=1, curve__md5=DIGEST, curve__md5__status=1, curve__md5__blocks=2)),
    tx(message(0x50, 1, A), fields(function=1, function__input=A, wrong_size=None)),
    rx(message(0x51, B), fields(function=1, function__output=B, wrong_size=None)),
    tx(message(0x50, 1, A), fields(function=1)),
    rx(message(0x53, 0xBB), fields(function=1, function__error=0xBB, error_reply=PRESENT)),
]
for code, name in enumerate(ERRORS, 0xE1):
    COMMANDS += [
        tx(read_block(0, 0x100 + code), fields(curve__block=0x100 + code)),
        rx(
            message(code),
            {**fields(command=code, curve__block=0x100 + code), "_ws.expert.message": f"Error reply: {name}"},
        ),
    ]


def bus(*frames, node=1):
    return on_bus(frames, node)


SUPPLY = bus(
    tx(message(0x10, 33), fields(info="Read i_load", variable__name="i_load")),
    rx(message(0x11, real(0.5811)), fields(info="Read i_load → 0.581 A", number=0.5811)),
    tx(message(0x10, 0), fields(variable=0)),
    rx(
        message(0x11, struct.pack("<H", 3 | 1 << 4 | 2 << 5 | 1 << 7 | 1 << 8 | 1 << 13)),
        {
            **{f"bsmp.fbp.status.{name}": 1 for name in ("open_loop", "active", "model", "unlocked")},
            **fields(fbp__status__state=3, fbp__status__interface=2),
            "info": "Read ps_status → FBP, state: SlowRef, open loop, interface: PC host",
        },
    ),
    tx(message(0x10, 32), fields(variable=32)),
    rx(
        message(0x11, struct.pack("<I", 0x28)),
        fields(
            info="Read ps_hard_interlocks → new interlock: DC link undervoltage + DC link fuse",
            fault=PRESENT,
            fbp__hard_interlocks__dclink_fuse=1,
            fbp__hard_interlocks__relay_open=0,
        ),
    ),
    tx(message(0x10, 3), fields(variable=3)),
    rx(message(0x11, b"0.44.01 %s".ljust(128, b"\0")), fields(text="0.44.01 %s", number=None)),
    tx(message(0x32), fields(command=0x32)),
    rx(OK, fields(request=0x32)),
    tx(message(0x30, 50, 67), fields(variable__name=["ps_setpoint_1", "i_load_2"])),
    rx(OK, fields(info="Create group → OK, group 3")),
    tx(message(0x12, 3), fields(group=3)),
    rx(message(0x13, real(1.5, -0.00044)), fields(info="Read group 3 → ps_setpoint_1 1.5, i_load_2 -0.00044 A")),
    tx(
        message(0x50, 23, struct.pack("<HH", 1, 2), real(2000, 0.5, 3)),
        fields(
            function__name="cfg_wfmref",
            function__argument=["curve", "sync_mode", "frequency", "gain", "offset"],
            number=[1, 2, 2000, 0.5, 3],
            fbp__sync_mode=2,
        ),
    ),
    rx(message(0x53, 5), fields(info="Call cfg_wfmref → error: DSP timeout", function__error=5)),
    tx(message(0x50, 18, real(1.5)), fields(info="Call set_slowref_readback_mon, setpoint 1.5 %")),
    rx(message(0x51, real(1.25)), fields(info="Call set_slowref_readback_mon → 1.25 A")),
    tx(block(1, 2, real(0.25, -7)), fields(curve__name="wfmref_data_1", curve__sample=[0.25, -7])),
    rx(OK, fields(curve=1, curve__block=2)),
) + [tx(packet(BROADCAST, message(0x50, 15)), fields(info="Call sync_pulse", no_response=None))]

# Two supplies that no setting announces. The first trips.
RUNNING = {1: 12.5, 33: 12.498, 36: 400}
TRIPPED = {0: status(FAP_MODEL, state=1), 32: 1 << 4, 36: 398}
SIRIUS = [
    *bus(
        *poll(
            FAP_MODEL,
            RUNNING,
            info="Read group 1 → FAP, state: SlowRef, setpoint 12.5 A, load current 12.498 A",
            supply__recognised=PRESENT,
        ),
        call(16, real(80), info="Call set_slowref, setpoint 80 A"),
        returned(info="Call set_slowref → OK"),
        *poll(
            FAP_MODEL,
            TRIPPED,
            info="Read group 1 → new interlock: Contactor welded, "
            "FAP, state: Interlock (new), setpoint 0 A, load current 0 A",
            supply__new_interlock=PRESENT,
        ),
        call(0, info="Call turn_on"),
        rx(message(0x53, 3), fields(info="Call turn_on → error: interlocked")),
        *poll(FAP_MODEL, TRIPPED, supply__interlock="Contactor welded", supply__new_interlock=None),
        call(8, struct.pack("<H", 0x1234), info="Call unlock_udc, password: (hidden)", key_exposed=PRESENT),
        returned(key_exposed=None),
        call(32, struct.pack("<HH", 14, 0), parameter=14),
        returned(real(150), info="Call get_param, parameter: Max_Ref, index 0 → 150"),
        tx(block(0, 0, real(0, 0.5, 1.5)), fields(curve__sample=[0, 0.5, 1.5])),
        rx(OK, fields(info="Write wfmref_data_0, block 0 → OK")),
        node=2,
    ),
    *bus(
        *poll(
            ACDC_MODEL,
            {1: 250, 33: 249.75, 58: 1 << 9},
            info="Read group 1 → new alarm: Humidity (CMD board), "
            "FAC_ACDC, state: SlowRef, setpoint 250 V, capacitor bank 249.75 V",
        ),
        node=3,
    ),
]


def bridged(generation):
    """Message ids start at 0, where the headers of the generations begin alike."""

    def wrapper(code, number, status=None, **more):
        return fields(
            bridge__command=code,
            bridge__id=number if generation == 3 else None,
            bridge__status=status if generation > 1 else None,
            **more,
        )

    read, value, data = packet(4, message(0x10, 7)), packet(0, message(0x11, D)), bytes(range(256)) * 4
    return [
        tx(bridge_send(generation, read), wrapper(0x11, 0, bridge__timeout=12.5, address=4, variable=7)),
        rx(bridge_answer(generation, value), wrapper(0x11, 0, 0x21, variable=7, value=D, checksum__status=1)),
        tx(bridge_send(generation, packet(9, message(0x10, 5))), wrapper(0x11, 0, node=9)),
        rx(
            bridge_answer(generation, b"", status=0x23),
            wrapper(0x11, 0, 0x23, bridge__silent=PRESENT, info="node 9: Read variable 5 → nothing received"),
        ),
        tx(bridge_send(generation, packet(4, block(1, 3, data))), wrapper(0x11, 0, curve__data=data)),
        rx(bridge_answer(generation, packet(0, OK)), wrapper(0x11, 0, 0x21, curve__block=3)),
        tx(bridge_send(generation, read, 1, 0x03, 0), wrapper(0x03, 1, variable=7, response_in=10)),
        rx(bridge_answer(generation, b"\x01", 1, 0x03), wrapper(0x03, 1, 0x21, bridge__result=1)),
        tx(bridge_request(generation, 0x04, number=2), wrapper(0x04, 2, address=None)),
        rx(bridge_answer(generation, value, 2, 0x04), wrapper(0x04, 2, 0x21, variable=7, value=D, request_in=7)),
    ]


FAULTS = [
    tx(b"\x77\x88\x99" + packet(1, message(0x02)), fields(noise=b"\x77\x88\x99", command=0x02)),
    *bus(
        rx(VARIABLES, fields(request_in=1)),
        tx(message(0x20, 0, A), fields(read_only=PRESENT, info="Write variable 0, value: 1112 [read-only]")),
        rx(message(0xE6), fields(info="Write variable 0 → error: Read-Only")),
        tx(message(0x20, 1, A), fields(wrong_size=PRESENT, read_only=None)),
        rx(message(0x11, A), fields(wrong_answer=PRESENT, variable=None, request_in=5)),
        tx(message(0x10, 4), fields(out_of_range=PRESENT, no_response=PRESENT)),
        tx(message(0x12, 0), fields(overtakes=PRESENT)),
        rx(message(0x13, A, B), fields(wrong_size=PRESENT, group__data=A + B, value=None)),
        tx(message(0x12, 5), fields(group=5)),
        rx(message(0x13, A), fields(not_split=PRESENT, group__data=A)),
        tx(message(0x60, A), {**fields(unknown_code=PRESENT, undecoded=A), "_ws.malformed": None}),
        rx(message(0xE2), fields(info="Command 0x60 → error: Operation Not Supported")),
        tx(message(0x40, 1), fields(length__bad=PRESENT)),
        rx(message(0xE5, 1), fields(length__surplus=PRESENT)),
    ),
    tx(packet(BROADCAST, message(0x50, 15)), fields(no_response=None)),
    rx(packet(0, message(0x51, 0)), fields(broadcast_answered=PRESENT, function=15)),
    tx(packet(100, message(0x10, 1)), fields(address__bad=PRESENT, checksum__status=1)),
    rx(damaged(packet(0, message(0x11, B))), fields(checksum__status=0, checksum__bad=PRESENT, variable=1)),
]

FIXTURES = [
    Fixture("bsmp-commands", SERIAL, on_bus(COMMANDS, 5)),
    Fixture("bsmp-bare", BARE, COMMANDS),
    Fixture("bsmp-stream", STREAM, COMMANDS),
    Fixture("bsmp-fbp", SERIAL, SUPPLY, FBP),
    Fixture("bsmp-sirius", SERIAL, SIRIUS),
    *(Fixture(f"bsmp-bridge-{generation}", BRIDGE, bridged(generation)) for generation in (3, 2, 1)),
    Fixture("bsmp-faults", SERIAL, FAULTS, regular=False),
]

TOUR = Fixture(
    "BSMP",
    SERIAL,
    bus(
        tx(message(0x02), {"info": "List variables", "source": "master", "destination": "node 3"}),
        rx(VARIABLES, {"info": "List variables → 4 variables", "source": "node 3", "destination": "master"}),
        tx(message(0x12, 1), fields(info="Read group 1")),
        rx(message(0x13, A, C), fields(info="Read group 1 → variable 0: 1112, variable 2: 31")),
        tx(message(0x20, 2, 0x32), fields(info="Write variable 2, value: 32 [read-only]")),
        rx(message(0xE6), fields(info="Write variable 2 → error: Read-Only")),
        tx(message(0x50, 1, A), fields(info="Call function 1, input: 1112")),
        rx(message(0x51, C), fields(info="Call function 1 → output: 31")),
        node=3,
    ),
)
