"""Logs that are given straight to tshark. test_opening.py has Wireshark's other programs."""

import gzip

from harness.model import ROOT
from logs.importing import imported

EXAMPLE = ROOT / "captures" / "openhab.log"


def test_two_passes_show_what_the_import_gives(tshark, tmp_path):
    wanted = tshark.columns(imported(EXAMPLE.read_bytes()).content, "-2")
    assert tshark.columns(EXAMPLE, "-2") == wanted and "base ID FF800000" in wanted[1][0]
    (tmp_path / "openhab.log.gz").write_bytes(gzip.compress(EXAMPLE.read_bytes()))
    assert tshark.columns(tmp_path / "openhab.log.gz", "-2") == wanted
