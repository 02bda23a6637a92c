"""What Wireshark asks the program, and the toolbar through its control pipes."""

import os
import re
import select
import signal
import subprocess

import pytest

from harness.program import FIELDTAP, Capture, baud, receive, run, send, wait_for, with_shim
from harness.tshark import WITH_PLUGIN
from protocols.esp3.encode import be, response

MODES = ["listen", "proxy", "tap", "tcp", "slcan"]
ANSWER = response(0, be(0xFF800000, 4))
INITIALISED, SET, ADD, STATUS_BAR = 0, 1, 2, 6


def sentences(kind, *arguments, **more):
    lines = run(*arguments, **more).stdout.decode().splitlines()
    return [dict(re.findall(r"{(\w+)=([^}]*)}", line)) for line in lines if line.startswith(kind + " ")]


def test_tshark_lists_the_interfaces_under_short_names(tshark):
    names = dict(re.findall(r"fieldtap-(\w+) \((.*)\)", tshark.attempt("-D").stdout))
    assert sorted(names) == sorted(MODES) and all(len(name) <= 16 for name in names.values())


@pytest.mark.parametrize("mode", MODES)
def test_extcap_answers_despite_unknown_arguments(mode):
    asked = ["--extcap-interface", f"fieldtap-{mode}", "--from-the-future=1"]
    assert sentences("dlt", *asked, "--extcap-dlts")[0]["number"] == ("227" if mode == "slcan" else "252")
    first = sentences("arg", *asked, "--extcap-config")[0]
    assert (first["call"], first["type"]) == ("--connect" if mode == "tcp" else "--port", "string")


@pytest.fixture
def sticks(tmp_path, plug):
    """Devices by the names that udev gives them, and an environment in which the program lists those."""
    names = ["usb-1a86_USB_Serial-if00-port0", "usb-EnOcean_GmbH_EnOcean_USB_300_DC_FT000000-if00-port0"]
    names += ["usb-IMST_iU891A_IMS0000-if00", "usb-Openlight_Labs_CANable2_0000-if00"]
    devices = {tmp_path / name: plug() for name in names}
    for path, device in devices.items():
        path.symlink_to(device.path.resolve())
    return devices, with_shim(SHIM_BY_ID=tmp_path / "usb-*")


def test_known_sticks_are_offered_first(sticks):
    (plain, enocean, imst, canable), env = sticks

    def port_field(mode):
        return sentences("arg", "--extcap-interface", f"fieldtap-{mode}", "--extcap-config", env=env)[0]

    listed = sorted(sentences("interface", "--extcap-interfaces", env=env), key=lambda each: each["value"])
    assert {each["display"] for each in listed[:2]} == {"esp3 stick, 57600 baud", "wimod stick, 115200 baud"}
    assert port_field("proxy")["default"] == str(enocean) and "default" not in port_field("slcan")
    assert f"Found: {enocean}, {imst}, {plain}, {canable}" in port_field("proxy")["tooltip"]
    assert f"Found: {canable}, {plain}" in port_field("slcan")["tooltip"]


@pytest.mark.parametrize("product, known", [("USB 300 DE", True), ("USB 300 Datalogger", False)])
def test_a_stick_is_known_without_its_maker_as_on_windows(tmp_path, device, product, known):
    (tmp_path / f"USB Serial Port: {product}").symlink_to(device.path.resolve())
    assert (b"esp3 stick" in run("--extcap-interfaces", env=with_shim(SHIM_BY_ID=tmp_path / "USB*")).stdout) == known


def test_a_stick_is_an_interface(tmp_path, sticks):
    (path, imst), env = list(sticks[0].items())[2], sticks[1]
    name = sentences("interface", "--extcap-interfaces", env=env)[1]["value"]
    arguments = ["--extcap-interface", name, "--capture", "--fifo", "-"]
    with subprocess.Popen([FIELDTAP, *arguments], stdout=subprocess.PIPE, env=env) as process:
        process.stdout.peek()
        rate = baud(imst.port_fd)
        process.terminate()
        assert Capture(process.stdout.read()).interfaces == [(252, str(path))] and rate == 115200
    assert b"is not plugged in" in run(*arguments).stderr


@pytest.mark.parametrize("options, rate", [([], 115200), (["--protocol", "esp3"], 57600), (["--baud", 9600], 9600)])
def test_a_known_stick_gets_its_rate_under_any_name(sticks, start, options, rate):
    imst = list(sticks[0].values())[2]
    start("listen", "--port", imst.path.resolve(), *options, env=sticks[1])
    assert baud(imst.port_fd) == rate


def test_a_released_setting_for_the_other_port_still_works(tshark, device):
    options = ["-o", "extcap.fieldtap_listen.port:/absent", "-o", f"extcap.fieldtap_listen.otherport:{device.path}"]
    arguments = [*WITH_PLUGIN, "tshark", "-i", "fieldtap-listen", *options, "-c", "1"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=tshark.env) as process:
        try:
            wait_for(lambda: baud(device.port_fd) == 57600)
            send(device.fd, ANSWER)
            listed, messages = process.communicate(timeout=60)
        finally:
            process.send_signal(signal.SIGINT)
    assert b"ESP3" in listed and b"and not /absent" in messages


class Window:
    """Wireshark's side of a capture. The toolbar connects only when the capture has begun."""

    def __init__(self, folder, port):
        self.pipes = {name: folder / name for name in ("fifo", "extcap-control-in", "extcap-control-out")}
        arguments = [FIELDTAP, "--capture", "--extcap-interface", "fieldtap-listen", "--port", port]
        for name, path in self.pipes.items():
            os.mkfifo(path)
            arguments += [f"--{name}", path]
        self.controls = {each["display"]: int(each["number"]) for each in sentences("control", "--extcap-interfaces")}
        self.process = subprocess.Popen(arguments, stderr=subprocess.PIPE)
        self.fifo = open(self.pipes["fifo"], "rb")
        self.fifo.peek()
        self.messages = []

    def connect(self):
        self.from_extcap = os.open(self.pipes["extcap-control-out"], os.O_RDONLY)
        self.to_extcap = os.open(self.pipes["extcap-control-in"], os.O_WRONLY)
        send(self.to_extcap, b"T\0\0\2\0" + bytes([INITIALISED]))

    def wait_for(self, control, command, text):
        def has_come():
            while select.select([self.from_extcap], [], [], 0)[0] and (header := os.read(self.from_extcap, 4)):
                body = receive(self.from_extcap, int.from_bytes(header[1:], "big"))
                assert header[:1] == b"T"
                self.messages.append((body[0], body[1], body[2:].decode()))
            wanted = (self.controls[control], command)
            return any(each[:2] == wanted and re.search(text, each[2]) for each in self.messages)

        wait_for(has_come)

    def stop(self):
        """Returns the capture, and what Wireshark would show in an error box."""
        self.process.terminate()
        capture = Capture(self.fifo.read())
        assert self.process.wait(30) == 0
        return capture, self.process.stderr.read()


@pytest.fixture
def window(tmp_path, device):
    made = Window(tmp_path, device.path)
    yield made
    made.process.kill()
    made.process.wait()


def test_the_toolbar_tells_what_happens_when_it_happens(device, window):
    window.connect()
    window.wait_for("Status", SET, "is open at 57600 baud")
    send(device.fd, b"\xf8\x80\x00\x78" * 8)
    window.wait_for("Status", SET, "^no frame yet: check the baud rate, now 57600, and --protocol$")
    send(device.fd, ANSWER)
    window.wait_for("Status", SET, "^esp3 frames arrive$")
    device.unplug()
    window.wait_for("Status", STATUS_BAR, "unplugged")
    device.plug_in()
    window.wait_for("Log", ADD, r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d .* reopened\n$")
    capture, errors = window.stop()
    assert len(capture.records) == 2 and errors == b""


def test_the_toolbar_tells_of_dropped_records(device, window):
    window.connect()
    send(device.fd, response(0, bytes(1000)) * 9000)
    window.wait_for("Status", SET, "records are being dropped")
    capture, errors = window.stop()
    assert errors == b""
    window.wait_for("Log", ADD, f" {capture.statistics[5]} records were dropped")


def test_a_toolbar_that_never_connects_holds_nothing_up(device, window):
    send(device.fd, ANSWER)
    assert window.stop()[0].frames == [(None, ANSWER)]
