"""Runs tshark with the build's plugin, and reads its output."""

import functools
import itertools
import math
import os
import re
import subprocess
from datetime import datetime
from pathlib import Path
from unittest import SkipTest
from xml.etree import ElementTree

from harness import carriers
from harness.model import ROOT
from harness.pcapng import Interface, pcapng

BUILD = Path(os.environ.get("FIELDTAP_BUILD", ROOT / "build"))
WITH_PLUGIN = [str(ROOT / "scripts" / "lib" / "with-plugin"), str(BUILD)]
COLUMNS = {"info": "%i", "protocol": "%p", "source": "%s", "destination": "%d"}
# The protocols in a fixture's tree that are not ours.
CARRIERS = {"geninfo", "frame", "exported_pdu", "can", "canfd"}
# For other series of Wireshark, the build leaves the log reader out.
HAS_READER = any((BUILD / "run" / "plugins" / series).exists() for series in ("4.0", "4.2", "4.4", "4.6"))


def need_reader():
    if not HAS_READER:
        raise SkipTest("the log reader does not know this Wireshark")


@functools.cache
def registered_fields():
    """Listing them takes seconds, so the list is kept beside the plugin until that is built again."""
    cache = BUILD / "run" / "field-names"
    built = max(path.stat().st_mtime for path in (BUILD / "run" / "plugins").rglob("fieldtap.so"))
    if not cache.exists() or cache.stat().st_mtime <= built:
        listed = subprocess.run([*WITH_PLUGIN, "tshark", "-G", "fields"], capture_output=True, check=True).stdout
        draft = cache.with_suffix(f".{os.getpid()}")
        draft.write_bytes(b"\n".join(line.split(b"\t")[2] for line in listed.splitlines()))
        draft.replace(cache)
    return set(cache.read_text().splitlines())


def matches(shown, want):
    if isinstance(want, bytes):
        return shown.replace(":", "") == want.hex()
    if isinstance(want, str):
        # Wireshark 4.6 writes times as in ISO 8601.
        if found := re.fullmatch(r"(\d{4}-\d\d-\d\dT[\d:]{8})(\.\d+)Z", shown):
            shown = datetime.fromisoformat(found[1]).strftime(f"%b %e, %Y %H:%M:%S{found[2]} UTC")
        return shown == want
    shown = {"True": "1", "False": "0"}.get(shown, shown)
    if isinstance(want, float):
        return math.isclose(float(shown), want, rel_tol=1e-6, abs_tol=1e-9)
    return (int(shown, 16) if shown.startswith("0x") else float(shown)) == want


class Present:
    """As an expected value: the field occurs. It is for expert items, which have no value."""

    def __repr__(self):
        return "PRESENT"


PRESENT = Present()


class Packet:
    """packet["esp3.type"] lists a field's values. "info", "protocol", "source" and "destination" are the columns."""

    def __init__(self, element, columns):
        self.element = element
        self.fields = {name: [text] for name, text in zip(COLUMNS, columns)}
        for item in element.iter():
            self.fields.setdefault(item.get("name", ""), []).append(item.get("show", ""))

    def __getitem__(self, name):
        # A misspelt field would be absent too, and a test of its absence could never fail.
        assert name in self.fields or name in registered_fields(), f"there is no field {name}"
        return self.fields.get(name, [])

    @property
    def info(self):
        return self["info"][0]

    @property
    def experts(self):
        return self["_ws.expert.message"]

    def labels(self, name):
        """The lines that the tree shows for a field."""
        return [item.get("showname") for item in self.element.iter() if item.get("name") == name] if self[name] else []

    def check(self, expect):
        """A list is all of a field's occurrences, in order. None is no occurrence, and any other value exactly one."""
        for name, want in expect.items():
            shown = self[name]
            wanted = [] if want is None else want if isinstance(want, list) else [want]
            right = shown if want is PRESENT else len(shown) == len(wanted) and all(map(matches, shown, wanted))
            assert right, f"packet {self['frame.number'][0]} ({self.info}): {name} is {shown}, not {want!r}"


class Tshark:
    """A capture is a path, the bytes of a file, or an Interface."""

    def __init__(self, folder):
        self.folder = folder
        self.numbers = itertools.count()
        self.env = {**os.environ, "HOME": str(folder), "XDG_CONFIG_HOME": str(folder), "LC_ALL": "C.UTF-8", "TZ": "UTC"}

    def attempt(self, *arguments):
        if "-r" in arguments and str(arguments[arguments.index("-r") + 1]).endswith((".log", ".txt", ".gz")):
            need_reader()
        command = [*WITH_PLUGIN, "tshark", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", env=self.env, timeout=600)

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        assert "Dissector bug" not in done.stderr + ("" if "-G" in arguments else done.stdout), done.stderr
        return done.stdout

    def save(self, capture):
        if isinstance(capture, Path):
            return capture
        path = self.folder / f"{next(self.numbers)}.pcapng"
        path.write_bytes(pcapng(capture) if isinstance(capture, Interface) else capture)
        return path

    def columns(self, capture, *options):
        """Rows of the four columns, from a run without a tree."""
        layout = ",".join(f'"{name}","{code}"' for name, code in COLUMNS.items())
        text = self.run("-r", self.save(capture), "-T", "tabs", "-o", f"gui.column.format:{layout}", *options)
        return [[cell.strip() for cell in line.split("\t") if cell != "→"] for line in text.split("\n")[:-1]]

    def packets(self, capture, *options):
        path = self.save(capture)
        elements = ElementTree.fromstring(self.run("-r", path, "-T", "pdml", *options)).findall("packet")
        rows = self.columns(path, *options)
        assert len(elements) == len(rows)
        return [Packet(element, row) for element, row in zip(elements, rows)]

    def fields(self, capture, names, *options):
        """For large captures: for each packet and each name, the list of values."""
        asked = [word for name in names for word in ("-e", name)]
        text = self.run("-r", self.save(capture), "-T", "fields", "-E", "aggregator=\x1f", *asked, *options)
        return [[cell.split("\x1f") if cell else [] for cell in line.split("\t")] for line in text.split("\n")[:-1]]

    def statistics(self, capture, name, *options):
        """The rows of `-z NAME,tree` by their path, as in "Commands/CO_WR_RESET": [count, mean, least, most]."""
        lines = self.run("-r", self.save(capture), "-q", "-z", f"{name},tree", *options).splitlines()
        head = next(n for n, line in enumerate(lines) if line.startswith("Topic / Item"))
        edges = [lines[head].index(title) for title in ("Count", "Average", "Min Val", "Max Val", "Rate")]
        rows, path = {}, []
        for line in itertools.takewhile(bool, lines[head + 2 :]):
            line = line.encode()  # The columns are padded by bytes.
            path[len(line) - len(line.lstrip()) :] = [line[: edges[0]].decode().strip()]
            cells = [line[start:end].strip() for start, end in zip(edges, edges[1:])]
            rows["/".join(path)] = [float(cell) for cell in cells if cell]
        return rows

    def check(self, form, frames, *options):
        """Dissects the frames, one to a packet, and holds each to its `expect`."""
        packets = self.packets(carriers.native(form, frames), *options)
        assert len(packets) == len(frames)
        for packet, frame in zip(packets, frames):
            packet.check(frame.expect)
        return packets
