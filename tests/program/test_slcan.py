"""slcan, against mocks of the adapters that people own."""

import os
import select
import threading
import time

import pytest

from harness.program import send, wait_for

FRAME = b"t1232BEEF\r"
RECORD = "0000012302000000beef000000000000"


class Adapter:
    """Runs commands in the background. `opened` lists the mode of each opening of the bus: "normal" or "silent"."""

    def __init__(self, device, starts_after=0.0):
        self.fd, self.awake_at = device.fd, time.monotonic() + starts_after
        self.commands, self.opened, self.settings, self.is_open = [], [], {}, False
        self.running, self.thread = True, threading.Thread(target=self._run, daemon=True)
        self.thread.start()

    def _run(self):
        pending = b""
        while self.running:
            if select.select([self.fd], [], [], 0.02)[0]:
                data = os.read(self.fd, 100)
                *lines, pending = (pending + data if time.monotonic() >= self.awake_at else b"").split(b"\r")
                for line in lines:
                    send(self.fd, self.execute(line.decode()))
                    self.commands.append(line.decode())

    def open(self, mode):
        self.is_open = True
        self.opened.append(mode)

    def stop(self):
        self.running = False
        self.thread.join()


class Lawicel(Adapter):
    known = "CVSZOL"

    def execute(self, command):
        if command[0] not in self.known or (command != "V" and self.is_open != (command == "C")):
            return b"\a"
        if command == "C":
            self.is_open = False
        elif command in ("O", "L"):
            self.open("normal" if command == "O" else "silent")
        self.settings[command[0]] = command[1:]
        return b"V1013\r" if command == "V" else b"\r"


class PlainCopy(Lawicel):
    """It has no listen-only mode and no time stamps, and takes anything for an acceptance code."""

    known = "CVSOM"


class Canable2(Adapter):
    version = b"16e7497 github.com/normaldotcom/canable2.git\r"

    def execute(self, command):
        if command == "C":
            self.is_open = False
        elif command == "O" and not self.is_open:
            self.open("silent" if self.settings.get("M") == "1" else "normal")
        elif not self.is_open:
            self.settings[command[0]] = command[1:]
        return self.version if command == "V" else b""


class Canable1(Canable2):
    version = b"9fddea4 github.com/normaldotcom/canable-fw.git\r"


class Mute(Canable2):
    version = b""


@pytest.fixture
def attach(device, start):
    """Makes an adapter, and starts a capture from it."""
    adapters = []

    def make(kind, *options, bitrate=500000, settings=(), **more):
        adapters.append(kind(device, **more))
        adapters[-1].settings.update(settings)
        return adapters[-1], start("slcan", "--port", device.path, "--bitrate", bitrate, *options)

    yield make
    for each in adapters:
        each.stop()


@pytest.mark.parametrize(
    "kind, starts_after, mode",
    [
        (Lawicel, 0, "normal"),
        (Lawicel, 0, "silent"),
        (Lawicel, 1.5, "silent"),
        (PlainCopy, 0, "normal"),
        (Canable2, 0, "normal"),
        (Canable2, 0, "silent"),
        (Mute, 0, "normal"),
        (Mute, 1.5, "silent"),
    ],
)
def test_the_bus_is_opened_in_the_mode_asked_for(device, attach, kind, starts_after, mode):
    left_by_another = {"M": "0" if mode == "silent" else "1"}
    options = ["--listen-only"] * (mode == "silent")
    adapter, live = attach(kind, *options, starts_after=starts_after, settings=left_by_another)
    live.wait_for_message("the bus is open")
    wait_for(lambda: adapter.is_open)
    send(device.fd, FRAME)
    assert [record.data.hex() for record in live.stop().records] == [RECORD]
    wait_for(lambda: not adapter.is_open)
    assert set(adapter.opened) == {mode} and adapter.settings["S"] == "6"
    assert adapter.settings.get("Z") == ("1" if kind is Lawicel else None)
    assert "no CAN frame" not in live.messages and ("does not answer" in live.messages) == (kind is Mute)


def test_an_adapter_that_is_very_slow_to_start_is_set_up_again(attach):
    adapter, _ = attach(Lawicel, "--listen-only", starts_after=3.2)
    wait_for(lambda: adapter.is_open)
    assert set(adapter.opened) == {"silent"} and adapter.settings["S"] == "6"


def test_a_replugged_adapter_is_set_up_again(device, attach):
    adapter, live = attach(Canable2, "--listen-only")
    wait_for(lambda: adapter.is_open)
    adapter.stop()
    device.unplug()
    live.wait_for_message("unplugged")
    device.plug_in()
    again = Canable2(device)
    wait_for(lambda: again.is_open)
    again.stop()
    assert again.opened == ["silent"]


@pytest.mark.parametrize(
    "kind, bitrate, options, message",
    [
        (PlainCopy, 500000, ["--listen-only"], "refused to open the bus in listen-only mode"),
        (Lawicel, 500000, ["--data-bitrate", 2000000], "refused to set this data bit rate"),
        (Lawicel, 750000, [], "has 800000 bit/s in place of 750000"),
        (Canable2, 800000, [], "has 750000 bit/s in place of 800000"),
        (Canable1, 83300, [], "cannot do 83300"),
        (Canable1, 500000, ["--data-bitrate", 5000000], "cannot do CAN FD"),
    ],
)
def test_what_the_adapter_cannot_do_leaves_the_bus_closed(attach, kind, bitrate, options, message):
    adapter, live = attach(kind, *options, bitrate=bitrate, starts_after=0.6)
    assert live.wait() == 1 and message in live.messages
    assert adapter.opened == [] and "O" not in adapter.commands


@pytest.mark.parametrize(
    "kind, bitrate, data_bitrate, settings",
    [
        (Lawicel, 800000, "auto", {"S": "7", "Y": None}),
        (Canable2, 750000, 2000000, {"S": "7", "Y": "2"}),
        (Canable2, 83300, 5000000, {"S": "9", "Y": "5"}),
        (Canable1, 1000000, "auto", {"S": "8", "Y": None}),
    ],
)
def test_rates(attach, kind, bitrate, data_bitrate, settings):
    adapter, _ = attach(kind, "--data-bitrate", data_bitrate, bitrate=bitrate)
    wait_for(lambda: adapter.is_open)
    assert {key: adapter.settings.get(key) for key in settings} == settings


def test_frames(device, attach, tshark):
    lines = {
        FRAME: RECORD,
        b"T1ABCDEF0101\r": "9abcdef0010000000100000000000000",
        b"x1ABCDEF0101\r": "9abcdef0010000000100000000000000",
        b"r7FF3\r": "400007ff030000000000000000000000",
        b"r1234AABBCCDD\r": "40000123040000000000000000000000",
        b"R000001232AABB\r": "c0000123020000000000000000000000",
        b"b4569" + b"AB" * 12 + b"\r": "000004560c050000" + "ab" * 12 + "00" * 52,
    }
    adapter, live = attach(Canable2)
    wait_for(lambda: adapter.is_open)
    send(device.fd, b"".join(lines) + b"t12\rt1232BEE\r")
    capture = live.stop()
    assert [record.data.hex() for record in capture.records] == list(lines.values())
    assert capture.interfaces[0][0] == 227 and "2 of the adapter's 9 lines" in live.messages
    assert capture.records[-1].time - capture.records[0].time < 1
    tshark.packets(live.path)[0].check({"can.id": 0x123, "can.len": 2})


@pytest.mark.parametrize("stamps", [(b"EA56", b"000A", b"0BC2"), (b"0001D4B6", b"0001D4CA", b"0001E082")])
def test_time_stamps(device, attach, stamps):
    adapter, live = attach(Lawicel)
    live.wait_for_message("the bus is open")
    before = time.time()
    send(device.fd, b"t1232BEEF%s\rr1232%s\rt1230%s\r" % stamps)
    first, second, third = (record.time for record in live.stop().records)
    assert (round(second - first, 4), round(third - second, 4)) == (0.02, 3)
    assert before - 0.01 < third < time.time()


def test_silence_is_reported(attach):
    _, live = attach(Canable2)
    live.wait_for_message("no frame yet: check the bit rate, now 500000")
    assert "too slow" not in live.messages


def test_a_full_uart_is_reported(device, attach):
    _, live = attach(Lawicel)
    live.wait_for_message("the bus is open")
    line, begun, count = b"T0100004F8" + b"11" * 8 + b"\r", time.monotonic(), 0

    def send_at_115200_baud():
        nonlocal count
        due = int((time.monotonic() - begun) * 11520 / len(line))
        send(device.fd, line * (due - count))
        count = due
        return "losing frames" in live.messages and "MyTooliT" in live.messages

    wait_for(send_at_115200_baud)
    assert "115200 baud carries 426 frames a second" in live.messages and "too slow for the 3175" in live.messages
