"""USB adapters, Telnet and CAN as carriers of every serial protocol."""

import random
import subprocess
from dataclasses import replace

import pytest

from harness import carriers
from harness.model import RX, TX, Frame, rx, tx
from harness.streams import DETECTED, EACH_FORM, intact_frames, over, randomly_cut, reference
from harness.usb import ADAPTERS, USBMON, USBPCAP, usb
from protocols.esp3.encode import be, command, erp1, response

SERIAL = [fixture for fixture in DETECTED if fixture.form.serial]
ASK, ANSWER, RADIO = command(0x08), response(0, be(0xFF800000, 4)), erp1(0xF6, b"\x30", 0x01020304, dbm=45)
NEGOTIATION = [rx(b"\xff\xfb\x03\xff\xfd\x00"), tx(b"\xff\xfb\x2c\xff\xfa\x2c\x01\x00\x00\xe1\x00\xff\xf0")]


@over(SERIAL)
@pytest.mark.parametrize("plug_in", [False, True])
def test_usb_adapters(tshark, fixture, plug_in):
    """All adapters in one capture, which also shows that they do not mix."""
    want = reference(tshark, fixture)
    for link_type, longest, passes in ((USBMON, 9, []), (USBPCAP, 2000, ["-2"])):
        reads = randomly_cut(fixture, 5, longest)
        each = [usb(reads, adapter, plug_in, link_type, 5 + n) for n, adapter in enumerate(ADAPTERS)]
        capture = replace(each[0], records=[record for one in each for record in one.records])
        assert intact_frames(tshark, fixture, capture, *passes) == want * len(ADAPTERS)


@pytest.mark.parametrize("adapter", ["ftdi", "ftdi-hs"])
@pytest.mark.parametrize("plug_in", [False, True])
def test_a_transfer_of_many_packets(tshark, adapter, plug_in):
    rows = tshark.fields(usb([rx(RADIO * 100)], adapter, plug_in), ["enocean.sender", "esp3.noise"])
    assert [row for row in rows if any(row)] == [[["0x01020304"] * 100, []]]


@over(EACH_FORM)
def test_usb_by_decode_as(tshark, fixture):
    options = ["--disable-heuristic", "fieldtap_usb", "-d", f"usb.device=={1 << 16 | 5},{fixture.form.dissector}"]
    capture = usb(randomly_cut(fixture, 6, 200), "ftdi", plug_in=True)
    assert intact_frames(tshark, fixture, capture, *options) == reference(tshark, fixture)


def test_two_ports_of_one_adapter_do_not_mix(tshark):
    frames = [tx(ASK), rx(ANSWER[:5]), rx(ANSWER[5:])]
    first, second = usb(frames, "cp210x", endpoints=(0x81, 0x01)), usb(frames, "cp210x", endpoints=(0x82, 0x02))
    capture = replace(first, records=[record for pair in zip(first.records, second.records) for record in pair])
    assert [row for row in tshark.fields(capture, ["esp3.request_in"]) if row[0]] == [[["1"]], [["2"]]]


def without_plugin(tshark, *arguments):
    command_line = ["tshark", *map(str, arguments)]
    environment = {**tshark.env, "WIRESHARK_PLUGIN_DIR": str(tshark.folder)}
    return subprocess.run(command_line, capture_output=True, encoding="utf-8", env=environment, check=True).stdout


FOREIGN = [
    tx(b"AT+GMR\r\n"),
    rx(b"version 1.7\r\n" * 20),
    tx(b"\xff\xfb\x18U\x00"),
    rx(random.Random(1).randbytes(300)),
]


@pytest.mark.parametrize(
    "capture",
    [
        usb(FOREIGN, "ftdi", True),
        usb(FOREIGN, "cdc", True),
        carriers.tcp(NEGOTIATION + FOREIGN, 23),
        carriers.rtac(FOREIGN),
    ],
    ids=["ftdi", "cdc", "telnet", "rtac"],
)
def test_other_traffic_looks_as_it_does_without_the_plugin(tshark, capture):
    arguments = ("-r", tshark.save(capture), "-P", "-V", "-x")
    assert tshark.run(*arguments) == without_plugin(tshark, *arguments)


def escaped(frames):
    return [replace(frame, data=frame.data.replace(b"\xff", b"\xff\xff")) for frame in frames]


@over(DETECTED)
@pytest.mark.parametrize("port", [23, 2217])
def test_rfc_2217(tshark, fixture, port):
    generator = random.Random(port)
    notice = b"\xff\xfa\x2c\x6b\xff\xff\xff\xf0"  # NOTIFY-MODEMSTATE, with an escape of its own
    frames = [
        replace(frame, data=frame.data + notice * (n % 3 == 1)) for n, frame in enumerate(escaped(fixture.frames))
    ]
    capture = carriers.tcp(NEGOTIATION + carriers.recut(frames, lambda: generator.randint(1, 12)), port, handshake=True)
    assert intact_frames(tshark, fixture, capture, *["-2"] * (port % 3)) == reference(tshark, fixture)


def test_rfc_2217_shows_its_commands(tshark):
    packets = tshark.packets(carriers.tcp([*NEGOTIATION, tx(ASK), tx(NEGOTIATION[1].data + ASK)]))
    packets[3].check({"telnet.comport_subopt.baud_rate": 57600, "info": "CO_RD_IDBASE"})


def test_rfc_2217_without_its_negotiation(tshark):
    packets = tshark.packets(carriers.tcp(escaped([tx(ASK), rx(ANSWER), rx(RADIO)])), "-2")
    packets[1].check({"esp3.base_id": 0xFF800000})
    packets[2].check({"enocean.destination": 0xFFFFFFFF, "esp3.data_crc.status": 1})


@pytest.mark.parametrize("name, start", [("fieldtap.rfc2217", []), ("esp3", NEGOTIATION)])
def test_rfc_2217_by_decode_as(tshark, name, start):
    capture = carriers.tcp(start + carriers.recut(escaped([rx(RADIO)]), lambda: 1), server=502)
    tshark.packets(capture, "-d", f"tcp.port==502,{name}")[-1].check({"enocean.destination": 0xFFFFFFFF})


CAN_IDS = {TX: 0x601, RX: 0x581, None: 0x581}


@over(EACH_FORM)
@pytest.mark.parametrize("fd", [False, True])
def test_a_stream_in_can_frames(tshark, fixture, fd):
    frames = [replace(read, can_id=CAN_IDS[read.direction], fd=fd) for read in randomly_cut(fixture, 7, 8)]
    options = ["-d", f"can.subdissector,{fixture.form.dissector}"]
    assert intact_frames(tshark, fixture, carriers.socketcan(frames), *options) == reference(tshark, fixture)


def test_each_can_id_is_a_link(tshark):
    frames = [Frame(RADIO[at : at + 8], can_id=can_id) for at in range(0, len(RADIO), 8) for can_id in (1, 2)]
    rows = tshark.fields(carriers.socketcan(frames), ["enocean.sender"], "-d", "can.subdissector,fieldtap")
    assert rows[-2:] == [[["0x01020304"]]] * 2


def iso_tp(data):
    if len(data) <= 7:
        return [bytes([len(data)]) + data]
    rest = (bytes([0x20 | (n + 1) % 16]) + data[at : at + 7] for n, at in enumerate(range(6, len(data), 7)))
    return [be(0x1000 | len(data), 2) + data[:6], *rest]


@over(EACH_FORM)
def test_a_stream_in_iso_tp(tshark, fixture):
    reads = randomly_cut(fixture, 8, 40)
    frames = [
        Frame(part.ljust(8, b"\xcc"), can_id=CAN_IDS[read.direction]) for read in reads for part in iso_tp(read.data)
    ]
    options = ["-d", "can.subdissector,iso15765", "-d", f"iso15765.subdissector,{fixture.form.dissector}"]
    assert intact_frames(tshark, fixture, carriers.socketcan(frames), *options) == reference(tshark, fixture)
