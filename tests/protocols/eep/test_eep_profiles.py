"""The profile tables and their decoder."""

import random
import re

import pytest

from harness import carriers
from harness.model import ROOT, rx
from harness.tshark import PRESENT
from protocols.eep.encode import LEARN_BIT, Sample, code_of, device_of, device_table, telegram
from protocols.eep.samples_4bs import FOUR_BYTES, SWITCHES
from protocols.eep.samples_vld import VARIABLE
from protocols.esp3.encode import BROADCAST, ESP3, be, erp2, packet

COMPLAINTS = dict.fromkeys(["eep.unknown_code", "eep.out_of_range", "eep.length.bad", "eep.length.surplus"])
HEARD = " (-60 dBm)"


def check_samples(tshark, samples):
    table = device_table(sample.profile for sample in samples)
    packets = tshark.check(ESP3, [sample.frame() for sample in samples], *table)
    wrong = []
    for sample, shown in zip(samples, packets):
        points = list(zip(shown["eep.field"], map(float, shown["eep.value"]), strict=True))
        for shortcut, _, _, value in sample.parsed():
            if (shortcut, pytest.approx(value, rel=1e-6)) not in points:
                wrong.append(f"{sample.profile}: no {shortcut} = {value} in {points}")
        # No module answers the samples that the host sends.
        said = re.sub(r" \[packet \d+ unanswered]$", "", shown.info).removesuffix(HEARD)
        if said != f"{sample.profile}: {sample.info}":
            wrong.append(f"{shown.info!r} does not say {sample.info!r}")
        shown.check(COMPLAINTS)
    assert wrong == []


def dissect(tshark, profile, payload, expect, **more):
    return tshark.check(ESP3, [telegram(profile, bytes.fromhex(payload), expect, **more)], *device_table([profile]))[0]


def supported(tshark):
    rows = (line.split("\t") for line in tshark.attempt("-G", "values").stdout.splitlines())
    codes = [int(row[2], 0) for row in rows if row[:2] == ["V", "eep.device_type"]]
    return [code.to_bytes(3, "big").hex("-").upper() for code in codes]


@pytest.mark.parametrize("samples", [FOUR_BYTES, VARIABLE, SWITCHES], ids=["4bs", "vld", "switches"])
def test_values_and_info_line(tshark, samples):
    check_samples(tshark, samples)


def test_every_range_of_the_temperature_sensors(tshark):
    ranges = [(0x01 + n, -40 + 10 * n, 40) for n in range(11)] + [(0x10 + n, -60 + 10 * n, 80) for n in range(12)]
    ends = [(kind, raw, value) for kind, low, span in ranges for raw, value in ((255, low), (0, low + span))]
    check_samples(tshark, [Sample(f"A5-02-{kind:02X}", f"TMP 16/8={raw}>{t}", f"{t} °C") for kind, raw, t in ends])


def test_the_page_lists_exactly_the_supported_profiles(tshark):
    page = (ROOT / "docs" / "protocols" / "eep.md").read_text()
    section = page.split("\n## Profiles\n")[1].split("\n## ")[0]
    listed = []
    for family, types in re.findall(r"^\| (\w\w-\w\w) \| ([^|]+) \|", section, re.MULTILINE):
        for span in types.split(", "):
            listed += [f"{family}-{kind:02X}" for kind in range(int(span[:2], 16), int(span[-2:], 16) + 1)]
    assert sorted(listed) == sorted(supported(tshark))
    assert len(set(listed)) == len(listed)


def test_every_profile_takes_any_payload(tshark):
    generator = random.Random(1)
    profiles = supported(tshark)
    frames = []
    for profile in profiles:
        learn_bit, size = LEARN_BIT.get(code_of(profile) >> 16, (None, profile.startswith("F6")))
        for _ in range(40):
            payload = bytearray(generator.randbytes(size or generator.randint(1, 14)))
            if learn_bit:
                payload[-1] |= 0x08
            status, to_device = generator.choice([0, 0x20, 0x30]), generator.random() < 0.3
            frames.append(telegram(profile, bytes(payload), {"eep.profile": profile}, status, to_device))
    names = ["eep.profile", "eep.field", "eep.value", "eep.undecoded", "eep.length.bad", "_ws.malformed.expert"]
    rows = tshark.fields(carriers.native(ESP3, frames), names, *device_table(profiles))
    for frame, (profile, shortcuts, values, undecoded, short, thrown) in zip(frames, rows, strict=True):
        assert (profile, len(values), thrown) == ([frame.expect["eep.profile"]], len(shortcuts), [])
        assert shortcuts or undecoded or short, frame.data.hex()


def test_an_absent_sensor_gives_no_reading(tshark):
    shown = dissect(tshark, "A5-04-01", "006aff08", {"eep.temperature": None, "eep.humidity": 42.4, **COMPLAINTS})
    assert shown.labels("eep.field")[0].endswith("(not in use)")
    assert shown.info == "A5-04-01: 42.4 %" + HEARD


def test_a_value_past_its_scale_is_flagged_and_is_no_reading(tshark):
    expect = {"eep.out_of_range": PRESENT, "eep.humidity": None, "eep.value": [23.68, 102.0, 1]}
    shown = dissect(tshark, "A5-04-01", "00ff940a", expect)
    assert shown.experts == ["01A50401: Humidity: the raw value is outside 0 to 250"]
    assert shown.info.endswith("[out of range]")


def test_a_fault_of_the_device_is_a_warning(tshark):
    shown = dissect(tshark, "A5-20-01", "25019908", {"eep.battery_low": 1})
    assert shown.experts == [f"01A52001: The device reports: {fault}" for fault in ("battery low", "valve stuck")]


def test_an_unknown_state_is_a_note(tshark):
    shown = dissect(tshark, "D2-01-0C", "0a07", {"eep.value": [10, 7], "eep.state": None, "_ws.malformed": None})
    assert shown.experts == ["01D2010C: Pilot wire mode: unknown code 7"]


@pytest.mark.parametrize("profile, payload", [("D2-01-12", "0f0102"), ("D2-31-00", "030102"), ("A5-38-08", "09010208")])
def test_an_unknown_message_is_bytes(tshark, profile, payload):
    expect = {"eep.undecoded": bytes.fromhex(payload), "eep.unknown_code": PRESENT, "_ws.malformed": None}
    dissect(tshark, profile, payload, {**expect, "eep.field": None})


def test_a_short_message_shows_what_it_has(tshark):
    shown = dissect(tshark, "D2-32-02", "400090", {"eep.current": 0.9, "eep.length.bad": PRESENT})
    assert "01D23202: Too short: this message needs 6 bytes, and has 3" in shown.experts


def test_a_value_whose_factor_is_missing_or_reserved_is_no_reading(tshark):
    for payload in ("01ff15", "01ff15f0"):
        assert "shift" not in dissect(tshark, "D2-11-01", payload, {"eep.set_point": 21}).info


def test_surplus_bytes_are_shown(tshark):
    dissect(tshark, "D2-03-0A", "5702aabb", {"eep.undecoded": b"\xaa\xbb", "eep.length.surplus": PRESENT})


@pytest.mark.parametrize(
    "profile, byte, info",
    [("F6-02-01", 0x84, "B0 pressed"), ("F6-04-01", 0x84, "card inserted"), ("F6-10-00", 0x4F, "closed")],
)
def test_erp2_has_its_own_coding_of_switches(tshark, profile, byte, info):
    frame = rx(erp2(b"\x20" + be(device_of(profile), 4) + bytes([byte]), dbm=60), COMPLAINTS)
    assert tshark.check(ESP3, [frame], *device_table([profile]))[0].info == f"{profile}: {info}{HEARD}"


@pytest.mark.parametrize("byte, info", [(0x70, "B0 pressed"), (0x00, "released")])
def test_a_rocker_without_a_status_byte(tshark, byte, info):
    frame = rx(packet(9, bytes([0xF6, byte]), be(BROADCAST, 4) + be(device_of("F6-02-01"), 4) + b"\x3c\0"), COMPLAINTS)
    assert tshark.check(ESP3, [frame], *device_table(["F6-02-01"]))[0].info == f"F6-02-01: {info}{HEARD}"


def test_a_filter_matches_a_value_as_it_is_written(tshark):
    frames = [Sample("D2-14-40", f"TMP 0/10={raw}; ACC_Z 57/10=1", "").frame() for raw in range(630, 640)]
    wanted = " || ".join(f"eep.temperature == 23.{tenth}" for tenth in range(10))
    assert len(tshark.columns(carriers.native(ESP3, frames), "-Y", wanted, *device_table(["D2-14-40"]))) == 10
