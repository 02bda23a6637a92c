"""The preference fieldtap.devices, the devices that a log names, and tables with a bad row."""

import re

import pytest

from devices.lists import KEY, NAMED, PASSWORD, UNNAMED
from harness import carriers
from harness.model import rx
from harness.pcapng import pcapng
from harness.program import run
from logs.importing import imported
from protocols.enocean.encode import heard, sent, table, temperature
from protocols.wm_bus.encode import mode5, packet
from protocols.wm_bus.fixtures import HEAT, HEAT_RECORDS

HALL, BATH = 0x05A1B2C3, 0x0512F6A7
NOTE = "The log names the device 05A1B2C3 (A5-02-05)"  # Saved captures hold these words.
SEEN = ["fieldtap.src", "fieldtap.src_name", "eep.temperature"]


def radio(*senders):
    return carriers.exported([heard(temperature(24), sender) for sender in senders], "esp3")


def meter():
    return carriers.exported([rx(packet(HEAT, mode5(HEAT, HEAT_RECORDS)))], "wm_bus")


def log(*senders):
    return "".join(f"2026-03-14 09:26:53 RX: {heard(temperature(24), sender).data.hex(' ')}\n" for sender in senders)


def listing(path, text=None):
    if text is not None:
        path.write_text(text)
    return "-o", f"fieldtap.devices:{path}"


def complaint(tshark, *options):
    done = tshark.attempt("-r", tshark.save(radio(HALL)), "-T", "fields", "-e", "fieldtap.src_name", *options)
    assert done.returncode == 0
    return done.stderr, done.stdout.strip()


def test_a_folder_of_lists_names_and_decrypts(tshark, tmp_path):
    folder = tmp_path / "lists"
    (folder / "old").mkdir(parents=True)
    (folder / "house.things").write_text(NAMED["openHAB"], encoding="utf-16")
    (folder / "heat").write_text(f"name=Attic\nid={HEAT.id}\nkey={HEAT.key.hex()}")
    for ignored in (".bath", "bath~", "old/bath"):
        (folder / ignored).write_text(f"{BATH:08X},bath,A5-02-05")
    rows = tshark.fields(pcapng(radio(HALL, BATH), meter()), [*SEEN, "wm_bus.energy"], *listing(folder))
    assert {source: (name, celsius, bool(energy)) for (source,), (name,), celsius, energy in rows} == {
        "05A1B2C3": ("hall", ["24"], False),
        "0512F6A7": ("0512F6A7", [], False),
        HEAT.id: ("Attic", [], True),
    }


def test_a_device_is_one_endpoint_on_all_links_and_keeps_its_filters(tshark, tmp_path):
    options = listing(tmp_path / "list.csv", f"{HALL:08X},Twin\n{BATH:08X},Twin\n")
    capture = tshark.save(pcapng(radio(HALL, BATH), radio(HALL)))
    lines = tshark.run("-r", capture, "-q", "-z", "endpoints,fieldtap", *options).splitlines()[4:-1]
    assert dict(re.split(" {2,}", line)[:2] for line in lines) == {
        "Twin (05A1B2C3)": "2",
        "Twin (0512F6A7)": "1",
        "broadcast": "3",
    }
    wanted = 'fieldtap.src == "05A1B2C3" && fieldtap.addr == "05A1B2C3" && fieldtap.endpoint == "05A1B2C3 on link 2"'
    assert [row[2] for row in tshark.columns(capture, "-Y", wanted, *options)] == ["Twin"]


def test_a_bad_row_is_reported_without_its_key(tshark, tmp_path):
    text = f"ID,Name,Key\n{BATH:08X},bath,{KEY[:-1]}\n{HALL:08X},hall,{KEY}\n"
    message, name = complaint(tshark, *listing(tmp_path / "list.csv", text))
    assert "list.csv: line 2, id 0512F6A7: The key needs 32 hex digits, not 31" in message
    assert name == "hall" and KEY[:8] not in message


def test_a_list_that_cannot_be_used_says_why(tshark, tmp_path):
    assert "nowhere" in complaint(tshark, *listing(tmp_path / "nowhere"))[0]
    assert "names no device" in complaint(tshark, *listing(tmp_path / "letter", "Dear customer,\n"))[0]
    with open(tmp_path / "large", "w") as large:
        large.write(f"{HALL:08X},hall\n")
        large.truncate((32 << 20) + 1)
    message, name = complaint(tshark, *listing(tmp_path / "large"))
    assert "32 MB and 500000 devices at most" in message and name == "05A1B2C3"


def test_a_bad_row_of_a_tables_file_leaves_the_others(tshark, tmp_path):
    (tmp_path / "wireshark").mkdir()
    rows = [f'"{BATH:08X}","bath","","{KEY[:-1]}","",""', f'"{HALL:08X}","hall","A5_02_05","","",""']
    (tmp_path / "wireshark" / "enocean_devices").write_text("\n".join(rows) + "\n")
    message, name = complaint(tshark)
    assert "enocean_devices, row 1: 0512F6A7: The key needs 32" in message and KEY[:8] not in message
    assert name == "hall"
    assert tshark.attempt("-r", tshark.save(radio(HALL)), *table((BATH, "bath", "A5"))).returncode != 0


@pytest.mark.parametrize("source", [*NAMED, *UNNAMED])
def test_a_log_names_its_devices_wherever_the_list_stands(source):
    text = {**NAMED, **UNNAMED}[source] + "\n"
    for whole in (text + log(HALL, BATH), log(HALL, BATH) + "other text\n" * 20000 + text):
        content = imported(whole).content
        assert content.count(NOTE.encode()) == 1 and content.count(b"): hall") == (source in NAMED)
        assert not any(secret in content for secret in (PASSWORD.encode(), KEY.encode(), bytes.fromhex(KEY)))


def test_the_names_stay_with_filtered_packets(tshark, tmp_path):
    command = f"2026-03-14 09:26:54 TX: {sent(temperature(8), to=HALL).data.hex(' ')}\n"
    (tmp_path / "log.txt").write_text(log(BATH, HALL) + command + NAMED["FHEM"])
    tshark.run("-r", tmp_path / "log.txt", "-Y", "frame.number > 1", "-w", tmp_path / "part.pcapng")
    first, second = tshark.fields(tmp_path / "part.pcapng", [*SEEN, "fieldtap.dst_name"])
    assert first == [["05A1B2C3"], ["hall"], ["24"], ["broadcast"]] and second[3] == ["hall"]


def test_one_file_of_a_folder_names_the_devices_of_all(tmp_path):
    (tmp_path / "a.log").write_text(log(HALL))
    (tmp_path / "b.cfg").write_text(NAMED["FHEM"])
    assert run("import", tmp_path, "-o", "-").stdout.count(NOTE.encode()) == 1


def test_a_log_that_contradicts_itself_names_no_profile():
    capture = imported(NAMED["SmartHomeNG"] + "\n" + log(HALL) + NAMED["SmartHomeNG"].replace("02_05", "04_01"))
    assert b"05A1B2C3 (): hall" in capture.content and "line 3, id 05A1B2C3: It has two profiles" in capture.messages
