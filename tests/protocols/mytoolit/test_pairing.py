"""Requests with their replies, retries, and values that span frames."""

import pytest

from harness.tshark import PRESENT
from protocols.mytoolit.encode import BLUETOOTH, CAN, READ, RESET, STATE, STU, WRITE
from protocols.mytoolit.encode import access, ack, ask, full, le, readings, refuse
from protocols.mytoolit.fixtures import start


@pytest.fixture
def check(tshark):
    return lambda *frames: tshark.check(CAN, frames, "-2")


def test_replies_go_by_command_and_nodes(check):
    check(
        ask(RESET, response_in=8),
        ask(RESET, node=STU, response_in=7, retry=None),
        ask(RESET, host=16, response_in=6),
        ask((8, 3), response_in=5),
        ack((8, 3), le(1, 4), request_in=4, response_time=0.01),
        ack(RESET, host=16, request_in=3),
        ack(RESET, node=STU, request_in=2),
        ack(RESET, request_in=1),
        ack(RESET, no_request=PRESENT),
    )


def test_replies_go_by_what_they_repeat(check):
    check(
        ask(READ, full([5, 0, 4]), no_response=PRESENT),
        ask(READ, full([5, 4, 4]), retry=None),
        ack(READ, access(5, 4, b"abcd"), request_in=2),
        ack(READ, access(5, 8, b"abcd"), request_in=None),
        ask(BLUETOOTH, full([12, 0]), STU, no_response=PRESENT),
        ask(BLUETOOTH, full([12, 1]), STU),
        ask(BLUETOOTH, full([17, 255]), STU),
        ack(BLUETOOTH, full([17, 0]), STU, request_in=7),
        ack(BLUETOOTH, full([12, 1]), STU, request_in=6),
        ack(BLUETOOTH, full([8, 0]), STU, request_in=None),
    )


@pytest.mark.parametrize("number", [14, 16])
@pytest.mark.parametrize("echo", [0, 13, 200])
def test_a_reply_under_the_wrong_subcommand_is_named_from_its_request(check, number, echo):
    times = le(5000, 4) + le(800, 2)
    check(
        ask(BLUETOOTH, bytes([number, 255]) + times),
        ack(
            BLUETOOTH, bytes([echo, 0]) + times, request_in=1, subcommand=number, subcommand__echo=echo, sleep_time=5000
        ),
    )


def test_an_error_is_named_from_its_request(check):
    check(
        ask(BLUETOOTH, full([12])),
        refuse(BLUETOOTH, full([1]), info="Bluetooth Read RSSI → error: Not available", subcommand=None),
        refuse(BLUETOOTH, full([0, 9, 7]), error__reason=9, error__description=b"\7\0\0\0\0\0"),
        refuse(BLUETOOTH, b"", error_reply=PRESENT, length__bad=None),
        refuse(BLUETOOTH, full([99]), error_reply=PRESENT, unknown_code=PRESENT),
    )


def test_retries(check):
    check(
        ask(STATE, b"\0", retry=None, no_response=PRESENT),
        ask(STATE, b"\0", delay=1.5, retry=PRESENT, retry_of=1, retries=1),
        ask(STATE, b"\0", delay=1.5, retry_of=2, retries=2, response_in=4),
        ack(STATE, b"\x25", request_in=3),
        ack(STATE, b"\x25", request_in=3),
        ask(STATE, b"\xa2", retry=None),
        ack(STATE, b"\xa2", request_in=6),
        ask(STATE, b"\0", retry=None),
        ack(STATE, b"\x22", request_in=8),
        ask(STATE, b"\0", retry=None),
    )


def test_a_request_waits_five_seconds(check):
    check(
        ask(RESET),
        ack(RESET, delay=4.9, request_in=1),
        ask(RESET, no_response=PRESENT),
        ask(RESET, delay=5.1, retry=None),
        ack(RESET, delay=5.1, no_request=PRESENT),
    )


def test_broadcasts(check):
    check(
        ask(STATE, b"\0", 0, destination="Broadcast", response_in=2),
        ack(STATE, b"\x25", request_in=1),
        ack(STATE, b"\x25", STU, request_in=1),
        ask(RESET, node=31, no_response=None),
    )


def test_a_single_reading_during_a_stream(check):
    check(
        start((1,), 3, response_in=2),
        readings(1),
        start((1,), 3, stream=False, response_in=5),
        readings(2, request_in=None),
        readings(3, stream=False, request_in=3),
    )


def test_parts_of_different_nodes_and_accesses_do_not_mix(check):
    check(
        ack(READ, access(0, 1, b"Hold")),
        ack(READ, access(0, 1, b"Tran"), STU),
        ask(WRITE, access(0, 1, b"Newn")),
        ack(READ, access(0, 5, b"er-1"), name="Holder-1"),
        ack(READ, access(0, 5, b"sc-1"), STU, name="Transc-1"),
        ask(WRITE, access(0, 5, b"ame\0"), name="Newname"),
        ack(BLUETOOTH, b"\5\0Zero-0", STU),
        ack(BLUETOOTH, b"\5\1One-11", STU),
        ack(BLUETOOTH, full(b"\6\0ab"), STU, name="Zero-0ab"),
        ack(BLUETOOTH, full(b"\6\1cd"), STU, name="One-11cd"),
    )


def test_a_value_needs_all_its_parts_from_one_reading(check):
    def serial(part, text, **fields):
        return ack((0x3E, 4 + part), text * 8, **{"serial_number": None, **fields})

    check(
        serial(2, b"x"),
        serial(3, b"y"),
        serial(0, b"a"),
        serial(1, b"b"),
        serial(3, b"d"),
        serial(2, b"c", serial_number="a" * 8 + "b" * 8 + "c" * 8 + "d" * 8),
        serial(3, b"e"),
    )


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_accesses_that_end_one_value_and_begin_the_next(tshark, passes):
    page = b"\xacHolder-1" + le(70_001, 4) + le(1600, 2) + le(80_002, 4) + le(3200, 2) + bytes(3)
    completed = [{}, {}, {"name": "Holder-1"}, {"sleep_time": 70_001, "advertisement_time": 1000}]
    completed += [{"sleep_time": 80_002}, {"advertisement_time": 2000}]
    nothing = dict.fromkeys(["name", "sleep_time", "advertisement_time"])
    frames = [ack(READ, access(0, 4 * n, page[4 * n :][:4]), **(nothing | shown)) for n, shown in enumerate(completed)]
    tshark.check(CAN, frames, *passes)


def test_text_from_the_capture_stays_text(check):
    check(ack((0x3E, 3), "%s%n\nü\0".encode(), info='Release Name → OK, "%s%n\\nü"'))
