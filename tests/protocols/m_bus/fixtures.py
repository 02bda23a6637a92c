from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.m_bus.encode import ACK, ANY, BROADCAST, FCB, M_BUS, REQ_SKE, REQ_UD1, REQ_UD2, RSP_SKE, RSP_UD
from protocols.m_bus.encode import SELECTED, SND_NKE, SND_UD, WITH_ACKS, answer, fixed, long, select, short, wired
from protocols.wm_bus.encode import Meter, bcd, integer, wm
from protocols.wm_bus.fixtures import GAS, HEAT, HEAT_RECORDS, VOLUME, WATER, flipped

QUIET = {"_ws.expert": None}
# A volume whose bytes are an acknowledgement twice, and both start bytes; then a stop byte.
AWKWARD = integer("13", 0x1068E5E5) + integer("5B", 0x16, 1)


def polled(data, expect):
    return [tx(short(REQ_UD2, data[5]), wired(address=data[5])), rx(data, expect, delay=0.3)]


def acknowledged(data, expect, command):
    return [tx(data, {**wired(command=command), **expect}), rx(ACK, {**wired(ack=0xE5), "info": f"{command} → ACK"})]


READOUT = [
    # The capture begins behind a request.
    rx(answer(5, WATER, VOLUME), {**wired(format=3, length=21, address=5, no_request=PRESENT), **wm(volume=473.247)}),
    tx(
        bytes.fromhex("10 7B 05 80 16"),
        {
            **wired(format=1, control=0x7B, control__fcb=1, control__fcv=1, checksum__status=1, response_in=3),
            "info": "REQ_UD2, frame count bit 1",
            "source": "master",
            "destination": "slave 5",
        },
    ),
    rx(
        answer(5, WATER, AWKWARD),
        {
            **wired(request_in=2, response_time=0.25, command="REQ_UD2"),
            **wm(id=WATER.id, volume=0x1068E5E5 / 1000, temperature=22.0),
            **QUIET,
            "source": "slave 5",
        },
        delay=0.25,
    ),
    tx(short(REQ_UD2, ANY), {"destination": "any slave"}),
    rx(
        answer(17, HEAT, HEAT_RECORDS, control=RSP_UD | 0x20),
        {**wired(request_in=4, control__acd=1, control__dfc=0), **wm(energy__latest=24277.0), "source": "slave 17"},
    ),
    tx(short(REQ_SKE, 17), {"info": "REQ_SKE"}),
    rx(short(RSP_SKE | 0x10, 17), {"info": "REQ_SKE → RSP_SKE, buffer full"}),
    *polled(long(RSP_UD, 9, b"\x70\x08"), {**wired(error_reply=PRESENT), **wm(ci=0x70, fault=PRESENT, id=None)}),
    *polled(
        long(RSP_UD, 3, b"\x76" + bytes.fromhex("33445566 1593 33 03 2A000000 0413 00000001")),
        {**wired(msb_first=PRESENT), **wm(id=GAS.id, manufacturer="ELS", volume=0.001)},
    ),
]

COMMANDS = [
    *acknowledged(short(SND_NKE, 0), {"info": "SND_NKE", "destination": "slave 0"}, "SND_NKE"),
    *acknowledged(long(SND_UD, 0, b"\x51\x01\x7a\xc8"), {**wired(new_address=200), **wm(id=None)}, "SND_UD"),
    *acknowledged(long(SND_UD | FCB, 5, b"\x50"), {**wired(format=2), **wm(ci=0x50)}, "SND_UD"),
    *acknowledged(short(REQ_UD1, 5), QUIET, "REQ_UD1"),
    *acknowledged(bytes.fromhex("68 03 03 68 53 05 BD 15 16"), {"info": "Set Baud Rate, 9600 baud"}, "Set Baud Rate"),
    *acknowledged(long(SND_UD, 5, b"\xb8"), wired(baud_rate=300), "Set Baud Rate"),
    *acknowledged(long(SND_UD, 5, b"\xbf"), wired(baud_rate=38400), "Set Baud Rate"),
    *acknowledged(long(SND_UD, 5, b"\x55\x01\x7a\x06"), wired(msb_first=PRESENT), "SND_UD"),
    tx(long(SND_UD, BROADCAST, b"\x54"), {**QUIET, "info": "Synchronize", "destination": "broadcast"}),
    tx(short(SND_NKE, BROADCAST), QUIET),
]

SELECTION = [
    tx(short(SND_NKE, SELECTED), {**QUIET, "destination": "selected slave"}),
    tx(select("6FFFFFFF"), {**QUIET, "info": "Select 6*******"}),
    tx(select("7FFFFFFF", b"\x2d\x2c\xff\x16"), wired(selection="7******* KAM Cold water", selected_in=None)),
    rx(ACK, {**wired(request_in=3), "source": "7*******"}),
    tx(short(REQ_UD2, SELECTED), {**wired(selected_in=3), "destination": "7*******"}),
    rx(answer(0, WATER, VOLUME), {**wired(request_in=5, selected_in=3), **QUIET, "source": WATER.id}, delay=0.3),
    *acknowledged(
        select(HEAT.id, HEAT.address[:2] + HEAT.address[6:] + bytes.fromhex("0C78 78563412")),
        {
            **wired(selection="20456789 EFE version 65 Heat (outlet)", selection__fabrication_number="12345678"),
            **wm(id=HEAT.id, meter=None),
        },
        "Select",
    ),
    tx(short(REQ_UD2, SELECTED), {**wired(selection__id=HEAT.id), "destination": HEAT.id}),
    rx(answer(0, HEAT, HEAT_RECORDS), {**wired(selected_in=7), **QUIET}, delay=0.3),
    *acknowledged(
        long(SND_UD, SELECTED, b"\x56" + bytes.fromhex("334455FF 1593 FF FF")),
        wired(selection="334455** ELS"),
        "Select",
    ),
    *acknowledged(short(SND_NKE, SELECTED), wired(selected_in=11), "SND_NKE"),
    tx(short(REQ_UD2, SELECTED), wired(selection=None, no_response=PRESENT)),
]

KWH, LITRES, HISTORIC = 0x05, 0x29, 0x3E
# The first and the last code of each range, with the field and the value that 1234 counts make.
UNITS = [
    ("energy", (0x02, 1.234), (0x0A, 1234e5)),
    ("energy", (0x0B, 1234 / 3600), (0x13, 1234e8 / 3600)),
    ("power", (0x14, 1.234), (0x1C, 1234e5)),
    ("power", (0x1D, 1234 / 3600), (0x25, 1234e8 / 3600)),
    ("volume", (0x26, 1234e-6), (0x2E, 1234e2)),
    ("flow", (0x2F, 1234e-6), (0x37, 1234e2)),
    ("temperature", (0x38, 1.234), (HISTORIC, 1.234)),
    ("hca", (0x39, 1234.0), (0x39, 1234.0)),
    ("number", (0x3F, 1234.0), (0x3F, 1234.0)),
]
COUNTED = wm(id="71234568", access_number=0x2A, energy=24277.0, volume=9.508, manufacturer=None)


def heat(**options):
    return fixed("71234568", options.pop("medium", 4), (KWH, 24277), (LITRES, 9508), **options)


FIXED = [
    *polled(heat(), {**COUNTED, **wm(device_type=4, energy__latest=24277.0), **wired(fixed__medium=4), **QUIET}),
    *polled(heat(ci=0x77, msb_first=True), COUNTED),
    *polled(heat(medium=0xD, msb_first=True), {**COUNTED, **wm(device_type=7)}),
    *polled(heat(status=0x81, binary=True), COUNTED),
    *polled(heat(status=0x0C), {**COUNTED, **wm(fault=PRESENT), **wired(fixed__status__permanent_error=1)}),
    *(f for bit in (0x02, 0x40) for f in polled(heat(status=bit), {**COUNTED, **wm(energy__latest=None)})),
    *(
        f
        for bit in (0x01, 0x80)
        for f in polled(heat(status=bit), {**wm(energy=None, volume=None), **wired(fixed__no_reading=PRESENT)})
    ),
    *polled(fixed("00000001", 7, (LITRES, 20), (HISTORIC, 15)), wm(volume=[0.02, 0.015], volume__latest=0.02)),
    *polled(fixed("00000001", 0, (0x00, 12), (0x3A, 15)), {**wm(record=None), **wired(fixed__counter=[0x12, 0x15])}),
    *polled(fixed("00000001", 2, (KWH, 0xAB), (KWH, 0x15), binary=True), wm(energy=15.0)),
    *(
        f
        for name, first, last in UNITS
        for f in polled(fixed("00000002", 0, (first[0], 1234), (last[0], 1234)), wm(**{name: [first[1], last[1]]}))
    ),
]

READ = answer(5, WATER, AWKWARD)
NO_READING = wm(volume=None, energy=None)

FAULTS = [
    rx(b"\x00\xe5\xfe\x68\x05\x06\xe5\x33", wired(noise__skipped=PRESENT, ack=None)),
    tx(flipped(short(REQ_UD2, 5), 3), wired(checksum__bad=PRESENT, address=5, no_response=None), delay=1),
    rx(flipped(READ, 8), {**wired(checksum__status=0, ack=None, noise=None), **NO_READING}),
    rx(READ[:-1] + b"\x17", {**wired(checksum__status=1, stop__bad=PRESENT), **NO_READING}, delay=1),
    rx(flipped(heat(), 9), {**wired(checksum__status=0, fixed__counter=[0x24277, 0x9508]), **NO_READING}, delay=1),
    rx(long(RSP_UD, 7, heat()[6:-3]), {**wm(length__bad=PRESENT), **NO_READING}, delay=1),
    tx(short(0x4C, 5), {**wired(unknown_code=PRESENT, no_response=None), "info": "Unknown function 0x4C"}),
    tx(long(SND_UD, SELECTED, b"\x52\x68\x45"), {**wm(length__bad=PRESENT), **wired(selection=None)}),
    tx(select(HEAT.id), wired(no_response=PRESENT)),
    tx(short(REQ_UD2, SELECTED), wired(unanswered=9)),
    rx(READ, {**wired(not_selected=PRESENT), **wm(id=WATER.id)}),
]

FIXTURES = [
    Fixture("m_bus-readout", M_BUS, READOUT),
    Fixture("m_bus-commands", WITH_ACKS, COMMANDS),
    Fixture("m_bus-selection", WITH_ACKS, SELECTION),
    Fixture("m_bus-fixed", M_BUS, FIXED),
    Fixture("m_bus-faults", M_BUS, FAULTS, regular=False),
]

FLAT = Meter("LUG", "66120745", 0x07, 0x04)

TOUR = Fixture(
    "Wired M-Bus",
    WITH_ACKS,
    [
        *acknowledged(select(FLAT.id), {"info": f"Select {FLAT.id}"}, "Select"),
        tx(short(REQ_UD2, SELECTED), {"destination": FLAT.id}),
        rx(answer(5, FLAT, bcd("06", 8412)), {**wm(energy__latest=8412.0), "source": FLAT.id}, delay=0.3),
        *polled(answer(5, FLAT, bcd("06", 8413), bcd("5A", 583, 2)), wm(energy__latest=8413.0, temperature=58.3)),
    ],
)
