"""What the plugin costs tshark."""

import os
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import traffic

PROTOCOLS = {
    "esp3": ("esp3-module", "esp3-radio", "enocean-teach-in", "eep-4bs"),
    "bsmp": ("bsmp-commands", "bsmp-fbp"),
    "wimod": ("wimod-gateway", "wimod-extender"),
    "openmotics": ("openmotics-state", "openmotics-events"),
    "mytoolit": ("mytoolit-system", "mytoolit-streaming"),
}

# Wireshark seeds its hash tables at random, which moves a run's instructions by a percent. This gives it zeros.
FIXED_SEED = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount --bind /dev/zero /dev/urandom && "$@"', "-"]


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


class Bench(NamedTuple):
    build: Path
    capture: Path
    frames: int
    runs: int

    def command(self, *options: str) -> list[str]:
        launcher = str(traffic.ROOT / "scripts" / "lib" / "with-plugin")
        return [launcher, str(self.build), "env", f"HOME={self.capture.parent}", *options]

    def tshark(self, *options: str) -> list[str]:
        return self.command("tshark", "-n", "-r", str(self.capture), *options)


def cost(command: list[str]) -> Cost:
    """Always on the same core: those of a virtual machine can differ in speed by half."""
    command = ["taskset", "-c", str(max(os.sched_getaffinity(0))), *command]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)


def compare(first: list[str], second: list[str], runs: int) -> tuple[Cost, Cost]:
    """The two take turns. Whatever else runs only adds time, so the least of each counts."""
    pairs = [(cost(first), cost(second)) for _ in range(runs)]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def against_floor(bench: Bench, protocol: str, records: traffic.Traffic, frames: int, runs: int) -> str:
    traffic.write(bench.capture, records, frames)
    ours, floor = compare(bench.tshark(), bench.tshark("--disable-protocol", protocol), runs)
    state = max(ours.peak_bytes - floor.peak_bytes, 0) / frames
    return f"{ours.seconds / floor.seconds:.2f} | {ours.seconds / frames * 1e6:.1f} | {state:.0f}"


def protocols(bench: Bench) -> None:
    print("| Traffic | Times the floor | µs a frame | Bytes a frame |")
    for protocol, names in PROTOCOLS.items():
        row = against_floor(bench, protocol, traffic.fixture(*names), bench.frames, bench.runs)
        print(f"| {protocol} | {row} |", flush=True)


def scaling(bench: Bench) -> None:
    print(f"| Traffic | Times the floor, µs and bytes a frame at {bench.frames:,} frames | and at ten times that |")
    cases = {protocol: (protocol, traffic.fixture(*names)) for protocol, names in PROTOCOLS.items()}
    for name, (protocol, records) in {**cases, **traffic.hard_cases()}.items():
        rows = [against_floor(bench, protocol, records, frames, 1) for frames in (bench.frames, 10 * bench.frames)]
        print(f"| {name} | {' | '.join(rows)} |", flush=True)


def instructions(bench: Bench, *options: str) -> int:
    counts = bench.capture.with_suffix(".callgrind")
    valgrind = ["valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={counts}"]
    command = bench.command(*valgrind, "tshark", "-n", "-r", str(bench.capture), *options)
    subprocess.run([*FIXED_SEED, *command], stdout=subprocess.DEVNULL, check=True)
    return int(re.findall(r"^summary: (\d+)", counts.read_text(), re.MULTILINE)[0])


def heuristics(bench: Bench) -> None:
    """A difference of 1 % drowns in the noise of two timed runs, so this counts instructions, without start-up's."""
    packets, all_floors, all_added = bench.frames // 10, 0, 0
    print("| Traffic | Instructions a packet | The heuristic adds |")
    for kind in ("TCP", "UDP", "USB"):
        traffic.write(bench.capture, traffic.foreign(kind, packets), packets)
        floor = instructions(bench, "--disable-heuristic", f"fieldtap_{kind.lower()}")
        added = instructions(bench) - floor
        floor -= instructions(bench, "-c", "1")
        print(f"| {kind} | {floor / packets:,.0f} | {added / floor:.1%} |", flush=True)
        all_floors, all_added = all_floors + floor, all_added + added
    print(f"| The three in equal parts | {all_floors / packets / 3:,.0f} | {all_added / all_floors:.1%} |")


def start_up(bench: Bench) -> None:
    traffic.write(bench.capture, traffic.fixture("esp3-module"), 1)
    without = bench.command("env", "-u", "WIRESHARK_PLUGIN_DIR", "tshark", "-n", "-r", str(bench.capture))
    extra = [cost(bench.tshark()).seconds - cost(without).seconds for _ in range(20 * bench.runs)]
    print(f"start-up: {statistics.median(extra) * 1000:+.1f} ms")
