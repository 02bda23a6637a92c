"""Every instruction in each of its variants, except those that meanings.py and tunnels.py have."""

from itertools import count

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.openmotics.encode import BUILT_IN, CONTROL, MODULE, UCAN, be, crc16, dotted, om, reply, request

ABSENT = "".join(f", {n}: absent" for n in range(18, 24))
QUIET = om(undecoded=None, unknown_code=None, out_of_range=None, length__no_variant=None, length__surplus=None)
_cids = count()


def next_cid():
    return 3 + next(_cids) % 253


def encode(fields):
    """A field is (name, size, value), (name, bytes, shown), plain bytes, or a dictionary of further expectations."""
    data, expect, more = b"", {}, {}
    for field in fields:
        if isinstance(field, dict):
            more.update(field)
        elif isinstance(field, bytes):
            data += field
        else:
            name, size, value = field
            data += size if isinstance(size, bytes) else be(value, size)
            expect.setdefault("openmotics." + name, []).append(value)
    return data, {**QUIET, **expect, **more}


def _header(cid, letters, data):
    return om(cid=cid, instruction=letters, length=len(data), checksum__status=1)


def unasked(letters, *fields, cid=0):
    data, expect = encode(fields)
    return [rx(reply(cid, letters, data), {**_header(cid, letters, data), **om(no_request=None), **expect})]


def exchange(letters, asked, answered):
    cid = next_cid()
    data, expect = encode(asked)
    question = tx(request(cid, letters, data), {**_header(cid, letters, data), **om(no_response=None), **expect})
    data, expect = encode(answered)
    return [
        question,
        rx(reply(cid, letters, data), {**_header(cid, letters, data), **om(response_time=0.01), **expect}),
    ]


def repeated(letters, head, *rest):
    """For a reply that begins as its request does."""
    return exchange(letters, head, [*head, *rest])


def address(name, value):
    return (name, value, dotted(value))


def version(*parts, name="version"):
    return (name, bytes(parts), ".".join(map(str, parts)))


def numbered(names, first, size=1):
    """One field for each name, with values that count up."""
    return [(name, size, first + n) for n, name in enumerate(names.split())]


def counter(value):
    return [("pulses", 4, value), ("pulses.crc", 2, crc16(be(value, 4)))]


def joined(lists):
    return [item for each in lists for item in each]


OUTPUT_DETAIL = [
    *[("output.state", 1, 1), ("level", 1, 178), ("level.min", 1, 20), ("level.max", 1, 240)],
    *[("timer.type", 1, 1), ("standard_timer.type", 1, 3), ("timer", 2, 305), ("standard_timer", 2, 15)],
    *[("output.follower", 2, 33), ("output.dali", 1, 44)],
    om(timer__seconds=30.5, standard_timer__seconds=900, level__percent=69),
]

IO = [
    repeated(
        "DL",
        [("list", 1, 0)],
        *[("output.states", 1, 0x81), ("output.states", 1, 0x14)],
        om(output__on=[0, 7, 10, 12], output__off=[1, 2, 3, 4, 5, 6, 8, 9, 11, 13, 14, 15]),
        om(info="Device list → OK, outputs, on: 0 7 10 12"),
    ),
    repeated("DL", [("list", 1, 1)], ("input.states", 1, 0x22), om(input__on=[1, 5], output__on=None)),
    repeated("DL", [("list", 1, 1)], om(info="Device list → OK, inputs, none on")),
    repeated(
        "IC",
        [("module", 1, 2)],
        *[("input.states", 1, 0x03), ("input.inversions", 1, 0x10)],
        *[("input.link", 2, link) for link in (5, 639, 700, 1024, 0xFFFF, 6, 7, 8)],
        *[("input.dali", 1, dali) for dali in (11, 12, 13, 14, 15, 16, 128, 255)],
        ("input.locks", 1, 0x80),
        om(input__on=[16, 17], input__inverted=20, input__locked=23, input=[*range(16, 24)] * 2),
    ),
    repeated(
        "OC",
        [("module", 1, 3)],
        *[("output.states", 1, 0x42), ("output.locks", 1, 0x04)],
        *joined([("timer", 2, 300 + n), ("timer.type", 1, n % 4), ("level", 1, 90 + n)] for n in range(8)),
        om(output__on=[25, 30], output__locked=26, timer__seconds=[30.1, 302, 303 * 60, 30.5, 306, 307 * 60]),
    ),
    repeated("OD", [("output", 2, 268)], *OUTPUT_DETAIL, om(lock=None)),
    repeated(
        "OD",
        [("output", 2, 12)],
        *OUTPUT_DETAIL,
        ("lock", 1, 1),
        om(info="Output detail → OK, output 12, on, level 178, timer 30.5 s, locked"),
    ),
    repeated("PC", [("input", 2, 19), ("pulses.scope", 1, 0)], *counter(0x01020304), om(pulses__crc__status=1)),
    repeated(
        "PC",
        [("input", 2, 19), ("pulses.scope", 1, 1)],
        *joined(counter(70001 * n) for n in range(1, 9)),
        om(pulses__crc__status=[1] * 8, input=[19, *range(16, 24)]),
    ),
    repeated(
        "PC",
        [("pulses.series", 1, 3), b"\0"],
        *[("pulses", 4, 90001 * n) for n in range(1, 9)],
        ("pulses.crc", 2, 0x1234),
        om(pulses__crc__status=2, pulses__counter=[*range(24, 32)]),
    ),
    repeated(
        "sD",
        [("shutter", 1, 9), ("shutter.scope", 1, 0)],
        ("shutter.status", 1, 1),
        *numbered("shutter.up_output shutter.up_timer shutter.down_output shutter.down_timer", 300, 2),
        *numbered("shutter.position shutter.requested_position", 5000, 2),
        ("shutter.groups", 2, 0x8004),
        om(shutter__up=1, shutter__locked=0, shutter_group=[2, 15]),
        om(shutter__up_timer__seconds=30.1, shutter__down_timer__seconds=30.3),
    ),
    repeated(
        "sD",
        [("shutter_group", 1, 4), ("shutter.scope", 1, 1)],
        ("shutter.status", 1, 2),
        om(info="Shutter detail → OK, shutter group 4, direction: down, locked"),
    ),
]


def sensors(quantity, name, size, values, *more):
    head = [("module", 1, 2), ("sensor.quantity", 1, quantity)]
    return repeated("SI", head, *[(name, size, value) for value in values], om(sensor=[*range(16, 24)]), *more)


WORDS = [401, 802, 1203, 1604, 2005, 2406, 2807, 0xFFFF]
SETTINGS = "sensor.type sensor.temperature_follower sensor.humidity_follower sensor.brightness_follower"
SENSORS = [
    sensors(
        0, "temperature.raw", 1, [107, 255, 0, 64, 254, 255, 63, 1], om(temperature=[21.5, -32, 0, 95, -0.5, -31.5])
    ),
    sensors(
        1,
        "humidity.raw",
        1,
        [91, 200, *[255] * 6],
        om(humidity=[45.5, 100], temperature=None),
        om(info="Sensor information → OK, module 2, humidity, 16: 45.5 %, 17: 100 %" + ABSENT),
    ),
    sensors(2, "brightness.raw", 2, WORDS, om(brightness=WORDS[:-1])),
    sensors(3, "co2", 2, WORDS),
    sensors(4, "voc", 2, WORDS),
    sensors(5, "sensor.extra", 2, WORDS),
    sensors(6, "sensor.offset", 1, [1, -1, 2, -2, 127, -128, 5, 6], om(temperature=None)),
    repeated(
        "SI",
        [("module", 1, 1), ("sensor.quantity", 1, 10)],
        *joined(numbered(SETTINGS + " sensor.air_follower sensor.dali", 10 * n + 1) for n in range(8)),
    ),
    sensors(11, "sensor.extra_follower", 1, range(31, 39)),
    repeated(
        "mR",
        [("sensor", 1, 14)],
        *[("thermostat.setpoint", 1, 104), ("thermostat.mode", 1, 2), ("temperature.raw", 1, 103)],
        *[("humidity.raw", 1, 111), ("co2", 2, 640), om(temperature=19.5, humidity=55.5)],
    ),
]

MARKERS = b"C\x01RTRSTR\r\n\r\n\r\n"
PLACE = [("memory.type", 1, ord("E")), ("memory.page", 2, 300), ("memory.offset", 1, 114)]
COUNTS = numbered("count.output_modules count.input_modules count.sensor_modules", 3)
CONFIGURED = COUNTS + numbered("count.ucans count.can_inputs count.can_sensors", 6)
LIMITS = numbered("max.output_modules max.input_modules max.sensor_modules max.ucans", 70)
LIMITS += numbered("max.group_actions max.basic_actions", 4000, 2)
TIME = [("time.hour", 1, 7), ("time.minute", 1, 8), ("time.second", 1, 9), ("time.weekday", 1, 4)]
TIME += [("time.day", 1, 29), ("time.month", 1, 2), ("time.year", 1, 24), om(time="2024-02-29 07:08:09")]


def info_type(value):
    return [("info_type", 1, value)]


SYSTEM = [
    exchange(
        "MR",
        [*PLACE, ("memory.length", 1, len(MARKERS)), om(memory__content="action of slot 817 to action of slot 818")],
        [*PLACE, ("memory.data", MARKERS, MARKERS), om(memory__length=len(MARKERS))],
    ),
    exchange(
        "MW",
        [*PLACE, ("memory.data", MARKERS, MARKERS), om(memory__crosses_128=None)],
        [*PLACE, ("memory.length", 1, len(MARKERS)), ("memory.result", 1, ord("O")), om(error_reply=None)],
    ),
    repeated("GC", info_type(0), *CONFIGURED, om(rs485_power=None)),
    repeated("GC", info_type(0), *CONFIGURED, ("rs485_power", 1, 0), ("can_power", 1, 1)),
    repeated("GC", info_type(1), *LIMITS, om(max__shutters=None)),
    repeated("GC", info_type(1), *LIMITS, *numbered("max.shutters max.shutter_groups", 15)),
    repeated(
        "MC",
        [("module", 1, 5), ("module.kind", 1, 1)],
        *[("module.placement", 1, ord("E")), address("address", MODULE), ("module.errors", 2, 515)],
        ("module.status", 1, 0x50),
        om(
            module__state=0,
            module__scan=1,
            module__write_fram=0,
            module__responded=1,
            module__report_errors=0,
            fault=None,
        ),
    ),
    repeated("SM", [("rs485_mode", 1, 2)], om(info="Set the RS485 mode → OK, RS485 mode: transparent")),
    repeated("ST", info_type(0), ("rs485_mode", 1, 1)),
    repeated("ST", info_type(0), ("rs485_mode", 1, 2), ("debug_mode", 1, 1)),
    repeated("ST", info_type(1), version(1, 0, 103), om(info="Status read → OK, master version, 1.0.103")),
    repeated("ST", info_type(2), ("rs485_mode", 1, 1)),
    repeated("ST", info_type(2), ("unused", b"\1\2", b"\1\2")),
    repeated("ST", info_type(2), *COUNTS, ("count.can_controls", 1, 2)),
    unasked("FW", address("address", MODULE), version(6, 10, 200), om(fault=None)),
    unasked("FW", address("address", CONTROL), version(0, 0, 0), om(fault=PRESENT)),
    unasked("AM", ("module.kind", 1, 3), ("module", 1, 2), address("address", CONTROL)),
    repeated("TR", info_type(0), *TIME, om(info="Time and date read → OK, Thursday 2024-02-29 07:08:09")),
    repeated("TW", info_type(0) + TIME),
]


def record(*parts):
    return [
        address("ucan.address", UCAN),
        *[("ucan.input_link", 2, 300 + n) for n in range(6)],
        *[("ucan.sensor_link", 1, 21), ("ucan.sensor_link", 1, 22), ("ucan.sensor_type", 1, 3), version(*parts)],
        *[
            ("ucan.bootloader", 1, 7),
            ("ucan.registration", 1, ord("N")),
            ("ucan.led_min", 1, 9),
            ("ucan.led_max", 1, 230),
        ],
    ]


SEARCH = [("search.number", 2, 301), ("search.kind", 1, 1)]
CAN = [
    exchange("CD", [b"\0"], [b"\0", ("count.ucans", 1, 4)]),
    unasked("CD", *record(6, 3, 17), om(fault=None)),
    unasked("CD", *record(255, 255, 255), om(fault=PRESENT)),
    unasked(
        "CD",
        *record(6, 3, 18),
        *[("ucan.adc", 2, 900 + n) for n in range(4)],
        *numbered("ucan.modbus.address ucan.modbus.type ucan.modbus.model ucan.modbus.speed ucan.modbus.status", 31),
        b"\0",
    ),
    unasked(
        "CD",
        *record(6, 3, 19),
        ("ucan.hardware", 1, 4),
        *[("ucan.serial.year", 1, 21), ("ucan.serial.month", 1, 11), ("ucan.serial.day", 1, 28)],
        *[("ucan.serial.company", 1, 2), ("ucan.serial.number", 3, 70123), ("ucan.dc_input", 2, 2390)],
        ("ucan.can_speed", b"\1\2\3\4\5", b"\1\2\3\4\5"),
    ),
    repeated(
        "CS", SEARCH, address("ucan.address", UCAN), om(info="CAN ID search → OK, input 301 is on uCAN 041.207.006")
    ),
    repeated(
        "CS",
        [("search.number", 2, 5), ("search.kind", 1, 2)],
        b"\xff\xff\xff",
        om(info="CAN ID search → OK, sensor 5 is on no uCAN"),
    ),
    repeated("FS", [address("can_control", BUILT_IN), ("ucan_query", 1, 0), b"\0"], ("count.ucans", 1, 7), b"\0\0"),
    repeated(
        "FS",
        [address("can_control", CONTROL), ("ucan_query", 1, 1), ("ucan_index", 1, 6)],
        address("ucan.address", UCAN),
    ),
]
