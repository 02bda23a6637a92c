"""Runs the fieldtap program, stands in for devices with pseudo-terminals, and reads the captures back."""

import fcntl
import os
import resource
import select
import signal
import struct
import subprocess
import threading
import time
import tty
from collections import namedtuple
from contextlib import contextmanager
from pathlib import Path

from harness.model import RX, TX
from harness.tshark import BUILD

FIELDTAP = str(BUILD / "run" / "extcap" / "fieldtap")
TCGETS2, TCSETS2, BOTHER, CBAUD = 0x802C542A, 0x402C542B, 0o10000, 0o10017

Written = namedtuple("Written", "interface time dissector direction data comment dropped")


def _options(body):
    found = {}
    while len(body) >= 4:
        code, size = struct.unpack_from("=HH", body)
        found[code] = body[4 : 4 + size]
        body = body[4 + size + -size % 4 :]
    return found


class Capture:
    """`whole` says whether the file ends with a block."""

    def __init__(self, content):
        self.interfaces, self.records, self.statistics = [], [], None
        at = 0
        while at + 8 <= len(content):
            kind, size = struct.unpack_from("=II", content, at)
            if at + size > len(content):
                break
            assert content[at + 4 : at + 8] == content[at + size - 4 : at + size]
            self._take(kind, content[at + 8 : at + size - 4])
            at += size
        self.whole = at == len(content) > 0

    def _take(self, kind, body):
        if kind == 1:
            self.interfaces.append((struct.unpack_from("=H", body)[0], _options(body[8:])[2].decode()))
        elif kind == 5:
            self.statistics = {code: int.from_bytes(value, "little") for code, value in _options(body[12:]).items()}
        elif kind == 6:
            interface, high, low, size = struct.unpack_from("=IIII", body)
            data, options = body[20 : 20 + size], _options(body[20 + size + -size % 4 :])
            tags = {}
            while self.interfaces[interface][0] == 252 and 0 not in tags:
                tag, length = struct.unpack_from(">HH", data)
                tags[tag], data = data[4 : 4 + length], data[4 + length :]
            direction = (TX, RX)[tags[35][3]] if 35 in tags else None
            dissector = tags.get(12, b"").rstrip(b"\0").decode()
            comment, dropped = options.get(1, b"").decode(), int.from_bytes(options.get(4, b""), "little")
            self.records.append(
                Written(interface, (high << 32 | low) / 1e6, dissector, direction, data, comment, dropped)
            )

    def joined(self, direction):
        return b"".join(record.data for record in self.records if record.direction == direction)

    @property
    def frames(self):
        return [(record.direction, record.data) for record in self.records]


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def receive(fd, count):
    data = b""
    while len(data) < count:
        assert select.select([fd], [], [], 30)[0], f"timed out after {len(data)} of {count} bytes"
        more = os.read(fd, count - len(data))
        assert more, f"closed after {len(data)} of {count} bytes"
        data += more
    return data


def send(fd, data):
    while data:
        data = data[os.write(fd, data[:4096]) :]


def settings(fd):
    return fcntl.ioctl(fd, TCGETS2, bytes(44))


def baud(fd):
    return struct.unpack_from("=I", settings(fd), 40)[0]


def set_baud(fd, rate):
    changed = bytearray(settings(fd))
    struct.pack_into("=I", changed, 8, struct.unpack_from("=I", changed, 8)[0] & ~CBAUD | BOTHER)
    struct.pack_into("=II", changed, 36, rate, rate)
    fcntl.ioctl(fd, TCSETS2, bytes(changed))


class Device:
    """What a test writes to `fd` arrives at the port `path`."""

    def __init__(self, path, raw=True):
        self.path, self.raw = path, raw
        self.plug_in()

    def plug_in(self):
        self.fd, self.port_fd = os.openpty()
        if self.raw:
            tty.setraw(self.port_fd)
        self.path.symlink_to(os.ttyname(self.port_fd))

    def unplug(self):
        if self.path.is_symlink():
            self.path.unlink()
            os.close(self.fd)
            os.close(self.port_fd)


def converse(application, device, request, reply):
    """One exchange through the proxy."""
    send(application, request)
    assert receive(device.fd, len(request)) == request
    send(device.fd, reply)
    assert receive(application, len(reply)) == reply


def open_as_application(link):
    return os.open(link, os.O_RDWR | os.O_NOCTTY)


def with_shim(**variables):
    """An environment in which tests/program/shim.c is loaded."""
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    shim = {"LD_PRELOAD": str(BUILD / "tests" / "program" / "libshim.so"), "ASAN_OPTIONS": sanitizer}
    return {**os.environ, **shim, **{name: str(value) for name, value in variables.items()}}


class Clock:
    """The time of day of a program that runs in `env`."""

    def __init__(self, path):
        self.path, self.error, self.env = path, 0, with_shim(SHIM_CLOCK=path)
        path.write_bytes(bytes(8))

    def step(self, seconds):
        self.error += seconds
        with self.path.open("r+b") as file:
            file.write(struct.pack("=q", self.error))


def run(*arguments, **more):
    more.setdefault("env", {**os.environ, "TZ": "UTC"})
    return subprocess.run([FIELDTAP, *map(str, arguments)], capture_output=True, timeout=120, **more)


class Running:
    """A live capture into a file or a ring of files, which has begun when this returns."""

    def __init__(self, path, *arguments, **more):
        self.path, self.messages, earlier = path, "", set(self._files(path))
        self.process = subprocess.Popen([FIELDTAP, *map(str, arguments), "-o", path], stderr=subprocess.PIPE, **more)
        self.reader = threading.Thread(target=self._read_messages, daemon=True)
        self.reader.start()
        wait_for(lambda: self.process.poll() is not None or self._has_begun(earlier))
        assert self.process.poll() is None, self.messages

    @staticmethod
    def _files(path):
        return sorted([*path.parent.glob(path.name), *path.parent.glob(f"{path.stem}_*{path.suffix}")])

    def _has_begun(self, earlier):
        try:
            return set(self.files) - earlier and all(each.stat().st_size for each in self.files)
        except FileNotFoundError:
            return False

    def _read_messages(self):
        with self.process.stderr:
            for line in self.process.stderr:
                self.messages += line.decode()

    @property
    def files(self):
        return self._files(self.path)

    @property
    def capture(self):
        return Capture(self.path.read_bytes())

    def wait_for_message(self, text, count=1):
        wait_for(lambda: self.messages.count(text) >= count)

    def fill_disk(self, at):
        """Writes fail where a file would grow beyond `at` bytes. None lifts that."""
        hard = resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (hard if at is None else at, hard))

    def _all_threads_are(self, state):
        return all(f") {state} " in each.read_text() for each in Path(f"/proc/{self.process.pid}").glob("task/*/stat"))

    def wait_until_idle(self):
        wait_for(lambda: self._all_threads_are("S"))

    @contextmanager
    def held_up(self):
        """The program does not run meanwhile, as on a busy machine."""
        self.wait_until_idle()
        self.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: self._all_threads_are("T"))
        yield
        self.process.send_signal(signal.SIGCONT)

    def wait(self):
        """Returns the exit status, once all messages are in."""
        status = self.process.wait(30)
        self.reader.join(30)
        assert "Sanitizer" not in self.messages, self.messages
        return status

    def stop(self, how=signal.SIGTERM, status=0):
        """Returns the capture; of a ring, its last file."""
        self.process.send_signal(how)
        assert self.wait() == status, self.messages
        capture = self.capture if self.path.exists() else Capture(self.files[-1].read_bytes())
        assert capture.whole
        return capture
