"""Measures the figures of docs/performance.md. scripts/benchmark builds, and calls this."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import dissection
import importing
import live
import samples
from dissection import Bench


def capture(bench: Bench) -> None:
    program = bench.build / "run" / "extcap" / "fieldtap"
    live.throughput(program, bench.capture)
    live.delay(program, bench.capture)


def import_logs(bench: Bench) -> None:
    importing.measure(bench.build, bench.capture.parent, bench.frames, bench.runs)


PARTS: dict[str, Callable[[Bench], None]] = {
    "protocols": dissection.protocols,
    "scaling": dissection.scaling,
    "heuristics": dissection.heuristics,
    "start-up": dissection.start_up,
    "capture": capture,
    "import": import_logs,
    "samples": samples.measure,
}
FRAMES = {"import": 1_000_000, "samples": samples.TEN_MINUTES}
USUAL_FRAMES = 500_000


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--frames", type=int)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    frames = args.frames or FRAMES.get(args.part, USUAL_FRAMES)
    with tempfile.TemporaryDirectory() as folder:
        PARTS[args.part](Bench(args.build, Path(folder) / "capture", frames, args.runs))


if __name__ == "__main__":
    main()
