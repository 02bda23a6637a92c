"""Replies go by CID and instruction, and a refusal by the instruction alone."""

import pytest

from harness import carriers
from harness.model import Frame
from harness.tshark import PRESENT
from protocols.openmotics.encode import (
    OPENMOTICS,
    UCAN,
    action,
    damaged,
    event,
    om,
    received,
    refusal,
    reply,
    request,
    sent,
    summed,
    tunnelled,
)

ON = action(0, 1, 5)
PING = tunnelled(5, summed([0, 96, *UCAN, 1]))


def check(tshark, *frames):
    tshark.check(OPENMOTICS, list(frames), "-2")


def test_several_open_requests_are_answered_in_any_order(tshark):
    check(
        tshark,
        sent(request(7, "BA", ON), response_in=7),
        sent(request(8, "BA", ON), response_in=5),
        sent(request(7, "SM", [0]), response_in=6),
        received(event(0, 1, 5), request_in=None, no_request=None),
        received(reply(8, "BA", ON), request_in=2),
        received(reply(7, "SM", [0]), request_in=3),
        received(reply(7, "BA", ON), request_in=1, response_time=0.06),
        received(reply(7, "BA", ON), no_request=PRESENT),
    )


def test_the_case_of_the_letters_counts(tshark):
    check(
        tshark,
        sent(request(7, "mR", [1]), no_response=PRESENT),
        received(reply(7, "MR", b"E\0\0\0\1"), request_in=None),
    )


def test_after_a_wrap_around_the_newest_request_gets_the_reply(tshark):
    frames = [sent(request(3, "BA", ON), no_response=PRESENT)]
    for cid in [*range(4, 256), 3]:
        frames += [sent(request(cid, "BA", ON)), received(reply(cid, "BA", ON), request_in=len(frames) + 1)]
    check(tshark, *frames)


def test_reserved_cids(tshark):
    check(
        tshark,
        sent(request(2, "SM", [2]), cid__reserved=PRESENT, response_in=3),
        received(reply(2, "TM", b"\r\n"), request_in=None, no_request=None),
        received(reply(2, "SM", [2]), request_in=1),
        sent(request(1, "FM", PING), cid__reserved=PRESENT, response_in=None),
        received(reply(1, "FM", PING), request_in=None, no_request=None),
        sent(request(0, "CD", [0]), cid__reserved=PRESENT, response_in=None),
        received(reply(0, "CD", bytes(25)), request_in=None, no_request=None),
        sent(request(3, "SM", [2]), cid__reserved=None),
    )


@pytest.mark.parametrize("delay, late, request_in", [(1.9, None, 1), (2.1, PRESENT, 1), (10.1, None, None)])
def test_slow_replies(tshark, delay, late, request_in):
    check(
        tshark,
        sent(request(3, "BA", ON)),
        received(reply(3, "BA", ON), delay, late_response=late, request_in=request_in),
    )


def test_a_damaged_frame_is_no_reply_and_gets_none(tshark):
    check(
        tshark,
        sent(request(3, "BA", ON), no_response=PRESENT),
        received(damaged(reply(3, "BA", ON)), request_in=None),
        sent(damaged(request(4, "BA", ON)), no_response=None),
        received(reply(4, "BA", ON), request_in=None),
    )


def test_a_refusal_goes_to_the_oldest_request_of_its_instruction(tshark):
    check(
        tshark,
        sent(request(3, "SM", [0]), no_response=PRESENT),
        sent(request(4, "BA", ON), response_in=4, no_response=None),
        sent(request(5, "BA", ON), response_in=5),
        received(refusal("BA", 10), request_in=2, refused__cid=4, error_reply=PRESENT),
        received(reply(5, "BA", ON), request_in=3),
    )


def test_a_refusal_passes_over_requests_that_have_lost_their_reply(tshark):
    check(
        tshark,
        sent(request(3, "BA", ON), no_response=PRESENT),
        sent(request(4, "SM", [0])),
        received(reply(4, "SM", [0])),
        sent(request(5, "BA", ON), no_response=PRESENT),
        received(event(1, 1, 1), 0.5),
        sent(request(6, "BA", ON)),
        received(refusal("BA"), request_in=6),
        sent(request(7, "OD", [0, 1]), no_response=PRESENT),
        sent(request(8, "SM", [0])),
        received(reply(8, "SM", [0])),
        sent(request(9, "OD", [0, 1])),
        received(refusal("OD"), request_in=11),
    )


def test_a_checksum_refusal_prefers_the_damaged_request(tshark):
    check(
        tshark,
        sent(request(3, "BA", ON)),
        sent(damaged(request(4, "BA", ON))),
        received(refusal("BA"), request_in=2),
        received(reply(3, "BA", ON), request_in=1),
    )


def test_an_error_with_a_cid_names_its_request(tshark):
    check(
        tshark,
        sent(request(3, "BA", ON)),
        sent(request(4, "BA", ON)),
        received(refusal("BA", cid=4), request_in=2),
        received(reply(0, "ER", action(0, 0, 1)), request_in=None, no_request=None, fault=PRESENT),
        received(reply(3, "ER", action(3, 0)), request_in=1, error_reply=PRESENT),
    )


def test_a_wrong_mode_refuses_sm(tshark):
    check(
        tshark, sent(request(3, "SM", [7]), response_in=2), received(reply(0, "ER", action(22, 0, 7, 2)), request_in=1)
    )


def test_the_start_word_gives_the_direction(tshark):
    check(
        tshark,
        Frame(request(3, "BA", ON, line_ends=1), None, {"source": "host", **om(link_direction=1)}),
        Frame(reply(3, "BA", ON, line_ends=2), None, {"source": "device", **om(link_direction=2, request_in=1)}),
    )


def test_statistics(tshark):
    frames = [
        sent(request(3, "BA", ON)),
        received(reply(3, "BA", ON), 0.004),
        sent(request(4, "BA", ON)),
        received(refusal("BA")),
        received(event(1, 1, 1) * 3),
        received(reply(9, "BA", ON) + damaged(event(1, 1, 1))),
    ]
    assert tshark.statistics(carriers.native(OPENMOTICS, frames), "openmotics") == {
        "Commands": [5],
        "Commands/BA": [2],
        "Commands/BA/Response time (ms)": [2, 7, 4, 10],
        "Commands/BA/Error replies": [1],
        "Commands/EV": [3],
        "Responses without a request": [1],
        "Bad checksums": [1],
        "Noise bytes": [0],
    }
