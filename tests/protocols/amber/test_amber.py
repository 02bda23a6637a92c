"""Amber's sticks and bare packets: the RSSI byte, detection, and logs."""

import random

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from logs.importing import imported, refusal
from logs.receivers import telegram, upper
from protocols.amber.encode import AMBER, BARE_PACKETS, RSSI_OUTPUT, frame, received, settings, stick, with_rssi
from protocols.amber.fixtures import READ_TAP, TAP
from protocols.im871a import encode as im871a
from protocols.wm_bus.encode import Meter, integer, plain
from protocols.wm_bus.fixtures import flipped

METERS = [Meter("SEN", str(31415926 + 1010101 * n), 0x68, 7) for n in range(20)]
PACKETS = [plain(meter, *[integer("13", 977 * n)] * (1 + n % 4)) for n, meter in enumerate(METERS)]
ASK, TELL = frame(0x0A, bytes([RSSI_OUTPUT, 1])), frame(0x8A, settings(RSSI_OUTPUT, b"\1"))


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_the_rssi_byte_follows_the_setting(tshark, passes):
    without = rx(received(TAP), {**stick(rssi=None), **READ_TAP})
    appended = rx(received(with_rssi(TAP, -90)), {**stick(rssi=-90.0), **READ_TAP})
    on, off = (tx(frame(0x09, settings(RSSI_OUTPUT - 1, bytes([0, value])))) for value in (1, 0))
    done, refused = rx(frame(0x89, b"\0")), rx(frame(0x89, b"\1"))
    beside = [
        rx(frame(0x8A, settings(RSSI_OUTPUT - 1, b"\1")), stick(rssi_output=None)),
        rx(frame(0x8A, settings(RSSI_OUTPUT + 1, b"\1")), stick(rssi_output=None)),
    ]
    frames = [
        *[rx(appended.data, stick(rssi=None)), rx(flipped(TELL, 6)), *beside, without],
        *[on, without, refused, without, on, done, appended, *beside, appended],
        rx(flipped(appended.data, 20), stick(rssi=None)),
        *[off, done, without, rx(TELL), appended, tx(frame(0x11)), rx(frame(0x91, b"\0")), without],
    ]
    tshark.check(AMBER, frames, *passes)


def test_pairing(tshark):
    frames = [
        tx(frame(0x05), stick(response_in=4)),
        rx(received(TAP), stick(request_in=None, no_request=None)),
        rx(frame(0x84, b"\0"), stick(no_request=PRESENT)),
        rx(frame(0x85, b"\0"), stick(request_in=1), delay=1.9),
        tx(frame(0x05), stick(no_response=PRESENT)),
        rx(frame(0x85, b"\0"), stick(no_request=PRESENT), delay=2.1),
    ]
    tshark.check(AMBER, frames, "-2")


def test_a_damaged_frame_is_shown_without_waiting_for_the_next(tshark):
    damaged = received(TAP)[:-1] + b"\x20"
    tshark.check(AMBER, [rx(damaged[:9]), rx(damaged[9:], stick(checksum__status=0))])


def ids(tshark, capture):
    return [each for row in tshark.fields(capture, ["wm_bus.id"]) for each in row[0]]


def test_a_packet_that_has_lost_its_end_gives_no_reading(tshark):
    """But a packet that lies wholly inside another is that one's data."""
    container = plain(METERS[2], b"\x0d\xfd\x3b" + PACKETS[0])
    capture = carriers.native(BARE_PACKETS, [rx(PACKETS[3][:20] + PACKETS[1] + container)])
    assert ids(tshark, capture) == [METERS[1].id, METERS[2].id]


def test_bare_packets_are_detected(tshark):
    """The line keeps its guess, so that a maker's own CI is read too, and a packet behind noise."""
    odd = PACKETS[3][:10] + b"\xa2" + PACKETS[3][11:]
    reads = [rx(b"".join(PACKETS[:3])), rx(odd), rx(b"\0" * 500 + PACKETS[4])]
    for capture in (carriers.exported(reads, "fieldtap"), carriers.tcp(reads)):
        assert ids(tshark, capture) == [meter.id for meter in METERS[:5]]


@pytest.mark.parametrize("name, wrap", [("amber", received), ("im871a", im871a.received)])
def test_the_packets_in_a_sticks_frames_do_not_take_its_link(tshark, name, wrap):
    first, second = wrap(PACKETS[0]), wrap(PACKETS[1])
    end = first.index(PACKETS[0]) + len(PACKETS[0])
    for reads, count in (([first[:end], first[end:], second], 2), ([first[1:], second], 1)):
        rows = tshark.fields(carriers.exported([rx(each) for each in reads], "fieldtap"), [f"{name}.length"])
        assert sum(len(row[0]) for row in rows) == count


def test_one_frame_claims_a_connection_only_as_a_whole_read(tshark):
    for before, want in ((b"", [["0x03"]]), (b"\1", [[]])):
        assert tshark.fields(carriers.udp([tx(before + frame(0x04, b"\3"))]), ["amber.link_mode"]) == [want]


def records(content, *options):
    return [(record.dissector, record.data) for record in imported(content, *options).records]


def reads(data, line, longest=24):
    generator = random.Random(len(data))
    return "".join(line(read.data) + "\n" for read in carriers.recut([rx(data)], lambda: generator.randint(8, longest)))


def serial(data):
    return f'(serial) received binary "{upper(data)}"'


def dump(data):
    return "".join(f"{at:08x}  {data[at : at + 16].hex(' ')}\n" for at in range(0, len(data), 16))


SHAPES = {
    "raw": lambda data: data,
    "dump": dump,
    "hex": lambda data: reads(data, lambda read: f"RX {read.hex(' ')}"),
    "wmbusmeters": lambda data: reads(data, serial),
    "ioBroker": lambda data: reads(data, lambda read: f"wireless-mbus.0 (812) AMBER: RX: {read.hex()}"),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name, wrap", [("amber", received), ("wm_bus.stream", bytes)])
def test_logs(shape, name, wrap):
    frames = [wrap(each) for each in PACKETS]
    # Unless told, the import takes each line of hex that begins with a packet for one packet.
    for options in ([], ["--protocol", name])[(shape, name) == ("hex", "wm_bus.stream") :]:
        assert records(SHAPES[shape](b"".join(frames)), *options) == [(name, each) for each in frames], options


@pytest.mark.parametrize("wrap", [received, bytes], ids=["framed", "transparent"])
def test_a_decoders_lines_are_echoes(wrap):
    frames = [wrap(with_rssi(each, -70)) for each in PACKETS]
    lines = [f'(serial /dev/ttyUSB0) sent "{upper(ASK)}"', serial(TELL)]
    for data, packet in zip(frames, PACKETS):
        lines += [serial(data), f'(amb8465) checkAMB8465Frame "{upper(data)}"', telegram(packet)]
    assert records("\n".join(lines)) == [("amber", each) for each in [ASK, TELL, *frames]]


def test_a_decoder_that_asks_for_an_amber_stick_may_find_another():
    frames = [im871a.received(each) for each in PACKETS]
    text = "\n".join([f'(serial /dev/ttyUSB0) sent "{upper(ASK)}"', *map(serial, frames)])
    assert records(text)[1:] == [("im871a", each) for each in frames]


def test_one_frame_makes_a_log_only_with_a_payload():
    assert records(received(TAP).hex()) == [("amber", received(TAP))]
    assert records(f'(amb8465) checkAMB8465Frame "{upper(received(TAP))}"') == [("amber", received(TAP))]
    assert refusal(frame(0x05).hex())
    assert records(f"{TAP.hex()}\nsamples {frame(0x05).hex()}\n{TAP.hex()}") == [("wm_bus", TAP)] * 2
