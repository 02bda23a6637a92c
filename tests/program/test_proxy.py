import fcntl
import os
import random
import select
import signal
import stat
import struct
import subprocess
import termios
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.model import RX, TX, tour_fixtures
from harness.program import FIELDTAP, Capture, baud, converse, open_as_application
from harness.program import receive, run, send, set_baud, wait_for, with_shim
from harness.tshark import WITH_PLUGIN
from protocols.esp3.encode import be, command, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))
TIOCGEXCL = 0x80045440


def test_both_directions_pass_unchanged_at_once(device, link, proxy):
    application = open_as_application(link)
    up, down = random.Random(1).randbytes(500_000), random.Random(2).randbytes(500_000)
    with ThreadPoolExecutor(4) as pool:
        pool.submit(send, application, down)
        pool.submit(send, device.fd, up)
        arrived = [pool.submit(receive, fd, len(up)) for fd in (application, device.fd)]
        assert [each.result() for each in arrived] == [up, down]
    capture = proxy.stop()
    assert (capture.joined(RX), capture.joined(TX)) == (up, down)
    assert not link.is_symlink()


def test_the_application_may_close_and_reopen(device, link, proxy):
    for count in (3, 6, 9):
        application = open_as_application(link)
        assert struct.unpack("i", fcntl.ioctl(application, TIOCGEXCL, bytes(4))) == (0,)
        assert not select.select([application], [], [], 0)[0]
        fcntl.ioctl(application, termios.TIOCEXCL)
        converse(application, device, ASK, ANSWER)
        os.close(application)
        send(device.fd, ANSWER)
        wait_for(lambda: len(proxy.capture.records) == count)
    capture = proxy.stop()
    assert capture.frames == [(TX, ASK), (RX, ANSWER), (RX, ANSWER)] * 3
    assert ["Not delivered" in record.comment for record in capture.records] == [False, False, True] * 3


def test_a_second_user_may_come_and_go(device, link, proxy):
    application, other = open_as_application(link), open_as_application(link)
    os.close(other)
    converse(application, device, ASK, ANSWER)


def test_the_baud_rate_is_followed(device, link, proxy):
    application = open_as_application(link)
    set_baud(application, 460800)
    converse(application, device, ASK, ANSWER)
    assert baud(device.port_fd) == 460800
    set_baud(application, 6_000_000)
    wait_for(lambda: baud(device.port_fd) == 6_000_000)


@pytest.mark.parametrize("flag", [termios.CSTOPB, termios.CRTSCTS])
def test_stop_bits_and_flow_control_are_followed(device, link, proxy, flag):
    application = open_as_application(link)
    for wanted in (flag, 0):
        attributes = termios.tcgetattr(application)
        attributes[2] = attributes[2] & ~flag | wanted
        termios.tcsetattr(application, termios.TCSANOW, attributes)
        converse(application, device, ASK, ANSWER)
        assert termios.tcgetattr(device.port_fd)[2] & (termios.CSTOPB | termios.CRTSCTS) == wanted


def test_an_application_may_ask_for_the_parity_that_the_port_has(tmp_path, device, link, start):
    log = tmp_path / "cflags"
    live = start("proxy", "--port", device.path, "--link", link, "--protocol", "m_bus", env=with_shim(SHIM_CFLAGS=log))
    for rate in (termios.B2400, termios.B2400, termios.B9600):
        application = open_as_application(link)
        _, _, cflag, _, _, _, characters = termios.tcgetattr(application)
        termios.tcsetattr(application, termios.TCSANOW, [0, 0, cflag | termios.PARENB, 0, rate, rate, characters])
        converse(application, device, bytes.fromhex("10 40 01 41 16"), b"\xe5")
        on_port = int(log.read_text().split()[-1])
        os.close(application)
        live.wait_until_idle()
    kernels_b9600 = 0o15  # From glibc 2.42, termios.B9600 is 9600.
    assert on_port & (termios.PARENB | termios.CBAUD) == termios.PARENB | kernels_b9600


@pytest.mark.parametrize(
    "steps, rate, uncertain",
    [("write set", 50, False), ("set write", 115200, True), ("write set write", 50, True)],
)
def test_bytes_and_a_change_of_rate_that_are_found_together(device, link, start, steps, rate, uncertain):
    """At 50 baud the bytes take so long that even a busy machine looks at the rate while they leave."""
    live = start("proxy", "--port", device.path, "--link", link, "--baud", 50)
    application = open_as_application(link)
    with live.held_up():
        for step in steps.split():
            send(application, ASK) if step == "write" else set_baud(application, 115200)
            termios.tcdrain(application)
    assert receive(device.fd, len(ASK)) == ASK and baud(device.port_fd) == rate
    wait_for(lambda: baud(device.port_fd) == 115200)
    records = live.stop().records
    marks = [f"Rate uncertain: sent at {rate} baud" in record.comment for record in records]
    assert marks == [uncertain] * steps.count("write")


def test_a_change_of_rate_whose_news_is_lost_goes_first(device, link, start):
    """The kernel forgets the news if the proxy looks during a write. Suspended output does the same, and lasts."""
    live = start("proxy", "--port", device.path, "--link", link, "--baud", 50)
    application = open_as_application(link)
    with live.held_up():
        set_baud(application, 115200)
        send(application, ASK)
        termios.tcflow(application, termios.TCOOFF)
    assert receive(device.fd, len(ASK)) == ASK and baud(device.port_fd) == 115200
    (record,) = live.stop().records
    assert "Rate uncertain: sent at 115200 baud" in record.comment


def test_a_request_between_two_changes_of_rate_is_right_or_marked(tmp_path, device, link, start):
    """The first change does not wake the proxy, as if the write had already begun. A tick may still find it."""
    log = tmp_path / "port.log"
    live = start("proxy", "--port", device.path, "--link", link, env=with_shim(SHIM_RATES=log))
    application = open_as_application(link)
    termios.tcflow(application, termios.TCOOFF)
    set_baud(application, 9600)
    with live.held_up():
        termios.tcflow(application, termios.TCOON)
        send(application, ASK)
        set_baud(application, 115200)
    assert receive(device.fd, len(ASK)) == ASK
    (record,) = live.stop().records
    assert int(log.read_text()) == 9600 or "Rate uncertain" in record.comment


def test_no_request_leaves_at_a_wrong_rate_unmarked(tmp_path, device, link, start):
    """Without holding the proxy up. The rate is looked at in the order of the proxy's own system calls."""
    log = tmp_path / "port.log"
    live = start("proxy", "--port", device.path, "--link", link, env=with_shim(SHIM_RATES=log))
    application, generator, meant = open_as_application(link), random.Random(3), []
    for number in range(40):
        old, new = 57600 + 100 * number, 57700 + 100 * number
        steps = [lambda: send(application, ASK), lambda: set_baud(application, new)]
        write_first = generator.random() < 0.5
        for step in steps if write_first else steps[::-1]:
            step()
        meant.append(old if write_first else new)
        assert receive(device.fd, len(ASK)) == ASK
        wait_for(lambda: baud(device.port_fd) == new)
        time.sleep(0.02)
    records = live.stop().records
    actual = [int(rate) for rate in log.read_text().split()]
    assert len(actual) == len(records) == len(meant)
    wrong = [record for record, rate, wanted in zip(records, actual, meant) if rate != wanted]
    assert [record for record in wrong if "Rate uncertain" not in record.comment] == []
    assert len(wrong) < 10


def test_the_application_outlives_an_unplugging(tshark, device, link, proxy):
    application = open_as_application(link)
    converse(application, device, ASK, ANSWER)
    device.unplug()
    proxy.wait_for_message("unplugged")
    send(application, ASK * 3)
    wait_for(lambda: len(proxy.capture.records) == 5)
    device.plug_in()
    proxy.wait_for_message("reopened")
    converse(application, device, ASK, ANSWER)
    proxy.stop()
    marked = tshark.fields(proxy.path, ["frame.number"], "-Y", 'frame.comment contains "Not delivered"')
    assert marked == [[["3"]], [["4"]], [["5"]]]


def test_what_waits_for_the_port_when_it_is_unplugged_is_not_delivered(device, link, proxy):
    application = open_as_application(link)
    termios.tcflow(device.port_fd, termios.TCOOFF)
    with proxy.held_up():
        send(application, ASK)
    time.sleep(0.1)
    device.unplug()
    proxy.wait_for_message("unplugged")
    (record,) = proxy.stop().records
    assert record.data == ASK and "Not delivered" in record.comment


def test_an_application_that_never_reads_does_not_stop_the_capture(device, link, proxy):
    open_as_application(link)
    send(device.fd, ANSWER * 50000)
    assert proxy.stop().joined(RX) == ANSWER * 50000
    assert "not reading" in proxy.messages


def test_a_slow_reader_loses_records_and_is_told(device, link):
    arguments = [FIELDTAP, "proxy", "--port", device.path, "--link", link, "-o", "-"]
    process = subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    wait_for(link.exists)
    application, count = open_as_application(link), 120_000
    with ThreadPoolExecutor(1) as pool:
        pool.submit(send, device.fd, ANSWER * count)
        assert receive(application, len(ANSWER) * count) == ANSWER * count
    threads = Path(f"/proc/{process.pid}/task")
    wait_for(lambda: all(") S " in (each / "stat").read_text() for each in threads.iterdir()))
    process.terminate()
    output, messages = process.communicate(timeout=60)
    capture = Capture(output)
    dropped = capture.statistics[5]
    assert capture.whole and dropped > 0 and len(capture.records) + dropped == count
    assert f"{dropped} records were dropped" in messages.decode()


def test_a_stuck_reader_does_not_prevent_the_end(device, link):
    process = subprocess.Popen(
        [FIELDTAP, "proxy", "--port", device.path, "--link", link, "-o", "-"], stdout=subprocess.PIPE
    )
    wait_for(link.exists)
    send(device.fd, ANSWER * 5000)
    process.terminate()
    assert process.wait(30) == 0 and not link.is_symlink()


@pytest.mark.parametrize("target", [None, "/dev/null", "/dev/pts/99999"])
def test_a_foreign_file_at_the_link_stays(tmp_path, device, link, target):
    link.symlink_to(target) if target else link.write_text("precious")
    done = run("proxy", "--port", device.path, "--link", link, "-o", tmp_path / "out")
    assert done.returncode == 1 and b"choose another --link" in done.stderr
    assert (os.readlink(link) if target else link.read_text()) == (target or "precious")


def test_a_live_link_stays_and_a_stale_one_is_replaced(tmp_path, plug, link, proxy, start):
    other = plug()
    done = run("proxy", "--port", other.path, "--link", link, "-o", tmp_path / "out")
    assert done.returncode == 1 and b"another fieldtap proxy" in done.stderr
    target = os.readlink(link)
    proxy.stop()
    link.symlink_to(target)
    start("proxy", "--port", other.path, "--link", link)
    converse(open_as_application(link), other, ASK, ANSWER)


def test_the_link_of_a_killed_proxy_goes_before_its_terminal_can_be_reused(link, proxy):
    terminal, pid = link.resolve(), proxy.process.pid
    keeper = int(Path(f"/proc/{pid}/task/{pid}/children").read_text())
    wait_for(lambda: Path(f"/proc/{keeper}/comm").read_text() == "link-keeper\n")
    before = terminal.stat()
    os.kill(keeper, signal.SIGSTOP)
    try:
        proxy.process.kill()
        proxy.process.wait()
        assert link.stat().st_ctime_ns == before.st_ctime_ns
    finally:
        os.kill(keeper, signal.SIGCONT)
    wait_for(lambda: not link.is_symlink())


@pytest.mark.parametrize("mode", [0o600, 0o660, 0o666])
def test_the_pseudo_terminal_is_as_open_as_the_port(device, link, start, mode):
    os.chown(device.path, -1, os.getgid())
    os.chmod(device.path, mode)
    start("proxy", "--port", device.path, "--link", link)
    assert (stat.S_IMODE(link.stat().st_mode), link.stat().st_gid) == (mode, os.getgid())


@pytest.mark.parametrize(
    "fixture", [each for each in tour_fixtures() if each.form.detected], ids=lambda each: each.form.protocol
)
def test_tshark_between_a_host_and_a_device(tshark, tmp_path, device, link, fixture):
    path = tmp_path / "live.pcapng"
    options = ["-o", f"extcap.fieldtap_proxy.port:{device.path}", "-o", f"extcap.fieldtap_proxy.link:{link}"]
    arguments = [*WITH_PLUGIN, "tshark", "-i", "fieldtap-proxy", *options, "-w", path, "-P", "-l"]
    process = subprocess.Popen(arguments, stdout=subprocess.PIPE, env=tshark.env)
    try:
        wait_for(link.exists)
        application = open_as_application(link)
        for frame in fixture.frames:
            sender, receiver = (application, device.fd) if frame.direction == TX else (device.fd, application)
            send(sender, frame.data)
            assert receive(receiver, len(frame.data)) == frame.data
        lines = b""
        while lines.count(b"\n") < len(fixture.frames):
            lines += receive(process.stdout.fileno(), 1)
    finally:
        process.send_signal(signal.SIGINT)
        process.wait(30)
    wait_for(lambda: not link.is_symlink())
    packets = tshark.packets(path, "-2")
    assert len(packets) == len(fixture.frames) and packets[-1].info in lines.decode()
    for packet, frame in zip(packets, fixture.frames):
        packet.check({name: want for name, want in frame.expect.items() if "response_time" not in name})
