"""How fast the import reads hex text, against text2pcap on the same frames."""

import os
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

DISTINCT_FRAMES = 1000


class Form(NamedTuple):
    """How each program is given a frame, as a line for its hex and its number."""

    name: str
    ours: Callable[[str, int], str]
    theirs: Callable[[str, int], str]
    options: list[str]


def stamp(number: int) -> str:
    """A frame every 10 ms."""
    seconds = number // 100 % 86400
    return f"2026-03-14 {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{number % 100:02}0"


FORMS = [
    Form("bare hex", lambda text, _: f"{text}\n", lambda text, _: f"0000 {text}\n", []),
    Form("hex with offsets", lambda text, _: f"000000 {text}\n", lambda text, _: f"000000 {text}\n", []),
    Form(
        "with times and directions",
        lambda text, number: f"{stamp(number)} RX {text}\n",
        lambda text, number: f"I {stamp(number)} 0000 {text}\n",
        ["-D", "-t", "%F %T.%f"],
    ),
]


def crc8(data: bytes) -> bytes:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x07 if crc & 0x80 else 0)) & 0xFF
    return bytes([crc])


def radio_frames() -> list[str]:
    """ESP3 frames of 24 bytes, each a 4BS telegram."""
    generator, header = random.Random(1), bytes([0, 10, 7, 1])
    bodies = [b"\xa5" + generator.randbytes(8) + bytes.fromhex("0001ffffffff4a00") for _ in range(DISTINCT_FRAMES)]
    return [(b"\x55" + header + crc8(header) + body + crc8(body)).hex(" ") for body in bodies]


def write(path: Path, line: Callable[[str, int], str], count: int) -> None:
    frames = radio_frames()
    with path.open("w") as file:
        file.writelines(line(frames[number % len(frames)], number) for number in range(count))


def cost(command: list[str], output: Path, count: int) -> float:
    """CPU seconds, always on the same core: those of a virtual machine can differ in speed by half."""
    pinned = ["taskset", "-c", str(max(os.sched_getaffinity(0))), "/usr/bin/env", "TZ=UTC", *command]
    child = subprocess.Popen(pinned, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    counted = subprocess.run(["capinfos", "-TrcM", output], capture_output=True, text=True).stdout
    if status or counted.split()[-1:] != [str(count)]:
        sys.exit(f"failed, or wrote another number of frames: {' '.join(command)}")
    output.unlink()
    return float(usage.ru_utime + usage.ru_stime)


def measure(build: Path, folder: Path, lines: int, runs: int) -> None:
    """The two take turns. Whatever else runs only adds time, so the least of each counts."""
    ours, theirs, output = folder / "ours.txt", folder / "theirs.txt", folder / "out.pcapng"
    program = str(build / "run" / "extcap" / "fieldtap")
    print(f"| {lines:,} lines | fieldtap import | text2pcap | Ratio |\n|---|---|---|---|")
    for form in FORMS:
        write(ours, form.ours, lines)
        write(theirs, form.theirs, lines)
        commands = (
            [program, "import", str(ours), "-o", str(output)],
            ["text2pcap", "-q", "-P", "esp3", *form.options, str(theirs), str(output)],
        )
        pairs = [[cost(command, output, lines) for command in commands] for _ in range(runs)]
        first, second = (min(pair[side] for pair in pairs) for side in (0, 1))
        print(f"| {form.name} | {first:.2f} s | {second:.2f} s | {first / second:.2f} |", flush=True)
