"""An ESP3 response does not name its request."""

from dataclasses import replace

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.esp3.encode import ESP3, be, command, erp1, packet, response

READ_ID, READ_REPEATER, RESET = command(0x08), command(0x0A), command(0x02)
ID, REPEATER, OK = response(0, be(0xFF800000, 4)), response(0, b"\1\2"), response()
SEND, HEAR = erp1(0xF6, b"\x30", 0xFF800001), erp1(0xF6, b"\x30", 0x01020304, dbm=50)


def answers(number):
    return {"esp3.request_in": number}


def check(tshark, *frames):
    tshark.check(ESP3, list(frames), "-2")


def test_first_in_first_out_with_radio_between(tshark):
    check(
        tshark,
        tx(RESET, {"esp3.response_in": 5}),
        tx(SEND, {"esp3.response_in": 6}),
        tx(READ_ID, {"esp3.response_in": 7}),
        rx(HEAR, {"esp3.no_response": None}),
        rx(OK, answers(1)),
        rx(OK, answers(2)),
        rx(ID, {**answers(3), "esp3.base_id": 0xFF800000, "esp3.response_time": 0.04}),
    )


def test_a_full_pipeline_stays_in_order(tshark):
    frames = [tx(SEND)]
    for n in range(10):
        frames += [tx(SEND), rx(OK, answers(max(2 * n, 1)))]
    check(tshark, *frames)


def test_a_lost_response_is_told_by_the_shape_of_the_next(tshark):
    check(
        tshark,
        tx(READ_ID, {"esp3.no_response": PRESENT}),
        tx(READ_REPEATER),
        rx(REPEATER, answers(2)),
        tx(RESET),
        rx(OK, answers(4)),
    )


def test_a_lost_response_among_equal_ones_does_not_shift_the_rest(tshark):
    frames = [tx(SEND), tx(SEND, delay=0.1), rx(OK)]
    for n in range(10):
        frames += [tx(SEND, delay=0.1), rx(OK, answers(4 + 2 * n))]
    check(tshark, *frames)


def test_time_out(tshark):
    check(
        tshark,
        tx(RESET),
        rx(OK, answers(1), delay=0.5),
        tx(RESET, {"esp3.no_response": PRESENT}),
        tx(RESET, delay=0.501),
        rx(OK, answers(4)),
        rx(OK, {"esp3.no_request": PRESENT}),
    )


def test_other_requests_pass_an_operation_that_does_not_block(tshark):
    check(
        tshark,
        tx(RESET, {"esp3.response_in": 5}),
        rx(packet(12, b"\0\0\0"), answers(1)),
        tx(SEND),
        rx(OK, answers(3)),
        rx(OK, answers(1), delay=20),
    )


def test_a_blocking_operation_swallows_requests(tshark):
    check(
        tshark,
        tx(RESET),
        rx(packet(12, b"\1\x07\xd0"), answers(1)),
        tx(SEND, {"esp3.no_response": PRESENT}, delay=1.8),
        rx(OK, answers(1)),
        tx(SEND),
        rx(OK, answers(5)),
    )


def test_events_are_answered_by_the_host(tshark):
    check(
        tshark,
        rx(packet(4, b"\x01")),
        rx(packet(4, b"\x03\0\x10\0"), {"esp3.no_response": None}),
        tx(RESET),
        rx(OK, answers(3)),
        tx(OK, answers(1)),
    )


def test_a_new_baud_rate_is_confirmed_twice(tshark):
    check(
        tshark,
        tx(command(0x24, b"\1"), {"esp3.response_in": 2}),
        rx(OK, answers(1)),
        rx(OK, answers(1)),
        tx(RESET),
        rx(OK, answers(4)),
    )


def test_a_damaged_frame_teaches_nothing(tshark):
    check(
        tshark,
        tx(READ_ID[:-1] + b"\0"),
        rx(ID, {"esp3.base_id": None}),
        tx(READ_ID),
        rx(ID[:-1] + b"\0", answers(None)),
        rx(ID, answers(3)),
    )


def test_return_codes_take_their_meaning_from_the_request(tshark):
    check(
        tshark,
        tx(command(0x1A, be(1, 4))),
        rx(response(1), {"esp3.return_meaning": "the device is not in the table"}),
        tx(RESET),
        rx(response(1), {"esp3.return_meaning": None, "esp3.error_reply": PRESENT}),
    )


def test_pairs_without_a_direction(tshark):
    frames = [
        rx(HEAR),
        tx(SEND),
        tx(READ_ID, {"source": "host"}),
        rx(OK, answers(2)),
        rx(ID, {**answers(3), "source": "device"}),
    ]
    check(tshark, *(replace(frame, direction=None) for frame in frames))


def test_too_many_pending_requests(tshark):
    frames = [tx(RESET, {"esp3.too_many_pending": PRESENT if n >= 256 else None}, delay=0) for n in range(258)]
    check(tshark, *frames, rx(OK, answers(3)))
