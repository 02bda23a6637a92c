"""Every uCAN message and pallet, and every RS485 slave frame."""

from harness.model import Frame
from harness.tshark import PRESENT
from protocols.openmotics.encode import (
    CONTROL,
    MODULE,
    UCAN,
    dotted,
    om,
    pallet,
    segments,
    slave_reply,
    slave_request,
    summed,
    tunnelled,
)
from protocols.openmotics.messages import address, encode, exchange, joined, numbered, unasked, version

AT = address("ucan.address", UCAN)
CHANNEL = ("ucan.channel", 1, 3)
GOOD = om(ucan__checksum__status=1, ucan__undecoded=None, ucan__unknown_code=None, ucan__length__surplus=None)


def command(lead, code, *fields, sid=5):
    """A list of (sent, SID, bytes, expected)."""
    data, expect = encode([("ucan.lead", 1, lead), ("ucan.instruction", 1, code), *fields])
    return [(lead == 0, sid, summed(data), {**GOOD, **expect})]


def part(number, *fields):
    return command(number, 199, AT, *fields, om(ucan__part=number))


def in_segments(kind, *fields):
    data, expect = encode(fields)
    sent = kind % 2 == 0 and kind != 16
    ends = [dotted(UCAN), "000.000.000"]
    whole = om(ucan__pallet__type=kind, ucan__address=ends[0], ucan__pallet__source=ends[sent], ucan__fault=None)
    *before, last = segments(pallet(kind, data, sent))
    waiting = [
        om(ucan__segment__remaining=len(before) - n, ucan__pallet__reassembled_in=PRESENT) for n in range(len(before))
    ]
    return [(sent, 0, data, more) for data, more in zip([*before, last], [*waiting, {**GOOD, **whole, **expect}])]


def raw(name, data):
    return (name, data, data)


RAW = [CHANNEL, ("ucan.raw", 2, 0x1357), ("ucan.sensor_type", 1, 5)]
UCAN_MESSAGES = joined(
    [
        command(0, 94, AT),
        command(94, 94, AT, ("ucan.mode", 1, 1)),
        *[command(lead, 96, AT, ("ucan.value", 1, 77)) for lead in (0, 1)],
        *[command(lead, 123, AT, ("ucan.bootloader.wait", 1, 12)) for lead in (0, 123)],
        *[command(lead, 125, AT, ("ucan.safety_counter", 1, 4), sid=1) for lead in (0, 125)],
        command(0, 198, AT, ("ucan.part", 1, 8)),
        part(8, *numbered("ucan.led_min ucan.led_max", 70)),
        command(0, 199, AT),
        *[part(n, *numbered("ucan.input_link ucan.input_link", 10 * n)) for n in (1, 2, 3)],
        part(4, *numbered("ucan.sensor_link ucan.sensor_link", 40)),
        part(5, ("ucan.sensor_type", 1, 2), ("ucan.version.major", 1, 6), om(version=None)),
        part(6, *numbered("ucan.version.minor ucan.version.build", 30), om(version="6.30.31")),
        part(7, ("ucan.bootloader", 1, 9), ("ucan.registration", 1, ord("E"))),
        part(8, *numbered("ucan.led_min ucan.led_max", 80)),
        *[part(n, ("ucan.adc", 2, 100 * n)) for n in range(9, 13)],
        part(13, ("ucan.dc_input", 2, 2400)),
        command(0, 246, AT, ("ucan.led_min", 1, 5)),
        command(0, 247, AT, ("ucan.led_max", 1, 250)),
        *[command(lead, 1, CHANNEL, ("ucan.input_state", 1, 1), sid=6) for lead in (1, 0)],
        command(0, 2, CHANNEL),
        command(
            2,
            2,
            *[CHANNEL, ("temperature.raw", 1, 110), ("humidity.raw", 1, 81), ("ucan.darkness", 1, 17)],
            *[("temperature.raw", 1, 255), om(temperature=23, humidity=40.5)],
        ),
        *[command(0, code, CHANNEL, *numbered("ucan.value ucan.function", 20)) for code in (3, 4, 5)],
        *[command(0, code, CHANNEL) + command(code, code, *RAW) for code in (10, 11)],
        *[command(0, code, CHANNEL) + command(code, code, *RAW, ("ucan.gain", 1, 16)) for code in (12, 13)],
        command(0, 14, CHANNEL),
        command(14, 14, CHANNEL, ("ucan.gain", 1, 16), ("ucan.sensor_type", 1, 4)),
        command(0, 15, CHANNEL, ("ucan.gain", 1, 1)),
    ]
)

PALLETS = joined(
    [
        in_segments(0),
        in_segments(1, ("ucan.mcu_id", b"PIC18F%s\0", "PIC18F%s")),
        in_segments(2),
        in_segments(
            3, *numbered("ucan.bootloader.major ucan.bootloader.minor", 2), om(ucan__bootloader__version="2.3")
        ),
        in_segments(3, ("ucan.bootloader.id", b"v1", "v1"), om(ucan__bootloader__version=None)),
        in_segments(
            4, ("ucan.flash.address", b"\x40\x30\x02\0", 0x23040), raw("ucan.pallet.data", bytes(range(1, 42)))
        ),
        in_segments(5, ("ucan.pallet.result", 1, 1)),
        in_segments(6, ("ucan.flash.address", 4, 0x23040), ("ucan.flash.length", 1, 3)),
        *[in_segments(kind, raw("ucan.pallet.data", bytes([kind, 2, 3]))) for kind in range(7, 14)],
        in_segments(14),
        in_segments(15, ("ucan.pallet.result", 1, 0), om(ucan__fault=PRESENT)),
        in_segments(16, om(ucan__fault=PRESENT)),
    ]
)


def in_fm(messages):
    """The master acknowledges in two ways, which take turns."""
    frames = []
    for n, (sent, sid, data, expect) in enumerate(messages):
        fields = [tunnelled(sid, data), om(can_control=dotted(CONTROL), can_length=len(data), ucan__sid=sid)]
        answer = fields if n % 2 else [address("can_control", CONTROL)]
        frames += exchange("FM", [*fields, expect], answer) if sent else unasked("FM", *fields, expect, cid=1)
    return frames


def on_can(messages):
    return [Frame(data, None, {**expect, **om(ucan__sid=sid)}, can_id=sid) for _, sid, data, expect in messages]


def slave(letters, asked=(), code=0, answered=()):
    both = om(slave__address=dotted(MODULE), slave__instruction=letters, slave__checksum__status=1)
    both.update(om(slave__framing=None, slave__length__surplus=None, slave__no_response=None))
    data, expect = encode(asked)
    inner = slave_request(letters, data)
    frames = exchange("TC", [inner, both, expect], [("accepted", 1, len(inner))])
    data, expect = encode(answered)
    expect.update(om(slave__return_code=code, slave__response_time=0.02))
    return frames + unasked("TM", slave_reply(letters, code, data), both, expect, cid=2)


SLAVE_VERSION = [("slave.hardware", 1, 3), version(6, 1, 20, name="slave.version")]
SLAVES = joined(
    [
        slave("FV", [], 255, [*SLAVE_VERSION, ("slave.status", 1, 0), om(slave__fault=None, slave__error_reply=None)]),
        slave("FV", [], 0, [*SLAVE_VERSION, ("slave.status", 1, 1), om(slave__fault=PRESENT)]),
        slave("FV", [], 4, [om(slave__error_reply=PRESENT, slave__version=None)]),
        slave("FR", [("slave.timeout", 1, 15)]),
        slave("FH", [], 0, [version(3, 1, name="slave.bootloader_version")]),
        slave("FN", [version(6, 1, 21, name="slave.version")]),
        slave("FC", [("slave.image_checksum", 4, 0x01524302)]),
        slave("FD", [("slave.block", 2, 921), raw("slave.data", bytes(range(190, 254)))]),
        slave("FE", [], 5, [om(slave__error_reply=PRESENT)]),
        slave("FG"),
    ]
)
