"""As in Wireshark's window: packets are visited in any order, and a capture is read again after a setting changes."""

import json
import random
import subprocess

import pytest

from harness.model import ROOT, all_fixtures, tour_fixtures
from harness.tshark import WITH_PLUGIN


def sharkd(tshark, *requests):
    lines = [
        json.dumps({"jsonrpc": "2.0", "id": n + 1, "method": method, "params": more})
        for n, (method, more) in enumerate(requests)
    ]
    done = subprocess.run(
        [*WITH_PLUGIN, "sharkd", "-"],
        input="\n".join(lines) + "\n",
        capture_output=True,
        encoding="utf-8",
        env=tshark.env,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    results = [json.loads(line)["result"] for line in done.stdout.splitlines() if line.startswith("{")]
    assert len(results) == len(requests)
    return results


def load(name):
    return "load", {"file": str(ROOT / "captures" / f"{name}.pcapng")}


def visit(number):
    return "frame", {"frame": number, "proto": True, "columns": True}


def settings(fixture):
    pairs = [option.split(":", 1) for option in fixture.options if ":" in option]
    return [("setconf", {"name": name, "value": value}) for name, value in pairs]


@pytest.mark.parametrize("fixture", all_fixtures(), ids=lambda each: each.name)
def test_any_order_and_a_reload_give_the_same(tshark, fixture):
    numbers = list(range(1, len(fixture.frames) + 1))
    shuffled = random.Random(1).sample(numbers, len(numbers))
    fresh = sharkd(tshark, *settings(fixture), load(fixture.name), *map(visit, numbers))[-len(numbers) :]
    again = sharkd(tshark, load(fixture.name), *settings(fixture), load(fixture.name), *map(visit, shuffled))
    assert dict(zip(shuffled, again[-len(numbers) :])) == dict(zip(numbers, fresh))


def test_sharkd_lists_the_payload_protocols_although_it_builds_no_tree(tshark):
    listed = sharkd(tshark, load("tour"), ("analyse", {}))[-1]["protocols"]
    assert {"enocean", "eep", "wm_bus", *(fixture.form.protocol for fixture in tour_fixtures())} <= set(listed)
