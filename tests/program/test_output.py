"""The files that the program writes: full disks, rings, earlier captures, and who may read them."""

import os
import re
import resource
import signal
import stat
import struct
import subprocess
import time

import pytest

from harness.program import FIELDTAP, Capture, Clock, converse, open_as_application, run, send, wait_for, with_shim
from protocols.esp3.encode import be, command, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can do this")


def answers(start, end):
    return [response(0, be(number, 4)) for number in range(start, end)]


def data_of(*paths):
    return [record.data for path in paths for record in Capture(path.read_bytes()).records]


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.txt"
    path.write_text(ASK.hex(" ") + "\n")
    return path


def test_a_failed_write_leaves_whole_blocks(device, start):
    live = start("listen", "--port", device.path)
    live.fill_disk(10_000)
    send(device.fd, b"".join(answers(0, 500)))
    live.wait_for_message("File too large")
    kept = [record.data for record in live.stop(status=1).records]
    assert 0 < len(kept) < 500 and kept == answers(0, len(kept))
    assert f"{500 - len(kept)} records were dropped" in live.messages


def test_the_proxy_outlives_a_full_disk_and_catches_up(device, link, proxy):
    application = open_as_application(link)
    proxy.fill_disk(proxy.path.stat().st_size + 30)
    converse(application, device, ASK, ANSWER)
    proxy.wait_for_message("cannot write")
    converse(application, device, ASK, ANSWER)
    proxy.fill_disk(None)
    proxy.wait_for_message("works again")
    assert [record.data for record in proxy.stop(status=1).records] == [ASK, ANSWER] * 2


def test_the_proxy_starts_on_a_full_disk(tmp_path, device, link):
    path = tmp_path / "out.pcapng"
    arguments = [FIELDTAP, "proxy", "--port", device.path, "--link", link, "-o", path]
    limit = (0, resource.getrlimit(resource.RLIMIT_FSIZE)[1])
    process = subprocess.Popen(
        arguments, stderr=subprocess.PIPE, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    )
    try:
        wait_for(link.exists)
        converse(open_as_application(link), device, ASK, ANSWER)
    finally:
        process.terminate()
    assert b"2 records were dropped" in process.communicate(timeout=30)[1]
    assert process.returncode == 1 and not path.exists()


def test_the_proxy_outlives_a_device_that_takes_no_bytes(device, link):
    arguments = [FIELDTAP, "proxy", "--port", device.path, "--link", link, "-o", "/dev/full"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE) as process:
        try:
            assert any(b"No space left" in line for line in process.stderr)
            time.sleep(0.7)
            converse(open_as_application(link), device, ASK, ANSWER)
        finally:
            process.terminate()
        assert process.wait(30) == 1


@pytest.mark.parametrize("take_away", [os.unlink, lambda path: os.truncate(path, 0)], ids=["removed", "emptied"])
def test_a_capture_that_is_taken_away_begins_again(device, start, take_away):
    live = start("listen", "--port", device.path)
    take_away(live.path)
    send(device.fd, ASK)
    assert live.stop().frames == [(None, ASK)] and "new file" in live.messages


def test_a_ring_keeps_the_latest_files(tshark, device, start):
    live = start("listen", "--port", device.path, "-b", "filesize:2", "-b", "files:3")
    send(device.fd, b"".join(answers(0, 500)))
    live.stop()
    numbers = [int(re.fullmatch(r"live0_(\d{5})_\d{14}\.pcapng", each.name)[1]) for each in live.files]
    assert numbers[0] > 1 and numbers == list(range(numbers[0], numbers[0] + 3))
    assert all(2000 <= each.stat().st_size < 2100 for each in live.files[:-1])
    kept = data_of(*live.files)
    assert kept == answers(500 - len(kept), 500)
    assert [row[1] for row in tshark.columns(live.files[1])] == ["ESP3"] * len(data_of(live.files[1]))


@pytest.mark.parametrize("kilobytes, files", [(40, 2), (500, 1)])
def test_a_ring_on_a_full_disk_gives_up_its_oldest_file(tmp_path, device, start, kilobytes, files):
    earlier = tmp_path / "live0_00001_20250301081500.pcapng"
    earlier.write_bytes(bytes(25_000))
    ring = ["-b", f"filesize:{kilobytes}", "-b", "files:5"]
    live = start("listen", "--port", device.path, *ring, env=with_shim(SHIM_DISK=tmp_path / "live*"))
    send(device.fd, b"".join(answers(0, 5000)))
    live.stop()
    kept = data_of(*live.files[1:])
    assert kept and kept == answers(5000 - len(kept), 5000) and len(live.files) <= 1 + files and earlier.exists()
    assert live.messages.count("gives up its oldest") == 1


def test_a_ring_looks_past_a_file_that_was_emptied(tmp_path, device, start):
    ring = ["-b", "filesize:30", "-b", "files:9"]
    live = start("listen", "--port", device.path, *ring, env=with_shim(SHIM_DISK=tmp_path / "live*"))
    os.truncate(live.files[0], 0)
    send(device.fd, b"".join(answers(0, 3000)))
    assert live.stop().records[-1].data == answers(0, 3000)[-1]


@pytest.mark.parametrize("limit, lost", [([], 0), (["-b", "files:9"], 1)], ids=["keeps all", "frees nothing"])
def test_a_full_disk_costs_a_ring_no_more_files_than_helps(tmp_path, device, start, limit, lost):
    live = start("listen", "--port", device.path, "-b", "filesize:2", *limit, env=with_shim(SHIM_DISK=tmp_path / "*ng"))
    send(device.fd, b"".join(answers(0, 100)))
    wait_for(lambda: len(data_of(*live.files)) == 100)
    before = live.files
    (tmp_path / "hoarding").write_bytes(bytes(200_000))
    send(device.fd, ASK)
    live.wait_for_message("No space left")
    live.stop(status=1)
    assert len(before) > 3 and live.files == before[lost:]


def test_a_ring_goes_on_behind_an_earlier_one(tmp_path, device, start):
    for first in (0, 100):
        live = start("listen", "--port", device.path, "--ring-buffer", "filesize:2", path=tmp_path / "ring")
        send(device.fd, b"".join(answers(first, first + 100)))
        live.stop()
    assert data_of(*live.files) == answers(0, 200)


def test_starting_again_keeps_the_earlier_captures(tmp_path, device, start):
    path = tmp_path / "stick.pcapng"
    for frame in answers(0, 3):
        live = start("listen", "--port", device.path, path=path, env={**os.environ, "TZ": "UTC"})
        send(device.fd, frame)
        live.stop()
        os.utime(path, (0, 86400))
    names = ["stick_19700102000000.pcapng", "stick_19700102000000-2.pcapng", "stick.pcapng"]
    assert [data_of(tmp_path / name) for name in names] == [[frame] for frame in answers(0, 3)]
    assert f"kept as {tmp_path / names[1]}" in live.messages


@pytest.mark.parametrize("ring", [[], ["-b", "filesize:100"]])
def test_a_second_writer_is_refused(plug, start, log, ring):
    first, second = plug(), plug()
    live = start("listen", "--port", first.path, *ring)
    same = f"{live.path.parent}/./{live.path.name}"
    for done in (run("listen", "--port", second.path, *ring, "-o", same), run("import", log, "-o", same)):
        assert done.returncode == 1 and b"another fieldtap is writing" in done.stderr
    send(first.fd, ANSWER)
    assert live.stop().frames == [(None, ANSWER)] and len(live.files) == 1


@needs_root
@pytest.mark.parametrize("exists", [True, False])
def test_root_follows_no_link(tmp_path, device, log, exists):
    target, planted = tmp_path / "target", tmp_path / "planted"
    planted.symlink_to(target)
    if exists:
        target.write_text("precious")
    for arguments in (["listen", "--port", device.path], ["import", log]):
        done = run(*arguments, "-o", planted)
        assert done.returncode == 1 and b"symbolic link" in done.stderr
        assert target.read_text() == "precious" if exists else not target.exists()


def test_dev_stdout_is_no_planted_link(log):
    assert Capture(run("import", log, "-o", "/dev/stdout").stdout).records[0].data == ASK


@pytest.mark.parametrize(
    "source, umask, mode", [(0o600, 0, 0o600), (0o660, 0, 0o640), (0o666, 0, 0o644), (0o666, 0o077, 0o600)]
)
def test_a_capture_is_no_more_readable_than_its_source(tmp_path, device, start, log, source, umask, mode):
    for path in (device.path, log):
        os.chown(path, -1, os.getgid())
        os.chmod(path, source)
    assert mode_of(start("listen", "--port", device.path, umask=umask).path) == mode
    assert run("import", log, "-o", tmp_path / "out", umask=umask).returncode == 0
    assert mode_of(tmp_path / "out") == mode


def test_a_tap_goes_by_the_stricter_port_and_a_pipe_is_private(tmp_path, plug, start, log):
    device, host = plug(), plug()
    os.chmod(device.path, 0o666)
    os.chmod(host.path, 0o600)
    assert mode_of(start("tap", "--port", device.path, "--host-port", host.path, umask=0).path) == 0o600
    run("import", "-", "-o", tmp_path / "out", input=log.read_bytes(), umask=0)
    assert mode_of(tmp_path / "out") == 0o600


@pytest.mark.parametrize("old, source, mode", [(0o600, 0o644, 0o600), (0o640, 0o644, 0o640), (0o644, 0o600, 0o600)])
def test_a_replaced_output_gains_no_reader(tmp_path, log, old, source, mode):
    output = tmp_path / "out"
    output.write_text("old")
    output.chmod(old)
    log.chmod(source)
    assert run("import", log, "-o", output, umask=0o022).returncode == 0
    assert mode_of(output) == mode and data_of(output) == [ASK]


@needs_root
def test_under_sudo_the_capture_is_the_users(tmp_path, device, start, log):
    sudo = {**os.environ, "SUDO_UID": "1234", "SUDO_GID": "2345"}
    os.chown(device.path, 0, 20)
    os.chmod(device.path, 0o660)
    log.chmod(0o600)
    run("import", log, "-o", tmp_path / "out", env=sudo)
    paths = [start("listen", "--port", device.path, env=sudo, umask=0o022).path, tmp_path / "out"]
    found = [(path.stat().st_uid, path.stat().st_gid, mode_of(path)) for path in paths]
    assert found == [(1234, 20, 0o640), (1234, 2345, 0o600)]


def test_an_acl_that_names_a_user_gives_the_group_nothing(tmp_path, device, link, start, log):
    """As logind leaves a port: the mode reads 660, but its group bits are only the ACL's mask."""
    owner, user, group, mask, others = 0x01, 0x02, 0x04, 0x10, 0x20
    entries = [(owner, 6, -1), (user, 6, os.getuid()), (group, 0, -1), (mask, 6, -1), (others, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(log, "system.posix_acl_access", acl)
    except OSError:
        pytest.skip("this file system has no ACLs")
    assert mode_of(log) == 0o660
    run("import", log, "-o", tmp_path / "out", umask=0)
    assert mode_of(tmp_path / "out") == 0o600

    os.chown(device.path, -1, os.getgid())
    os.chmod(device.path, 0o660)
    live = start("proxy", "--port", device.path, "--link", link, umask=0, env=with_shim(SHIM_ACL=log))
    assert (mode_of(link), mode_of(live.path)) == (0o600, 0o600)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_stopped_import_leaves_no_draft(tmp_path, how):
    output = tmp_path / "out"
    output.write_text("precious")
    arguments = [FIELDTAP, "import", "-", "-o", output]
    with subprocess.Popen(
        arguments, stdin=subprocess.PIPE, preexec_fn=lambda: signal.signal(how, signal.SIG_DFL)
    ) as process:
        wait_for(lambda: len(os.listdir(tmp_path)) == 2)
        process.send_signal(how)
        assert process.wait(30) == -how
    assert os.listdir(tmp_path) == ["out"] and output.read_text() == "precious"


def test_times_follow_a_step_of_the_clock(tmp_path, device, start):
    clock = Clock(tmp_path / "clock")
    live = start("listen", "--port", device.path, env=clock.env)
    for count, step in enumerate([0, 86400, 0, -3600], 1):
        clock.step(step)
        before = time.time() + clock.error
        send(device.fd, ASK)
        wait_for(lambda: len(live.capture.records) == count)
        record = live.capture.records[-1]
        assert before - 0.01 < record.time < time.time() + clock.error + 0.01
        noted = re.findall(r"clock has stepped by (\S+) s", record.comment)
        assert [round(float(each)) for each in noted] == [step] * bool(step)
