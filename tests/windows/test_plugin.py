"""The zip as it is installed, and its plugins in tshark.exe."""

import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from harness import carriers
from harness.model import ROOT, all_fixtures, rx, tx
from harness.usb import ADAPTERS, USBPCAP, usb
from protocols.esp3.encode import be, command, response
from windows import wine

CAPTURES = sorted((ROOT / "captures").glob("*.pcapng"))
OPTIONS = {fixture.name: fixture.options for fixture in all_fixtures()}


def decoding(tshark, capture, *options):
    """Every attribute of every item, and the columns. The frame's own layer has the system's name for the time zone,
    and tshark.exe has no lists of names for addresses."""
    packets = tshark.packets(capture, "-2", "-n", *options)
    lines = []
    for packet in packets:
        layers = [layer for layer in packet.element if layer.get("name") not in ("geninfo", "frame")]
        lines += [packet["protocol"], packet["source"], packet["destination"], packet.info]
        lines += [item.attrib for layer in layers for item in layer.iter()]
    assert packets
    return lines


def test_the_plugins_and_the_extcap_are_loaded_from_the_personal_folder(tshark, linux_tshark):
    def ours(listing):
        return [line.split("\t") for line in listing.splitlines() if line.startswith("fieldtap")]

    loaded = ours(tshark.run("-G", "plugins"))
    assert [row[1:3] for row in loaded] == [row[1:3] for row in ours(linux_tshark.run("-G", "plugins"))]
    assert all(row[3].startswith("C:\\users\\root\\AppData\\Roaming\\Wireshark\\") for row in loaded)


def test_the_tour_opens_with_the_profile(tshark):
    tour = "C:\\users\\root\\AppData\\Roaming\\Wireshark\\fieldtap\\captures\\tour.pcapng"
    done = tshark.attempt("-C", "fieldtap", "-r", tour, "-T", "psml")
    titles = [each.text for each in ElementTree.fromstring(done.stdout).find("structure")]
    assert "Response time" in titles and "CO_RD_IDBASE" in done.stdout and not done.stderr


def test_every_dll_has_its_licence():
    licences = wine.PERSONAL / "fieldtap" / "licenses"
    lines = {line.split()[0]: line for line in (licences / "README.txt").read_text().splitlines()}
    assert sorted(lines) == sorted(path.name for path in (wine.PERSONAL / "extcap").glob("*.dll")) != []
    for line in lines.values():
        (folder,) = (each for each in licences.iterdir() if f" {each.name}," in line)
        assert max(path.stat().st_size for path in folder.rglob("*") if path.is_file()) > 1000, folder


@pytest.mark.parametrize("capture", CAPTURES, ids=lambda each: each.stem)
def test_decoding_equals_that_on_linux(tshark, linux_tshark, capture):
    options = OPTIONS.get(capture.stem, ())
    assert decoding(tshark, capture, *options) == decoding(linux_tshark, capture, *options)


def test_exceptions_cross_between_the_dlls(tshark, linux_tshark):
    """In a packet that is cut short, Wireshark's longjmp() meets the plugin's setjmp()."""
    fixture = next(each for each in all_fixtures() if each.name == "esp3-radio")
    interface = carriers.native(fixture.form, fixture.frames)
    cut = [replace(record, snap=len(record.data) - n) for record in interface.records for n in range(1, 8)]
    capture = replace(interface, records=cut)
    decoded = decoding(tshark, capture)
    assert decoded == decoding(linux_tshark, capture)
    assert any("_ws.short" in str(line) or "cut_off" in str(line) for line in decoded)


def test_statistics_equal_those_on_linux(tshark, linux_tshark):
    plain = subprocess.run(["tshark", "-z", "help"], capture_output=True, text=True).stderr.split()
    names = [name for name in linux_tshark.attempt("-z", "help").stderr.split() if name not in plain]
    trees = [f"-z{name}" for name in names if name.endswith(",tree")]
    arguments = ["-q", "-r", ROOT / "captures" / "tour.pcapng", *trees]
    assert trees
    assert tshark.run(*arguments) == linux_tshark.run(*arguments)


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_a_usbpcap_capture(tshark, adapter):
    capture = usb([tx(command(0x08)), rx(response(0, be(0xFF800000, 4)))], adapter, True, USBPCAP)
    assert [row for row in tshark.fields(capture, ["esp3.base_id"]) if row[0]] == [[["0xff800000"]]]
