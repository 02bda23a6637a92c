"""The pytest plugin of scripts/test-windows: `fieldtap` and `tshark` are the Windows programs.

Beside this folder it runs the ordinary tests of importing and opening logs.
"""

import pytest

from harness import program
from harness.model import ROOT
from harness.tshark import Tshark
from windows import wine

program.FIELDTAP = wine.FIELDTAP
LINUX_ATTEMPT = Tshark.attempt

SHARED = ["program/test_import*.py", "logs/test_*.py"]

# These start Linux's capinfos and mergecap, or limit a process in ways that wine does not survive.
NOT_SHARED = ("test_opening.py", "test_limits.py")
LIMITED = ("test_a_large_file", "test_a_full_disk", "test_thousands_of_files")
POSIX_ONLY = "test_posix_"


class LinuxTshark(Tshark):
    attempt = LINUX_ATTEMPT


def pytest_configure(config):
    if config.args == config.getini("testpaths"):
        tests = ROOT / "tests"
        shared = [path for pattern in SHARED for path in sorted(tests.glob(pattern)) if path.name not in NOT_SHARED]
        config.args = [str(path) for path in (tests / "windows", *shared)]


def pytest_collection_modifyitems(items):
    for item in items:
        if item.name.startswith(LIMITED):
            item.add_marker(pytest.mark.skip("wine does not survive a limit on memory or files"))
        elif item.name.startswith(POSIX_ONLY):
            item.add_marker(pytest.mark.skip("Windows has other names, links, pipes and permissions"))


@pytest.fixture(autouse=True)
def tshark_is_tshark_exe(monkeypatch):
    monkeypatch.setattr(Tshark, "attempt", lambda self, *arguments: wine.run(wine.TSHARK, *arguments, env=self.env))


@pytest.fixture
def linux_tshark(tmp_path):
    (tmp_path / "linux").mkdir()
    return LinuxTshark(tmp_path / "linux")
