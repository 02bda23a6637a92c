"""Serial dumps and logs, and what holds for every import."""

import contextlib
import os
import pty
import subprocess

import pytest

from harness.model import RX, TX, stream_fixtures
from harness.program import FIELDTAP, Capture, run
from program.samples import NOON, SPELLINGS, socat_block
from protocols.esp3.encode import be, command, erp1, response

ASK, ANSWER, RADIO = command(0x08), response(0, be(0xFF800000, 4)), erp1(0xF6, b"\x30", 0x01020304, dbm=45)


@pytest.fixture
def imported(tmp_path):
    def convert(content, *options):
        source, output = tmp_path / "log", tmp_path / "out.pcapng"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        done = run("import", source, "-o", output, *options)
        assert done.returncode == 0, done.stderr
        capture = Capture(output.read_bytes())
        capture.messages, capture.path = done.stderr.decode(), output
        return capture

    return convert


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings(imported, spelling):
    capture = imported("\n".join(map(SPELLINGS[spelling], (ASK, ANSWER, RADIO))))
    assert capture.frames == [(None, ASK), (None, ANSWER), (None, RADIO)]
    assert "read 3 frames (esp3)" in capture.messages and "skipped" not in capture.messages


@pytest.mark.parametrize(
    "sent, received",
    [
        ("TX {}", "RX {}"),
        ("[tx]: {}", "[rx]: {}"),
        ("> {}", "< {}"),
        ("--> {}", "<-- {}"),
        ("Sent 8 bytes: {}", "Received -> {}"),
        ("<debug> ttyUSB0 sending {} (try 1)", "<debug> ttyUSB0 received data={}, 12 ms"),
        ("{} (TX)", "{} (RX)"),
        ("TX:\n{}", "Received 12 bytes\n  {}"),
    ],
)
@pytest.mark.parametrize("spelling", ["spaced", "packed", "Python strings"])
def test_direction_marks(imported, sent, received, spelling):
    spell = SPELLINGS[spelling]
    capture = imported(f"{sent.format(spell(ASK))}\n{received.format(spell(ANSWER))}\n")
    assert capture.frames == [(TX, ASK), (RX, ANSWER)]


@pytest.mark.parametrize(
    "stamp, time",
    [
        ("2026-01-01 12:00:01.25", NOON + 1.25),
        ("2026-01-01 12:00:01,250 DEBUG [main]", NOON + 1.25),
        ("[2026-01-01T13:00:01.25+01:00]", NOON + 1.25),
        ("2026/01/01 12:00:01", NOON + 1),
        ("2026.01.01 12:00:01 5:", NOON + 1),
        ("01.01.2026 12:00:01", NOON + 1),
        ("01/02/2026 1:00:01 PM", 46801),
        ("13/01/2026 12:00:01", NOON + 12 * 86400 + 1),
        ("01/13/2026 12:00:01 PM", NOON + 12 * 86400 + 1),
        ("01/01/2026 12:00:01", NOON + 1),
        ("1 Jan 2026 12:00:01", NOON + 1),
        ("[01/Jan/2026:13:00:01 +0100]", NOON + 1),
        ("January 1, 2026 12:00:01", NOON + 1),
        ("Thu Jan  1 12:00:01 UTC 2026", NOON + 1),
        (f"{NOON}250", NOON + 0.25),
        ("Jan 01 12:00:01 gateway server[1234]:", 43201),
        ("12:00:01.250 ->", 43201.25),
        ("[  12.500]", 12.5),
        (f"({NOON}.000123)", NOON + 0.000123),
    ],
)
def test_time_stamps(imported, stamp, time):
    (record,) = imported(f"{stamp} RX {ANSWER.hex(' ')}").records
    assert (record.direction, record.data, record.time) == (RX, ANSWER, pytest.approx(time, abs=1e-6))


def test_midnight(imported):
    first, second = imported(f"23:59:59 {ASK.hex()}\n00:00:01 {ANSWER.hex()}").records
    assert second.time - first.time == 2


def test_frames_may_be_wrapped_or_share_a_line(imported):
    text = f"TX {ASK.hex(' ')} {ASK.hex(' ')} | {ASK.hex()}\nRX {RADIO[:16].hex(' ')}\n   {RADIO[16:].hex(' ')}\n"
    assert imported(text).frames == [(TX, ASK)] * 3 + [(RX, RADIO)]


@pytest.mark.parametrize("style", ["{:08x}  {}  {}  |{}|", "{:04x}   {} {}   {}", "{:07x} {} {}", "xxd"])
def test_dumps_with_offsets(imported, style):
    data = (ASK + ANSWER + RADIO) * 3
    lines = []
    for at in range(0, len(data), 16):
        row = data[at : at + 16]
        text = "".join(chr(byte) if 32 < byte < 127 else "." for byte in row)
        halves = row[:8].hex(" ").ljust(23), row[8:].hex(" ").ljust(23)
        lines.append(f"{at:08x}: {row.hex(' ', -2):39}  {text}" if style == "xxd" else style.format(at, *halves, text))
    assert [record.data for record in imported("\n".join(lines)).records] == [ASK, ANSWER, RADIO] * 3


@pytest.mark.parametrize("fraction", ["250000", "000250000", "250000000"])
@pytest.mark.parametrize("verbose", [False, True])
def test_socat(imported, fraction, verbose):
    def block(mark, data):
        return socat_block(mark, data, fraction, verbose)

    text = block(">", ASK) + block("<", ANSWER[:3]) + block("<", ANSWER[3:] + RADIO)
    capture = imported(text)
    assert capture.frames == [(TX, ASK), (RX, ANSWER), (RX, RADIO)] and "skipped" not in capture.messages
    assert capture.records[0].time == NOON + 1.25
    assert imported(text, "--swap").frames[0] == (RX, ASK)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\n\n"])
def test_untidy_files_give_the_same(imported, encoding, end):
    lines = ["Küche, 2026-01-01: feed of device 0181B2C4", "=====", "", f"TX {ASK.hex(' ')}  ", f"\tRX {ANSWER.hex()}"]
    assert imported(end.join(lines).encode(encoding)).frames == [(TX, ASK), (RX, ANSWER)]


def test_skipped_lines_are_named(imported):
    slips = [ANSWER.hex()[:-1], ANSWER.hex(" ").replace("80", "8O")]
    capture = imported("\n".join(["Title", "Subtitle", ASK.hex(), *slips, "x" * 2**21, "The end"]))
    assert capture.frames == [(None, ASK)]
    assert "no frame: lines 1-2, 4, 7" in capture.messages
    assert "a slip in its digits: line 5" in capture.messages and "more than 1 MB: line 6" in capture.messages


@pytest.mark.parametrize(
    "fixture", [each for each in stream_fixtures() if each.form.detected], ids=lambda each: each.name
)
def test_every_protocol_is_recognised(imported, fixture):
    frames = [(frame.direction, frame.data) for frame in fixture.frames]
    text = imported("".join(f"{direction or ''} {data.hex()}\n" for direction, data in frames))
    raw = imported(b"".join(data for _, data in frames))
    assert text.frames == frames and raw.joined(None) == b"".join(data for _, data in frames)
    for capture in (text, raw):
        assert f"read {len(frames)} frames ({fixture.form.dissector})" in capture.messages


def test_tshark_decodes_a_raw_dump(imported, tshark):
    capture = imported(b"\x00\x13" + ASK + ANSWER)
    assert "bytes outside any frame: 2" in capture.messages
    tshark.packets(capture.path)[2].check({"esp3.base_id": 0xFF800000})


def test_a_named_protocol_keeps_a_damaged_frame(imported):
    capture = imported((ASK[:-1] + b"\0").hex(), "--protocol", "esp3")
    assert "with a bad checksum: 1" in capture.messages and capture.records[0].dissector == "esp3"


def test_each_line_is_a_wireless_m_bus_packet(imported):
    packet = bytes.fromhex("0a442d2c785634121b1678")
    assert [(each.dissector, each.data) for each in imported(packet.hex(), "--protocol", "wm_bus").records] == [
        ("wm_bus", packet)
    ]


@pytest.mark.parametrize(
    "content, options, reason",
    [
        (b"", [], "is empty"),
        (b"Dear all,\nit does not work.\n", [], "has no frame, read as hex text"),
        (bytes(1000), [], "baud rate"),
        (b"01 02 03 04 05 06", ["--protocol", "esp3"], "no esp3 frame"),
        (b";$FILEVERSION=2.1", [], "no frame, read as PCAN trace"),
        (b"\n\r\r\n" + ASK, [], "a capture already"),
        (b"\x1f\x8b\x08" + ASK, [], "damaged gzip file"),
        (b"\xfd7zXZ" + ASK, [], "compressed"),
    ],
)
def test_finding_nothing_leaves_the_output(tmp_path, content, options, reason):
    (tmp_path / "log").write_bytes(content)
    (tmp_path / "out").write_text("precious")
    done = run("import", tmp_path / "log", "-o", tmp_path / "out", *options)
    assert done.returncode == 1 and reason in done.stderr.decode()
    assert (tmp_path / "out").read_text() == "precious" and sorted(os.listdir(tmp_path)) == ["log", "out"]


def test_the_input_is_not_overwritten(tmp_path):
    (tmp_path / "log").write_bytes(ASK)
    assert run("import", tmp_path / "log", "-o", tmp_path / "log").returncode == 1
    assert (tmp_path / "log").read_bytes() == ASK


def test_pipes():
    assert Capture(run("import", "-", "-o", "-", input=ASK.hex().encode()).stdout).frames == [(None, ASK)]


def test_a_large_file_streams_and_shows_progress(tmp_path):
    (tmp_path / "log").write_bytes(command(0x12, bytes(1000)) * 40000)
    terminal, its_end = pty.openpty()
    limit = ["prlimit", f"--data={16 << 20}"]
    subprocess.run([*limit, FIELDTAP, "import", tmp_path / "log", "-o", tmp_path / "out"], stderr=its_end, check=True)
    os.close(its_end)
    shown = ""
    # One read may bring only a part. The end of a terminal's output is an error.
    with contextlib.suppress(OSError):
        while part := os.read(terminal, 65536):
            shown += part.decode()
    assert "% read" in shown and "read 40000 frames" in shown
