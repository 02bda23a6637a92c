"""Requests without a response, and an adapter's echo, with ESP3 as the example. Its time-out is 500 ms."""

import time

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.esp3.encode import ESP3, be, command, packet, response

ASK, ANSWER, EVENT = command(0x08), response(0, be(0xFF800000, 4)), packet(4, b"\x08")


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_the_first_packet_past_the_time_out_names_the_request(tshark, passes):
    frames = [
        tx(ASK),
        rx(EVENT, {"esp3.unanswered": None}, delay=0.4),
        rx(EVENT, {"esp3.unanswered": 1, "fieldtap.unanswered": PRESENT}, delay=0.2),
        tx(ASK, {"esp3.unanswered": None}),
        rx(ANSWER, {"esp3.unanswered": None}, delay=0.3),
        rx(EVENT, {"esp3.unanswered": None}, delay=9),
    ]
    packets = tshark.check(ESP3, frames, *passes)
    assert "CO_RD_IDBASE got no response" in packets[2].experts
    assert packets[2].info.endswith(" [packet 1 unanswered]")


def test_the_statistics_count_time_outs(tshark):
    frames = [tx(ASK, delay=1)] * 4 + [rx(ANSWER)]
    rows = tshark.statistics(carriers.native(ESP3, frames), "esp3")
    assert (rows["Commands/CO_RD_IDBASE"][0], rows["Commands/CO_RD_IDBASE/Time-outs"][0]) == (4, 3)


def test_no_response_is_only_said_when_none_can_come(tshark):
    """A live window visits a request again at once. This one was just sent, and the one before has timed out."""
    capture = carriers.native(ESP3, [tx(ASK, delay=0), tx(ASK, delay=0.6)])
    names = ["esp3.no_response", "fieldtap.no_response"]
    for _ in range(20):  # On a busy machine tshark may take too long to start.
        sent = time.time() + 1.9
        live = tshark.fields(pcapng(capture, start=sent - 0.6), names, "-2")
        if time.time() < sent + 2.5:
            break
    assert [[bool(cell) for cell in row] for row in live] == [[True, True], [False, False]]
    assert all(all(row) for row in tshark.fields(capture, names, "-2"))


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_an_adapters_echo_is_no_request(tshark, passes):
    frames = [
        tx(ASK),
        rx(ASK, {"esp3.line_echo.of": 1, "esp3.line_echo": ASK, "info": "[Echo of packet 1]"}),
        rx(ANSWER, {"esp3.request_in": 1}),
        tx(ASK),
        rx(ASK + ANSWER, {"esp3.line_echo.of": 4, "esp3.request_in": 4}),
        rx(EVENT, delay=5),
    ]
    assert [each.experts for each in tshark.check(ESP3, frames, *passes)] == [[]] * len(frames)


def test_a_frame_that_differs_in_any_byte_is_no_echo(tshark):
    body = bytes(range(1, 26))
    others = [body[:n] + b"\xff" + body[n + 1 :] for n in range(len(body))] + [body + b"\0"]
    frames = [tx(packet(0x80, body)), rx(packet(0x80, body), {"esp3.line_echo.of": 1})]
    for other in others:
        frames += [tx(packet(0x80, body)), rx(packet(0x80, other), {"esp3.line_echo": None})]
    tshark.check(ESP3, frames)


def test_equal_responses_are_no_echo(tshark):
    frames = [tx(command(0x02)), rx(packet(4, b"\x01")), tx(response()), rx(response(), {"esp3.request_in": 1})]
    tshark.check(ESP3, frames)
