"""Installing for a user and into a staging folder, and the profile."""

import csv
import hashlib
import os
import re
import subprocess

import pytest

from harness.model import ROOT
from harness.tshark import BUILD, WITH_PLUGIN

PROFILE, TOUR = ROOT / "plugins" / "profile", ROOT / "captures" / "tour.pcapng"


@pytest.fixture
def as_user(tshark):
    """Runs a command as an ordinary user whose home is the test's folder, and whose tshark knows of no build."""

    def run(*command):
        plain = [*WITH_PLUGIN, "env", "-u", "WIRESHARK_PLUGIN_DIR", "-u", "WIRESHARK_EXTCAP_DIR", *map(str, command)]
        done = subprocess.run(plain, env=tshark.env, capture_output=True, encoding="utf-8", timeout=900)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_install_for_a_user_and_uninstall(as_user, tmp_path):
    if "fieldtap" in as_user("tshark", "-G", "plugins"):
        pytest.skip("fieldtap is installed on this system")
    as_user(ROOT / "scripts" / "install")
    assert "CO_RD_IDBASE → RET_OK, base ID FF800000" in as_user("tshark", "-r", TOUR)
    assert "fieldtap-proxy" in as_user("tshark", "-D")
    assert as_user(tmp_path / ".local" / "bin" / "fieldtap", "--version").startswith("fieldtap ")
    assert (tmp_path / ".local" / "share" / "man" / "man1" / "fieldtap.1").exists()
    coloured = as_user(
        "tshark", "-C", "fieldtap", "--color", "-r", TOUR, "-T", "fields", "-e", "frame.coloring_rule.name"
    )
    assert {"Error reply or fault", "Teach-in", "Event", "Response"} <= set(coloured.splitlines())

    beside = as_user("sh", "-c", '"$0" -r "$1" 2>&1; "$0" -D 2>&1', ROOT / "scripts" / "tshark", TOUR)
    assert "CO_RD_IDBASE" in beside and not re.search("(?i)(warning|tshark:).*fieldtap|multiple|already", beside)

    # An earlier version installed other colouring rules, and the user has changed the preferences.
    profile = tmp_path / "wireshark" / "profiles" / "fieldtap"
    changed, unchanged = profile / "preferences", profile / "colorfilters"
    changed.write_text("# mine\n")
    unchanged.write_text("# earlier\n")
    record = tmp_path / ".local" / "share" / "fieldtap" / "profile.sha256"
    record.write_text(f"{hashlib.sha256(unchanged.read_bytes()).hexdigest()}  colorfilters\n")
    as_user(ROOT / "scripts" / "install")
    assert (changed.read_text(), unchanged.read_text()) == ("# mine\n", (PROFILE / "colorfilters").read_text())

    as_user(ROOT / "scripts" / "install", "--uninstall")
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [changed]


def test_cmake_installs_into_destdir(tmp_path):
    subprocess.run(
        ["cmake", "--install", BUILD], env={**os.environ, "DESTDIR": str(tmp_path)}, check=True, capture_output=True
    )
    found = {f"{path.parent.name}/{path.name}" for path in tmp_path.rglob("*") if path.is_file()}
    assert {"epan/fieldtap.so", "extcap/fieldtap", "bin/fieldtap", "man1/fieldtap.1", "fieldtap/colorfilters"} <= found


def rows(name, **more):
    return csv.reader((line for line in (PROFILE / name).read_text().splitlines() if not line.startswith("#")), **more)


def test_every_filter_of_the_profile_compiles(tshark):
    filters = [row[2] for row in (*rows("dfilter_buttons"), *rows("io_graphs"), *rows("colorfilters", delimiter="@"))]
    filters += [row[6] for row in rows("io_graphs") if row[6]]
    assert "CO_WR_IDBASE" in tshark.run("-r", TOUR, "-Y", " || ".join(f"({each})" for each in filters))
