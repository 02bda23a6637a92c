"""The capture program's throughput, memory and delay, through pseudo-terminals."""

import contextlib
import os
import re
import statistics
import struct
import subprocess
import threading
import time
import tty
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import traffic

BYTES_A_SECOND = 600_000  # 6 Mbit/s, at ten bits a byte.


class Proxy(NamedTuple):
    device: int
    application: int
    process: int


@contextlib.contextmanager
def proxy(program: Path, output: Path) -> Iterator[Proxy]:
    device, port = os.openpty()
    link = output.with_suffix(".link")
    arguments = ["--port", os.ttyname(port), "--link", str(link), "--baud", "6000000", "-o", str(output)]
    process = subprocess.Popen([str(program), "proxy", *arguments], stderr=subprocess.DEVNULL)
    try:
        while not link.exists() and process.poll() is None:
            time.sleep(0.01)
        yield Proxy(device, os.open(link, os.O_RDWR | os.O_NOCTTY), process.pid)
    finally:
        process.terminate()
        process.wait()


def receive(fd: int, count: int, into: bytearray) -> None:
    while len(into) < count:
        into += os.read(fd, 65536)


def recorded(path: Path) -> bytes:
    """The bytes of all records, behind the 20 that name ESP3 and the direction."""
    content, at, line = path.read_bytes(), 0, bytearray()
    while at < len(content):
        kind, size = struct.unpack_from("=II", content, at)
        if kind == 6:
            line += content[at + 48 : at + 28 + struct.unpack_from("=I", content, at + 20)[0]]
        at += size
    return bytes(line)


def throughput(program: Path, output: Path, seconds: int = 60) -> None:
    frames = b"".join(traffic.sensors(1000))
    line, arrived, step = frames * (BYTES_A_SECOND * seconds // len(frames)), bytearray(), BYTES_A_SECOND // 1000
    with proxy(program, output) as ends:
        reader = threading.Thread(target=receive, args=(ends.application, len(line), arrived), daemon=True)
        reader.start()
        start = time.monotonic()
        for at in range(0, len(line), step):
            time.sleep(max(start + at / BYTES_A_SECOND - time.monotonic(), 0))
            os.write(ends.device, line[at : at + step])
        reader.join(10)
        elapsed = time.monotonic() - start
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{ends.process}/status").read_text())[0]
    print(f"{len(line):,} bytes in {elapsed:.1f} s, in {int(peak) / 1000:.1f} MB")
    print(f"forwarded whole: {arrived == line}; recorded whole: {recorded(output) == line}")


def delays_ms(sender: int, receiver: int) -> list[float]:
    frame, times = traffic.esp3(5, b"\x08"), []
    for _ in range(5000):
        time.sleep(0.001)
        start = time.perf_counter()
        os.write(sender, frame)
        receive(receiver, len(frame), bytearray())
        times.append((time.perf_counter() - start) * 1000)
    return times


def delay(program: Path, output: Path) -> None:
    device, port = os.openpty()
    tty.setraw(port)
    paths = {"a pseudo-terminal alone": delays_ms(device, port)}
    with proxy(program, output) as ends:
        paths["proxy, to the device"] = delays_ms(ends.application, ends.device)
        paths["proxy, to the host"] = delays_ms(ends.device, ends.application)
    for name, times in paths.items():
        worst = statistics.quantiles(times, n=100)[98]
        print(f"{name}: median {statistics.median(times):.2f} ms, 99th percentile {worst:.2f} ms")
