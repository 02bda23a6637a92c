"""Live capture, from pseudo-terminals that wine offers as COM ports and from servers on the loopback address."""

import os
import random
import select
import socket
import struct
import subprocess
import termios

from harness.model import RX, TX
from harness.program import FIELDTAP, Capture, baud, run, send, wait_for
from program.samples import NOON
from program.test_slcan import FRAME, RECORD
from protocols.esp3.encode import be, command, response

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))


def test_each_frame_is_written_at_once(device, start):
    live = start("listen", "--port", device.name.lower())
    for count, frame in enumerate([ASK, ANSWER, ASK], 1):
        send(device.fd, frame)
        wait_for(lambda: len(live.capture.records) == count)
    capture = live.stop()
    assert capture.frames == [(None, ASK), (None, ANSWER), (None, ASK)] and capture.statistics


def test_the_records_joined_are_the_line(device, start):
    generator = random.Random(7)
    pieces = [ASK, ANSWER, ANSWER[:7], bytes(range(256)), b"\r\n\x1a\x11\x13\x00"]
    line = b"".join(generator.choices(pieces, k=5000))
    live = start("listen", "--port", f"\\\\.\\{device.name}", "--sender", "device", "--protocol", "esp3")
    send(device.fd, line)
    wait_for(lambda: len(live.capture.joined(RX)) == len(line))
    assert live.stop().joined(RX) == line
    assert not select.select([device.fd], [], [], 0)[0]


def test_the_rate_is_set_and_put_back(device, start):
    found = termios.tcgetattr(device.port_fd)
    found[4] = found[5] = termios.B9600
    termios.tcsetattr(device.port_fd, termios.TCSANOW, found)
    live = start("listen", "--port", device.name, "--protocol", "wimod")
    assert baud(device.port_fd) == 115200
    live.stop()
    assert baud(device.port_fd) == 9600 and "cannot" not in live.messages


def test_a_killed_capture_is_whole(device, start, tshark):
    live = start("listen", "--port", device.name)
    send(device.fd, (ASK + ANSWER) * 3000)
    wait_for(lambda: live.capture.records)
    live.process.kill()
    live.process.wait()
    assert live.capture.whole
    assert len(tshark.columns(live.path)) == len(live.capture.records)


def test_a_capture_can_be_opened_while_it_grows(device, start, tshark):
    live = start("listen", "--port", device.name)
    send(device.fd, ASK + ANSWER)
    wait_for(lambda: len(live.capture.records) == 2)
    assert tshark.fields(live.path, ["esp3.base_id"]) == [[[]], [["0xff800000"]]]


def test_an_unplugged_adapter_is_reopened(device, start):
    live = start("listen", "--port", device.name)
    device.unplug()
    wait_for(lambda: "unplugged" in live.messages)
    device.plug_in()
    wait_for(lambda: "reopened" in live.messages)
    send(device.fd, ASK)
    wait_for(lambda: live.capture.records)
    assert live.stop().frames == [(None, ASK)]


def test_tap(plug, start):
    device, host = plug(), plug()
    live = start("tap", "--port", device.name, "--host-port", host.name)
    send(host.fd, ASK)
    wait_for(lambda: live.capture.records)
    send(device.fd, ANSWER)
    wait_for(lambda: len(live.capture.records) == 2)
    assert live.stop().frames == [(TX, ASK), (RX, ANSWER)]


def test_slcan(device, start, adapter):
    live = start("slcan", "--port", device.name, "--bitrate", 125000)
    wait_for(lambda: adapter.is_open)
    send(device.fd, FRAME)
    wait_for(lambda: live.capture.records)
    assert [record.data.hex() for record in live.stop().records] == [RECORD]
    wait_for(lambda: not adapter.is_open)
    assert adapter.settings["S"] == "4"


def test_parity_reaches_the_driver(device, start):
    """A pseudo-terminal refuses to turn parity on, but keeps whether it would be odd."""
    start("listen", "--port", device.name, "--parity", "odd")
    assert termios.tcgetattr(device.port_fd)[2] & termios.PARODD


def test_a_ring_keeps_the_latest_files(device, start):
    live = start("listen", "--port", device.name, "-b", "filesize:2", "-b", "files:3")
    send(device.fd, ANSWER * 300 + ASK)
    wait_for(lambda: any(ASK in path.read_bytes() for path in live.files[-2:] if path.exists()))
    live.stop()
    assert len(live.files) == 3 and "_00001_" not in live.files[0].name
    assert all(Capture(path.read_bytes()).whole for path in live.files)


def test_an_earlier_capture_is_kept_under_its_time(tmp_path, device, start):
    path = tmp_path / "stick.pcapng"
    path.write_text("precious")
    os.utime(path, (0, NOON))
    start("listen", "--port", device.name, path=path, env={**os.environ, "TZ": "UTC"})
    assert (tmp_path / "stick_20260101120000.pcapng").read_text() == "precious"


def test_a_removed_capture_goes_on_in_a_new_file(device, start):
    live = start("listen", "--port", device.name)
    live.path.unlink()
    send(device.fd, ASK)
    wait_for(lambda: live.path.exists() and live.capture.records)
    assert live.stop().frames == [(None, ASK)]


def test_tcp_ends_with_its_server(server, start):
    listening, address = server
    live = start("tcp", "--connect", address)
    with listening.accept()[0] as connection:
        connection.sendall(ANSWER * 20000)
    assert live.wait() == 0 and "closed" in live.messages
    assert live.capture.frames == [(RX, ANSWER)] * 20000


def test_tcp_reconnects_after_a_reset(server, start):
    listening, address = server
    live = start("tcp", "--connect", address, "--reconnect")
    with listening.accept()[0] as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    with listening.accept()[0] as connection:
        connection.sendall(ANSWER)
        wait_for(lambda: live.capture.records)
        assert live.stop().frames == [(RX, ANSWER)] and "reset" in live.messages


def refusal(tmp_path, *arguments):
    output = tmp_path / "old.pcapng"
    output.write_text("precious")
    done = run(*arguments, "-o", output)
    assert done.returncode != 0 and output.read_text() == "precious"
    return done.stderr.decode()


def test_refusals(tmp_path):
    assert "Device Manager" in refusal(tmp_path, "listen", "--port", "COM199")
    assert "fieldtap import" in refusal(tmp_path, "listen", "--port", __file__)
    assert "not a serial port" in refusal(tmp_path, "listen", "--port", "NUL")
    assert "USBPcap" in refusal(tmp_path, "proxy", "--port", "COM199", "--link", "COM198")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "refused" in refusal(tmp_path, "tcp", "--connect", f"127.0.0.1:{unused.getsockname()[1]}")


def test_a_closed_pipe_ends_the_capture(device):
    with subprocess.Popen([FIELDTAP, "listen", "--port", device.name, "-o", "-"], stdout=subprocess.PIPE) as process:
        assert process.stdout.read(4) == b"\n\r\r\n"
        process.stdout.close()
        send(device.fd, ASK)
        assert process.wait(30) == 0
