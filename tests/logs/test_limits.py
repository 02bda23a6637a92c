"""The import and the wiretap reader under caps on memory, time and disk."""

import os
import resource
import signal
import subprocess
import zlib

import pytest

from harness.program import FIELDTAP, run
from harness.tshark import WITH_PLUGIN, need_reader
from logs.gateways import TALK
from protocols.esp3.encode import packet

ASK, RADIO, LONG = TALK[0].frame, TALK[2].frame, packet(1, bytes(60000))


def limited(path, megabytes, seconds):
    """Imports under a cap on memory and on CPU time, and returns the exit status and the messages."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)

    done = subprocess.run([FIELDTAP, "import", path, "-o", f"{path}.pcapng"], preexec_fn=cap, capture_output=True)
    return done.returncode, done.stderr.decode()


@pytest.mark.parametrize(
    "line",
    ["100," * 200_000 + "999", "10," * 200_000 + "aa", "(serial" * 100_000, " b" * 300_000, "12:" * 300_000],
    ids=range(5),
)
def test_a_long_line_takes_linear_time(tmp_path, line):
    """In quadratic time, each takes minutes."""
    (tmp_path / "log").write_text(f"{line}\n")
    assert limited(tmp_path / "log", 64, 20)[0] == 1


def bomb(piece, megabytes):
    """A gzip file of many members, each a megabyte of `piece`."""
    return zlib.compress(piece * ((1 << 20) // len(piece)), wbits=31) * megabytes


@pytest.mark.parametrize(
    "piece, cause",
    [
        (b"\0", "in its first 16 MB"),
        (b"x", "has not ended after 64 MB"),
        (b"".join(f"12:00:{59 - n:02} RX {ASK.hex()}{' .' * 200}\n".encode() for n in range(60)), "the 32 MB"),
    ],
    ids=["zeros", "one line", "newest first"],
)
def test_gigabytes_are_refused_quickly_in_little_memory(tmp_path, piece, cause):
    (tmp_path / "log.gz").write_bytes(bomb(piece, 3000))
    status, message = limited(tmp_path / "log.gz", 100, 30)
    assert status == 1 and cause in message


def test_text_takes_constant_memory(tmp_path):
    (tmp_path / "log").write_text(f"12:00:00 RX {RADIO.hex()} #{'.' * 200}\n" * 60_000)
    status, message = limited(tmp_path / "log", 8, 60)
    assert status == 0 and "read 60000 frames" in message


@pytest.mark.parametrize(
    "piece, size, cap_mb, cause",
    [(LONG, 290, 400, "take more than 256 MB"), (f"{LONG.hex()}\n".encode(), 3000, 40, "memory ran out")],
    ids=["limit", "cap"],
)
def test_a_log_that_does_not_fit_is_not_opened(tshark, tmp_path, piece, size, cap_mb, cause):
    need_reader()
    (tmp_path / "huge.gz").write_bytes(bomb(piece, size))
    command = [*WITH_PLUGIN, "prlimit", f"--data={cap_mb << 20}", "--cpu=30", "capinfos", tmp_path / "huge.gz"]
    done = subprocess.run(command, env=tshark.env, capture_output=True, text=True)
    assert done.returncode == 2 and cause in done.stderr and "fieldtap import" in done.stderr


@pytest.mark.parametrize("count", [1, 20000])
@pytest.mark.parametrize("target", ["file", "pipe"])
def test_a_write_error_fails_the_import(tmp_path, count, target):
    """One frame is written at the end, and many on the way."""
    (tmp_path / "log").write_text(f"{ASK.hex()}\n" * count)
    (tmp_path / "out").write_text("precious")

    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    done = run("import", tmp_path / "log", "-o", tmp_path / "out" if target == "file" else "-", preexec_fn=fill_disk)
    assert done.returncode == 1 and b"cannot write" in done.stderr and b"fieldtap: read" not in done.stderr
    assert not done.stdout and (tmp_path / "out").read_text() == "precious"
    assert sorted(os.listdir(tmp_path)) == ["log", "out"]
