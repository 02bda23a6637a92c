"""Live capture, from pseudo-terminals that wine offers as COM ports and from servers on the loopback address."""

import random
import select
import socket
import struct
import subprocess
import termios

import pytest

from harness.model import RX, TX
from harness.program import FIELDTAP, Capture, baud, receive, run, send, wait_for
from protocols.esp3.encode import be, command, response
from windows import wine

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


def receive_until(fd, end):
    data = b""
    while not data.endswith(end):
        data += receive(fd, 1)
    return data


def test_slcan(device, start):
    live = start("slcan", "--port", device.name, "--bitrate", 125000)
    assert b"S4\r" in receive_until(device.fd, b"O\r")
    send(device.fd, b"\a\r\rt1232BEEF\r")
    wait_for(lambda: live.capture.records)
    assert [record.data.hex() for record in live.stop().records] == ["0000012302000000beef000000000000"]
    assert receive(device.fd, 2) == b"C\r"


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(60)
        yield listening, f"127.0.0.1:{listening.getsockname()[1]}"


def test_tcp_ends_with_its_server(server, start):
    listening, address = server
    live = start("tcp", "--connect", address)
    with listening.accept()[0] as connection:
        connection.sendall(ANSWER * 20000)
    assert live.process.wait(60) == 0 and "closed" in live.messages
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


def test_the_interfaces_are_all_but_the_proxy():
    lines = run("--extcap-interfaces").stdout.decode().splitlines()
    names = [line.split("{value=")[1].split("}")[0] for line in lines if line.startswith("interface ")]
    assert sorted(names) == ["fieldtap-listen", "fieldtap-slcan", "fieldtap-tap", "fieldtap-tcp"]


PORTS = "HKLM\\HARDWARE\\DEVICEMAP\\SERIALCOMM"
ADAPTER = "HKLM\\SYSTEM\\CurrentControlSet\\Enum\\FTDIBUS\\VID_0403+PID_6001+TEST\\0000"


def test_ports_are_listed_by_name():
    """The registry gets what a driver would write there."""
    entries = [
        (PORTS, "\\Device\\VCP0", "COM120"),
        (PORTS, "\\Device\\VCP1", "COM99"),
        (PORTS, "\\Device\\com0com10", "CNCA0"),
        (ADAPTER, "ClassGUID", "{4D36E978-E325-11CE-BFC1-08002BE10318}"),
        (ADAPTER, "FriendlyName", "Serielles USB-Gerät (COM120)"),
        (ADAPTER + "\\Device Parameters", "PortName", "COM120"),
    ]
    for key, name, value in entries:
        assert wine.run("reg", "add", key, "/v", name, "/d", value, "/f").returncode == 0
    lines = run("--extcap-interface", "fieldtap-listen", "--extcap-config").stdout.decode().splitlines()
    ports = [line.split("}", 1)[1] for line in lines if any(name in line for name in ("COM99", "COM120", "CNCA0"))]
    assert ports == [
        "{value=\\\\.\\CNCA0}{display=CNCA0}",
        "{value=COM99}{display=COM99}",
        "{value=COM120}{display=Serielles USB-Gerät (COM120)}",
    ]


def capture_in_tshark(tmp_path, interface, settings, count, feed):
    """Runs the extcap under tshark.exe, which ends it after `count` packets. feed() is called once it records."""
    output = tmp_path / "live.pcapng"
    options = [f"-oextcap.fieldtap_{interface}.{name}:{value}" for name, value in settings.items()]
    command_line = [*wine.WINE, wine.TSHARK, "-i", f"fieldtap-{interface}", *options, f"-c{count}", "-w", output]
    with subprocess.Popen(command_line, stderr=subprocess.PIPE) as process:
        try:
            wait_for(lambda: process.poll() is not None or output.exists() and output.stat().st_size, 120)
            assert process.poll() is None, process.stderr.read()
            feed()
            assert process.wait(60) == 0, process.stderr.read()
        finally:
            process.kill()
    capture = Capture(output.read_bytes())
    assert capture.whole
    return capture


def test_listen_as_an_extcap(tmp_path, device):
    capture = capture_in_tshark(tmp_path, "listen", {"port": device.name}, 2, lambda: send(device.fd, ASK + ANSWER))
    assert capture.frames == [(None, ASK), (None, ANSWER)]


def test_tap_as_an_extcap(tmp_path, plug):
    device, host = plug(), plug()

    def feed():
        send(host.fd, ASK)
        send(device.fd, ANSWER)

    capture = capture_in_tshark(tmp_path, "tap", {"port": device.name, "hostport": host.name}, 2, feed)
    assert sorted(capture.frames) == [(RX, ANSWER), (TX, ASK)]


def test_tcp_as_an_extcap(tmp_path, server):
    listening, address = server

    def feed():
        with listening.accept()[0] as connection:
            connection.sendall(ANSWER)

    assert capture_in_tshark(tmp_path, "tcp", {"connect": address}, 1, feed).frames == [(RX, ANSWER)]


def test_slcan_as_an_extcap(tmp_path, device):
    def feed():
        receive_until(device.fd, b"O\r")
        send(device.fd, b"\a\r\rt1232BEEF\r")

    capture = capture_in_tshark(tmp_path, "slcan", {"port": device.name, "bitrate": 125000}, 1, feed)
    assert [record.data.hex() for record in capture.records] == ["0000012302000000beef000000000000"]
