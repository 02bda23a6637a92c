"""The scripts that build and check, on a small stand-in for the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from harness.model import ROOT
from harness.tshark import WITH_PLUGIN


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "first"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(stand_in NONE)\n"
        "file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/run/plugins ${PROJECT_BINARY_DIR}/run/extcap)\n"
    )
    return folder


def run_as_user(script, home, *arguments, **settings):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("FIELDTAP", "XDG"))}
    environment.update(HOME=str(home), **settings)
    return subprocess.run([*WITH_PLUGIN, script, *arguments], env=environment, capture_output=True, encoding="utf-8")


def test_tshark_runs_after_the_checkout_was_moved(checkout, tmp_path):
    assert run_as_user(checkout / "scripts" / "tshark", tmp_path, "--version").returncode == 0
    moved = checkout.rename(tmp_path / "second")
    done = run_as_user(moved / "scripts" / "tshark", tmp_path, "--version")
    assert done.returncode == 0, done.stderr


def test_tshark_runs_after_another_user_has_built(checkout, tmp_path):
    (checkout / "build").mkdir()
    (checkout / "build" / "lock").touch(0o444)
    done = run_as_user(checkout / "scripts" / "tshark", tmp_path, "--version")
    assert done.returncode == 0, done.stderr


def test_the_tests_fail_without_wiresharks_headers(checkout, tmp_path):
    done = run_as_user(checkout / "scripts" / "test", tmp_path, PKG_CONFIG_LIBDIR=str(tmp_path))
    assert done.returncode == 1 and "libwireshark-dev" in done.stderr and "wireshark-devel" in done.stderr


@pytest.mark.parametrize(
    "includes, complaint",
    [
        ({"one": "kit", "two": "one"}, ""),
        ({"kit": "one"}, "kit may not include one"),
        ({"report": "kit"}, ""),
        ({"report": "one"}, "report may not include one"),
        ({"one": "report"}, "one may not include report"),
        ({"one": "stream"}, "one may not include stream"),
        ({"one": "two", "two": "one"}, "circle"),
    ],
)
def test_the_direction_of_includes_is_checked(tmp_path, includes, complaint):
    (tmp_path / "lib").mkdir()
    for name in ("kit", "stream", "report", "one", "two"):
        source = tmp_path / "plugins" / "epan" / name / "source.c"
        source.parent.mkdir(parents=True)
        source.write_text(f'#include "{includes.get(name, name)}/header.h"\n')
    command = [sys.executable, ROOT / "scripts" / "lib" / "check_includes.py", tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert bool(done.returncode) == bool(complaint) and complaint in done.stderr
