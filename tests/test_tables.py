"""What Wireshark's menus offer for every protocol: common filters, tables, and Export PDUs."""

import re
from dataclasses import replace

import pytest

from harness import carriers
from harness.model import Frame, all_fixtures, rx, tour_fixtures, tx
from harness.pcapng import pcapng
from harness.protocols import OURS
from harness.streams import DETECTED, intact_frames, over, randomly_cut, reference
from harness.tshark import PRESENT, registered_fields
from harness.usb import usb
from protocols.esp3.encode import ESP3, be, command, erp1, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))
RADIO = erp1(0xF6, b"\x30", 0x01020304, dbm=45)
KEY = bytes(range(0xA0, 0xB0))
ADD_DEVICE = command(0x19, b"\xf3" + be(0x0181B2C4, 4) + KEY + be(1, 3))


def test_the_common_filters(tshark):
    flags = dict.fromkeys(f"fieldtap.{name}" for name in ("checksum.bad", "error_reply", "key_exposed", "no_response"))
    frames = [
        tx(ASK, flags),
        rx(response(0x02), {**flags, "fieldtap.error_reply": PRESENT}),
        rx(RADIO[:-1] + bytes([RADIO[-1] ^ 1]), {**flags, "fieldtap.checksum.bad": PRESENT}),
        tx(ADD_DEVICE, {**flags, "fieldtap.key_exposed": PRESENT, "fieldtap.no_response": PRESENT}),
    ]
    tshark.check(ESP3, frames, "-2")


@pytest.mark.parametrize("carrier", ["native", "tcp"])
def test_no_piece_of_a_key_gets_past_the_filter(tshark, carrier):
    reads = carriers.recut([tx(ADD_DEVICE), rx(response())], lambda: 7)
    capture = carriers.native(ESP3, reads) if carrier == "native" else carriers.tcp(reads)
    kept = tshark.fields(capture, ["frame.number"], "-2", "-Y", "!fieldtap.key_exposed")
    assert kept == [[[str(n + 1)]] for n, read in enumerate(reads) if read.direction == "rx"]


def two_sticks():
    first, second = usb([tx(ASK), rx(ANSWER), rx(RADIO)], "cdc", device=5), usb([tx(ASK), rx(ANSWER)], "cdc", device=6)
    return replace(first, records=first.records + second.records)


def table(tshark, capture, name):
    lines = tshark.run("-r", tshark.save(capture), "-q", "-z", name).splitlines()
    return [re.split(r" +<-> | {2,}", line.strip()) for line in lines]


def test_conversations_and_endpoints_keep_links_apart(tshark):
    talks = {frozenset(row[:2]) for row in table(tshark, two_sticks(), "conv,fieldtap")}
    for ends in (("host", "device"), ("01020304", "broadcast"), ("host on link 2", "device on link 2")):
        assert frozenset(ends) in talks
    packets = {row[0]: row[1] for row in table(tshark, two_sticks(), "endpoints,fieldtap") if len(row) == 7}
    assert (packets["device"], packets["device on link 2"], packets["01020304"]) == ("2", "2", "1")
    assert len(tshark.fields(two_sticks(), ["frame.number"], "-Y", 'fieldtap.endpoint == "device on link 2"')) == 2


def test_an_export_of_fields_tells_links_apart(tshark):
    rows = tshark.fields(two_sticks(), ["fieldtap.link", "fieldtap.src"], "-Y", "esp3")
    sources = ["host", "device", "01020304", "host", "device"]
    assert rows == [[[link], [source]] for link, source in zip("11122", sources)]


def test_an_export_of_fields_has_either_end_and_the_endpoints(tshark):
    names = ["fieldtap.addr", "fieldtap.endpoint", "fieldtap.endpoint.src", "fieldtap.endpoint.dst"]
    rows = [row for row in tshark.fields(two_sticks(), names) if any(row)]
    host, device = "host on link 2", "device on link 2"
    assert rows[0] == [["host", "device"], ["host", "device"], ["host"], ["device"]]
    assert rows[-1] == [["device", "host"], [device, host], [device], [host]]


def test_a_response_has_the_command_of_its_request(tshark):
    capture = carriers.native(ESP3, [tx(ASK), rx(RADIO), rx(ANSWER), rx(response())])
    commands = [row[0] for row in tshark.fields(capture, ["fieldtap.command"])]
    assert commands == [["CO_RD_IDBASE"], ["RADIO_ERP1"], ["CO_RD_IDBASE"], []]
    assert tshark.fields(capture, ["frame.number"], "-Y", 'fieldtap.command == "CO_RD_IDBASE"') == [[["1"]], [["3"]]]


@pytest.mark.parametrize("fixture", [each for each in all_fixtures() if each.regular], ids=lambda each: each.name)
def test_every_request_and_its_response_name_one_command(tshark, fixture):
    """This holds for each protocol with requests, also for one that is another's payload."""
    pairings = sorted(name for name in registered_fields() if name.endswith(".request_in") and OURS.match(name))
    capture = carriers.native(fixture.form, fixture.frames)
    rows = tshark.fields(capture, ["fieldtap.command", *pairings], *fixture.options)
    assert len(rows) == len(fixture.frames)
    for commands, *requests in rows:
        for request in (int(number) for numbers in requests for number in numbers):
            assert set(commands) & set(rows[request - 1][0]), f"the response to packet {request}"


def test_usb_keeps_its_addresses_and_the_info_line_names_the_device(tshark):
    rows = [row for row in tshark.columns(two_sticks()) if row[1] == "ESP3" or row[1] == "EnOcean"]
    assert [row[2] for row in rows] == ["host", "1.5.1", "1.5.1", "host", "1.6.1"]
    assert rows[2][0].startswith("01020304: ")
    assert "01020304" not in tshark.columns(carriers.native(ESP3, [rx(RADIO)]))[0][0]


def test_every_source_and_destination_can_be_applied_as_a_filter(tshark):
    capture = pcapng(*(carriers.native(each.form, each.frames) for each in tour_fixtures()))
    rows = tshark.fields(capture, ["fieldtap.src", "fieldtap.dst"])
    columns = [row[2:] for row in tshark.columns(capture)]
    assert [[source[-1], destination[-1]] for source, destination in rows] == columns


def test_service_response_times(tshark):
    frames = [tx(ASK), rx(ANSWER, delay=0.01), tx(ASK), rx(ANSWER, delay=0.03), tx(command(0x02)), rx(response())]
    rows = [row[1:] for row in table(tshark, carriers.native(ESP3, frames), "esp3,srt") if row[0].isdigit()]
    assert rows[0] == ["CO_RD_IDBASE", "2", "0.010000", "0.030000", "0.020000", "0.040000"]
    assert rows[1][:2] == ["CO_WR_RESET", "1"]


def export_pdus(tshark, capture, tap="fieldtap_frames"):
    exported = tshark.folder / "exported.pcapng"
    tshark.run("-r", tshark.save(capture), "-U", tap, "-w", exported)
    return exported


@over(DETECTED)
def test_exported_pdus_hold_the_same_frames(tshark, fixture):
    exported = export_pdus(tshark, carriers.tcp(randomly_cut(fixture, 3, 9), handshake=True))
    assert intact_frames(tshark, fixture, exported) == reference(tshark, fixture)


def test_exported_pdus_keep_their_links_and_directions(tshark):
    exported = export_pdus(tshark, two_sticks(), "OSI layer 7")
    rows = tshark.fields(exported, ["fieldtap.link", "esp3.link_direction"])
    assert [(link[0], direction[0]) for link, direction in rows] == list(zip("11122", "12212"))


def test_a_record_with_thousands_of_frames_loses_none(tshark):
    capture = carriers.native(ESP3, [Frame((ASK + ANSWER) * 6000)])
    rows = tshark.statistics(capture, "esp3", "-2")
    assert (rows["Commands/CO_RD_IDBASE"][0], rows["Commands/CO_RD_IDBASE/Response time (ms)"][0]) == (6000, 6000)
    assert sum(len(row[0]) for row in tshark.fields(export_pdus(tshark, capture), ["esp3.type"])) == 12000
    assert tshark.fields(carriers.native(ESP3, [rx(RADIO * 600)]), ["enocean.sender"]) == [[["0x01020304"] * 600]]
