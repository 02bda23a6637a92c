"""What keeps links apart and together on USB, TCP and CAN, with ESP3 as the example."""

import struct
from dataclasses import replace

import pytest

from harness import carriers, protocols
from harness.model import all_fixtures, rx, tx
from harness.pcapng import Interface, Record, pcapng
from harness.usb import darwin, usb
from protocols.esp3.encode import be, command, erp1, response

ASK, ANSWER, RADIO = command(0x08), response(0, be(0xFF800000, 4)), erp1(0xF6, b"\x30", 0x01020304, dbm=45)
READ_VARIABLE = b"\x01\x10\x00\x01\x03\xeb"  # BSMP: node 1, variable 3, and the sum.
COOKED_V2 = 276


def values(rows):
    return [value for row in rows for value in row[0]]


def joined(*interfaces):
    return replace(interfaces[0], records=[record for each in interfaces for record in each.records])


def test_macos_has_the_hosts_bytes_in_the_completion(tshark):
    assert values(tshark.fields(darwin([tx(ASK), rx(ANSWER)]), ["esp3.link_direction"])) == ["1", "2"]


@pytest.mark.parametrize("plug_in", [False, True])
def test_openmotics_rt_is_no_ftdi_status(tshark, plug_in):
    body = b"\x07ST\x00\x00"
    reply = b"RTR" + body + b"C" + bytes([sum(body) % 256]) + b"\r\n"
    capture = usb([rx(reply[:6]), rx(reply[6:])], "ch340", plug_in)
    assert values(tshark.fields(capture, ["openmotics.checksum.status"])) == ["1"]


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_another_device_at_a_usb_address_is_another_link(tshark, passes):
    capture = joined(usb([tx(ASK), rx(ANSWER)], "cp210x", True), usb([tx(READ_VARIABLE)], "ch340", True))
    rows = tshark.fields(capture, ["esp3.type", "bsmp.variable", "esp3.noise"], *passes)
    assert [row for row in rows if any(row)] == [[["5"], [], []], [["2"], [], []], [[], ["3"], []]]


@pytest.mark.parametrize("plug_in", [False, True])
def test_an_ftdi_chips_line_errors(tshark, plug_in):
    capture = usb([rx(RADIO)] * 4, "ftdi", plug_in)
    with_data = [record for record in capture.records if record.data.endswith(RADIO)]
    for record, status in zip(with_data, b"\x60\x62\x64\x68"):
        record.data = record.data.replace(b"\x01\x60" + RADIO, bytes([1, status]) + RADIO)
    messages = tshark.fields(capture, ["_ws.expert.message"], "-Y", "fieldtap.line_error")
    assert [row[0][0].split(":")[0] for row in messages] == ["Overrun", "Parity error", "Framing error"]


def test_a_connection_on_two_interfaces_pairs(tshark):
    request, answer = carriers.tcp([tx(ASK), rx(ANSWER)]).records
    capture = pcapng(Interface(carriers.ETHERNET, [request]), Interface(carriers.ETHERNET, [answer]))
    assert values(tshark.fields(capture, ["esp3.request_in"])) == ["1"]


def test_concatenated_files_do_not_share_their_links(tshark):
    capture = pcapng(carriers.exported([tx(ASK)], "esp3")) + pcapng(carriers.exported([rx(ANSWER)], "esp3"))
    assert tshark.fields(capture, ["esp3.type", "esp3.request_in"]) == [[["5"], []], [["2"], []]]


def test_two_can_buses_in_a_cooked_capture_do_not_merge(tshark):
    """Each bus has the same frames, and must read as it does alone."""
    (fixture,) = [each for each in all_fixtures() if each.name == "mytoolit-streaming"]

    def record(frame, bus):
        header = struct.pack(">HHIHBB8x", 0x000D if frame.fd else 0x000C, 0, bus, 280, 0, 0)
        can = struct.pack("<IBBxx", frame.can_id, len(frame.data), 0) + frame.data.ljust(64 if frame.fd else 8, b"\0")
        return Record(header + can, frame.delay if bus == 3 else 0)

    names = ["mytoolit.lost", "mytoolit.sequence"]
    alone = tshark.fields(carriers.socketcan(fixture.frames), names, *fixture.options)
    both = Interface(COOKED_V2, [record(frame, bus) for frame in fixture.frames for bus in (3, 4)])
    assert any(row[1] for row in alone)
    assert tshark.fields(both, names, *fixture.options) == [row for row in alone for _ in range(2)]


@pytest.mark.parametrize("port, edit", [(23, "telnet.tcp.port:23,2323"), (5000, "gsm_ipa.tcp.port:5000,5001")])
def test_editing_the_owners_ports_leaves_the_heuristic_on(tshark, port, edit):
    capture = carriers.tcp([tx(ASK), rx(ANSWER)], server=port)
    assert values(tshark.fields(capture, ["esp3.type"], "-o", edit)) == ["5", "2"]


def test_decode_as_gives_a_port_back_to_its_owner(tshark):
    capture = carriers.tcp([tx(ASK), rx(ANSWER)], server=23)
    assert values(tshark.fields(capture, ["esp3.type"], "-d", "tcp.port==23,telnet")) == []


def test_a_bridges_first_flush_is_ours_on_its_own_port_only(tshark):
    flush = [tx(b"\x12\0\0\0\0"), rx(b"\x12\0\0\0\x01\x22")]
    rows = tshark.fields(carriers.tcp(flush, server=5000), ["bsmp.bridge.command", "_ws.malformed"])
    assert rows == [[["0x12"], []]] * 2
    assert tshark.run("-r", tshark.save(carriers.tcp(flush)), "-Y", protocols.ANY) == ""


LEVELS = """
local outer, inner = Proto("outer", "outer"), Proto("inner", "inner")
function outer.dissector(tvb, pinfo, tree)
    pinfo.can_desegment = 10
    DissectorTable.get("tcp.port"):try(5000, tvb, pinfo, tree)
end
function inner.dissector(tvb, pinfo) print("levels " .. pinfo.can_desegment) end
DissectorTable.get("tcp.port"):add(7777, outer)
DissectorTable.get("ipa.osmo.protocol"):add(0x77, inner)
"""


def test_a_stand_in_uses_up_none_of_tcps_offer_to_reassemble(tshark):
    """A script reads what is left of the offer behind GSM IPA, which owns port 5000. Decode As skips the stand-in."""
    script = tshark.folder / "levels.lua"
    script.write_text(LEVELS)
    capture = tshark.save(carriers.tcp([tx(b"\x00\x02\xee\x77\x00")], server=7777))
    arguments = ("-r", capture, "-X", f"lua_script:{script}", "-T", "fields", "-e", "frame.number")
    direct = tshark.run(*arguments, "-d", "tcp.port==5000,gsm_ipa")
    assert direct.startswith("levels ")
    assert tshark.run(*arguments) == direct


def test_a_packet_quoted_in_an_icmp_error_is_no_part_of_the_stream(tshark):
    capture = carriers.udp([tx(ASK), tx(ASK[:3]), tx(ASK[3:])])
    quoted = capture.records[1].data[14:]
    error = struct.pack(">BBHI", 3, 3, 0, 0) + quoted
    header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(error), 1, 0, 64, 1, 0) + carriers.DEVICE + carriers.HOST
    capture.records.insert(2, Record(capture.records[0].data[:14] + header + error))
    for options in ([], ["-d", "udp.port==20108,esp3"]):
        rows = tshark.fields(capture, ["esp3.command", "esp3.segment", "esp3.noise"], *options)
        assert rows[2:] == [[[], [], []], [["0x08"], [], []]]


def test_a_lost_segment_ends_a_telnet_command(tshark):
    """Otherwise all data would count as part of a suboption whose end was lost."""
    set_rate = [tx(b"\xff\xfa\x2c\x01\x00"), tx(b"\x00\xe1\x00\xff\xf0")]
    capture = carriers.tcp([tx(b"\xff\xfb\x2c"), tx(ASK), *set_rate, tx(ASK)])
    del capture.records[3]
    assert values(tshark.fields(capture, ["esp3.command"])) == ["0x08", "0x08"]
