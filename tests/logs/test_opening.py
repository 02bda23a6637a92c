"""Logs that are given straight to Wireshark's programs."""

import gzip
import random
import struct
import subprocess

import pytest

from harness.model import ROOT
from harness.program import Capture
from harness.tshark import HAS_READER, WITH_PLUGIN
from logs.gateways import GATEWAY_LOGS, TALK
from logs.importing import imported
from logs.receivers import METER_LOGS
from program.samples import CAN_LOGS
from protocols.esp3.encode import erp1

EXAMPLE = ROOT / "captures" / "openhab.log"
STREAM = b"".join(each.frame for each in TALK)
OURS = "Log or dump, read by fieldtap"

pytestmark = pytest.mark.skipif(not HAS_READER, reason="the log reader does not know this Wireshark")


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
    assert "skipped 1 line with no frame: line 1" in shown and "rebuilt, and so prove nothing: 7" in shown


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


def long_log(seed, count=2000):
    """Over 100 KB of lines that differ."""
    generator = random.Random(seed)
    frames = [erp1(0xA5, generator.randbytes(3) + b"\x08", generator.getrandbits(32)) for _ in range(count)]
    stamps = [f"2026-03-14 {n // 3600:02}:{n // 60 % 60:02}:{n % 60:02}" for n in range(0, 7 * count, 7)]
    lines = [f"{stamp}.{generator.randrange(1000):03} RX {frame.hex()}\n" for stamp, frame in zip(stamps, frames)]
    return "".join(lines)


def types_and_counts(tool, paths):
    rows = tool("capinfos", "-T", "-r", "-t", "-c", *paths).stdout.decode().splitlines()
    return [(row.split("\t")[1], int(row.split("\t")[2])) for row in rows]


def test_long_logs_are_not_taken_for_binary_captures(tool, tmp_path):
    """Wireshark's readers for IxVeriWave and ERF accept some of these by chance."""
    files = {f"{seed}.log": long_log(seed).encode("utf-16" if seed % 4 == 0 else "utf-8") for seed in range(40)}
    assert min(map(len, files.values())) > 100_000
    assert types_and_counts(tool, saved(tmp_path, files)) == [("fieldtap", 2000)] * len(files)


@pytest.mark.parametrize("name", ["snoop", "modpcap", "ngsniffer", "nettl"])
def test_a_cut_capture_with_a_magic_number_stays_with_its_reader(tool, tmp_path, name):
    (tmp_path / "hex").write_text(f"0000 {STREAM.hex(' ')}\n" * 3)
    assert tool("text2pcap", "-q", tmp_path / "hex", tmp_path / "whole").returncode == 0
    assert tool("editcap", "-F", name, tmp_path / "whole", tmp_path / "other").returncode == 0
    (path,) = saved(tmp_path, {"cut": (tmp_path / "other").read_bytes()[:-40]})
    assert types_and_counts(tool, [path]) == [(name, 2)]


def test_a_candump_log_is_read_to_its_end(tool, tmp_path):
    lines = [f"({1767268800 + n / 1000:.6f}) can0 0100004F#A2{n:04X}\n" for n in range(12_100)]
    odd_lines = ["", "DROPCOUNT: dropped 3 CAN frames on 'can0' socket (total drops 3)\n", "(17672688\n", "\0" * 900]
    odd_lines += ["\0\n", "\x1a\n", "# restarted\n"]
    files = {f"{n}.log": "".join([*lines[:12_000], odd, *lines[12_000:]]) for n, odd in enumerate(odd_lines)}
    found = types_and_counts(tool, saved(tmp_path, files))
    assert found[0][0] == "candump" and [count for _, count in found] == [len(lines)] * len(files)


def test_directions_reach_wireshark(tshark, tmp_path):
    (path,) = saved(tmp_path, {"log": f"12:00:00 TX {TALK[0].frame.hex()}\n12:00:01 RX {TALK[1].frame.hex()}\n"})
    inbound, outbound = 1, 2
    rows = tshark.fields(path, ["frame.packet_flags_direction"])
    assert [int(row[0][0], 0) for row in rows] == [outbound, inbound]


@pytest.mark.parametrize(
    "start, limit", [(b"\x99\x01" * (9 << 20), "first 16 MB"), (b"x" * (65 << 20), "after 64 MB")], ids=["dump", "line"]
)
def test_a_limit_that_refuses_a_file_is_named(tshark, tmp_path, start, limit):
    done = tshark.attempt("-r", *saved(tmp_path, {"late": start + b"\n" + STREAM}))
    assert done.returncode != 0 and limit in done.stderr and "fieldtap import" in done.stderr


def test_text_without_frames_is_not_taken_for_a_binary_capture_either(tool, tmp_path):
    paths = saved(tmp_path, {f"{seed}.log": long_log(seed).replace(" RX 55", " id x") for seed in range(40)})
    done = tool("capinfos", "-T", "-r", "-t", *paths)
    assert not done.stdout and done.stderr.count(b"isn't a capture file") == len(paths)


def test_a_binary_capture_of_text_stays_with_its_reader(tool, tmp_path):
    frame = bytes(2) + b"a" * 14 + long_log(1, 100).encode()[:6400]
    header = struct.pack(">BBHHH", 2, 4, 16 + len(frame), 0, len(frame) - 2)  # Ethernet, and the two lengths.
    content = b"".join(struct.pack("<II", 0x41414141, 1767268800 + n) + header + frame for n in range(3))
    assert file_types(tool, saved(tmp_path, {"text.erf": content})) == ["Endace ERF capture"]
