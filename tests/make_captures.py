#!/usr/bin/python3
"""Rewrites captures/ from the fixtures in tests/protocols/."""

from dataclasses import replace

import flats
from harness.carriers import native
from harness.model import ROOT, all_fixtures, tour_fixtures
from harness.pcapng import pcapng
from logs.gateways import example_log

FOLDER = ROOT / "captures"


def wanted_files():
    files = {f"{each.name}.pcapng": pcapng(native(each.form, each.frames)) for each in all_fixtures()}
    files["tour.pcapng"] = pcapng(
        *(replace(native(each.form, each.frames), name=each.name) for each in tour_fixtures())
    )
    files["flats.pcapng"] = pcapng(flats.capture(flats.day()))
    return files


if __name__ == "__main__":
    for stale in FOLDER.glob("*.pcapng"):
        stale.unlink()
    for name, content in wanted_files().items():
        (FOLDER / name).write_bytes(content)
    (FOLDER / "openhab.log").write_text(example_log())
    (FOLDER / "flats.csv").write_text(flats.listing(flats.FLATS))
