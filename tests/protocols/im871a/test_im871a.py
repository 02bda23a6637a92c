from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.im871a.encode import DEVICE, IM871A, RADIO, message, received, stick
from protocols.wm_bus.encode import plain
from protocols.wm_bus.fixtures import VOLUME, WATER, flipped

PING, PONG = message(DEVICE, 1, crc=False), message(DEVICE, 2)
EVENT = received(plain(WATER, VOLUME), rssi=125)
UNANSWERED = stick(no_response=PRESENT)


def test_pairing(tshark):
    frames = [
        tx(PING, stick(response_in=5)),
        rx(EVENT, stick(request_in=None, no_request=None)),
        rx(message(RADIO, 2), stick(no_request=PRESENT)),
        rx(flipped(PONG, 4), stick(request_in=None)),
        rx(PONG, stick(request_in=1)),
        tx(PING, UNANSWERED),
        tx(PING, stick(unanswered=6), delay=1.5),
        tx(PING),
        rx(PONG, stick(request_in=7)),
        rx(PONG, stick(request_in=8), delay=4),
        tx(PING, UNANSWERED),
        rx(PONG, stick(no_request=PRESENT, unanswered=11), delay=6),
    ]
    tshark.check(IM871A, frames, "-2")


def test_a_repetition_takes_the_place_of_every_overdue_request(tshark):
    frames = [tx(PING, UNANSWERED), tx(PING, UNANSWERED, delay=0.5), tx(PING, delay=1.5), rx(PONG, stick(request_in=3))]
    tshark.check(IM871A, frames, "-2")


def test_a_received_packet_has_two_commands(tshark):
    assert tshark.fields(carriers.native(IM871A, [rx(EVENT)]), ["fieldtap.command"]) == [
        [["Packet Received", "SND_NR"]]
    ]


def test_only_a_frame_with_a_crc_shows_the_protocol(tshark):
    frames = [tx(PING), tx(PING), rx(PONG), tx(PING)]
    rows = tshark.fields(carriers.exported(frames, "fieldtap"), ["im871a.message"])
    assert rows == [[[]], [[]], [["0x02"]], [["0x01"]]]


def test_the_survey_of_meters_has_the_signal_strength(tshark):
    rows = tshark.statistics(carriers.native(IM871A, [rx(EVENT), rx(received(plain(WATER), rssi=50))]), "wm_bus")
    assert [row for name, row in rows.items() if name.endswith("RSSI (dBm)")] == [[2, -80, -100, -60]]
