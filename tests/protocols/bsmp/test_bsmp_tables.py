"""The user's tables."""

import struct

import pytest

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.bsmp.encode import BARE, FBP, SERIAL, fields, message, on_bus
from protocols.bsmp.supply import read


def row(table, *cells):
    return ["-o", f"uat:bsmp_{table}:" + ",".join(f'"{cell}"' for cell in cells)]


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


def test_a_numbers_label_has_all_its_digits_and_its_unit(tshark):
    values = [("int32", "<i", -2000000001), ("uint16", "<H", 65535), ("double", "<d", 0.123456789012)]
    options, frames = [], []
    for n, (kind, code, number) in enumerate(values):
        options += row("variables", "", n, "x", kind, "", "V")
        frames += read(n, struct.pack(code, number))
    labels = [each.labels("bsmp.number") for each in tshark.check(BARE, frames, *options)[1::2]]
    assert labels == [[f"Number: {number} V"] for _, _, number in values]


def test_the_words_that_people_type(tshark):
    spellings = [
        ("uint16_t", "LE", b"\x34\x92", 0x9234),
        (" UINT16_T ", "Big-Endian", b"\x92\x34", 0x9234),
        ("u16", "be", b"\x92\x34", 0x9234),
        ("unsigned short", "little endian", b"\x34\x92", 0x9234),
        ("int32_t", "MSB first", b"\xff\xff\xff\xfe", -2),
        ("i8", "", b"\xfe", -2),
        ("float32", "network", struct.pack(">f", 1.5), 1.5),
        ("uint8_t [ 0x2 ]", "", b"\1\2", [1, 2]),
    ]
    options = row("functions", "all", " 0X1 ", "f", "unsigned short n, float aux[2] V", "void", "BE")
    frames = [tx(message(0x50, 1, struct.pack(">Hff", 7, 1, 2)), fields(info="Call f, n 7, aux [1, 2] V"))]
    frames += [rx(message(0x51, 0), fields(wrong_size=PRESENT))]
    for n, (kind, order, data, number) in enumerate(spellings):
        options += row("variables", "", n, "x", kind, order, "")
        frames += read(n, data, number=number)
    tshark.check(BARE, frames, *options)


def test_a_nodes_row_goes_before_the_general_one_and_the_device(tshark):
    options = row("variables", "", 1, "level", "uint8[2]", "", "%s") + row("variables", 2, 1, "tag", "char[2]", "", "")
    frames = on_bus(read(1, b"AB", info="Read level → [65, 66] %s", number=[65, 66]), 1)
    frames += on_bus(read(1, b"AB", info='Read tag → "AB"', text="AB"), 2)
    frames += on_bus(read(1, b"A", wrong_size=PRESENT, number=None, value=b"A"), 1)
    tshark.check(SERIAL, frames, *options, *FBP)


def test_a_table_splits_a_standard_group(tshark):
    options = row("variables", "", 0, "t", "int16", "big", "°C") + row("variables", "", 1, "n", "bytes[1]", "", "")
    answer = rx(message(0x13, b"\xff\xfe\x07"), fields(info="Read group 0 → t -2 °C, n: 07"))
    tshark.check(BARE, [tx(message(0x12, 0)), answer], *options)


def test_functions(tshark):
    options = row("functions", "", 9, "ramp", "uint16 channel, float level V", "int8", "big") + row(
        "functions", "", 8, "stop", "none", "", ""
    )
    frames = [
        tx(message(0x50, 9, struct.pack(">Hf", 3, 2.5)), fields(info="Call ramp, channel 3, level 2.5 V")),
        rx(message(0x51, 0xFF), fields(info="Call ramp → -1", number=-1)),
        tx(message(0x50, 8, 1), fields(wrong_size=PRESENT, function__name="stop")),
        rx(message(0x51, 7), fields(info="Call stop → output: 07", wrong_size=None)),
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
