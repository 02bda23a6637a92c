"""Eltako's models, and its devices that do not teach in. `MAKERS` in the fixtures has those that do."""

from protocols.enocean.checking import check
from protocols.enocean.encode import GATEWAY, PLUG, heard, radio, sent, table, teach_in_4bs
from protocols.enocean.test_listed import listed, report
from protocols.esp3.encode import ESP3

# The profile as it is listed, a telegram, and what Info says behind the profile.
READINGS = [
    ("A5-08-01/FBH55SB", "a59633000c", "motion, 102 lx, 3 V"),
    ("A5-08-01/fbh65sb-wg", "a59633000c", "motion, 102 lx, 3 V"),
    ("A5-08-01/FBH63", "a59633000c", "motion, 410 lx, 3 V"),
    ("A5-08-01/FXY99", "a59633000c", "motion, assumed 410 lx, 3 V"),
    ("A5-06-01/TF-AHDSB", "a564000008", "50 lx"),
    ("A5-06-01/TF-AHDSB", "a501000009", "switch on"),
    ("A5-3F-7F/FRM60", "a5c8000008", "position 100 %"),
    ("A5_3F_7F_EltakoFRM", "a501000008", "position 0.5 %"),
    ("A5-3F-7F/FSB14", "a50064010a", "up, 10 s"),
    ("A5-3F-7F/FRGBW71L", "a503ff110e", "confirmation, green, 100 %"),
    ("A5-3F-7F/FWWKW71L", "a503ff100e", "confirmation, warm white, 100 %"),
    ("A5-3F-7F/FWWKW71L", "a503ff410e", "confirmation, cold white, 100 %"),
    ("A5-30-03/00D", "a500660f08", "smoke alarm, 24 °C"),
    ("A5-30-03/FHMB", "a500660f08", "heat alarm, 24 °C"),
    ("A5-30-03/02D", "a500660e08", "24 °C, input 0: low, input 1: high, input 2: high, input 3: high, wake: low"),
    ("A5-38-08/FMS61NP", "f670", "confirmation, channel 0, on"),
    ("A5-38-08/FFR61-230V", "f610", "confirmation, channel 1, off"),
    ("A5-38-08/FUD14/800W", "a502320009", "dim, on, 50 %"),
    ("A5-38-08/FSR14M", "a501000009", "6553.6 kWh, tariff 0"),
    ("P5-38-08", "a50000470c", "71 W, tariff 0"),
    ("P5-38-08", "f650", "confirmation, off"),
    ("D5-00-01/FTKB", "a58ea20008", "battery 3.24 V, energy store 2.84 V"),
    ("F6-10-00/FPE", "f610", "closed"),
    ("F6-10-00/00D", "f600", "open"),
    ("F6-10-00/00D", "f6f0", "closed"),
    ("F6-10-00/00D", "f6e0", "open"),
    ("A5-04-02/00D", "a5587d7d0f", "20 °C, 50 %, assumed 2.27 V, energy store empty"),
    ("A5-04-02/00D", "a5597d7d0f", "20 °C, 50 %, assumed 2.3 V"),
]


def hear(text, sender, expect=None):
    return heard(bytes.fromhex(text), sender, expect, status=0x30 * text.startswith("f6"))


def test_the_table_and_the_list_name_a_model(tshark):
    frames = [hear(text, 0x05000000 + n, {"eep.unknown_code": None}) for n, (_, text, _) in enumerate(READINGS)]
    rows = [(0x05000000 + n, "", profile) for n, (profile, _, _) in enumerate(READINGS)]
    for options in table(*rows), listed(tshark, *((device, f",{profile},,,") for device, _, profile in rows)):
        packets = tshark.check(ESP3, frames, *options)
        assert [each.info.split(" (Eltako): ")[1] for each in packets] == [f"{row[2]} (-60 dBm)" for row in READINGS]
        assert packets[1]["enocean.profile.model"] == ["FBH65SB-WG"]


def test_a_model_in_a_log_outlasts_a_teach_in(tshark):
    lines = ["define Hall EnOcean 05D6E7F8", "attr Hall eep A5-08-01", "attr Hall model Eltako_FBH55SB"]
    frames = [hear("a59633000c", PLUG), heard(teach_in_4bs("A5-08-01", 0x00D), PLUG), hear("a59633000c", PLUG)]
    log = tshark.folder / "fhem.log"
    log.write_text("\n".join(lines + [frame.data.hex(" ") for frame in frames]) + "\n")
    for packet in tshark.packets(log)[::2]:
        packet.check({"eep.illuminance": 102})


def test_what_a_device_announces(tshark):
    profiles = dict.fromkeys([0x484, 0x4B8, 0x41A, 0x41B, 0x492, 0x493, 0x4D0, 0x4DD], "A5-38-08")
    profiles |= {0x4F8: "A5-3F-7F", 0x43E: "A5-3F-7F", 0x45C: None, 0x3E8: None, 0x10004F8: None}
    frames = []
    for reference, profile in profiles.items():
        frames += [hear(f"d100d0ff{reference:08x}", reference, radio(eltako__model=reference))]
        frames += [hear("f670", reference, {"eep.profile": profile})]
    position, run_time = {"eep.position": 50}, {"eep.position": None, "eep.value": [2, 2560, 1, 1]}
    check(
        tshark,
        *frames,
        # Another maker's, and one that is cut short.
        *(hear(text, 1, radio(eltako__model=None)) for text in ("d100b0ff000004f8", "d100d0ff0004f8")),
        # The announcement adds to a row without a model, and outlasts a teach-in.
        hear("d100d0ff0000043e", 2),
        hear("a5fff80d80", 2),
        hear("a56400020e", 2, position),
        hear("d100d0ff0000043e", 3),
        hear("a56400020e", 3, run_time),
        # One ID teaches a colour dimmer, and then a shutter.
        hear("a5fff80d86", 4),
        hear("a56400020e", 4, {"eep.message": "query"}),
        hear("a5fff80d80", 4),
        hear("a56400020e", 4, run_time),
        options=table((2, "", "A5-3F-7F/00D"), (3, "", "A5-3F-7F/FSB61")),
    )


def test_a_relay_with_a_meter_is_still_switched(tshark):
    on = {"eep.on": 1, "eep.energy": None}
    check(
        tshark,
        heard(teach_in_4bs("A5-12-01", 0x00D), PLUG, radio(teach_in__overridden=None)),
        *(sent(bytes.fromhex("a501000009"), to, on) for to in (PLUG, 1, 2)),
        options=table((PLUG, "", "A5-38-08/FSR14M"), (GATEWAY, "", "A5-38-08/FSR14M"), (1, "", "A5-12-01/00D")),
    )


def test_findings_and_readings(tshark):
    profiles = ["A5-30-03/FRWB", "A5-04-02/00D", "D2-06-10", "", "A5-10-06/00D", "A5-3F-7F/FRGBW14", "A5-38-08/FMS61"]
    texts = ["a500660f08", "a5337d7d0f", "d260", "d100d0fefc0100", "a50099000e", "a503ff120e", "f630"]
    frames = [hear(text, n) for n, text in enumerate(texts, 1)]
    options = table(*((n, f"D{n}", profile) for n, profile in enumerate(profiles, 1)))
    findings = report(tshark, "findings", frames, *options)
    assert {(row["name"], row["kind"], row["text"].split(".")[0]) for row in findings} == {
        ("D1", "alarm", "The device reports: smoke alarm"),
        ("D2", "alarm", "The device reports: energy store empty"),
        ("D3", "alarm", "The device reports: intrusion alarm"),
        ("D4", "error_reply", "Error reply: Teach-in refused"),
    }
    assert [(row["name"], row["quantity"], row["value"]) for row in report(tshark, "readings", frames, *options)] == [
        ("D1", "Smoke alarm", "1"),
        ("D1", "Temperature", "24"),
        ("D2", "Temperature", "20"),
        ("D2", "Humidity", "50"),
        ("D2", "Supply voltage, scale assumed", "1.316"),
        ("D2", "Battery low", "1"),
        ("D3", "Open", "0"),
        ("D5", "Set point", "24"),
        ("D6", "Level, blue", "100"),
        ("D7", "Switched on, channel 1", "1"),
    ]
