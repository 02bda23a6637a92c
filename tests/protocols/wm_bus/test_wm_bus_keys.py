from dataclasses import replace

import pytest

from harness import carriers
from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus import aes
from protocols.wm_bus.encode import DECRYPTED, NO_KEY, WM_BUS, WRONG_KEY, Meter, crc16, ell_session, keys, mode5, mode7
from protocols.wm_bus.encode import packet, wm
from protocols.wm_bus.fixtures import HEAT, HEAT_RECORDS, OPENED

h = bytes.fromhex

SCHEMES = [
    packet(HEAT, mode5(HEAT, HEAT_RECORDS)),
    packet(HEAT, mode7(HEAT, HEAT_RECORDS)),
    packet(HEAT, ell_session(HEAT, b"\x78" + HEAT_RECORDS)),
]


def test_the_encoder_gives_the_published_check_values():
    """RFC 4493 example 2, and CRC-16/EN-13757."""
    mac = aes.cmac(h("2b7e151628aed2a6abf7158809cf4f3c"), h("6bc1bee22e409f96e93d7e117393172a"))
    assert mac == h("070a16b46b4d4144f79bdd9dd04a287c")
    assert crc16(b"123456789") == 0xC2B7


def test_the_oms_example_of_mode_7(tshark):
    """The OMS Group's example N.2.3, as open-source parsers quote it."""
    data = h(
        "434493157856341233038C2075900F002C25B30A000021924D4F2FB66E017A7500200710"
        "9058475F4BC91DF878B80A1B0F98B629024AAC727942BFC549233C0140829B93"
    )
    expect = wm(decryption=DECRYPTED, mac__status=1, volume=28504.27, date="2008-05-31 23:50")
    tshark.check(WM_BUS, [rx(data, expect)], *keys(Meter("ELS", "12345678", 0x33, 3, bytes(range(16)))))


def test_no_key(tshark):
    expect = wm(decryption=NO_KEY, no_key=PRESENT, wrong_key=None, record=None)
    packets = tshark.check(WM_BUS, [rx(data, expect) for data in SCHEMES])
    assert {each.info for each in packets} == {"EFE Heat (outlet) [no key]"}
    packets[1].check(wm(mac__status=2))


def test_wrong_key(tshark):
    expect = wm(decryption=WRONG_KEY, wrong_key=PRESENT, no_key=None, record=None, mac__bad=None)
    packets = tshark.check(WM_BUS, [rx(data, expect) for data in SCHEMES], *keys(replace(HEAT, key=bytes(16))))
    assert {each.info for each in packets} == {"EFE Heat (outlet) [wrong key]"}
    packets[1].check(wm(mac__status=0))


def test_the_all_zero_key_is_tried_behind_the_users_and_named(tshark):
    zero = replace(HEAT, key=bytes(16))
    payloads = [mode5(zero, HEAT_RECORDS), mode7(zero, HEAT_RECORDS), ell_session(zero, b"\x78" + HEAT_RECORDS)]
    frames = [rx(packet(zero, each), {**OPENED, **wm(default_key=PRESENT, mac__bad=None)}) for each in payloads]
    tshark.check(WM_BUS, [*frames, rx(SCHEMES[0], {**OPENED, **wm(default_key=None)})], *keys(HEAT))


def test_a_public_key_needs_more_than_2f_2f(tshark):
    """As when another key's ciphertext gives 2F 2F by chance."""
    zero = replace(HEAT, key=bytes(16))
    data = packet(zero, mode5(zero, h("F4 7B 93 C1 5E 22 08 D7 6A B0 4C 19 E3 85")))
    tshark.check(WM_BUS, [rx(data, wm(decryption=NO_KEY, record=None))])


@pytest.mark.parametrize("place", range(3))
def test_an_id_may_have_several_keys(tshark, place):
    meters = [replace(HEAT, key=bytes([n]) * 16) for n in range(2)]
    meters.insert(place, HEAT)
    tshark.check(WM_BUS, [rx(data, {**OPENED, **wm(mac__bad=None)}) for data in SCHEMES], *keys(*meters))


def test_the_table_may_be_a_file_with_keys_in_groups(tshark):
    (tshark.folder / "wireshark").mkdir()
    (tshark.folder / "wireshark" / "wm_bus_keys").write_text(f'"0x{HEAT.id}","{HEAT.key.hex(" ", 2).upper()}"\n')
    tshark.check(WM_BUS, [rx(SCHEMES[0], OPENED)])


@pytest.mark.parametrize(
    "row, reason",
    [
        ('"20456789","0011"', "Meter 20456789: The key needs 32 hex digits, not 4"),
        ('"20456789",""', "The key needs 32 hex digits, not 0"),
        (f'"20456789","{"0" * 34}"', "The key needs 32 hex digits, not 34"),
        (f'"20456789","00O{"0" * 29}"', "Character 3 of the key is not a hex digit"),
        (f'"120456789","{"0" * 32}"', "The meter id needs 1 to 8 hex digits, not 9"),
    ],
)
def test_a_malformed_row_is_refused_with_the_reason(tshark, row, reason):
    path = tshark.save(carriers.native(WM_BUS, [rx(SCHEMES[0])]))
    done = tshark.attempt("-r", path, "-o", f"uat:wm_bus_keys:{row}")
    assert done.returncode != 0 and reason in done.stderr
