"""The scripts that build and check, on a small stand-in for the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness.model import ROOT
from harness.tshark import BUILD, WITH_PLUGIN


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "first"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(stand_in NONE)\n"
        "file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/run/plugins ${PROJECT_BINARY_DIR}/run/extcap)\n"
        "find_package(PkgConfig)\npkg_check_modules(WIRESHARK wireshark)\n"
        "file(TOUCH ${PROJECT_BINARY_DIR}/run/for-${WIRESHARK_VERSION})\n"
        "add_custom_target(plugin)\nadd_custom_target(fieldtap)\n"
        "add_custom_target(tests ALL touch tests-are-built)\n"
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


@pytest.mark.parametrize("script", ["test", "install"])
def test_wiresharks_headers_are_named_when_they_are_missing(checkout, tmp_path, script):
    done = run_as_user(checkout / "scripts" / script, tmp_path, PKG_CONFIG_LIBDIR=str(tmp_path))
    assert done.returncode == 1 and "libwireshark-dev" in done.stderr and "wireshark-devel" in done.stderr


def wireshark_as(version, folder):
    """The setting with which pkg-config gives the installed Wireshark another version."""
    installed = subprocess.check_output(["pkg-config", "--variable=pcfiledir", "wireshark"], text=True).strip()
    text = Path(installed, "wireshark.pc").read_text()
    (folder / "wireshark.pc").write_text(re.sub("(?m)^Version:.*", f"Version: {version}", text))
    return {"PKG_CONFIG_PATH": f"{folder}:{installed}"}


def test_a_new_series_of_wireshark_is_built_anew(checkout, tmp_path):
    for version, built_for in ("4.6.8", "4.6.8"), ("4.6.9", "4.6.8"), ("4.7.1", "4.7.1"):
        done = run_as_user(checkout / "scripts" / "tshark", tmp_path, "--version", **wireshark_as(version, tmp_path))
        assert done.returncode == 0, done.stderr
        assert [path.name for path in checkout.glob("build/run/for-*")] == [f"for-{built_for}"]


@pytest.mark.parametrize("version, has_reader", [("4.6.0", True), ("4.7.3", False)])
def test_the_reader_is_built_only_for_a_known_series(tmp_path, version, has_reader):
    command = ["cmake", "-S", ROOT, "-B", tmp_path / "build", "-DBUILD_TESTING=OFF"]
    done = subprocess.run(command, env=os.environ | wireshark_as(version, tmp_path), capture_output=True, text=True)
    assert done.returncode == 0 and ("does not know Wireshark 4.7" in done.stderr) != has_reader, done.stderr
    compiled = (tmp_path / "build" / "compile_commands.json").read_text()
    assert "/packet-esp3.c" in compiled and "/import-command.c" in compiled
    assert ("/wiretap/host.c" in compiled) == has_reader


def test_install_does_without_the_reader_and_the_tests(checkout, tmp_path):
    shutil.copytree(ROOT / "plugins", checkout / "plugins", ignore=shutil.ignore_patterns("epan"))
    for built in *BUILD.glob("run/plugins/*/epan/fieldtap.so"), BUILD / "run" / "extcap" / "fieldtap":
        copy = checkout / "build" / built.relative_to(BUILD)
        copy.parent.mkdir(parents=True)
        shutil.copy(built, copy)
    plain = "-u", "WIRESHARK_PLUGIN_DIR", "-u", "WIRESHARK_EXTCAP_DIR"
    if "fieldtap" in run_as_user("env", tmp_path, *plain, "tshark", "-G", "plugins").stdout:
        pytest.skip("fieldtap is installed on this system")
    done = run_as_user("env", tmp_path, *plain, checkout / "scripts" / "install")
    assert done.returncode == 0 and "reader does not know" in done.stderr and "loads the plugin" in done.stderr
    assert not (checkout / "build" / "tests-are-built").exists()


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
