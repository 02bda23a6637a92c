"""What the user's list and a log's text say of a device, and what the findings then say."""

import csv

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.enocean.checking import check
from protocols.enocean.encode import GATEWAY, KEY, OTHER_KEY, PLUG, SENSOR, SWITCH, VALVE, accepted, heard, radio
from protocols.enocean.encode import reman, secure, sent, table, teach_in_4bs, temperature
from protocols.esp3.encode import ESP3, packet, response

TABLE, LIST, TEACH_IN, LOG = 1, 2, 3, 4
SET_OUTPUT, STATUS = b"\xd2\x01\x00\x64", b"\xd2\x04\x60\xe4"


def listed(tshark, *rows):
    path = tshark.folder / "devices.csv"
    path.write_text("ID,Name,EEP,Key,SLF,RLC\n" + "".join(f"{device:08X},{rest}\n" for device, rest in rows))
    return ("-o", f"fieldtap.devices:{path}")


def report(tshark, name, frames, *options):
    capture = tshark.save(carriers.native(ESP3, frames))
    return list(csv.DictReader(tshark.run("-r", capture, "-q", "-z", f"fieldtap,{name}", *options).splitlines()))


def read_as(celsius, origin):
    """Of temperature(8): A5-02-05 reads 8 °C, -06 18 °C and -07 28 °C."""
    return radio(profile__origin=origin) | {"eep.temperature": celsius}


def test_the_table_wins_over_the_list_and_that_over_a_teach_in(tshark):
    rows = [(SENSOR, "Hall,A5-02-06,,,"), (PLUG, "Attic,A5-02-06,,,")]
    packets = check(
        tshark,
        heard(teach_in_4bs("A5-02-06", 0x00B), SENSOR, radio(teach_in__contradicts_list=None)),
        heard(teach_in_4bs("A5-02-05", 0x00B), SENSOR, radio(teach_in__contradicts_list=PRESENT)),
        heard(temperature(8), SENSOR, read_as(18, LIST) | {"source": "Hall", "fieldtap.src": "0181B2C4"}),
        heard(temperature(8), PLUG, read_as(28, TABLE) | {"source": "Loft", "fieldtap.src": "Loft"}),
        options=listed(tshark, *rows) + table((PLUG, "Loft", "A5-02-07")),
    )
    assert packets[1].experts == ["Hall: It announces A5-02-05, but the list says A5-02-06, and is followed"]


def test_a_teach_in_wins_over_the_logs_text(tshark):
    frames = [heard(temperature(8), SENSOR), heard(teach_in_4bs("A5-02-05", 0x00B), SENSOR)]
    lines = ["define Hall EnOcean 0181B2C4", "attr Hall eep A5-02-06"]
    lines += [frame.data.hex(" ") for frame in (*frames, frames[0])]
    log = tshark.folder / "fhem.log"
    log.write_text("\n".join(lines) + "\n")
    first, _, last = tshark.packets(log)
    first.check(read_as(18, LOG) | {"source": "Hall"})
    last.check(read_as(8, TEACH_IN))
    tshark.packets(log, "-2")[0].check(read_as(8, TEACH_IN))


def test_a_listed_key_has_its_format_from_the_list_or_the_table(tshark):
    rows = [(SENSOR, f",A5-02-05,{KEY.hex()},8B,1000"), (PLUG, f",A5-02-05,{KEY.hex()},,")]
    frames = [heard(secure(temperature(8), 0x8B, 0x1005), each, {"eep.temperature": 8}) for each in (SENSOR, PLUG)]
    tshark.check(ESP3, frames, *listed(tshark, *rows), *table((PLUG, "", "", "", "8B", "1000")))


def test_the_table_takes_the_spellings_of_programs(tshark):
    rows = [(1, "", "M5-38-08"), (2, "", "A5_3F_7F_EltakoFSB"), (3, "", "A5_38_08_02")]
    readings = [("A5-38-08", "Eltako"), ("A5-3F-7F", "Eltako"), ("A5-38-08", None)]
    frames = [
        heard(b"\xa5\x02\x64\x01\x0a", device, {"eep.profile": profile, "eep.variant": maker})
        for device, (profile, maker) in enumerate(readings, 1)
    ]
    tshark.check(ESP3, frames, *table(*rows))


def test_only_a_sensor_falls_silent(tshark):
    """Three devices stop at once. A fourth shows that the gateway still hears."""
    frames = []
    for n in range(60):
        frames += [heard(temperature(8), VALVE, delay=600)]
        if n < 20:
            frames += [heard(temperature(8), SENSOR), heard(b"\xf6\x30", SWITCH, status=0x30), heard(STATUS, PLUG)]
    rows = [(VALVE, "", "A5-02-05"), (SENSOR, "", "A5-02-05"), (SWITCH, "", "F6-02-01"), (PLUG, "", "D2-01-0A")]
    findings = report(tshark, "findings", frames, *table(*rows))
    assert [(row["kind"], row["device"]) for row in findings] == [("silent", "0181B2C4")]


def test_the_hosts_broadcasts_do_not_show_that_the_gateway_hears(tshark):
    frames = [heard(temperature(8), device, delay=300) for _ in range(20) for device in (SENSOR, VALVE)]
    for _ in range(40):
        frames += [sent(temperature(8), delay=600), accepted()]
    rows = [(each, "", "A5-02-05") for each in (SENSOR, VALVE, GATEWAY)]
    findings = report(tshark, "findings", frames, *table(*rows))
    assert [(row["kind"], row["device"]) for row in findings if row["severity"] != "note"] == [("silent", "gateway")]


def test_listed_devices_have_rows_although_unheard(tshark):
    options = listed(tshark, (PLUG, "Attic,D2-01-0A,,,")) + table((VALVE, "Radiator"))
    devices = report(tshark, "devices", [heard(temperature(8), SENSOR, status=n) for n in (0, 1)], *options)
    rows = {row["device"]: (row["name"], row["heard"]) for row in devices if row["protocol"] == "enocean"}
    assert rows == {"0181B2C4": ("", "1"), "05D6E7F8": ("Attic", "0"), "05A1B2C3": ("Radiator", "0")}


def test_each_trouble_has_its_kind_and_device(tshark):
    rows = [(1, "", "A5-20-01"), (2, "", "A5-04-01"), (3, "", "", OTHER_KEY.hex(), "F3"), (PLUG, "", "D2-01-0A")]
    rows += [(4, "", "A5-02-05", KEY.hex(), "8B", "0"), (VALVE, "", "D2-01-0A")]
    frames = [
        heard(bytes.fromhex("a525019908"), 1),
        heard(bytes.fromhex("a500ff940a"), 2),
        heard(secure(temperature(8), 0xF3, 1), 3),
        *(heard(secure(temperature(8), 0x8B, rlc), 4) for rlc in (0, 200)),
        heard(secure(temperature(8), 0xF3, 1), 5),
        heard(temperature(8), 6),
        tx(reman(0x006, to=7)),
        accepted(),
    ]
    for _ in range(5):
        frames += [sent(SET_OUTPUT, PLUG, delay=10), accepted()]
        frames += [sent(SET_OUTPUT, VALVE, delay=10), accepted(), heard(STATUS, VALVE)]
    frames += [rx(packet(4, b"\x06\x01"), delay=10), sent(SET_OUTPUT, VALVE), rx(response(5))]
    frames += [rx(packet(4, b"\x06\x00"), delay=10)]
    found = [(row["kind"], row["device"]) for row in report(tshark, "findings", frames, *table(*rows))]
    assert found.count(("duty_cycle", "gateway")) == 1
    assert set(found) == {
        ("alarm", "00000001"),
        ("wrong_profile", "00000002"),
        ("wrong_key", "00000003"),
        ("rolling_code", "00000004"),
        ("no_key", "00000005"),
        ("no_profile", "00000006"),
        ("unanswered", "00000007"),
        ("unconfirmed", "05D6E7F8"),
        ("duty_cycle", "gateway"),
    }
