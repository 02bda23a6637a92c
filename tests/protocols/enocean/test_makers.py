"""Which maker's reading applies, and what is assumed of a sender without a profile."""

from harness.model import rx
from protocols.enocean.checking import check
from protocols.enocean.encode import PLUG, SENSOR, SWITCH, VALVE, heard, radio, sent, table, teach_in_4bs, ute_query
from protocols.esp3.encode import ESP3, be, erp2

ELTAKO = 0x00D
FULL = b"\xa5\x02\x64\x00\x09"
AS_ELTAKO = {"eep.level": 100, "eep.variant": "Eltako", "eep.profile": "A5-38-08"}
AS_CATALOGUE = {"eep.level": 100 / 2.55, "eep.variant": None}


def test_the_maker_comes_from_the_table_or_else_from_the_teach_in(tshark):
    rows = [(1, "", "A5-38-08/00D"), (2, "", "a5-38-8 / eltako"), (3, "", "A5-38-08"), (4, "", "A5-38-08/7FF")]
    rows += [(5, "", "A5-38-08")]
    teach_in = teach_in_4bs("A5-38-08", ELTAKO)
    packets = check(
        tshark,
        heard(FULL, 1, AS_ELTAKO),
        heard(FULL, 2, AS_ELTAKO),
        heard(FULL, 5, AS_CATALOGUE),
        heard(teach_in, 3),
        heard(FULL, 3, AS_ELTAKO | radio(profile__taught_in=4)),
        heard(teach_in, 4),
        heard(FULL, 4, AS_CATALOGUE),
        heard(teach_in_4bs("A5-38-08", 0x00B), PLUG),
        heard(FULL, PLUG, AS_CATALOGUE),
        sent(FULL, 1, AS_ELTAKO),
        heard(teach_in_4bs("A5-02-05", ELTAKO), SENSOR),
        heard(b"\xa5\x00\x00\x00\x08", SENSOR, {"eep.temperature": 40, "eep.variant": None}),
        options=table(*rows),
    )
    assert "enter A5-38-08/00D" in packets[2].labels("enocean.profile")[0]


def test_only_the_actuators_own_rps_is_a_confirmation(tshark):
    rocker = radio(rps__button=3) | {"eep.on": None}
    packets = check(
        tshark,
        heard(b"\xf6\x70", PLUG, {"eep.on": 1} | radio(rps__button=None), status=0x30),
        sent(teach_in_4bs("A5-38-08", ELTAKO)),
        sent(b"\xf6\x70", expect={"eep.on": None}),
        sent(b"\xf6\x50", PLUG, {"eep.on": None}),
        heard(b"\xf6\x70", SWITCH, rocker, to=PLUG, status=0x30),
        heard(b"\xf6\x70", VALVE, {"eep.profile": "F6-02-01"}, status=0x30),
        heard(FULL, SENSOR),
        options=table((PLUG, "", "A5-38-08/00D"), (VALVE, "", "A5-38-08/00D"), (VALVE, "", "F6-02-01")),
    )
    assert all("A5-38-08/00D" in packets[n].experts[0] and "A5-3F-7F/00D" in packets[n].experts[0] for n in (4, 6))
    assert "capture a teach-in" not in packets[4].experts[0]


def test_a_device_that_is_known_as_something_else_is_no_rocker(tshark):
    teach_ins = [teach_in_4bs("A5-02-05", 0x00B), teach_in_4bs("A5-02-05", 0, flags=0), b"\xd5\x00", ute_query()]
    frames = [heard(teach_in, n) for n, teach_in in enumerate(teach_ins, 1)]
    frames += [heard(b"\xf6\x70", n, radio(rps__button=None if n <= 5 else 3), status=0x30) for n in range(1, 9)]
    check(tshark, *frames, options=table((5, "", "A5-38-08"), (6, "Named"), (7, "", "D2-03-00")))


def rps(byte, status, said, **fields):
    line = f"RPS, assumed to be a rocker: {said}" if said else f"RPS, no profile: data {byte:02X}"
    expect = {f"enocean.rps.{name}": fields.get(name) for name in ("button", "second_button", "pressed")}
    expect |= {"eep.profile": None, "info": f"{line} (-60 dBm)"}
    if status is None:
        return rx(erp2(b"\x20" + be(SWITCH, 4) + bytes([byte]), dbm=60), expect)
    return heard(bytes([0xF6, byte]), SWITCH, expect, status=status)


def test_a_rocker_is_assumed_only_for_what_a_rocker_sends(tshark):
    frames = [
        rps(0x10, 0x30, "AI pressed", button=0, pressed=1),
        rps(0x50, 0x31, "BI pressed", button=2, pressed=1),
        rps(0x37, 0x30, "A0 + B0 pressed", button=1, second_button=3, pressed=1),
        rps(0x60, 0x30, "B0 released", button=3, pressed=0),
        rps(0xB0, 0x10, "C0 pressed", button=5, pressed=1),
        rps(0x00, 0x20, "released", pressed=0),
        rps(0x84, None, "B0 pressed", button=3, pressed=1),
        rps(0x8A, None, "AI + BI pressed", button=0, second_button=2, pressed=1),
        rps(0x00, None, "released", pressed=0),
        # A window handle, a smoke detector, a shutter actuator and a leak detector.
        *(rps(byte, 0x20, None) for byte in (0xF0, 0x10)),
        *(rps(byte, 0x30, None) for byte in (0x01, 0x02, 0x11)),
        rps(0x4F, None, None),
    ]
    tshark.check(ESP3, frames)
