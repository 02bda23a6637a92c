import math
import struct

from harness.model import Fixture
from harness.tshark import PRESENT
from protocols.mytoolit import encode
from protocols.mytoolit.encode import ADC, BLUETOOTH, CAN, DATA, READ, STATE, STH, STREAM, STU, VOLTAGE, WRITE
from protocols.mytoolit.encode import ack, ask, calibration, eeprom, full, in_g, in_volts, le, readings, refuse
from protocols.mytoolit.encode import stream_format, with_header

ADDRESS = "02:1a:2b:3c:4d:5e"
REVERSED_ADDRESS = bytes.fromhex(ADDRESS.replace(":", ""))[::-1]
GTIN = 2001234567893
SERIAL_NUMBER = "0017-0042-SYNTHETIC-000815-4"
PRODUCT_NAME = "Prüfhalter " + " ".join(f"no.{n}" for n in range(10, 29))
OEM_DATA = bytes(range(101, 165))


def echoed(code, data, node=STH, **fields):
    return [ask(code, data, node, **fields), ack(code, data, node, **fields)]


def read(code, data, node=STH, request=b"", **fields):
    return [ask(code, request, node), ack(code, data, node, **fields)]


def bluetooth(number, answer=b"", value=b"", device=0, node=STU, asked=None, **fields):
    head = {"subcommand": number, "bluetooth__device": device}
    return [
        ask(BLUETOOTH, full(bytes([number, device]) + value), node, **head, **(asked or {})),
        ack(BLUETOOTH, full(bytes([number, device]) + answer), node, **head, **fields),
    ]


def energy_mode(number, sleep, steps):
    times = le(sleep, 4) + le(steps, 2)
    fields = {"sleep_time": sleep, "advertisement_time__raw": steps, "advertisement_time": steps * 0.625}
    return [
        *bluetooth(number + 1, times, times, 255, STH, fields, **fields),
        *bluetooth(number, times, b"", 255, STH, **fields),
    ]


def routing(number):
    count = 0x0102030400 + number
    reply = bytes([number, 16]) + count.to_bytes(6, "big")
    fields = {"subcommand": number, "routing__port": 16, "routing__counter": count}
    return read(encode.ROUTING, reply, STU, full([number, 16]), **fields)


def adc(prescaler, code, cycles, power, steps):
    rate = 38_400_000 / ((prescaler + 1) * (cycles + 13) * 2**power)
    fields = {"adc__prescaler": prescaler, "adc__acquisition_time": cycles, "adc__oversampling": 2**power}
    data = full([0x80, prescaler, code, power, steps])
    return echoed(ADC, data, set=1, reference=steps / 20, sample_rate=rate, **fields)


def product(first, content, **fields):
    frames = []
    for at in range(0, len(content), 8):
        shown = fields if at + 8 == len(content) else dict.fromkeys(fields)
        frames += read((0x3E, first + at // 8), content[at : at + 8], request=bytes(8), **shown)
    return frames


def start(channels, sets, code=DATA, stream=True, width=2, **fields):
    active = {f"format__ch{channel}": int(channel in channels) for channel in (1, 2, 3)}
    flags = {"format__stream": int(stream), "format__wide": int(width == 3), "format__sets": encode.SETS.index(sets)}
    return ask(code, [stream_format(channels, sets, stream, width)], **active, **flags, **fields)


def stop(code=DATA):
    return echoed(code, b"\x80", format__sets=0, sequence=None)


SYSTEM = [
    ask(encode.RESET, node=STU, source="SPU 1", destination="STU 1", info="Reset", response_in=2),
    ack(encode.RESET, node=STU, source="STU 1", destination="SPU 1", info="Reset → OK", request_in=1),
    *read(STATE, b"\x25", request=b"\0", set=0, location=2, state=5, fault=None),
    *echoed(STATE, b"\x92", set=1, location=1, state=2),
    *read(encode.NODE_STATUS, full(b"\x0a"), STH, bytes(8), status__state=5, status__error=0, status__can_enabled=None),
    *read(
        encode.NODE_STATUS,
        b"\x5d\0\0\0" + le(0x7F, 4),
        STU,
        bytes(8),
        status__state=6,
        status__error=1,
        status__radio_enabled=1,
        status__can_enabled=0,
        status__radio_active=1,
        status__mask=0x7F,
        fault=PRESENT,
    ),
    *read(
        encode.ERROR_STATUS,
        full(b"\x02"),
        request=bytes(8),
        error_status__radio=0,
        error_status__adc_overrun=1,
        error_status__can=None,
        fault=PRESENT,
    ),
    *read(encode.ERROR_STATUS, full(b"\x01"), STU, bytes(8), error_status__can=1, error_status__radio=None),
    *read(encode.ERROR_STATUS, bytes(8), STH, bytes(8), fault=None, info="Error Status → OK, no errors"),
    *(frame for number in range(1, 7) for frame in routing(number)),
    *bluetooth(1, info="Bluetooth Activate → OK"),
    *bluetooth(2, b"13", bluetooth__devices=13),
    *bluetooth(17, REVERSED_ADDRESS, device=3, bluetooth__address=ADDRESS),
    *bluetooth(12, struct.pack("b", -67), device=3, rssi=-67, info="Bluetooth Read RSSI → OK, device 3 (-67 dBm)"),
    *bluetooth(5, b"Spindl", device=3, text_part="Spindl", name=None),
    *bluetooth(6, b"e7", device=3, text_part="e7", name="Spindle7"),
    *bluetooth(7, b"\1", device=3, bluetooth__accepted=1),
    *bluetooth(8, b"\0", bluetooth__connected=0),
    *bluetooth(8, b"\1", bluetooth__connected=1),
    *bluetooth(18, REVERSED_ADDRESS, REVERSED_ADDRESS, asked={"bluetooth__address": ADDRESS}),
    *bluetooth(3, b"Lathe-", b"Lathe-", 255, STH, {"name": None}),
    *bluetooth(4, b"42", b"42", 255, STH, {"name": "Lathe-42"}),
    *bluetooth(10, bytes([1, 2, 3, 4, 5, 6]), node=STH, bluetooth__sent=0x010203040506),
    *bluetooth(11, bytes([6, 5, 4, 3, 2, 1]), node=STH, bluetooth__received=0x060504030201),
    *energy_mode(13, 120_000, 1601),
    *energy_mode(15, 86_400_000, 4800),
    *bluetooth(9, info="Bluetooth Deactivate → OK"),
]

CONFIGURATION = [
    ask(ADC, bytes(8), set=0, sample_rate=None),
    ack(ADC, full([0, 2, 4, 6, 66]), sample_rate=38_400_000 / 4032, adc__acquisition_time=8, reference=3.3),
    *adc(9, 0, 1, 0, 25),
    *adc(3, 3, 4, 7, 36),
    *adc(127, 9, 256, 12, 132),
    *echoed(encode.SENSORS, full([0x80, 4, 5, 6]), set=1, sensor__ch1=4, sensor__ch2=5, sensor__ch3=6),
    *read(encode.SENSORS, full([0, 7, 8, 9]), request=bytes(8), sensor__ch1=7, sensor__ch2=8, sensor__ch3=9),
    ask(encode.SLOPE, b"\x20\x03\x80\0" + struct.pack("<f", 0.125), set=1, calibration__slope=0.125),
    ack(encode.SLOPE, b"\x20\x03\0\0" + struct.pack("<f", 0.125), calibration__element=32, calibration__channel=3),
    ask(encode.OFFSET, full([1, 2]), set=0, calibration__offset=None),
    ack(encode.OFFSET, b"\1\2\0\0\0\0\x22\xc2", calibration__offset=-40.5, calibration__factor=b"\0\0\x22\xc2"),
    *echoed(encode.MEASURE, full([0xB0, 0, 1, 66]), calibration__method=1, calibration__reset=1, voltage=None),
    ask(encode.MEASURE, full([0xE0, 97, 1, 100]), calibration__method=3, calibration__element=97, reference=5.0),
    ack(encode.MEASURE, bytes([0xE0, 97, 1, 100]) + le(43253, 4), voltage=in_volts([43253], 5), temperature=None),
    ask(encode.MEASURE, full([0xE0, 1, 1, 25]), calibration__result=None),
    ack(encode.MEASURE, bytes([0xE0, 1, 1, 25]) + le(71250, 4), calibration__result=71250, temperature=71.25),
    *echoed(encode.HMI, full([0x81, 3, 2]), set=1, hmi__kind=1, hmi__number=3, hmi__state=2),
    ask(encode.HMI, full([1, 3])),
    ack(encode.HMI, full([1, 3, 1]), info="HMI Configuration → OK, Get, LED, number 3, state: On"),
    *echoed((0x3F, 1), b"\2\0\0\0\0\0" + le(0x1234, 2), test__signal=2, test__module=0, test__level=0x1234),
    ask((0x3F, 1), b"\1\5abcdef", test__module=5, test__parameters=b"abcdef", test__level=None),
    ack((0x3F, 1), b"\1\5\0bcdef", test__module=5, test__parameters=b"bcdef"),
    *echoed(
        (0x3F, 0x69),
        bytes([21, 254, 7, 2, 88, 30, 3, 41]),
        test__channel=21,
        test__mode=254,
        test__delay=7,
        test__duration=600,
        test__power=30,
        test__antenna=3,
        test__packet_length=41,
    ),
]

PRODUCT = [
    *read((8, 0), le(1201, 4) + le(77, 4), power_on_cycles=1201, power_off_cycles=77),
    *read((8, 1), le(3601, 4) + le(9_000_123, 4), uptime=3601, operating_time=9_000_123),
    *read((8, 2), full(le(260, 4)), undervoltages=260),
    *read((8, 3), le(513, 4), watchdog_resets=513),
    *read((8, 4), b"20240317", production_date="2024-03-17"),
    *product(0, le(GTIN, 8), gtin=GTIN),
    *product(1, bytes(5) + bytes([1, 4, 12]), hardware_version="1.4.12"),
    *product(2, bytes(5) + bytes([3, 20, 7]), firmware_version="3.20.7"),
    *product(3, full(b"Maple"), release_name="Maple"),
    *product(4, SERIAL_NUMBER.encode().ljust(32, b"\0"), serial_number=SERIAL_NUMBER),
    *product(8, PRODUCT_NAME.encode().ljust(128, b"\0"), product_name=PRODUCT_NAME),
    *product(0x18, OEM_DATA, oem_data=OEM_DATA),
]

CALIBRATED = ["Acceleration 1", "Acceleration 2", "Acceleration 3", "Battery voltage", "Voltage 2", "Voltage 3"]
CALIBRATED += ["Internal temperature", "Temperature 2", "Temperature 3"]


def calibration_page():
    for n, name in enumerate(CALIBRATED):
        for offset, kind, value in ((8 * n, "slope", (n + 1) / 8), (8 * n + 4, "offset", -10.5 - n)):
            fields = {"eeprom__content": f"{name} {kind}", f"calibration__{kind}": value}
            yield from eeprom(READ, 8, offset, struct.pack("<f", value), **fields)


EEPROM = [
    *eeprom(WRITE, 0, 0, b"\xca", eeprom__status=0xCA),
    *eeprom(WRITE, 0, 1, b"Spindle7", name="Spindle7"),
    *eeprom(READ, 0, 0, b"\xacMill-3\0\0", name="Mill-3"),
    *eeprom(READ, 0, 9, le(120_000, 4), sleep_time=120_000, eeprom__content="Sleep time 1"),
    *eeprom(READ, 0, 13, le(1601, 2), advertisement_time=1000.625, eeprom__content="Advertisement time 1"),
    *eeprom(READ, 0, 15, le(86_400_000, 4), sleep_time=86_400_000, eeprom__content="Sleep time 2"),
    *eeprom(READ, 0, 19, le(4800, 2), advertisement_time=3000.0, eeprom__content="Advertisement time 2"),
    *eeprom(READ, 4, 0, le(GTIN, 8), gtin=GTIN),
    *eeprom(READ, 4, 13, bytes([1, 4, 12]), hardware_version="1.4.12"),
    *eeprom(READ, 4, 16, bytes(5) + bytes([3, 20, 7]), firmware_version="3.20.7"),
    *eeprom(READ, 4, 24, full(b"Maple"), STU, release_name="Maple"),
    *eeprom(READ, 4, 32, SERIAL_NUMBER.encode().ljust(32, b"\0"), serial_number=SERIAL_NUMBER),
    *eeprom(READ, 4, 64, PRODUCT_NAME.encode().ljust(128, b"\0"), product_name=PRODUCT_NAME),
    *eeprom(READ, 4, 192, OEM_DATA, oem_data=OEM_DATA),
    *eeprom(READ, 5, 0, le(1201, 4), power_on_cycles=1201),
    *eeprom(READ, 5, 4, le(77, 4), power_off_cycles=77),
    *eeprom(READ, 5, 8, le(9_000_123, 4), operating_time=9_000_123),
    *eeprom(READ, 5, 12, le(260, 4), undervoltages=260),
    *eeprom(READ, 5, 16, le(513, 4), watchdog_resets=513),
    *eeprom(WRITE, 5, 20, b"20240317", production_date="2024-03-17"),
    *eeprom(READ, 5, 28, le(70_001, 4), batch_number=70_001),
    *calibration_page(),
    *eeprom(READ, 9, 200, b"\1\2\3", eeprom__content=None),
    *read((0x3D, 0x20), bytes(4) + le(66_051, 4), request=bytes(8), eeprom__write_requests=66_051),
]

XYZ, SWING, BATTERY = (33100, 32440, 32770), (32768, 36045, 29491), (12000, 12011, 11990)
RATE = 38_400_000 / 4032

STREAMING = [
    start((1, 2, 3), 1, stream=False, info="Data, single reading, ch1+2+3, 1 set"),
    readings(9, XYZ, (1, 2, 3), stream=False, acceleration=None, sample__volts=in_volts(XYZ, 3.3)),
    start((1,), 1, VOLTAGE, stream=False),
    readings(10, (11000,), code=VOLTAGE, stream=False, battery_voltage=11000 * 3.3 / 65535 * 5.7, request_in=3),
    *adc(2, 4, 8, 6, 50),
    *calibration(100),
    start((1,), 3, response_in=10),
    readings(254, SWING, acceleration=in_g(SWING, 100), request_in=9, sample_rate=RATE, channel_rate=RATE),
    readings(255, SWING, acceleration__ch1=in_g(SWING, 100), request_in=None, no_request=None, stream_began_in=10),
    start((1,), 3, VOLTAGE),
    readings(77, BATTERY, code=VOLTAGE, voltage=in_volts(BATTERY, 2.5), acceleration=None, sample__ch1=None),
    readings(0, SWING, info="Data #0, ch1 0.001 5.001 -5 g"),
    readings(78, BATTERY, code=VOLTAGE, voltage__ch1=in_volts(BATTERY, 2.5), stream_began_in=13),
    *stop(VOLTAGE),
    start((1, 3), 1),
    readings(1, XYZ[:2], (1, 3), acceleration__ch3=in_g(XYZ[1:2], 100), channel_rate=RATE / 2),
    *stop(),
    start((2,), 1, width=3),
    readings(1, (0xC00000,), (2,), width=3, acceleration=(0xC00000 / 0xFFFFFF - 0.5) * 100),
    *stop(),
    start((1, 2, 3), 10, fd=True, format__too_large=None),
    readings(1, range(32001, 32031), (1, 2, 3), acceleration=in_g(range(32001, 32031), 100)),
    *stop(),
]

FAULTS = [
    ask(BLUETOOTH, full([1]), STU, no_response=PRESENT),
    ask(
        BLUETOOTH,
        full([1]),
        STU,
        delay=0.6,
        retry_of=1,
        retries=1,
        info="Bluetooth Activate [retry] [packet 1 unanswered]",
    ),
    ack(BLUETOOTH, full([1]), STU, request_in=2),
    ask(STATE, b"\x95"),
    refuse(STATE, full([0, 2]), error__code=0, error__reason=2, info="State → error: Specific error, Wrong subscriber"),
    ask(WRITE, encode.access(4, 13, b"\2")),
    refuse(WRITE, full([3]), error__code=3, error_reply=PRESENT, request_in=6),
    ask(encode.NODE_STATUS, bytes(4) + le(1, 4), status__mask=1),
    refuse(encode.NODE_STATUS, b"\3\0\0\0" + le(0x0A, 4), error__code=3, status__state=5),
    *read(STATE, b"\x21", request=b"\0", state=1, fault=PRESENT),
    start((1, 2, 3), 3, format__too_large=PRESENT),
    refuse(DATA, full([4]), error__code=4, request_in=12),
    readings(10),
    readings(75, lost=64, gap=PRESENT, info="Data #75 [64 lost], ch1 0.0051 0.0051 0.0052 V"),
    readings(75, repeat=PRESENT),
    ack(DATA, b"\xa2\x4c\1\2\3", sample=0x0201, length__bad=PRESENT),
    ack((8, 1), b"\1\2\3\4\5", length__bad=PRESENT, no_request=PRESENT),
    ask(encode.RESET, b"\xfe", length__surplus=PRESENT),
    ask(ADC, full([0x80, 2, 10, 6, 66]), out_of_range=PRESENT, sample_rate=None),
    ask(ADC, full([0x80, 2, 4, 6, 67]), out_of_range=PRESENT),
    ack(encode.HMI, b"\1\1\1\0\0\0\0\7", reserved__not_zero=PRESENT),
    ask(READ, full([4, 0, 5]), out_of_range=PRESENT),
    ask(READ, full([4, 254, 4]), out_of_range=PRESENT),
    ack((8, 4), b"\xff" * 8, out_of_range=PRESENT, production_date=None),
    ack(BLUETOOTH, full(b"\2\0x"), STU, out_of_range=PRESENT, bluetooth__devices=None),
    ask(BLUETOOTH, b"\x13\0abcdef", subcommand=19, unknown_code=PRESENT, undecoded=b"abcdef"),
    ack((0, 4), b"alarm", unknown_code=PRESENT, undecoded=b"alarm"),
    ask((8, 0x55), b"\1\2", unknown_code=PRESENT, info="Unknown command 0x08/0x55, data 0102"),
    ask((0, 0), invalid=PRESENT, no_response=None),
    encode.message(encode.RESET, encode.SPU, STH, b"", True, True, invalid=PRESENT, no_response=None),
]


def two_tones(n):
    """20 g at 1 kHz and 8 g at 3 kHz, for a span of 200 g."""
    return round(32768 + sum(g * 327.675 * math.sin(2 * math.pi * hz * n / RATE) for g, hz in ((20, 1000), (8, 3000))))


TONE = [*adc(2, 4, 8, 6, 66), *encode.stream(two_tones, [*range(40), *range(42, 80)], RATE, lambda: 0.004)]
TONE[42].expect["mytoolit.lost"] = 2

FIXTURES = [
    Fixture("mytoolit-system", CAN, SYSTEM),
    Fixture("mytoolit-configuration", CAN, CONFIGURATION),
    Fixture("mytoolit-product", CAN, PRODUCT),
    Fixture("mytoolit-eeprom", CAN, EEPROM),
    Fixture("mytoolit-streaming", CAN, STREAMING),
    Fixture("mytoolit-tone", CAN, TONE),
    Fixture("mytoolit-faults", CAN, FAULTS, regular=False),
    Fixture("mytoolit-headers", STREAM, [with_header(frame) for frame in STREAMING + SYSTEM[2:]]),
]

TOUR = Fixture(
    "mytoolit",
    CAN,
    [
        *bluetooth(18, REVERSED_ADDRESS, REVERSED_ADDRESS, bluetooth__address=ADDRESS),
        *calibration(200),
        start((1,), 3),
        readings(1, SWING, acceleration=in_g(SWING, 200)),
        readings(2, XYZ),
        readings(67, SWING[::-1], lost=64),
        *stop(),
    ],
)
