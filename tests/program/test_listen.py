"""listen, tap and tcp, and what all live modes share."""

import fcntl
import os
import random
import select
import signal
import socket
import subprocess
import sys
import termios

import pytest

from harness.model import RX, TX
from harness.program import FIELDTAP, baud, run, send, set_baud, settings, wait_for, with_shim
from harness.tshark import WITH_PLUGIN
from protocols.esp3.encode import be, command, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))


def hang_up(action):
    return lambda: signal.signal(signal.SIGHUP, action)


def test_one_record_for_each_frame_at_once(device, start):
    live = start("listen", "--port", device.path)
    send(device.fd, b"\x01\x02" + ASK + ANSWER + ASK[:4])
    wait_for(lambda: len(live.capture.records) == 4)
    capture = live.stop()
    assert capture.frames == [(None, data) for data in (b"\x01\x02", ASK, ANSWER, ASK[:4])]
    assert capture.interfaces == [(252, str(device.path))]
    assert capture.records[1].dissector == "esp3"


def test_the_records_joined_are_the_line(device, start):
    generator = random.Random(7)
    line = b"".join(generator.choice([ASK, ANSWER, ANSWER[:7], generator.randbytes(9), b"IM2M"]) for _ in range(20000))
    live = start("listen", "--port", device.path, "--sender", "device", "--protocol", "esp3")
    send(device.fd, line)
    assert live.stop().joined(RX) == line


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_the_port_is_never_written_and_is_left_as_it_was(plug, start, how):
    device = plug(raw=False)
    before = settings(device.port_fd)
    live = start("listen", "--port", device.path, "--baud", 6_000_000, preexec_fn=hang_up(signal.SIG_DFL))
    assert baud(device.port_fd) == 6_000_000
    send(device.fd, bytes(range(256)))
    assert live.stop(how).joined(None) == bytes(range(256))
    assert settings(device.port_fd) == before
    assert not select.select([device.fd], [], [], 0)[0]


@pytest.mark.parametrize(
    "left, options, rate",
    [
        (9600, ["--protocol", "wimod"], 115200),
        (115200, ["--protocol", "esp3"], 57600),
        (115200, [], 115200),
        (9600, [], 57600),
        (2400, [], 57600),
        (9600, ["--protocol", "m_bus"], 2400),
    ],
)
def test_default_rate(device, start, left, options, rate):
    set_baud(device.port_fd, left)
    start("listen", "--port", device.path, *options)
    assert baud(device.port_fd) == rate


@pytest.mark.parametrize(
    "options, bits",
    [
        ([], 0),
        (["--protocol", "m_bus"], termios.PARENB),
        (["--protocol", "m_bus", "--parity", "none"], 0),
        (["--parity", "even"], termios.PARENB),
        (["--parity", "odd"], termios.PARENB | termios.PARODD),
    ],
)
def test_parity(tmp_path, device, start, options, bits):
    log = tmp_path / "cflags"
    start("listen", "--port", device.path, *options, env=with_shim(SHIM_CFLAGS=log))
    assert int(log.read_text()) & (termios.PARENB | termios.PARODD | termios.CSIZE) == bits | termios.CS8


def summed(head, body, tail=b""):
    return bytes.fromhex(head + body) + bytes([sum(bytes.fromhex(body)) & 0xFF]) + tail


@pytest.mark.parametrize(
    "name, options, frame",
    [
        ("esp2", [], summed("a55a", "0b05300000000102030430")),
        ("m_bus", [], summed("68151568", "080172 78563412 2d2c 01 07 55 00 0000 0413 39300000", b"\x16")),
        ("im871a", ["--protocol", "im871a"], bytes.fromhex("a5010200")),
        ("amber", [], bytes.fromhex("ff8401007a")),
        ("amber", ["--protocol", "amber"], bytes.fromhex("ff0b00f4")),
        ("wm_bus.stream", [], bytes.fromhex("0b442d2c684523711b16782f")),
        ("wm_bus.stream", ["--protocol", "wm_bus"], bytes.fromhex("0b462d2c684523711b16782f")),
    ],
    ids=["esp2", "m_bus", "im871a", "amber", "amber by name", "bare packets", "bare packets by name"],
)
def test_the_protocols_of_other_sticks(tshark, device, start, name, options, frame):
    live = start("listen", "--port", device.path, "--sender", "device", *options)
    send(device.fd, frame * 4)
    assert [(record.dissector, record.data) for record in live.stop().records] == [(name, frame)] * 4
    assert all(name.split(".")[0] in row[0][0].split(":") for row in tshark.fields(live.path, ["frame.protocols"]))


def test_under_nohup_the_capture_outlives_its_terminal(device, start):
    live = start("listen", "--port", device.path, preexec_fn=hang_up(signal.SIG_IGN))
    live.process.send_signal(signal.SIGHUP)
    for count in (1, 2, 3):
        send(device.fd, ASK)
        wait_for(lambda: len(live.capture.records) == count)
    assert live.stop().frames == [(None, ASK)] * 3


def test_an_unplugged_adapter_is_reopened(device, start):
    live = start("listen", "--port", device.path, "--baud", 12345)
    device.unplug()
    wait_for(lambda: "unplugged" in live.messages)
    device.plug_in()
    wait_for(lambda: "reopened" in live.messages)
    assert baud(device.port_fd) == 12345
    send(device.fd, ASK)
    (record,) = live.stop().records
    assert record.data == ASK and "unplugged" in record.comment


def test_an_overrun_is_marked(tmp_path, device, start):
    counter = tmp_path / "overruns"
    counter.write_bytes(bytes(8))
    live = start("listen", "--port", device.path, env=with_shim(SHIM_OVERRUNS=counter))
    for count, overruns in enumerate([7, 7, 8, 8, 8], 1):
        with counter.open("r+b") as file:
            file.write(overruns.to_bytes(8, sys.byteorder))
        send(device.fd, ASK)
        wait_for(lambda: len(live.capture.records) == count)
        live.wait_until_idle()
    assert ["bytes were dropped" in record.comment for record in live.stop().records] == [0, 0, 0, 1, 0]


def test_bytes_without_a_frame_bring_a_hint(device, start):
    live = start("listen", "--port", device.path, "--protocol", "esp3")
    send(device.fd, b"\xf8\x80\x00\x78" * 8)
    wait_for(lambda: "no frame yet: check the baud rate, now 57600" in live.messages)


def refusal(tmp_path, *arguments):
    output = tmp_path / "old.pcapng"
    output.write_text("precious")
    done = run(*arguments, "-o", output)
    assert done.returncode != 0 and output.read_text() == "precious"
    return done.stderr.decode()


def test_a_missing_port(tmp_path):
    assert "plugged in" in refusal(tmp_path, "listen", "--port", tmp_path / "absent")


def test_a_file_is_no_port(tmp_path):
    assert "fieldtap import" in refusal(tmp_path, "listen", "--port", __file__)


@pytest.mark.parametrize(
    "lock", [lambda fd: fcntl.flock(fd, fcntl.LOCK_EX), lambda fd: fcntl.ioctl(fd, termios.TIOCEXCL)]
)
def test_a_busy_port(tmp_path, device, lock):
    lock(device.port_fd)
    message = refusal(tmp_path, "listen", "--port", device.path)
    assert "is busy" in message and f"process {os.getpid()}" in message and "fieldtap proxy" in message


def test_a_forbidden_port(tmp_path, device):
    os.chmod(device.path, 0)
    command_line = [*WITH_PLUGIN, FIELDTAP, "listen", "--port", device.path, "-o", tmp_path / "out"]
    if os.geteuid() == 0:
        command_line[:2] = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
    done = subprocess.run(command_line, capture_output=True, text=True, timeout=30)
    assert done.returncode == 1 and "permission" in done.stderr and "dialout" in done.stderr


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["listen"], "needs --port"),
        (["listen", "--port", "x", "--baud", "fast"], "--baud cannot be"),
        (["listen", "--port", "x", "--protocol", "morse"], "esp3"),
        (["listen", "--port", "x", "--link", "y"], "--help"),
        (["slcan", "--port", "x", "--bitrate", "7"], "125000"),
        (["tcp", "--connect", "nowhere"], "HOST:PORT"),
        (["listen", "--port", "x", "--parity", "mark"], "even"),
        (["listen", "--port", "x", "-b", "files:3"], "filesize"),
        (["listen", "--port", "x", "-b", "filesize:0"], "-b cannot be"),
        (["record"], "no command"),
    ],
)
def test_wrong_arguments(tmp_path, arguments, message):
    assert message in refusal(tmp_path, *arguments)


@pytest.mark.parametrize("name", ["import", "listen"])
def test_help_shows_the_command_before_its_options(name):
    assert run(name, "--help").stdout.decode().splitlines()[1].startswith(f"  fieldtap {name} [OPTION")


def test_a_full_disk(device):
    done = run("listen", "--port", device.path, "-o", "/dev/full")
    assert done.returncode == 1 and b"No space left" in done.stderr


def test_a_closed_pipe_ends_an_idle_capture(plug):
    device = plug(raw=False)
    before = settings(device.port_fd)
    process = subprocess.Popen([FIELDTAP, "listen", "--port", device.path, "-o", "-"], stdout=subprocess.PIPE)
    assert process.stdout.read(4) == b"\n\r\r\n"
    process.stdout.close()
    assert process.wait(30) == 0 and settings(device.port_fd) == before


def test_tap(plug, start):
    device, host = plug(), plug()
    live = start("tap", "--port", device.path, "--host-port", host.path)
    send(host.fd, ASK)
    wait_for(lambda: live.capture.records)
    send(device.fd, ANSWER)
    capture = live.stop()
    assert capture.frames == [(TX, ASK), (RX, ANSWER)]
    assert capture.records[0].time < capture.records[1].time


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(30)
        yield listening, f"127.0.0.1:{listening.getsockname()[1]}"


def test_tcp_ends_with_its_server(server, start):
    live = start("tcp", "--connect", server[1])
    with server[0].accept()[0] as connection:
        connection.sendall(ANSWER * 2)
    assert live.wait() == 0 and "closed" in live.messages
    assert live.capture.frames == [(RX, ANSWER)] * 2


def test_tcp_reconnects(server, start):
    live = start("tcp", "--connect", server[1], "--reconnect")
    for _ in range(2):
        with server[0].accept()[0] as connection:
            connection.sendall(ANSWER)
    wait_for(lambda: len(live.capture.records) == 2)
    assert live.stop().frames == [(RX, ANSWER)] * 2


def test_tcp_refused(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "refused" in refusal(tmp_path, "tcp", "--connect", f"127.0.0.1:{unused.getsockname()[1]}")
