"""Checks that includes point one way, as docs/architecture.md lays out. The argument is the checkout."""

import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path

# What each layer may include. Any other folder of plugins/epan is a protocol.
LAYERS: dict[str, set[str]] = {
    "framing": set(),
    "records": {"framing"},
    "devices": {"framing"},
    "import": {"devices", "records", "framing"},
    "wiretap": {"import", "devices", "records", "framing"},
    "extcap": {"import", "devices", "records", "framing"},
    "kit": {"devices", "framing"},
    "report": {"kit"},
    "stream": {"kit", "framing"},
    "carriers": {"stream", "kit", "framing"},
}


def folders(root: Path) -> dict[str, Path]:
    found = [*(root / "lib").iterdir(), *(root / "plugins").iterdir(), *(root / "plugins" / "epan").iterdir()]
    return {path.name: path for path in found if path.is_dir() and path.name != "epan"}


def may_include(folder: str, other: str) -> bool:
    if folder in LAYERS:
        return other in LAYERS[folder]
    return other in ("kit", "framing") or other not in LAYERS


def faults(root: Path) -> list[str]:
    known, found = folders(root), []
    includes: dict[str, set[str]] = defaultdict(set)
    for name, folder in known.items():
        for source in sorted(folder.rglob("*.[ch]")):
            for other in re.findall(r'^#include "([\w.-]+)/', source.read_text(encoding="utf-8"), re.MULTILINE):
                if other == name or (other != ".." and other not in known):
                    continue
                includes[name].add(other)
                if other == ".." or not may_include(name, other):
                    found.append(f"{source.relative_to(root)}: {name} may not include {other}")
    try:
        graphlib.TopologicalSorter(includes).prepare()
    except graphlib.CycleError as error:
        found.append(f"includes go round in a circle: {' → '.join(reversed(error.args[1]))}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
