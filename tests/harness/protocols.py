"""The one list of protocols: those that the plugin's sources register."""

import re

from harness.model import ROOT

_REGISTRATION = re.compile(r'shared_fields_register\(\s*&\w+,\s*(?:"[^"]*"\s*)+,\s*"[^"]*",\s*"([\w.]+)"')


def _registered():
    sources = sorted((ROOT / "plugins" / "epan").rglob("*.c"))
    return sorted({name for path in sources for name in _REGISTRATION.findall(path.read_text())})


# Filter names, such as "esp3", "eep" and "fieldtap".
NAMES = _registered()
ANY = " || ".join(NAMES)
# Matches the start of any of our fields, preferences and statistics.
OURS = re.compile(f"({'|'.join(map(re.escape, NAMES))})([._,]|$)")
