"""Logs that are given straight to Wireshark's programs."""

import gzip
import subprocess

import pytest

from harness.model import ROOT
from harness.program import Capture
from harness.tshark import WITH_PLUGIN
from logs.gateways import GATEWAY_LOGS, TALK
from logs.importing import imported
from logs.receivers import METER_LOGS
from program.samples import CAN_LOGS

EXAMPLE = ROOT / "captures" / "openhab.log"
STREAM = b"".join(each.frame for each in TALK)
OURS = "Log or dump, read by fieldtap"


@pytest.fixture
def tool(tshark):
    def run(*command, **more):
        return subprocess.run([*WITH_PLUGIN, *command], env=tshark.env, capture_output=True, timeout=600, **more)

    return run


def saved(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in files]


def file_types(tool, paths):
    lines = tool("capinfos", "-t", *paths).stdout.decode().splitlines()
    types = [line.split(":", 1)[1].strip() for line in lines if line.startswith("File type:")]
    return [name.removesuffix(" (gzip compressed)") for name in types]


def test_mergecap_gets_what_the_import_writes(tool, tmp_path):
    """Wireshark's own readers would claim the JSON, the XML and the dump."""
    files = {f"gateway{n}.log": each[1] for n, each in enumerate(GATEWAY_LOGS.values())}
    files |= {f"meter{n}.txt": each[1] for n, each in enumerate(METER_LOGS.values())}
    files |= {f"can{n}.asc": CAN_LOGS[name][0] for n, name in enumerate(("asc", "asc, trigger block", "SavvyCAN"))}
    files |= {
        "one.json": METER_LOGS["rtl_433"][1].splitlines()[1],
        "log.xml": GATEWAY_LOGS["DolphinView"][1],
        "dump.bin": STREAM,
        "dump": STREAM * 50,
        "digits": "5500010005700838",
        "notepad.txt": GATEWAY_LOGS["FHEM"][1].encode("utf-16"),
        "packed.log.gz": gzip.compress(EXAMPLE.read_bytes()),
    }
    paths = saved(tmp_path, files)
    assert file_types(tool, paths) == [OURS] * len(paths)
    done = tool("mergecap", "-a", "-I", "none", "-w", tmp_path / "merged.pcapng", *paths)
    assert done.returncode == 0, done.stderr
    wanted = [record[1:] for path in paths for record in imported(path.read_bytes()).records]
    assert [record[1:] for record in Capture((tmp_path / "merged.pcapng").read_bytes()).records] == wanted


def test_the_manuals_example_also_from_a_pipe(tool):
    if b" 4.6." in tool("tshark", "--version").stdout.splitlines()[0]:
        pytest.skip("one of Wireshark 4.6's own readers gives up on the pipe before ours is asked")
    listed = tool("tshark", "-r", "-", input=EXAMPLE.read_bytes()).stdout.decode()
    assert listed.split() == (ROOT / "docs" / "import.md").read_text().split("```")[1].split()[4:]


def test_the_report_is_the_captures_comment(tool):
    shown = tool("capinfos", "-k", EXAMPLE).stdout.decode()
    assert "skipped 1 line with no packet: line 1" in shown and "rebuilt, and so prove nothing: 7" in shown


def test_a_packed_log_that_is_cut_short_opens_as_far_as_it_goes(tool, tmp_path):
    shown = tool("capinfos", "-k", *saved(tmp_path, {"cut.gz": gzip.compress(EXAMPLE.read_bytes())[:-30]})).stdout
    assert b"(esp3) from an openHAB log" in shown and b"packed file is cut short" in shown


def test_wiresharks_own_readers_keep_their_files(tool, tshark, tmp_path):
    (tmp_path / "hex").write_text(f"0000 {STREAM.hex(' ')}\n" * 20)
    assert tool("text2pcap", "-q", tmp_path / "hex", tmp_path / "frames.pcapng").returncode == 0
    paths = saved(tmp_path, {"can.log": "(1767268800.020000) can0 0100004F#A20892\n", "other.json": '{"a": "0102"}'})
    paths += saved(tmp_path, {"can.log.gz": gzip.compress(paths[0].read_bytes())})
    for name in ("lanalyzer", "commview-ncf", "k12text"):
        paths.append(tmp_path / f"{name}.dat")
        assert tool("editcap", "-F", name, tmp_path / "frames.pcapng", paths[-1]).returncode == 0
    types = file_types(tool, paths)
    assert len(types) == len(paths) and OURS not in types
    forced = tshark.fields(paths[0], ["frame.interface_name"], "-X", "read_format:fieldtap")
    assert forced == [[["can0"]]]


def test_other_text_is_left_alone(tool, tmp_path):
    done = tool("capinfos", *saved(tmp_path, {"letter.txt": "Dear all,\nit does not work.\n"}))
    assert done.returncode != 0 and b"isn't a capture file" in done.stderr and b"fieldtap:" not in done.stderr
