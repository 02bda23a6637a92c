"""The Eltako bus as a FAM14 shows it: echoes, polls without pause, and a state for each port."""

from harness import carriers
from harness.model import ROOT, rx, tx
from harness.pcapng import pcapng
from protocols.enocean.encode import radio, table
from protocols.esp2.encode import COMMAND, ESP2, FORCED_POLL, MESSAGE, POLL, TO_SEND, bus_command, discovery, frame
from protocols.esp2.encode import read_row, row_answer, telegram
from protocols.esp2.fixtures import BASE_ID, BUS_HOST, FSB14, FUD14, TAUGHT_HOST, esp2
from protocols.esp3.encode import be

DIMMED = b"\xa5\x02\x4b\x00\x09"
WITHOUT_POLLS = "!esp2 || esp2.org !== 0xfc || _ws.expert"


def test_answers_find_their_requests_among_echoes_and_polls(tshark):
    quiet = {"_ws.expert": None}
    frames = [
        tx(read_row(9, 12), esp2(response_in=5)),
        rx(read_row(9, 12), quiet),
        rx(bus_command(POLL, 9), quiet),
        tx(read_row(9, 13), esp2(response_in=6)),
        rx(row_answer(12, TAUGHT_HOST), esp2(request_in=1, row__sender=None) | quiet),
        rx(row_answer(13, TAUGHT_HOST), esp2(request_in=4)),
        tx(bus_command(FORCED_POLL, 4), esp2(response_in=9)),
        rx(bus_command(POLL, 10), quiet),
        rx(telegram(MESSAGE, DIMMED, 4), esp2(request_in=7)),
        # The next poll has ended the one of address 9.
        rx(telegram(MESSAGE, DIMMED, 9), esp2(request_in=None, no_request=None)),
        tx(frame(COMMAND, 0x58), delay=2),
        rx(frame(MESSAGE, 0x98, be(BASE_ID, 4))),
        tx(telegram(TO_SEND, DIMMED, BUS_HOST), radio(sender__foreign=None)),
    ]
    tshark.check(ESP2, frames, "-2")


def test_a_model_belongs_to_its_bus_and_the_table_wins(tshark):
    status = rx(telegram(MESSAGE, b"\xf6\x70", 9, 0x30), delay=1)
    other = rx(telegram(MESSAGE, b"\xf6\x70", 10, 0x30))
    ports = [[rx(discovery(9, FUD14)), status], [rx(discovery(9, FSB14, count=2)), status, other], [status]]
    capture = pcapng(*(carriers.native(ESP2, frames) for frames in ports))
    names = ["frame.interface_id", "enocean.sender", "enocean.profile"]
    rows = tshark.fields(capture, names, "-2", "-Y", "enocean", *table((10, "", "F6-02-01")))
    assert sorted((port, int(sender, 16), profile) for (port,), (sender,), profile in rows) == [
        ("0", 9, ["A5-38-08"]),
        ("1", 9, ["A5-3F-7F"]),
        ("1", 10, ["F6-02-01"]),
        ("2", 9, []),
    ]


def test_the_pages_filter_hides_only_idle_polls(tshark):
    poll = bus_command(POLL, 9)
    status = telegram(MESSAGE, DIMMED, 9)
    frames = [rx(discovery(9, FUD14)), rx(poll), rx(poll + poll), rx(poll + status), rx(poll[:-1] + b"\0"), rx(status)]
    rows = tshark.fields(carriers.native(ESP2, frames), ["frame.number"], "-Y", WITHOUT_POLLS)
    assert [int(number) for (number,), in rows] == [1, 4, 5, 6]
    assert WITHOUT_POLLS in (ROOT / "docs" / "protocols" / "esp2.md").read_text()


def test_heating_actuators_and_the_relay_with_a_meter_are_read_by_their_model(tshark):
    frames = []
    for address, (model, state) in enumerate([(0x0418, "normal"), (0x0416, "normal"), (0x040B, "on")], 1):
        status = telegram(MESSAGE, b"\xf6\x70", address, 0x30)
        frames += [rx(discovery(address, model)), rx(status, {"eep.state": state})]
    tshark.check(ESP2, frames)
