"""Runs each recipe of docs/recipes.md. The expected values are the fixtures' inputs."""

import csv
import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from harness.model import ROOT
from harness.tshark import WITH_PLUGIN
from protocols.enocean.fixtures import KEY
from protocols.mytoolit.fixtures import RATE, two_tones

RECIPES = dict(
    re.findall(r"^## (.*)\n(?:(?!##).*\n)*?```sh\n((?s:.*?))```", (ROOT / "docs" / "recipes.md").read_text(), re.M)
)


def readings(output, device, quantity):
    rows = csv.DictReader(output.splitlines())
    assert rows.fieldnames == ["time", "protocol", "device", "name", "quantity", "value", "unit"]
    chosen = [row for row in rows if (row["device"], row["quantity"]) == (device, quantity)]
    return [(float(row["value"]), row["unit"]) for row in chosen]


def readings_of_one_device(output):
    assert readings(output, "71234568", "Volume") == [(473.247, "m³"), (473.301, "m³")]
    assert "0190A4D7" not in output


def fields_to_json(output):
    rows = [packet["_source"]["layers"] for packet in json.loads(output)]
    assert [(row["wm_bus.meter"], row["fieldtap.rssi"]) for row in rows] == [
        (["74560013"], ["-71"]),
        (["74560012"], ["-68"]),
        (["71234568"], ["-61"]),
        (["71234568"], ["-62"]),
    ]
    assert [float(row["wm_bus.volume.latest"][0]) for row in rows] == pytest.approx([40.125, 18.25, 473.247, 473.301])


def fields_from_a_large_capture(output):
    _, sender, value = output.split("\t")
    assert (int(sender, 16), float(value)) == (0x0190A4D7, pytest.approx(23.68))


def bad_checksums_across_a_folder(output):
    assert [line for line in output.splitlines() if not line.endswith(" 0")] == ["captures/esp3-faults.pcapng 2"]


def unanswered_requests_across_a_folder(output):
    assert [line.split()[:2] for line in output.splitlines()] == [["captures/esp3-faults.pcapng", n] for n in "4678"]


def a_capture_without_its_keys(output):
    public = Path(output.strip())
    kept, private = public.read_bytes(), (ROOT / "captures" / "enocean-secure.pcapng").read_bytes()
    public.unlink()
    pieces = [KEY[at : at + 4] for at in range(0, len(KEY), 4)]
    assert any(piece in private for piece in pieces) and not any(piece in kept for piece in pieces)
    assert len(kept) > len(private) / 3


def samples_of_a_tool_holder(output):
    header, *rows = (line.split(",") for line in output.splitlines())
    assert header == ["time", '"ch1 (g)"'] and len(rows) == 240
    assert [float(cell) for cell in rows[-1]] == pytest.approx([239 / RATE, two_tones(239) / 327.675 - 100], abs=1e-6)


def statistics(output):
    assert re.search(r"CO_WR_IDBASE +1 ", output) and re.search(r"Error replies +1 ", output)


@pytest.mark.parametrize("title", RECIPES)
def test_recipe(tshark, title):
    script = f'tshark() {{ {shlex.join(WITH_PLUGIN)} tshark "$@"; }}\n{RECIPES[title]}'
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], cwd=ROOT, env=tshark.env, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    globals()[title.lower().replace(" ", "_")](done.stdout)


def test_every_recipe_is_found():
    assert len(RECIPES) == (ROOT / "docs" / "recipes.md").read_text().count("```sh") > 0
