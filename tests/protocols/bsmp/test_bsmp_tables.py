"""The user's tables, and the built-in power supply."""

import struct

import pytest

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.bsmp.encode import BARE, FBP, SERIAL, fields, message, on_bus
from protocols.bsmp.fixtures import bus, real

# The variables of firmware 0.44, and the inputs of its functions, as formats of the struct module.
SUPPLY = "H f f 128s I I H H H f f f f 4f H H f f f I I I I I I f f I I B B I I f f f f f I".split() + ["B"] * 7
SUPPLY += [code for code in "HffIIfI" for _ in range(4)]
INPUTS = "- - - - H - H H H H I f f - - - f 4f f 4f f 4f - HH3f H".split()
INPUTS += "- - HH7f 3f - - HHf HH 3H 3H H H HH12f 3H 3H 3H H H -".split()


def row(table, *cells):
    return ["-o", f"uat:bsmp_{table}:" + ",".join(f'"{cell}"' for cell in cells)]


def read(variable, data, **expect):
    return [tx(message(0x10, variable)), rx(message(0x11, data), fields(**expect))]


def test_every_type_in_both_byte_orders(tshark):
    values = [("double", struct.pack(">d", -2.25e-3), -2.25e-3), ("float", struct.pack(">f", 1.5), 1.5)]
    for size in (1, 2, 3, 4, 8):
        number = 0x81 << 8 * size - 8
        values += [(f"uint{8 * size}", number.to_bytes(size, "big"), float(number))]
        values += [(f"int{8 * size}", (-3).to_bytes(size, "big", signed=True), -3)]
    options, frames = [], []
    for n, (kind, data, number) in enumerate(values):
        options += row("variables", "", n, "up", kind, "big", "") + row(
            "variables", "*", hex(64 + n), "down", kind, "", ""
        )
        frames += read(n, data, number=number) + read(64 + n, data[::-1], number=number)
    tshark.check(BARE, frames, *options)


def test_a_nodes_row_goes_before_the_general_one_and_the_device(tshark):
    options = row("variables", "", 1, "level", "uint8[2]", "", "%s") + row("variables", 2, 1, "tag", "char[2]", "", "")
    frames = on_bus(read(1, b"AB", info="Node 1: level = [65, 66] %s", number=[65, 66]), 1)
    frames += on_bus(read(1, b"AB", info='Node 2: tag = "AB"', text="AB"), 2)
    frames += on_bus(read(1, b"A", wrong_size=PRESENT, number=None, value=b"A"), 1)
    tshark.check(SERIAL, frames, *options, *FBP)


def test_a_table_splits_a_standard_group(tshark):
    options = row("variables", "", 0, "t", "int16", "big", "°C") + row("variables", "", 1, "n", "bytes[1]", "", "")
    frames = [tx(message(0x12, 0)), rx(message(0x13, b"\xff\xfe\x07"), fields(info="group 0: t = -2 °C, n = 07"))]
    tshark.check(BARE, frames, *options)


def test_functions(tshark):
    options = row("functions", "", 9, "ramp", "uint16 channel, float level V", "int8", "big") + row(
        "functions", "", 8, "stop", "none", "", ""
    )
    frames = [
        tx(message(0x50, 9, struct.pack(">Hf", 3, 2.5)), fields(info="Call ramp(channel = 3, level = 2.5 V)")),
        rx(message(0x51, 0xFF), fields(info="ramp returns -1", number=-1)),
        tx(message(0x50, 8, 1), fields(wrong_size=PRESENT, function__name="stop")),
        rx(message(0x51, 7), fields(info="stop returns 07", wrong_size=None)),
    ]
    tshark.check(BARE, frames, *options)


@pytest.mark.parametrize(
    "cells, complaint",
    [
        (("256", 1, "x", "", "", ""), "is no node"),
        (("", 128, "x", "", "", ""), "is no id"),
        (("", 1, " ", "", "", ""), "needs a name"),
        (("", 1, "x", "word", "", ""), "is no type"),
        (("", 1, "x", "float[0]", "", ""), "needs a count"),
        (("", 1, "x", "float[33]", "", ""), "longer than 128"),
        (("", 1, "x", "float", "middle", ""), "is no byte order"),
    ],
)
def test_a_bad_row_is_refused(tshark, cells, complaint):
    done = tshark.attempt(*row("variables", *cells), "-r", "/dev/null")
    assert done.returncode != 0 and complaint in done.stderr


def distinct(layout, first):
    """Bytes in this format, and the numbers in them."""
    blank = struct.unpack("<" + layout, bytes(struct.calcsize("<" + layout)))
    values = [b"text" if isinstance(each, bytes) else first + n for n, each in enumerate(blank)]
    return struct.pack("<" + layout, *values), [value for value in values if value != b"text"]


def test_every_variable_of_the_supply(tshark):
    parts = [distinct(layout, 100 + n) for n, layout in enumerate(SUPPLY)]
    values = [data for data, _ in parts]
    assert (len(values), len(b"".join(values))) == (74, 385)
    numbers = [number for _, each in parts for number in each]
    frames = bus(
        tx(message(0x12, 1)),
        rx(message(0x13, *values), fields(variable=list(range(74)), value=values, number=numbers)),
        tx(message(0x12, 1)),
        rx(message(0x13, bytes(363)), fields(not_split=PRESENT, value=None)),
        tx(message(0x12, 2)),
        rx(message(0x13), fields(not_split=None, info="Node 1: group 2, empty")),
        tx(message(0x20, 1, real(1)), fields(read_only=PRESENT)),
    )
    tshark.check(SERIAL, frames, *FBP)


def test_every_function_of_the_supply(tshark):
    calls = [distinct(layout.strip("-"), n) for n, layout in enumerate(INPUTS)]
    assert len(calls) == 44
    frames = [
        tx(message(0x50, n, data), fields(number=numbers, wrong_size=None)) for n, (data, numbers) in enumerate(calls)
    ]
    frames[43].expect["bsmp.no_response"] = None
    tshark.check(SERIAL, bus(*frames), "-2", *FBP)


def test_faults_of_the_supply(tshark):
    frames = read(0, struct.pack("<H", 1 << 8 | 1), fault=PRESENT, fbp__other_model=None)
    frames += read(0, struct.pack("<H", 9 << 8 | 3), fault=None, fbp__other_model=PRESENT)
    frames += read(31, struct.pack("<I", 0x101), info="ps_soft_interlocks = Heat sink too hot + 0x00000100")
    frames += read(71, struct.pack("<I", 1), fbp__alarms__fast_sync=1, fault=PRESENT)
    frames += read(32, bytes(4), info="ps_hard_interlocks = none", fault=None)
    tshark.check(BARE, frames, *FBP)
