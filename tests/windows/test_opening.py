"""Logs that are given straight to tshark.exe."""

import gzip

import pytest

from harness.model import ROOT
from harness.program import Capture
from logs.gateways import GATEWAY_LOGS
from logs.importing import imported
from logs.receivers import METER_LOGS
from program.samples import CAN_LOGS
from windows import wine
from windows.test_files import DUMP

EXAMPLE = ROOT / "captures" / "openhab.log"
LOGS = {name: each[1].encode() for name, each in (GATEWAY_LOGS | METER_LOGS).items()}
LOGS |= {
    "CAN": CAN_LOGS["asc"][0].encode(),
    "line ends and byte 1A": DUMP,
    "Notepad": EXAMPLE.read_text().replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(EXAMPLE.read_bytes()),
}


@pytest.mark.parametrize("name", LOGS)
def test_tshark_reads_what_the_import_writes(tshark, tmp_path, name):
    (tmp_path / "журнал.log").write_bytes(LOGS[name])
    tshark.run("-r", tmp_path / "журнал.log", "-2", "-w", tmp_path / "out.pcapng")
    read = Capture((tmp_path / "out.pcapng").read_bytes()).records
    assert read and read == imported(LOGS[name]).records


def test_a_log_shows_as_on_linux_also_from_a_pipe(tshark, linux_tshark):
    listed = linux_tshark.run("-r", EXAMPLE)
    assert "base ID FF800000" in listed and tshark.run("-r", EXAMPLE) == listed
    assert wine.run(wine.TSHARK, "-r", "-", input=EXAMPLE.read_text(), env=tshark.env).stdout == listed


def test_other_text_is_left_alone(tshark, tmp_path):
    (tmp_path / "letter.txt").write_text("Dear all,\nit does not work.\n")
    assert "isn't a capture file" in tshark.attempt("-r", tmp_path / "letter.txt").stderr
