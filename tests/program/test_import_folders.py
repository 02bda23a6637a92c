"""Several logs, and folders of them, give one capture."""

import gzip
import lzma
import os
import random
import resource
import stat
import subprocess
import time

import pytest

from harness.program import FIELDTAP, Capture, run
from protocols.esp3.encode import be, command, erp1, response

START = 1_773_480_000
BSMP = bytes.fromhex("0110000103EB")


def telegram(second):
    return erp1(0xA5, be(round(second * 10), 3) + b"\x08", 0x01020304, dbm=45)


def line(second, frame, mark="RX"):
    stamp = time.strftime("%Y-%m-%d %H:%M:%S", time.gmtime(START + int(second)))
    return f"{stamp}.{round(second % 1 * 1000):03} {mark} {frame.hex(' ')}\n"


def log(*seconds):
    return "".join(line(second, telegram(second)) for second in seconds)


def candump(*frames):
    return "".join(f"({START + second}.000000) {channel} 123#{second:02X}\n" for second, channel in frames)


@pytest.fixture
def folder(tmp_path):
    def fill(files):
        for name, content in files.items():
            path = tmp_path / "logs" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "logs"

    return fill


def limited(what, to):
    return lambda: resource.setrlimit(what, (to, to))


def merged(*arguments, **more):
    done = run("import", *arguments, "-o", "-", **more)
    assert done.returncode == 0, done.stderr
    capture = Capture(done.stdout)
    assert capture.whole
    capture.messages = [each.removeprefix("fieldtap: ") for each in done.stderr.decode().splitlines()]
    capture.seconds = [round(record.time - START, 3) for record in capture.records]
    capture.links = {
        name.replace("\\", "/"): [round(each.time - START, 3) for each in capture.records if each.interface == number]
        for number, (_, name) in enumerate(capture.interfaces)
    }
    return capture


def test_rotated_logs_are_one_link_in_the_order_of_time(folder):
    files = {"gw.log": log(7, 8), "gw.log.1": log(5, 6), "old/gw.log.2.gz": gzip.compress(log(1, 2).encode())}
    capture = merged(folder({**files, "empty.log": "", "quiet.log": "Nothing happened.\n"}))
    assert capture.links == {"old/gw.log.2.gz to gw.log (esp3)": [1, 2, 5, 6, 7, 8]}
    assert [record.data for record in capture.records] == [telegram(second) for second in capture.seconds]
    assert capture.messages[-1] == "read 3 of 5 files; no frame in empty.log and quiet.log"


def test_a_response_in_the_next_file_finds_its_request(folder, tshark, tmp_path):
    logs = folder({"b": log(1) + line(2, command(0x08), "TX"), "a": line(2, response(0, be(0xFF800000, 4))) + log(3)})
    assert run("import", logs / "a", logs / "b", "-o", tmp_path / "out").returncode == 0
    assert "CO_RD_IDBASE → RET_OK, base ID FF800000" in tshark.run("-r", tmp_path / "out")


@pytest.mark.parametrize(
    "first, second, links",
    [
        (log(1, 3), log(3, 4), 1),
        (log(1, 3), log(2.999, 4), 2),
        (log(1, 9), log(4, 5), 2),
        (log(1), log(1), 2),
        (log(1, 9, 2), log(4, 5), 2),
        (log(1, 2), f"RX {telegram(0).hex()}\n" + log(3, 4), 1),
        (log(1, 2), "".join(line(second, BSMP, "TX") for second in range(3, 9)), 2),
        (log(1, 2), line(3, b"", "[DEBUG] - RADIO_ERP1 with RORG RPS for 01020304 payload F6300102030430 received"), 2),
    ],
    ids=["touch", "overlap", "inside", "same instant", "clock set back", "a line without time", "protocol", "source"],
)
def test_what_makes_a_link(folder, first, second, links):
    assert len(merged(folder({"a": first, "b": second})).interfaces) == links


@pytest.mark.parametrize("pattern", ["{gateway}/{day}.log", "{day}/{gateway}.log", "{gateway}.log.{day}"])
def test_each_gateway_keeps_its_link(folder, pattern):
    days = {"attic": [(1, 4), (12, 14), (21, 24)], "cellar": [(2, 5), (11, 13), (22, 23)]}
    files = {
        pattern.format(gateway=gateway, day=day): log(*seconds)
        for gateway in days
        for day, seconds in enumerate(days[gateway])
    }
    capture = merged(folder(files))
    assert list(capture.links.values()) == [[1, 4, 12, 14, 21, 24], [2, 5, 11, 13, 22, 23]]
    assert capture.seconds == sorted(capture.seconds) and "the capture has 2 links" in capture.messages


def test_channels_and_link_types(folder):
    files = {"can.1": candump((1, "can0"), (3, "can1")), "can.2": candump((5, "can1"), (6, "can0")), "gw": log(2, 4)}
    capture = merged(folder(files))
    assert capture.links == {"can.1 to can.2 (can0)": [1, 6], "can.1 to can.2 (can1)": [3, 5], "gw (esp3)": [2, 4]}
    assert [kind for kind, _ in capture.interfaces] == [227, 227, 252] and capture.seconds == [1, 2, 3, 4, 5, 6]


def test_records_are_those_of_each_log_alone(folder):
    drops = "DROPCOUNT: dropped 3 CAN frames on 'can0' socket (total drops 3)\n"
    rebuilt = line(7, b"", "[DEBUG] - RADIO_ERP1 with RORG RPS for 01020304 payload F6300102030430 received")
    logs = folder({"a": candump((1, "can0")) + drops + candump((2, "can0")), "b": log(5, 6, 4), "c": rebuilt})
    alone = [record for name in "abc" for record in merged(logs / name, "--swap").records]
    assert any(record.dropped for record in alone) and any(record.comment for record in alone)
    assert [record[1:] for record in merged(logs, "--swap").records] == [record[1:] for record in alone]


def test_logs_without_times_come_first_and_stay_apart(folder):
    capture = merged(folder({"a": log(1, 2), "b": telegram(3) + telegram(4), "c": telegram(5) + telegram(6)}))
    assert [record.interface for record in capture.records] == [0, 1, 0, 1, 2, 2]
    assert "b and c: without dates, the frames are put in 1970, before all others" in capture.messages


def test_the_summary_adds_up_and_stays_short(folder):
    slip = "RX 55 00 O1 00 05 70 08 38\n"
    damaged = bytearray(telegram(0))
    damaged[-1] ^= 1
    files = {f"{n:02}": log(4 * n, 4 * n + 1) + slip + line(4 * n + 2, damaged) + log(4 * n + 3) for n in range(40)}
    messages = merged(folder({**files, "cut.gz": gzip.compress(log(200).encode())[:-4]})).messages
    places = ": in 00 (line 3), 01 (line 3), 02 (line 3) and 37 more files"
    assert any(each.startswith("skipped 40 lines with") and each.endswith(places) for each in messages)
    assert "frames with a bad checksum: 40, in 00, 01, 02 and 37 more files" in messages
    assert "cut.gz: the gzip file is cut short: its end is missing" in messages
    assert any(each.startswith("read 161 frames (esp3)") for each in messages) and len(messages) == 6


def test_posix_what_cannot_be_read_is_named_with_its_reason(folder):
    broken = bytearray(gzip.compress(log(*range(10, 5000)).encode()))
    broken[-6] ^= 1
    packed = {f"{n}.xz": lzma.compress(log(9).encode()) for n in range(6)}
    logs = folder({"broken.gz": broken, "good": log(1, 2), **packed})
    os.mkfifo(logs / "fifo")
    for name, target in {"dangling": "nowhere", "self": "self", "up": "..", "here": ".", "latest": "good"}.items():
        (logs / name).symlink_to(target)
    (logs.parent / "outside").write_text(log(3))
    capture = merged(logs, logs / "good", logs / "missing")
    text = "\n".join(capture.messages)
    assert capture.seconds == [1, 2] and capture.messages[-1] == "read 1 of 13 files"
    for words in ["broken.gz is a damaged gzip", "0.xz is compressed", "(likewise 1.xz, 2.xz, 3.xz, 4.xz and 5.xz)"]:
        assert words in text
    for words in ["fifo: a pipe", "up: a link to a folder", "self: Too many", "dangling: No such", "likewise missing"]:
        assert words in text


def test_posix_any_names(folder):
    names = ["-", "%s%n", "Küche 1", os.fsdecode(b"\xff\xfe"), ".hidden", "a\nb\x1b[2J"]
    capture = merged(folder({**{name: log(n) for n, name in enumerate(names)}, "x\ny\x1b": ""}))
    assert capture.seconds == [0, 1, 2, 3, 4, 5] and capture.messages[-1] == "read 6 of 7 files; no frame in x?y?"


def test_posix_pipes_that_are_named_are_read(folder):
    reader, writer = os.pipe()
    os.write(writer, log(2).encode())
    os.close(writer)
    capture = merged(folder({"a": log(3)}), "-", f"/dev/fd/{reader}", input=log(1).encode(), pass_fds=[reader])
    os.close(reader)
    assert capture.seconds == [1, 2, 3]


@pytest.mark.parametrize("files, reason", [({"a": "", "b": "Hello\n"}, "no frame in a and b"), ({}, "no file in")])
def test_without_any_frame_the_output_stays(folder, tmp_path, files, reason):
    folder(files).mkdir(exist_ok=True)
    (tmp_path / "out").write_text("precious")
    done = run("import", tmp_path / "logs", "-o", tmp_path / "out")
    assert done.returncode == 1 and reason in done.stderr.decode()
    assert (tmp_path / "out").read_text() == "precious" and sorted(os.listdir(tmp_path)) == ["logs", "out"]


def test_the_output_may_lie_in_the_folder_but_is_never_a_log(folder):
    logs = folder({"a": log(1), "b": log(2)})
    for _ in range(2):
        done = run("import", logs, "-o", logs / "day.pcapng")
        assert done.returncode == 0 and done.stderr.splitlines()[-1] == b"fieldtap: read 2 of 2 files"
    before = {path: path.read_bytes() for path in logs.iterdir()}
    for arguments in [logs, "-o", logs / "b"], [logs / "a", logs / "day.pcapng", "-o", logs / "day.pcapng"]:
        done = run("import", *arguments)
        assert done.returncode == 1 and b"is the input" in done.stderr
    assert {path: path.read_bytes() for path in logs.iterdir()} == before and len(before) == 3


@pytest.mark.parametrize(
    "modes, expected", [((0o644, 0o644, 0o600), 0o644), ((0o644, 0o640, 0o644), 0o640), ((0o600, 0o644, 0o644), 0o600)]
)
def test_posix_the_capture_is_no_more_readable_than_any_log(folder, tmp_path, modes, expected):
    logs = folder({"a": log(1), "b": log(2), "no log": "Hello\n"})
    for path, mode in zip(sorted(logs.iterdir()), modes):
        path.chmod(mode)
    assert run("import", logs, "-o", tmp_path / "out", umask=0o022).returncode == 0
    assert stat.S_IMODE((tmp_path / "out").stat().st_mode) == expected


def test_a_full_disk_is_no_fault_of_a_log(folder, tmp_path):
    logs = folder({"a": log(1), "b": log(*range(2, 2000))})
    done = run("import", logs, "-o", tmp_path / "out", preexec_fn=limited(resource.RLIMIT_FSIZE, 20_000))
    assert done.returncode == 1 and b"temporary file" in done.stderr and os.listdir(tmp_path) == ["logs"]


def test_thousands_of_files_that_overlap(folder):
    generator = random.Random(1)
    seconds = [sorted(generator.sample(range(100_000), 5)) for _ in range(2000)]
    logs = folder({f"{n % 40}/{n}.log": log(*each) for n, each in enumerate(seconds)})
    capture = merged(logs, preexec_fn=limited(resource.RLIMIT_NOFILE, 16))
    assert capture.seconds == sorted(sum(seconds, [])) and len(capture.messages) == 3
    assert all(record.data == telegram(second) for second, record in zip(capture.seconds, capture.records))


def test_a_large_file_among_others_streams(folder, tmp_path):
    logs = folder({name: command(0x12, bytes(1000)) * 20000 for name in "ab"})
    limit = ["prlimit", f"--data={16 << 20}"]
    done = subprocess.run([*limit, FIELDTAP, "import", logs, "-o", tmp_path / "out"], capture_output=True, check=True)
    assert b"read 40000 frames" in done.stderr and (tmp_path / "out").stat().st_size > 40_000_000
