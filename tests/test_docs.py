"""The docs' sample output is the real one, and their links lead somewhere."""

import re
import shlex
import subprocess

import pytest

from harness.model import ROOT
from harness.tshark import BUILD, WITH_PLUGIN, need_reader

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples():
    """Blocks that begin with `$ `, and read files of captures/. Those of live capture need a device."""
    for page in PAGES:
        for n, block in enumerate(re.findall(r"^```\w*\n(\$ .*?)^```", page.read_text(), re.M | re.S)):
            if "captures/" in block:
                yield pytest.param(block, id=f"{page.stem}-{n + 1}")


@pytest.mark.parametrize("block", examples())
def test_sample_output_is_real(tshark, block):
    """A block may leave lines out, and end a line early with an ellipsis."""
    if re.search(r"(-r|capinfos.*) captures/\S+\.log", block):
        need_reader()
    lines = block.replace("\\\n", "").splitlines()
    commands = [line[2:].replace("scripts/tshark", "tshark") for line in lines if line.startswith("$ ")]
    tools = f'tshark() {{ {shlex.join(WITH_PLUGIN)} tshark "$@"; }}; PATH={shlex.quote(f"{BUILD}/run/extcap")}:$PATH'
    tools += f'; capinfos() {{ {shlex.join(WITH_PLUGIN)} capinfos "$@"; }}'
    (tshark.folder / "captures").symlink_to(ROOT / "captures")
    script = "\n".join([tools, "exec 2>&1", *commands])
    done = subprocess.run(["bash", "-ec", script], cwd=tshark.folder, env=tshark.env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    real = [" ".join(line.split()) for line in done.stdout.splitlines()]
    for shown in (" ".join(line.split()) for line in lines if not line.startswith("$ ")):
        start = re.sub(r" ?(…|\.\.\.)$", "", shown)
        assert shown in real or (start != shown and any(line.startswith(start) for line in real)), done.stdout


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_changelog_begins_with_this_version():
    version = subprocess.run([BUILD / "run" / "extcap" / "fieldtap", "--version"], capture_output=True, text=True)
    newest = re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.M)[0]
    assert version.stdout == f"fieldtap {newest}\n"
