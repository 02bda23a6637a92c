"""What real meters and real logs do."""

import csv
import random
from dataclasses import replace

import pytest

from harness import carriers
from harness.model import rx
from harness.tshark import PRESENT
from protocols.wm_bus.encode import ASSUMED, DECRYPTED, FILL, IMPOSSIBLE, NO_KEY, NOT_ENCRYPTED, WM_BUS, bcd
from protocols.wm_bus.encode import ell, ell_session, integer, keys, mode5, packet, plain, tpl, wm
from protocols.wm_bus.fixtures import ADAPTER, GAS, HEAT, HEAT_RECORDS, OPENED, VOLUME, WATER

QUIET = {"_ws.expert": None, "_ws.malformed": None}


def test_decrypted_bytes_under_a_header_that_says_encrypted(tshark):
    assumed = wm(decryption=ASSUMED, assumed_decrypted=PRESENT, volume=473.247)
    frames = [
        rx(packet(HEAT, mode5(HEAT, VOLUME, encrypt=False)), assumed),
        rx(packet(WATER, ell_session(WATER, b"\x78" + VOLUME, encrypt=False)), assumed),
    ]
    for options in ((), keys(HEAT, WATER)):
        assert all("(assumed)" in each.info for each in tshark.check(WM_BUS, frames, *options))


def test_the_key_is_tried_before_the_bytes_are_believed(tshark):
    """A search found this volume, whose ciphertext begins with 2F 2F."""
    litres = 25493
    data = packet(HEAT, mode5(HEAT, integer("13", litres)))
    assert data[15:17] == FILL * 2
    tshark.check(WM_BUS, [rx(data, wm(decryption=DECRYPTED, volume=litres / 1000))], *keys(HEAT))


def test_ciphertext_that_begins_like_clear_text_is_never_fact(tshark):
    generator = random.Random(5)
    frames = [rx(packet(GAS, tpl(0x7A, config=0x0530) + FILL * 2 + generator.randbytes(46))) for _ in range(2000)]
    rows = tshark.fields(carriers.native(WM_BUS, frames), ["wm_bus.decryption", "wm_bus.record"])
    assert {int(state) for (state,), _ in rows} == {NO_KEY, ASSUMED}
    assert not any(lines for (state,), lines in rows if int(state) == NO_KEY)
    refused = sum(int(state) == NO_KEY for (state,), _ in rows) / len(rows)
    print(f"{refused:.1%} refused")
    assert refused > 0.9


def test_clear_records_may_follow_the_blocks(tshark):
    data = packet(HEAT, mode5(HEAT, VOLUME) + bcd("06", 77))
    tshark.check(WM_BUS, [rx(data, wm(volume=473.247, energy=77.0))], *keys(HEAT))
    stray = rx(packet(HEAT, mode5(HEAT, VOLUME) + b"\xff\xff"), wm(no_records=None))
    tshark.check(WM_BUS, [rx(data, wm(volume=None, energy=77.0, decryption=NO_KEY)), stray])


def test_modes_and_block_counts_may_disagree(tshark):
    clear = {**wm(volume=473.247, decryption=NOT_ENCRYPTED), **QUIET}
    tshark.check(WM_BUS, [rx(packet(HEAT, tpl(0x7A, config=each) + VOLUME), clear) for each in (0x0010, 0x0500)])


def test_ciphertext_may_go_past_the_block_count(tshark):
    def announcing(blocks):
        return packet(HEAT, tpl(0x7A, config=0x0500 | blocks << 4) + mode5(HEAT, HEAT_RECORDS * 4)[5:])

    tshark.check(WM_BUS, [rx(announcing(n), wm(decryption=NO_KEY, record=None)) for n in (0, 1)])
    tshark.check(WM_BUS, [rx(announcing(0), wm(decryption=DECRYPTED, power=[-3.706] * 4))], *keys(HEAT))


def test_a_packet_may_be_shorter_than_its_blocks(tshark):
    data = packet(HEAT, mode5(HEAT, HEAT_RECORDS)[:-3])
    expect = wm(blocks_missing=PRESENT, energy=24277.0, power=-3.706, temperature=None, length__bad=None)
    tshark.check(WM_BUS, [rx(data, expect)], *keys(HEAT))


def test_the_long_header_names_the_meter_and_selects_the_key(tshark):
    data = packet(ADAPTER, mode5(HEAT, HEAT_RECORDS, 0x72, long=True))
    tshark.check(WM_BUS, [rx(data, {**OPENED, **wm(meter=HEAT.id)})], *keys(ADAPTER, HEAT))
    tshark.check(WM_BUS, [rx(data, wm(decryption=NO_KEY))], *keys(replace(ADAPTER, key=HEAT.key)))


def test_mode_5_takes_the_tpl_access_number_and_a_key_of_zeros(tshark):
    meter = replace(HEAT, key=bytes(16))
    data = packet(meter, ell(access=1) + mode5(meter, HEAT_RECORDS, access=2))
    tshark.check(WM_BUS, [rx(data, OPENED)], *keys(meter))


def test_a_repeater_changes_the_ell_control_byte(tshark):
    sent = packet(WATER, ell_session(WATER, b"\x78" + HEAT_RECORDS, control=0x20))
    frames = [rx(sent[:11] + bytes([control]) + sent[12:], OPENED) for control in (0x30, 0x32)]
    tshark.check(WM_BUS, frames, *keys(WATER))


def test_negative_values_and_placeholders(tshark):
    data = plain(WATER, bcd("3B", -1, 3), integer("61", -48, 2), integer("13", -1, storage=9), integer("5B", 127, 1))
    lines = [
        "Flow: -0.001 m³/h",
        "Temperature difference: -0.48 K",
        "Volume, storage 9: -0.001 m³ (all ones: perhaps unused)",
        "Flow temperature: 127 °C (perhaps no reading)",
    ]
    hot = rx(plain(HEAT, integer("5B", 127, 1)), wm(record="Flow temperature: 127 °C"))
    tshark.check(WM_BUS, [rx(data, {**wm(record=lines, flow=-0.001), **QUIET}), hot])


def test_fill_and_stray_bytes(tshark):
    frames = [
        rx(
            plain(WATER, FILL * 2, VOLUME, FILL, VOLUME, FILL * 3, stray),
            {**wm(volume=[473.247] * 2, fill=[FILL * 2, FILL, FILL * 3], trailing=stray), **QUIET},
        )
        for stray in (b"\xff\xff", b"\x52\x08", b"\xa7", b"\x0c\x13\xb4")
    ]
    tshark.check(WM_BUS, frames)


def test_other_things_where_the_mode_belongs(tshark):
    header = tpl(0x7A, config=0x7D10)
    scrambled = random.Random(1).randbytes(16)
    frames = [
        rx(packet(GAS, header + VOLUME * 2), wm(security_mode=29, decryption=ASSUMED, volume=[473.247] * 2)),
        rx(packet(GAS, header + scrambled), wm(decryption=IMPOSSIBLE, encrypted=scrambled, record=None)),
    ]
    tshark.check(WM_BUS, frames)


@pytest.mark.parametrize("size, allowed, allowed_unmarked", [(8, 0.13, 0.03), (40, 0.04, 0.01)])
def test_bytes_that_are_no_records_seldom_give_a_reading(tshark, size, allowed, allowed_unmarked):
    generator = random.Random(6)
    packets = [plain(replace(GAS, id=f"{n:08}"), generator.randbytes(size)) for n in range(2000)]
    path = tshark.save(carriers.native(WM_BUS, [rx(each) for each in packets]))

    def share(*options, marked=True):
        rows = csv.DictReader(tshark.run("-r", path, "-q", "-z", "fieldtap,readings", *options).splitlines())
        return len({row["device"] for row in rows if marked or not row["quantity"].endswith(" (assumed)")}) / 2000

    read, unmarked, trusted = share(), share(marked=False), share("-o", "wm_bus.trust_records:TRUE")
    print(f"{size} bytes: {read:.1%} give a reading, {unmarked:.1%} an unmarked one, {trusted:.1%} if all are trusted")
    assert read < allowed < trusted and unmarked < allowed_unmarked


def test_manufacturer_specific_data(tshark):
    blob = bytes(range(1, 54))
    frames = [
        *(rx(packet(GAS, bytes([ci]) + blob), {**wm(manufacturer_data=blob), **QUIET}) for ci in (0xA0, 0xB7)),
        rx(plain(GAS, b"\x0f" + blob), {**wm(manufacturer_data=blob, record=None), **QUIET}),
        rx(plain(GAS, VOLUME, b"\x1f"), {**wm(dif=[0x04, 0x1F], volume=473.247), **QUIET}),
        rx(plain(GAS, b"\x0d\xff\x5f\x35" + blob, VOLUME), {**wm(data=[blob, VOLUME[2:]], volume=473.247), **QUIET}),
    ]
    tshark.check(WM_BUS, frames)


def test_repeated_and_unknown_vifs(tshark):
    data = plain(WATER, integer("13", 1), integer("6F", 7, 3), integer("FB6F", 8, 1), integer("13", 2))
    expect = wm(volume=[0.001, 0.002], volume__latest=0.001, number=[7.0, 8.0], unknown_code=PRESENT)
    tshark.check(WM_BUS, [rx(data, {**expect, "_ws.malformed": None})])
