"""Runs each libFuzzer target from seeds made of the fixtures. scripts/fuzz builds them and calls this."""

import argparse
import gzip
import itertools
import math
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from devices.lists import LISTS
from harness.model import ROOT, all_fixtures, tour_fixtures
from logs.gateways import GATEWAY_LOGS
from logs.receivers import METER_LOGS
from logs.vendors import VENDOR_LOGS
from program.samples import CAN_LOGS, SPELLINGS, socat_block

# Without --seconds. There are many readers, and each run tells format and protocol anew.
RUNS = {"devices": 3000, "framer": 20000, "reader": 1500}


def choices(program, option):
    """The program lists its framers and formats."""
    text = subprocess.run([program, "import", "--help"], capture_output=True, text=True, check=True).stdout
    return re.search(f"--{option}=.*: (.*)", text)[1].split(", ")


def framers():
    """Each `const framer_t` in lib/framing, by the name that it gives itself."""
    sources = "".join(path.read_text() for path in sorted((ROOT / "lib" / "framing").glob("*.c")))
    return sorted(set(re.findall(r'^const framer_t \w+ = \{[^"}]*"([\w.]+)"', sources, re.MULTILINE)))


def seeds():
    streams = [[frame.data for frame in each.frames] for each in all_fixtures() if each.form.dissector != "can"]
    lines = [b"".join(frames[at : at + 4])[:2000] for frames in streams for at in range(0, len(frames), 8)]
    frames = [each.frames[0].data for each in tour_fixtures()]
    texts = [f"2026-01-01 12:00:00.5 TX: {spell(data)}\n" for spell in SPELLINGS.values() for data in frames]
    texts += [socat_block(">", data, "000123456", True) for data in frames] + [log[0] for log in CAN_LOGS.values()]
    texts += ["t1232BEEF", "T1ABCDEF0101EA60", f"00000000  {frames[0].hex(' ')}  |U|\n"]
    readers = [text.encode() for text in texts] + [texts[0].encode("utf-16"), *frames]
    readers.append(gzip.compress(frames[0], mtime=0))
    lists = [text.encode(encoding) for text in LISTS.values() for encoding in ("utf-8", "utf-16")]
    return {"devices": lists, "framer": [b"\x01\x07" + line for line in lines], "reader": readers}


def reader_seeds(name, general):
    """A gateway's or a receiver's reader starts from its own logs, and `auto` from all."""
    logs = [*GATEWAY_LOGS.values(), *METER_LOGS.values(), *VENDOR_LOGS.values()]
    own = [text.encode() for format_name, text, _ in logs if name in (format_name, "auto")]
    if name in ("auto", "hex", "raw"):
        return own + general
    return own or [seed for seed in general if b" TX: " not in seed]


def run(command, name):
    """Whether the target found nothing, its log, and the CPU time that it had."""
    environment = {**os.environ, "FIELDTAP_FUZZ": name, "G_SLICE": "always-malloc"}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as child:
        log = child.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(child.pid, 0)
    return status == 0, log, usage.ru_utime + usage.ru_stime


def fuzz(build, kind, name, corpus, seconds):
    folder = build / "corpus" / f"{kind}-{name}"
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(reader_seeds(name, corpus) if kind == "reader" else corpus):
        (folder / f"seed-{number}").write_bytes(seed)
    options = ["-timeout=60", "-close_fd_mask=2", "-max_len=4096", f"-artifact_prefix={folder}-", folder]
    spent = runs = 0
    # libFuzzer goes by the clock, so on a busy machine it is started again until it has had its share.
    for seed in itertools.count(1):
        limit = f"-max_total_time={math.ceil(seconds - spent)}" if seconds else f"-runs={RUNS[kind]}"
        passed, log, cpu = run([build / "tests" / f"fuzz_{kind}", f"-seed={seed}", limit, *options], name)
        if not passed:
            print(f"{kind} {name}: {log[-5000:]}", flush=True)
            return False
        spent += cpu
        runs += int(re.search(r"Done (\d+) runs", log)[1])
        if spent >= seconds:
            print(f"{kind} {name}: no finding in {runs:,} runs and {spent:.0f} s of CPU time", flush=True)
            return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("names", nargs="*", help="framers, formats and devices (default: all)")
    parser.add_argument("--seconds", type=int, default=0, help="of CPU time for each target (default: a short run)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_intermixed_args()
    program, corpora = args.build / "run" / "extcap" / "fieldtap", seeds()
    targets = [("framer", name) for name in ["auto", *framers()]]
    targets += [("reader", name) for name in [*choices(program, "format"), "slcan-line"]]
    targets.append(("devices", "devices"))
    if unknown := set(args.names) - {name for _, name in targets}:
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    targets = [target for target in targets if target[1] in args.names or not args.names]
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = list(pool.map(lambda target: fuzz(args.build, *target, corpora[target[0]], args.seconds), targets))
    sys.exit(not all(passed))
