"""Runs each libFuzzer target from seeds made of the fixtures. scripts/fuzz builds them and calls this."""

import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness.model import all_fixtures, tour_fixtures
from program.samples import CAN_LOGS, SPELLINGS, socat_block


def choices(program, option):
    """The program lists its framers and formats."""
    text = subprocess.run([program, "import", "--help"], capture_output=True, text=True, check=True).stdout
    return re.search(f"--{option}=.*: (.*)", text)[1].split(", ")


def seeds():
    streams = [[frame.data for frame in each.frames] for each in all_fixtures() if each.form.dissector != "can"]
    lines = [b"".join(frames[at : at + 4])[:2000] for frames in streams for at in range(0, len(frames), 8)]
    frames = [each.frames[0].data for each in tour_fixtures()]
    texts = [f"2026-01-01 12:00:00.5 TX: {spell(data)}\n" for spell in SPELLINGS.values() for data in frames]
    texts += [socat_block(">", data, "000123456", True) for data in frames] + [log[0] for log in CAN_LOGS.values()]
    texts += ["t1232BEEF", "T1ABCDEF0101EA60", f"00000000  {frames[0].hex(' ')}  |U|\n"]
    readers = [text.encode() for text in texts] + [texts[0].encode("utf-16"), *frames]
    return {"framer": [b"\x01\x07" + line for line in lines], "reader": readers}


def fuzz(build, kind, name, corpus, limits):
    folder = build / "corpus" / f"{kind}-{name}"
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(corpus):
        (folder / f"seed-{number}").write_bytes(seed)
    options = ["-seed=1", "-timeout=60", "-close_fd_mask=2", "-max_len=4096", f"-artifact_prefix={folder}-", *limits]
    environment = {**os.environ, "FIELDTAP_FUZZ": name, "G_SLICE": "always-malloc"}
    done = subprocess.run([build / "tests" / f"fuzz_{kind}", *options, folder], env=environment, capture_output=True)
    log = done.stderr.decode(errors="replace")
    print(f"{kind} {name}: {log[-5000:] if done.returncode else log.splitlines()[-1]}", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seconds", type=int, help="for each target (default: 20,000 runs)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    program, corpora = args.build / "run" / "extcap" / "fieldtap", seeds()
    targets = [("framer", name) for name in choices(program, "protocol") if name != "wm_bus"]
    targets += [("reader", name) for name in [*choices(program, "format"), "slcan"]]
    limit = [f"-max_total_time={args.seconds}" if args.seconds else "-runs=20000"]
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = list(pool.map(lambda target: fuzz(args.build, *target, corpora[target[0]], limit), targets))
    sys.exit(not all(passed))
