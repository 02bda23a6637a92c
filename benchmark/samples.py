"""What it costs to export a MyTooliT stream, against listing it. Ten minutes are 1.9 million frames."""

import math
import shutil
import struct
from pathlib import Path

from dissection import Bench, compare, cost

TEN_MINUTES = 1_900_000
SOCKETCAN = 227
FRAME_MICROSECONDS = 315
BURST = 16  # Frames that arrive together.
ADC_REPLY, DATA = 0x8A00004F, 0x8100004F
ONE_CHANNEL = 0xA2


def record(microseconds: int, identifier: int, data: bytes) -> bytes:
    header = struct.pack("<IIII", *divmod(microseconds, 1_000_000), 16, 16)
    return header + struct.pack(">IB3x", identifier, len(data)) + data


def write_stream(path: Path, frames: int, configured: bool) -> None:
    """A tone in bursts, with 64 frames lost after every 10,000."""
    tone = [round(32768 + 6000 * math.sin(2 * math.pi * 0.105 * n)) for n in range(600)]
    payloads = [struct.pack("<3H", *tone[at : at + 3]) for at in range(0, len(tone), 3)]
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, SOCKETCAN))
        if configured:
            file.write(record(0, ADC_REPLY, bytes([0, 2, 4, 6, 66, 0, 0, 0])))
        for sent in range(frames):
            n = sent + sent // 10_000 * 64
            arrival = (n // BURST + 1) * BURST * FRAME_MICROSECONDS + n % BURST * 130
            file.write(record(arrival, DATA, bytes([ONE_CHANNEL, n % 256]) + payloads[n % len(payloads)]))


def measure(bench: Bench) -> None:
    folder = bench.capture.with_name("objects")
    print("| Rate | Listing (s) | Export (s) | Ratio | Files (MB) | Memory for the export (MB) |")
    for name, configured in (("configured", True), ("fitted", False)):
        write_stream(bench.capture, bench.frames, configured)
        exporting = bench.tshark("-q", "--export-objects", f"mytoolit,{folder}")
        listing, export = compare(bench.tshark(), exporting, bench.runs)
        # Each run has added its own copies.
        size = sum(path.stat().st_size for path in folder.iterdir()) / bench.runs
        memory = export.peak_bytes - cost(bench.tshark("-q")).peak_bytes
        shutil.rmtree(folder)
        times = f"{listing.seconds:.1f} | {export.seconds:.1f} | {export.seconds / listing.seconds:.2f}"
        print(f"| {name} | {times} | {size / 1e6:.0f} | {memory / 1e6:.0f} |", flush=True)
