import csv

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.m_bus.encode import ACK, BROADCAST, M_BUS, REQ_UD2, RSP_UD, SND_NKE, SND_UD, long, select, short, wired
from protocols.m_bus.fixtures import READ, heat
from protocols.wm_bus.encode import date, wm
from protocols.wm_bus.fixtures import WATER, flipped

ASK = short(REQ_UD2, 5)
UNANSWERED, UNPAIRED = wired(no_response=PRESENT), wired(no_request=PRESENT)


def test_an_answer_belongs_to_the_latest_request_if_that_can_have_it(tshark):
    frames = [
        tx(short(SND_NKE, 4), UNANSWERED),
        tx(short(SND_NKE, 5), wired(unanswered=1)),
        rx(READ, UNPAIRED),
        rx(ACK, {**wired(request_in=2), "source": "slave 5"}),
        rx(ACK, {**UNPAIRED, "info": "Response → ACK"}),
        tx(short(REQ_UD2, 6), UNANSWERED),
        rx(READ, UNPAIRED),
        tx(short(SND_NKE, BROADCAST), wired(unanswered=6)),
        rx(ACK, UNPAIRED),
        tx(ASK),
        rx(flipped(READ, 9), wired(request_in=None)),
        rx(READ, wired(request_in=10), delay=11),
        tx(ASK, UNANSWERED),
        rx(READ, {**UNPAIRED, **wired(unanswered=13)}, delay=13),
    ]
    tshark.check(M_BUS, frames, "-2")


def test_an_adapters_echo_is_no_second_request(tshark):
    frames = [tx(ASK), rx(ASK + READ, {**wired(request_in=1), "_ws.expert": None})]
    tshark.check(M_BUS, frames, "-2")
    tshark.check(M_BUS, [tx(ASK), rx(ASK, wired(control=None)), rx(READ, wired(request_in=1))])


def test_an_acknowledgement_is_told_from_data(tshark):
    cut_off = READ[: READ.index(ACK * 2) + 2]
    frames = [
        rx(b"\xff" + ACK, wired(ack=0xE5, noise=b"\xff")),
        rx(cut_off + READ, {**wired(ack=None, noise=cut_off), **wm(id=WATER.id)}, delay=1),
        rx(READ[4:], wired(ack=None), delay=1),
    ]
    tshark.check(M_BUS, frames)


def test_readings_are_exported(tshark):
    capture = tshark.save(carriers.native(M_BUS, [rx(heat()), rx(flipped(heat(), 9), delay=1)]))
    rows = csv.DictReader(tshark.run("-r", capture, "-q", "-z", "fieldtap,readings").splitlines())
    assert [(row["device"], row["quantity"], row["value"], row["unit"]) for row in rows] == [
        ("71234568", "Energy", "24277", "kWh"),
        ("71234568", "Volume", "9.508", "m³"),
    ]


def test_records_may_have_their_msb_first(tshark):
    header = b"\x76" + bytes.fromhex("71234568 2C2D 1B 16 2A 00 0000")
    records = bytes.fromhex("0413") + (473247).to_bytes(4, "big") + bytes.fromhex("0C06 00024277 026C")
    records += date(25, 12, 31)[::-1] + b"\x0d\xfd\x11\x02hi"
    expect = wm(meter=WATER.id, manufacturer="KAM", volume=473.247, energy=24277.0, date="2025-12-31", text="hi")
    frames = [
        rx(long(RSP_UD, 5, header + records), {**expect, **wm(access_number=0x2A)}),
        tx(long(SND_UD, 5, b"\x55" + records[:6]), wm(volume=473.247)),
        rx(long(RSP_UD, 5, header[:-1]), wm(length__bad=PRESENT)),
    ]
    tshark.check(M_BUS, frames)


def test_a_dlms_push_is_shown_and_gives_no_reading(tshark):
    def push(ci, points=b"\x01\x67"):
        return long(SND_UD, BROADCAST, bytes([ci]) + points + b"\x04\x13\x01\x02\x03\x04")

    frames = [
        rx(push(0x00), {**wired(dlms__segment=0, dlms__last=0), **wm(record=None), "_ws.expert": None}),
        rx(push(0x11), {"info": "SND_UD, DLMS push, last segment 1"}),
        rx(push(0x20), wired(dlms__segment=None)),
        rx(push(0x00, b"\x01\x68"), wired(dlms__segment=None)),
    ]
    tshark.check(M_BUS, frames)


def test_statistics(tshark):
    frames = [tx(ASK), tx(ASK, delay=1), rx(READ, delay=0.25), tx(select(WATER.id)), rx(ACK, delay=0.05)]
    rows = tshark.statistics(carriers.native(M_BUS, frames), "m_bus")
    assert (rows["Commands/REQ_UD2"], rows["Commands/REQ_UD2/Time-outs"]) == ([2], [1])
    assert rows["Commands/REQ_UD2/Response time (ms)"] == [1, 250, 250, 250]
    assert rows["Commands/Select/Response time (ms)"] == [1, 50, 50, 50]
