"""The program as Wireshark runs it."""

import subprocess
from contextlib import ExitStack

import pytest

from harness.model import RX, TX
from harness.program import FIELDTAP, Capture, baud, run, send, wait_for
from program.test_slcan import FRAME, RECORD
from protocols.esp3.encode import be, command, response
from windows import wine

ASK, ANSWER = command(0x08), response(0, be(0xFF800000, 4))


def test_the_interfaces_are_all_but_the_proxy():
    lines = run("--extcap-interfaces").stdout.decode().splitlines()
    names = [line.split("{value=")[1].split("}")[0] for line in lines if line.startswith("interface ")]
    assert sorted(names) == ["fieldtap-listen", "fieldtap-slcan", "fieldtap-tap", "fieldtap-tcp"]


PORTS = r"HKLM\HARDWARE\DEVICEMAP\SERIALCOMM"
STICK = r"HKLM\SYSTEM\CurrentControlSet\Enum\USB\VID_0403&PID_6001\TEST"
PRODUCT = r"Properties\{540B947E-8B40-45BC-A8A2-6A0B894CBDA2}\0004"


@pytest.fixture
def drivers(tmp_path):
    """Writes into the registry what drivers would: two plain ports, and an EnOcean stick at COM120."""
    product = "EnOcean USB 300 DC\0".encode("utf-16-le").hex(",")
    lines = [
        "Windows Registry Editor Version 5.00",
        f"[{PORTS}]",
        '"VCP0"="COM120"',
        '"VCP1"="COM99"',
        '"com0com10"="CNCA0"',
        f"[{STICK}]",
        '"ClassGUID"="{4D36E978-E325-11CE-BFC1-08002BE10318}"',
        '"FriendlyName"="Serielles USB-Gerät (COM120)"',
        rf"[{STICK}\Device Parameters]",
        '"PortName"="COM120"',
        rf"[{STICK}\{PRODUCT}]",
        f"@=hex(ffff0012):{product}",
    ]
    text = "".join(f"{line}\r\n" for line in lines).replace("HKLM", "HKEY_LOCAL_MACHINE")
    (tmp_path / "ports.reg").write_bytes(text.encode("utf-16"))
    assert wine.run("reg", "import", "ports.reg", cwd=tmp_path).returncode == 0
    yield
    wine.run("reg", "delete", STICK, "/f")


def test_ports_are_listed_by_name(drivers):
    config = run("--extcap-interface", "fieldtap-listen", "--extcap-config").stdout.decode()
    assert "Found: COM120 (Serielles USB-Gerät: EnOcean USB 300 DC), " in config
    assert r", \\.\CNCA0, COM99}" in config and "{default=COM120}" in config


def test_a_known_stick_is_an_interface(tmp_path, drivers, plug):
    stick = plug(120)
    capture = capture_in_tshark(tmp_path, "at-COM120", {}, 1, lambda: send(stick.fd, ASK))
    assert capture.frames == [(None, ASK)] and baud(stick.port_fd) == 57600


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


def test_slcan_as_an_extcap(tmp_path, device, adapter):
    def feed():
        wait_for(lambda: adapter.is_open)
        send(device.fd, FRAME)

    capture = capture_in_tshark(tmp_path, "slcan", {"port": device.name, "bitrate": 125000}, 1, feed)
    assert [record.data.hex() for record in capture.records] == [RECORD]


def test_the_toolbar_hears_of_problems_and_a_kill_leaves_whole_blocks(tmp_path, device):
    """Three pipe servers stand in for Wireshark's window."""
    arguments = [FIELDTAP, "--capture", "--extcap-interface", "fieldtap-listen", "--port", device.name]
    fifo, toolbar = tmp_path / "fifo", tmp_path / "extcap-control-out"
    with ExitStack() as stack:
        servers = []
        for name in ("fifo", "extcap-control-in", "extcap-control-out"):
            arguments += [f"--{name}", rf"\\.\pipe\{name}"]
            output = stack.enter_context((tmp_path / name).open("wb"))
            command_line = [*wine.WINE, "pipe-server", arguments[-1]]
            servers.append(stack.enter_context(subprocess.Popen(command_line, stdout=output, stderr=subprocess.PIPE)))
            stack.callback(servers[-1].kill)
            assert servers[-1].stderr.readline().startswith(b"ready")
        extcap = stack.enter_context(subprocess.Popen(arguments))
        stack.callback(extcap.kill)

        wait_for(lambda: fifo.stat().st_size)
        send(device.fd, b"\xf8\x80\x00\x78" * 100)
        wait_for(lambda: b"baud rate" in toolbar.read_bytes())
        send(device.fd, (ASK + ANSWER) * 3000)
        wait_for(lambda: fifo.stat().st_size > 20000)
        extcap.kill()
        assert [server.wait(30) for server in servers] == [0, 0, 0]
    assert Capture(fifo.read_bytes()).whole
