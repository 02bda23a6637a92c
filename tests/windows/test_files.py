"""What a port to Windows gets wrong with files: text mode, byte 1A, code pages, and one file under two names."""

import os
import signal
import subprocess
from datetime import datetime, timezone

import pytest

from harness.program import FIELDTAP, Capture, run, wait_for
from protocols.esp3.encode import command
from windows import wine

# Text mode changes 0A and 0D 0A, and stops reading at 1A.
AWKWARD = [command(0x12, b"\n"), command(0x12, b"\r\n"), command(0x12, b"\x1a"), command(0x12, bytes(range(256)))]
DUMP = b"".join(AWKWARD)


def frames_of(content):
    capture = Capture(content)
    assert capture.whole
    return [record.data for record in capture.records]


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.bin").write_bytes(DUMP)
    return tmp_path / "log.bin"


@pytest.mark.parametrize("piped_in", [False, True])
@pytest.mark.parametrize("piped_out", [False, True])
def test_no_byte_is_changed(log, piped_in, piped_out):
    output = log.with_name("out.pcapng")
    done = run("import", "-" if piped_in else log, "-o", "-" if piped_out else output, input=DUMP)
    assert frames_of(done.stdout if piped_out else output.read_bytes()) == AWKWARD


def test_a_text_log_goes_on_after_byte_1a():
    text = b"\x1a\r\n".join(frame.hex().encode() + b"\r\n" for frame in AWKWARD)
    assert frames_of(run("import", "-", "-o", "-", input=text).stdout) == AWKWARD


def test_names_outside_the_code_page(tmp_path, tshark):
    folder = tmp_path / "Счётчик 水表 🙂"
    folder.mkdir()
    (folder / "журнал.bin").write_bytes(DUMP)
    for _ in ("new", "replaced"):
        assert run("import", folder / "журнал.bin", "-o", folder / "記録.pcapng").returncode == 0
    assert sorted(os.listdir(folder)) == ["журнал.bin", "記録.pcapng"]
    assert frames_of((folder / "記録.pcapng").read_bytes()) == AWKWARD
    assert len(tshark.columns(folder / "記録.pcapng")) == len(AWKWARD)
    assert "ありません.log" in run("import", folder / "ありません.log", "-o", "NUL").stderr.decode()


NAMES = ["log.bin", "LOG.BIN", "log.bin.", r".\sub\..\log.bin", "Z:{}", r"\\?\Z:{}", r"\\.\Z:{}", "hard", "soft"]


@pytest.mark.parametrize("name", NAMES)
def test_the_input_is_not_overwritten_under_another_name(log, name):
    log.with_name("sub").mkdir()
    os.link(log, log.with_name("hard"))
    log.with_name("soft").symlink_to(log)
    done = run("import", "log.bin", "-o", name.format(str(log).replace("/", "\\")), cwd=log.parent)
    assert done.returncode == 1 and b"is the input" in done.stderr and log.read_bytes() == DUMP


def test_the_file_behind_standard_input_is_not_overwritten(log):
    line = "%APPDATA%\\Wireshark\\extcap\\fieldtap import - -o log.bin < log.bin"
    assert "is the input" in wine.run("cmd", "/c", line, cwd=log.parent).stderr and log.read_bytes() == DUMP


def test_nul_takes_a_capture(log):
    done = run("import", log, "-o", "NUL", cwd=log.parent)
    assert done.returncode == 0 and b"4 frames" in done.stderr and os.listdir(log.parent) == [log.name]


def test_refusals_name_their_reason(log):
    log.with_name("empty").mkdir()
    log.with_name("kept").write_text("precious")
    wine.run("attrib", "+R", "kept", cwd=log.parent)
    for source, output, reason in [
        ("empty", "out", "there is no file in empty"),
        ("absent", "out", "File not found"),
        (log.name, ".", "is a folder"),
        (log.name, "absent\\out", "not found"),
        (log.name, "kept", "Access denied"),
    ]:
        done = run("import", source, "-o", output, cwd=log.parent)
        assert done.returncode == 1 and reason in done.stderr.decode()
    assert log.with_name("kept").read_text() == "precious"


@pytest.fixture
def unfinished(log):
    """An import into out.pcapng that waits for the rest of its input."""
    command_line = [FIELDTAP, "import", "-", "-o", "out.pcapng"]
    with subprocess.Popen(command_line, stdin=subprocess.PIPE, cwd=log.parent) as process:
        wait_for(lambda: len(os.listdir(log.parent)) == 2)
        yield process
        process.kill()


def test_ctrl_c_leaves_no_draft(log, unfinished):
    unfinished.send_signal(signal.SIGINT)
    unfinished.wait(30)
    wait_for(lambda: os.listdir(log.parent) == [log.name])


def test_two_imports_do_not_share_an_output(log, unfinished):
    done = run("import", log, "-o", log.with_name("OUT.pcapng"))
    assert done.returncode == 1 and b"another fieldtap" in done.stderr


def test_a_capture_that_wireshark_has_open_is_kept(log):
    """tshark.exe stays in the file, because nobody reads its output."""
    output = log.with_name("out.pcapng")
    run("import", "-", "-o", output, input=DUMP * 1000)
    with subprocess.Popen([*wine.WINE, wine.TSHARK, "-r", output, "-V"], stdout=subprocess.PIPE) as reader:
        assert reader.stdout.read(1)
        done = run("import", log, "-o", output)
        reader.kill()
    assert done.returncode == 1 and b"another program has it open" in done.stderr
    assert frames_of(output.read_bytes()) == AWKWARD * 1000


def test_a_time_without_a_zone_is_in_that_of_windows(tmp_path):
    """Wine takes its zone from TZ. The program must not see that variable, which Windows does not have."""
    (tmp_path / "log").write_text("".join(f"2026-{month}-01 12:00:00 {AWKWARD[0].hex()}\n" for month in ("01", "07")))
    line = "set TZ=& %APPDATA%\\Wireshark\\extcap\\fieldtap import log -o out"
    wine.run("cmd", "/c", line, cwd=tmp_path, env={**os.environ, "TZ": "Europe/Berlin"})
    records = Capture((tmp_path / "out").read_bytes()).records
    assert [datetime.fromtimestamp(record.time, timezone.utc).hour for record in records] == [11, 10]
