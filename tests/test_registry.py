"""The names that the plugin registers."""

from collections import defaultdict

PROTOCOLS = ("fieldtap", "esp3", "enocean", "eep", "reman", "bsmp", "wimod", "wm_bus", "openmotics", "mytoolit")


def our_fields(tshark):
    """(filter name, type) of each."""
    done = tshark.attempt("-G", "fields")
    assert (done.returncode, done.stderr) == (0, "")
    rows = (line.split("\t") for line in done.stdout.splitlines())
    return [(row[2], row[3]) for row in rows if row[0] == "F" and row[2].split(".")[0] in PROTOCOLS]


def test_fields_of_one_name_have_one_type(tshark):
    types = defaultdict(set)
    for name, kind in our_fields(tshark):
        types[name].add(kind)
    assert "esp3.type" in types
    assert {name: kinds for name, kinds in types.items() if len(kinds) > 1} == {}


def test_no_value_has_two_names(tshark):
    done = tshark.attempt("-G", "values")
    assert done.returncode == 0
    assert [line for line in done.stderr.splitlines() if any(f"({name}." in line for name in PROTOCOLS)] == []
