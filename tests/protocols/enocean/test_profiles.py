"""Which profile applies, and the device table."""

import pytest

from harness import carriers
from harness.model import rx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.enocean.checking import check
from protocols.enocean.encode import GATEWAY, KEY, PLUG, SENSOR, VALVE, heard, radio, sent, table, teach_in_4bs
from protocols.enocean.encode import secure, temperature, ute_query, ute_response
from protocols.esp3.encode import ESP3, be, erp2, packet

TEACH = teach_in_4bs("A5-02-05", 0x00B)
UNKNOWN = radio(profile=None, profile__unknown=PRESENT) | {"eep.value": None}


@pytest.mark.parametrize("passes", [(), ("-2",)])
def test_a_teach_in_counts_from_its_frame_on_and_the_first_also_before_in_a_second_pass(tshark, passes):
    first = radio(profile__taught_in=2, profile__origin=3, profile__unknown=None) | {"eep.temperature": 8}
    frames = [
        heard(temperature(8), SENSOR, first if passes else UNKNOWN),
        heard(TEACH, SENSOR),
        heard(temperature(8), SENSOR, first),
        heard(temperature(8), PLUG, UNKNOWN),
        heard(teach_in_4bs("A5-02-06", 0x00B), SENSOR),
        heard(temperature(8), SENSOR, radio(profile__taught_in=5) | {"eep.temperature": 18}),
    ]
    tshark.check(ESP3, frames, *passes)


def test_1bs_is_assumed_to_be_a_contact(tshark):
    packets = check(
        tshark,
        heard(b"\xd5\x08", SENSOR, radio(profile="D5-00-01", profile__origin=6) | {"eep.open": True}),
        heard(b"\xd5\x09", PLUG, radio(profile__origin=1) | {"eep.open": False}),
        options=table((PLUG, "", "D5-00-01")),
    )
    assert ["[assumed profile]" in each.info for each in packets] == [True, False]


def test_a_profile_applies_to_its_own_rorg_only(tshark):
    check(
        tshark,
        heard(TEACH, SENSOR),
        heard(b"\xd2\x00\x00\x33\x08", SENSOR, UNKNOWN),
        heard(b"\xf6\x30", SENSOR, UNKNOWN),
        heard(TEACH, PLUG),
        heard(ute_query(), PLUG),
        heard(b"\xd2\x04\x60\xe4", PLUG, radio(profile="D2-01-0A")),
        heard(temperature(8), PLUG, radio(profile="A5-02-05")),
    )


def test_a_damaged_teach_in_teaches_nothing(tshark):
    frame = heard(TEACH, SENSOR).data
    check(
        tshark,
        rx(frame[:-1] + bytes([frame[-1] ^ 1]), radio(teach_in__profile="A5-02-05")),
        rx(packet(10, b"\x22" + be(SENSOR, 4) + TEACH[1:] + b"\0", b"\x01\x30"), radio(crc__status=0)),
        heard(temperature(8), SENSOR, UNKNOWN),
    )


def test_a_48_bit_id_teaches_its_low_32_bits(tshark):
    check(
        tshark,
        rx(erp2(b"\x62\x0a\x0b" + be(SENSOR, 4) + TEACH[1:], 40)),
        rx(erp2(b"\x22" + be(SENSOR, 4) + temperature(8)[1:], 40), {"eep.temperature": 8}),
    )


def test_a_response_teaches_the_device_and_not_the_gateway(tshark):
    check(
        tshark,
        sent(ute_response(), PLUG),
        heard(b"\xd2\x04\x60\xe4", PLUG, radio(profile="D2-01-0A", profile__taught_in=1)),
        sent(b"\xd2\x01\x00\x64", expect=UNKNOWN),
    )


def test_a_telegram_to_a_device_has_its_profile_and_the_other_direction(tshark):
    """In A5-20-01 the first byte is the valve's position on the way out, and its set point on the way in."""
    data = b"\xa5\x32\x00\x00\x08"
    packets = check(
        tshark,
        heard(data, VALVE, to=GATEWAY),
        sent(data, VALVE),
        heard(data, PLUG, to=VALVE),
        heard(data, GATEWAY, radio(echo=PRESENT), to=VALVE, status=1),
        options=table((VALVE, "Radiator", "A5-20-01"), (GATEWAY, "", "A5-02-05")),
    )
    assert [each["eep.field"][0] for each in packets] == ["CV", "SP", "SP", "SP"]
    assert packets[1].info.startswith("A5-20-01: ") and packets[1]["destination"] == ["Radiator"]


def test_the_table_wins_over_a_teach_in(tshark):
    check(
        tshark,
        heard(TEACH, SENSOR, radio(teach_in__overridden=PRESENT) | {"eep.value": None}),
        heard(temperature(8), SENSOR, radio(profile__taught_in=None) | {"eep.temperature": 18}),
        options=table((SENSOR, "", "A5-02-06")),
    )


def test_a_profile_without_a_decoder_is_named(tshark):
    expect = radio(profile__unsupported=PRESENT, info="A5-3E-7E: data 0000CC08 (-60 dBm)")
    check(tshark, heard(temperature(8), SENSOR, expect), options=table((SENSOR, "", "A5-3E-7E")))


def test_a_device_is_the_same_at_every_gateway(tshark):
    ports = [carriers.native(ESP3, [frame]) for frame in (heard(TEACH, SENSOR), heard(temperature(8), SENSOR, delay=1))]
    assert tshark.fields(pcapng(*ports), ["frame.interface_id", "enocean.profile"])[1] == [["1"], ["A5-02-05"]]


def test_the_table_takes_what_people_type(tshark):
    ids = ["181b2c0", "0x0181B2C1", "01:81:B2:C2", " 01-81-b2-c3 ", "0A0B0181B2C4", "{0x01, 0x81, 0xB2, 0xC5}"]
    profiles = ["a50205", "A5-2-5", "0xA5, 0x02, 0x05", "A5.02.05", " A5 02 05 ", "A5_02_05/0x00B"]
    keys = [KEY.hex(), "0x" + KEY.hex(), KEY.hex(":"), KEY.hex(" ").upper(), ", ".join(map(hex, KEY)), KEY.hex("-", 4)]
    rows = [(each, "Küche %s", profile, key, "0xf3", "0x1") for each, profile, key in zip(ids, profiles, keys)]
    expect = {"source": "Küche %s", "eep.temperature": 8}
    frames = [heard(secure(temperature(8), 0xF3, 1), 0x0181B2C0 + n, expect) for n in range(len(rows))]
    tshark.check(ESP3, frames, *table(*rows))


@pytest.mark.parametrize(
    "row, reason",
    [
        (("",), "The ID must be"),
        (("0181B2CG",), "The ID must be"),
        (("0181B2C4A",), "The ID must be"),
        (("FFFFFFFF",), "broadcast"),
        ((SENSOR, "a\\x0ab"), "control characters"),
        ((SENSOR, "\\xff"), "UTF-8"),
        ((SENSOR, "n" * 65), "64 characters"),
        ((SENSOR, "", "A5-02"), "0181B2C4: The profile must be three hex bytes"),
        ((SENSOR, "", "07-02-05"), "must begin with"),
        ((SENSOR, "", "A5-40-01"), "out of range"),
        ((SENSOR, "", "A5-38-08/800"), "manufacturer after the slash"),
        ((SENSOR, "", "", KEY.hex()[1:]), "32 hex digits"),
        ((SENSOR, "", "", KEY.hex() + "0"), "32 hex digits"),
        ((SENSOR, "", "", KEY.hex(), "F3F"), "SLF needs 1 to 2 hex digits"),
        ((SENSOR, "", "", KEY.hex(), "FB"), "not defined"),
        ((SENSOR, "", "", KEY.hex(), "F3", "xyz"), "rolling code is not a hex digit"),
        ((SENSOR, "", "", KEY.hex(), "4B", "10000"), "longer than the SLF allows"),
    ],
)
def test_a_wrong_row_is_refused_with_the_reason(tshark, row, reason):
    done = tshark.attempt("-r", tshark.save(carriers.native(ESP3, [heard(TEACH, SENSOR)])), *table(row))
    assert done.returncode != 0 and reason in done.stderr


def test_the_table_is_read_from_the_users_file(tshark):
    (tshark.folder / "wireshark").mkdir()
    rows = "".join(f'"{SENSOR + n:08X}","Room {n}","A5-02-05","","",""\n' for n in range(10000))
    (tshark.folder / "wireshark" / "enocean_devices").write_text(rows)
    tshark.check(ESP3, [heard(temperature(8), SENSOR + 9999, radio(source="Room 9999", profile="A5-02-05"))])


def test_smart_ack_teaches_through_the_modules_event(tshark):
    event = b"\x02\x0f\x00\x0b\xa5\x02\x05\x3c" + be(GATEWAY, 4) + be(SENSOR, 4) + b"\0"
    check(tshark, rx(packet(4, event)), heard(temperature(8), SENSOR, radio(profile="A5-02-05", profile__taught_in=1)))
