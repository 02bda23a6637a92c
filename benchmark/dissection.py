"""What the plugin costs tshark."""

import os
import re
import statistics
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import traffic

# What tshark is asked to do with a field. Only `list` builds no tree.
JOBS = {
    "list": "",
    "filter": "-Y {field}||frame",
    "export": "-T fields -e frame.time_epoch -e {field}",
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


def costs(*commands: list[str]) -> list[Cost]:
    """A virtual machine's core changes its speed by half within seconds. So the commands share one, at one time."""
    core = ["taskset", "-c", str(max(os.sched_getaffinity(0)))]
    children = [subprocess.Popen([*core, *command], stdout=subprocess.DEVNULL) for command in commands]
    ends = [os.wait4(child.pid, 0) for child in children]
    for command, (_, status, _) in zip(commands, ends):
        if status:
            sys.exit(f"failed: {' '.join(command)}")
    return [Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024) for _, _, usage in ends]


def cost(command: list[str]) -> Cost:
    return costs(command)[0]


def compare(first: list[str], second: list[str], runs: int) -> list[Cost]:
    """The run whose ratio is the median."""
    pairs = sorted((costs(first, second) for _ in range(runs)), key=lambda pair: pair[0].seconds / pair[1].seconds)
    return pairs[runs // 2]


def against_floor(bench: Bench, protocol: str, *options: str) -> str:
    ours, floor = compare(bench.tshark(*options), bench.tshark(*options, "--disable-protocol", protocol), bench.runs)
    state = max(ours.peak_bytes - floor.peak_bytes, 0) / bench.frames
    return f"{ours.seconds / floor.seconds:.2f} | {ours.seconds / bench.frames * 1e6:.1f} | {state:.0f}"


def commonest_field(bench: Bench, protocol: str) -> str:
    trees = subprocess.run(bench.tshark("-c", "200", "-T", "pdml"), capture_output=True, check=True).stdout.decode()
    return str(Counter(re.findall(rf'<field name="({protocol}\.[\w.]+)"', trees)).most_common(1)[0][0])


def protocols(bench: Bench) -> None:
    print(f"| Traffic | For each of {', '.join(JOBS)}: times the floor, µs and bytes a frame |")
    for protocol, records in {"mbrtu": traffic.modbus_rtu(), **traffic.protocols()}.items():
        traffic.write(bench.capture, records, bench.frames)
        field = commonest_field(bench, protocol)
        rows = [against_floor(bench, protocol, *job.format(field=field).split()) for job in JOBS.values()]
        print(f"| {protocol} | {' | '.join(rows)} |", flush=True)


def scaling(bench: Bench) -> None:
    print(f"| Traffic | Times the floor, µs and bytes a frame at {bench.frames:,} frames | and at ten times that |")
    cases = {protocol: (protocol, records) for protocol, records in traffic.protocols().items()}
    for name, (protocol, records) in {**cases, **traffic.hard_cases()}.items():
        rows = []
        for frames in (bench.frames, 10 * bench.frames):
            traffic.write(bench.capture, records, frames)
            rows.append(against_floor(bench._replace(frames=frames, runs=1), protocol))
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
