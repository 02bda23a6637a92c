"""Runs Windows programs under wine."""

import os
import subprocess
from pathlib import Path

from harness.model import ROOT

SCRIPTS = ROOT / "scripts" / "lib" / "windows"
WINE = [str(SCRIPTS / "wine"), "wine"]
FIELDTAP = str(SCRIPTS / "fieldtap")
TSHARK = "Z:\\opt\\windows\\tshark\\tshark.exe"
PREFIX = Path(os.environ.get("FIELDTAP_WINE_ROOT", "/")) / "opt" / "windows" / "wine"
DOS_DEVICES = PREFIX / "dosdevices"
PERSONAL = PREFIX / "drive_c" / "users" / "root" / "AppData" / "Roaming" / "Wireshark"


def run(*arguments, **more):
    """The output is text, so CR LF arrives as LF."""
    command = [*WINE, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600, **more)
