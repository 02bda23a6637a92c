#!/usr/bin/python3
"""Adds the build's new public names to public-names.txt. It never takes one out."""

import re
import tempfile
from pathlib import Path

from harness import program
from harness.model import all_fixtures
from harness.protocols import OURS
from harness.tshark import Tshark

LIST = Path(__file__).with_name("public-names.txt")
COMMANDS = ("listen", "proxy", "tap", "tcp", "slcan", "import")


def is_ours(statistics):
    """Takes "esp3,tree" and "conv,fieldtap"."""
    return any(OURS.match(word) for word in statistics.split(","))


def current_names(tshark):
    """Lines such as "field esp3.type FT_UINT8"."""

    def report(name):
        return [line.split("\t") for line in tshark.run("-G", name).splitlines()]

    names = {f"field {row[2]} {row[3]}" for row in report("fields") if row[0] == "F" and OURS.match(row[2])}
    names |= {f"protocol {row[2]}" for row in report("protocols") if OURS.match(row[2]) and "_or_" not in row[2]}
    names |= {f"heuristic {row[1]} on {row[0]}" for row in report("heuristic-decodes") if OURS.match(row[1])}
    preferences = re.findall(r"^#([\w.]+):", tshark.run("-G", "defaultprefs"), re.MULTILINE)
    names |= {f"preference {name}" for name in preferences if OURS.match(name) or name.startswith("extcap.fieldtap")}
    listed = tshark.attempt("-z", "help")
    names |= {f"statistics {name}" for name in (listed.stdout + listed.stderr).split() if is_ours(name)}
    names |= {f"dissector {each.form.dissector}" for each in all_fixtures() if each.form.dissector != "can"}
    for command in COMMANDS:
        options = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", program.run(command, "--help").stdout.decode(), re.MULTILINE)
        names |= {f"option {command} {option}" for option in options}
    return names


def listed_names():
    return set(LIST.read_text().splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        LIST.write_text("".join(f"{name}\n" for name in sorted(listed_names() | current_names(Tshark(Path(folder))))))
