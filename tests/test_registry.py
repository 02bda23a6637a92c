"""The names that the plugin registers."""

import re
from collections import defaultdict

import pytest

from harness import carriers
from harness.model import ROOT, rx
from harness.protocols import NAMES, OURS
from public_names import current_names, listed_names

TABLE_ROWS = {
    "enocean_devices": '"0181B2C4","Kitchen","A5-04-01","","",""',
    "wm_bus_keys": '"20456789","101112131415161718191A1B1C1D1E1F"',
    "bsmp_variables": '"2","0","temperature","int16","big","K"',
    "bsmp_functions": '"","9","ramp","uint16 channel","uint8","little"',
}


def test_public_names_stay(tshark):
    current = current_names(tshark)
    assert sorted(listed_names() - current) == [], "these have disappeared, or changed their type"
    assert sorted(current - listed_names()) == [], "run tests/public_names.py"


def test_dissector_names_stay(tshark):
    names = ["fieldtap", *sorted(line.split()[1] for line in listed_names() if line.startswith("dissector "))]
    records = [carriers.exported([rx(bytes(range(40)))], name).records[0] for name in names]
    rows = tshark.fields(carriers.Interface(carriers.EXPORTED_PDU, records), ["frame.protocols"])
    assert [row[0][0].split(":")[1].split(".")[0] for row in rows] == [name.split(".")[0] for name in names]


def test_the_list_of_protocols_is_complete():
    """Each folder of fixtures is named after a protocol."""
    assert {path.parent.name for path in (ROOT / "tests" / "protocols").glob("*/fixtures.py")} <= set(NAMES)


def test_a_misspelt_field_fails_a_test(tshark):
    (packet,) = tshark.packets(carriers.exported([rx(b"\x55")], "esp3"))
    packet.check({"esp3.base_id": None})
    with pytest.raises(AssertionError, match="there is no field esp3.baseid"):
        packet.check({"esp3.baseid": None})


@pytest.mark.parametrize("table", TABLE_ROWS)
def test_tables_keep_their_columns(tshark, table):
    done = tshark.attempt("-r", tshark.save(carriers.user([])), "-o", f"uat:{table}:{TABLE_ROWS[table]}")
    assert (done.returncode, done.stderr) == (0, "")


def test_fields_of_one_name_have_one_type(tshark):
    """`-G fields` lists only the first field of a name, so the others come from the sources."""
    done = tshark.attempt("-G", "fields")
    assert (done.returncode, done.stderr) == (0, "")
    types = defaultdict(set)
    for row in (line.split("\t") for line in done.stdout.splitlines()):
        if OURS.match(row[2]):
            types[row[2]].add(row[3] if row[0] == "F" else "protocol")
    sources = "".join(path.read_text() for path in (ROOT / "plugins" / "epan").rglob("*.c"))
    declared = re.findall(r'"(\w+\.[\w.]+)",\s+(FT_\w+|PI_)', sources)
    assert declared.count(("esp3.command", "FT_UINT8")) > 1
    for name, kind in declared:
        types[name].add("FT_NONE" if kind == "PI_" else kind)
    # Wireshark compares integers of any width alike.
    kinds = {name: {re.sub(r"(8|16|24|32)$", "", kind) for kind in each} for name, each in types.items()}
    assert {name: each for name, each in kinds.items() if len(each) > 1} == {}
