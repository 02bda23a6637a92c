from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.wimod.encode import DEVICE, EXTENDER, GATEWAY, WIMOD, hci, message
from protocols.wimod.fixtures import EVENT, PING, notification
from protocols.wm_bus.fixtures import flipped

PONG = message(DEVICE, 2, b"\0")
UNANSWERED = hci(no_response=PRESENT, response_in=None)


def check(tshark, *frames):
    tshark.check(WIMOD, list(frames), "-2")


def test_events_pass_between_request_and_response(tshark):
    check(
        tshark,
        tx(message(EXTENDER, 0x1F), hci(response_in=4)),
        rx(EVENT, hci(message=0x20, request_in=None, no_request=None)),
        notification(3, request_in=None, no_request=None),
        rx(message(EXTENDER, 0x20, b"\0\1"), hci(request_in=1, response_time=0.03)),
    )


def test_the_sap_is_part_of_the_key(tshark):
    check(
        tshark,
        tx(message(GATEWAY, 1), hci(response_in=4)),
        tx(PING),
        rx(PONG, hci(request_in=2)),
        rx(message(GATEWAY, 2, b"\1")),
    )


def test_equal_requests_are_answered_in_order(tshark):
    check(tshark, tx(PING), tx(PING), rx(PONG, hci(request_in=1)), rx(PONG, hci(request_in=2)))


def test_a_repetition_takes_the_place_of_an_overdue_request(tshark):
    check(tshark, tx(PING, UNANSWERED), tx(PING, delay=1.5), rx(PONG, hci(request_in=2)))


def test_a_repetition_takes_the_place_of_a_request_that_was_passed_over(tshark):
    restart = [tx(message(DEVICE, 7)), rx(message(DEVICE, 8, b"\0"))]
    check(tshark, tx(PING, UNANSWERED), *restart, tx(PING), rx(PONG, hci(request_in=4)))


def test_how_long_a_request_waits(tshark):
    check(
        tshark,
        tx(PING),
        rx(PONG, hci(request_in=1), delay=4),
        tx(PING, UNANSWERED),
        rx(PONG, hci(no_request=PRESENT), delay=6),
        tx(message(EXTENDER, 0x31, b"\x33\0")),
        rx(message(EXTENDER, 0x32, b"\0"), hci(request_in=5), delay=32),
    )


def test_damaged_frames_do_not_pair(tshark):
    check(
        tshark, tx(flipped(PING, 3)), tx(PING), rx(flipped(PONG, 4), hci(request_in=None)), rx(PONG, hci(request_in=2))
    )


def test_an_unknown_request_gets_its_error(tshark):
    check(
        tshark,
        rx(message(EXTENDER, 0x62, b"\2"), hci(unknown_code=PRESENT, status=None, undecoded=b"\2")),
        tx(message(EXTENDER, 0x61), hci(response_in=3)),
        rx(message(EXTENDER, 0x62, b"\2"), {"info": "Unknown message 0x62 → error: Command not supported"}),
    )


def test_statistics(tshark):
    frames = [
        rx(PONG),
        tx(PING),
        rx(PONG, delay=0.004),
        tx(PING),
        rx(message(DEVICE, 2, b"\6"), delay=0.01),
        rx(b"\x22\x33" + EVENT * 2),
        tx(flipped(PING, 3)),
    ]
    assert tshark.statistics(carriers.native(WIMOD, frames), "wimod") == {
        "Commands": [4],
        "Commands/Ping": [2],
        "Commands/Ping/Response time (ms)": [2, 7, 4, 10],
        "Commands/Ping/Error replies": [1],
        "Commands/Packet Received": [2],
        "Responses without a request": [1],
        "Bad checksums": [1],
        "Noise bytes": [3],
    }
