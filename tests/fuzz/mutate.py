"""Sends damaged fixtures through tshark, with a plugin built with sanitizers. scripts/fuzz builds it and calls this.

Lengths and checksums are made right again for most frames, so that the damage reaches the inner decoders.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from harness import carriers
from harness.model import all_fixtures
from harness.pcapng import pcapng
from harness.tshark import WITH_PLUGIN
from harness.usb import usb
from public_names import listed_names

FIRST_BATCH, BATCH = 4_000, 100_000
EDGES = [0x00, 0x01, 0x0F, 0x2F, 0x40, 0x7F, 0x80, 0xC0, 0xFE, 0xFF]


def mutated(generator, data, other):
    data = bytearray(data)
    for _ in range(generator.choice([1, 1, 1, 2, 4])):
        at, kind = generator.randint(0, len(data)), generator.randrange(8)
        if kind < 2 and at < len(data):
            data[at] ^= 1 << generator.randrange(8)
        elif kind < 5:
            data[at : at + 1] = [generator.choice(EDGES) if kind == 2 else generator.randrange(256)]
        elif kind == 5:
            del data[at : at + generator.choice([1, 2, 1000])]
        elif kind == 6:
            data[at:at] = generator.randbytes(generator.choice([1, 2, 8, 40]))
        else:
            data[at:] = other[generator.randint(0, len(other)) :]
    return bytes(data)


def damaged_frames(generator, fixture, count):
    """The fixture again and again, in order, so that the frames that stay whole build up state for the others."""
    frames, form = [], fixture.form
    while len(frames) < count:
        share = generator.choice([0.3, 0.7, 1])
        for frame in fixture.frames:
            other = generator.choice(fixture.frames).data[:300]
            if len(frame.data) > 1000 and frames:
                continue
            if generator.random() > share:
                frames.append(frame)
            elif form.dissector == "can":
                data = mutated(generator, frame.data, other)[: 64 if frame.fd else 8]
                flip = generator.choice([0, 0, 1 << generator.randrange(29)])
                frames.append(replace(frame, data=data, can_id=frame.can_id ^ flip))
            elif generator.random() < 0.05:
                frames.append(replace(frame, data=mutated(generator, frame.data, other), direction=None))
            else:
                frames.append(
                    replace(frame, data=form.rebuild(frame.data, lambda body: mutated(generator, body, other)))
                )
    return frames


def carried(generator, form, frames):
    """Streams that can be detected also take the other ways in, where the carriers' own bytes are damaged too."""
    way = generator.randrange(8) if form.detected else 0
    if way < 5:
        interface = carriers.native(form, frames)
    elif way == 5:
        interface = usb(frames, generator.choice(["ftdi", "cdc"]), plug_in=generator.random() < 0.5)
    else:
        escaped = [
            replace(frame, data=frame.data.replace(b"\xff", b"\xff\xff" if n % 9 else b"\xff"))
            for n, frame in enumerate(frames)
        ]
        opening = replace(frames[0], data=b"\xff\xfb\x2c")
        interface = carriers.tcp([opening, *escaped] if way == 6 else frames)
    for record in generator.sample(interface.records, len(interface.records) // 50):
        record.snap = generator.randint(1, len(record.data))
    return interface


def all_statistics():
    return sorted(line.split()[1] for line in listed_names() if line.startswith("statistics "))


def run_batch(folder, fixture, count, seed, first):
    generator = random.Random(f"{fixture.name} {seed}")
    path = folder / f"{fixture.name}-{seed}.pcapng"
    path.write_bytes(pcapng(carried(generator, fixture.form, damaged_frames(generator, fixture, count))))
    runtime = subprocess.run(["gcc", "-print-file-name=libasan.so"], capture_output=True, text=True).stdout.strip()
    statistics = [word for name in all_statistics() for word in ("-z", name)]
    # The strict allocator has guards of its own, and the simple one lets ASan see every block.
    # tshark never frees a statistics tree, so only the second run looks for leaks.
    # Printing the whole tree takes ten times as long as building it, so only a fixture's first batch is printed.
    tree = ["-V"] if first else ["-Y", fixture.form.protocol]
    for allocator, passes, leaks in (("strict", statistics, 0), ("simple", ["-2", *tree], 1)):
        settings = [f"LD_PRELOAD={runtime}", f"WIRESHARK_DEBUG_WMEM_OVERRIDE={allocator}"]
        settings += [f"HOME={folder}", "WIRESHARK_ABORT_ON_DISSECTOR_BUG=1"]
        settings += [f"ASAN_OPTIONS=malloc_context_size=4:detect_leaks={leaks}"]
        command = [*WITH_PLUGIN, "env", *settings, "tshark", "-n", "-r", path, *passes, *fixture.options]
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=1800)
        log = done.stderr.decode(errors="replace")
        if done.returncode or "Dissector bug" in log or "runtime error" in log:
            print(f"FAILED {path} {passes}:\n{log[:3000]}", flush=True)
            return False
    path.unlink()
    return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("protocols", nargs="*")
    parser.add_argument("--frames", type=int, default=10_000, help="for each protocol")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    groups = defaultdict(list)
    for each in all_fixtures():
        groups[each.form.protocol].append(each)
    scratch, failed = Path(tempfile.mkdtemp(prefix="fieldtap-mutate-")), False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for protocol in args.protocols or groups:
            share = -(-args.frames // len(groups[protocol]))
            starts = [0, *range(FIRST_BATCH, share, BATCH)]
            sizes = [end - at for at, end in zip(starts, [*starts[1:], share])]
            batches = [
                (each, size, args.seed + at, at == 0) for each in groups[protocol] for at, size in zip(starts, sizes)
            ]
            passed = list(pool.map(lambda batch: run_batch(scratch, *batch), batches))
            print(
                f"{protocol}: {args.frames} frames, {passed.count(False)} of {len(passed)} batches failed", flush=True
            )
            failed |= not all(passed)
    if not failed:
        subprocess.run(["rm", "-r", scratch], check=True)
    sys.exit(failed)
