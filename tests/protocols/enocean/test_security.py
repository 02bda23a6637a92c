"""Keys, rolling codes, the CMAC and VAES."""

import pytest

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.enocean.checking import check
from protocols.enocean.encode import GATEWAY, KEY, OTHER_KEY, PLUG, SENSOR, SWITCH, heard, message, radio, secure
from protocols.enocean.encode import secure_teach_in, sent, table, temperature
from protocols.esp3.encode import be, command, response

PLAIN = temperature(24)
BAD = radio(cmac__status=0, cmac__bad=PRESENT, decrypted=None) | {"eep.value": None}
ANNEX_KEY = "456E4F6365616E20476D62482E313300"
ID = be(SENSOR, 4)


def good(rlc, **more):
    in_step = {"rlc": rlc, "rlc__went_back": None, "rlc__jumped": None}
    return radio(**{"cmac__status": 1, "decrypted": PLAIN, **in_step, **more})


def taught(slf, rlc, **more):
    return [heard(part, SENSOR) for part in secure_teach_in(slf, rlc, **more)]


def fresh(slf, rlc, **more):
    return heard(secure(PLAIN, slf, rlc), SENSOR, good(rlc), **more)


def test_the_vectors_of_the_specifications_annex(tshark):
    long = bytes.fromhex("BB17C17A05CAF5575DE208302FB572A0FD3A4434A41096F102E60DC20D777A" "01020304" "3B4C380F")
    body = be(len(long), 2) + long
    *early, last = [bytes([0x33, 0x40 | n]) + body[13 * n :][:13] for n in range(4)]
    check(
        tshark,
        heard(bytes.fromhex("31 3EEAC4A2DF C0FFEE EAF20E"), SENSOR, radio(decrypted=bytes.fromhex("A50827FF80"))),
        heard(bytes.fromhex("30 0E 05E56D"), SWITCH, radio(cmac__status=1, decrypted=b"\x09", rlc=0x3E2D00)),
        *(heard(part, PLUG) for part in early),
        heard(last, PLUG, radio(cmac__status=1, decrypted=b"\xd1" + bytes(range(0x1E)))),
        options=table(
            (SENSOR, "", "", ANNEX_KEY, "AB"),
            (SWITCH, "", "", ANNEX_KEY, "8B", "3E2D00"),
            (PLUG, "", "", "E50880CF67790D5D66AA7F3B7AD77A3F", "F3"),
        ),
    )


def test_every_format(tshark):
    frames = []
    for rlc_form, top in {0: 0, 2: 1 << 16, 3: 1 << 16, 4: 1 << 24, 5: 1 << 24, 6: 1 << 32, 7: 1 << 32}.items():
        for slf in (rlc_form << 5 | cmac << 3 | cipher for cmac in range(3) for cipher in (0, 3)):
            frames += taught(slf, top - 2)
            for rlc in (top - 2, top - 1, 0, 1):  # Across the wrap.
                expect = good(rlc if top else None, cmac__status=1 if slf & 0x18 else None)
                frames.append(heard(secure(PLAIN, slf, rlc), SENSOR, expect))
    check(tshark, *frames)


def jump(rlc, due):
    return heard(secure(PLAIN, 0x8B, rlc), SENSOR, good(rlc, rlc__jumped=PRESENT, rlc__due=due))


def test_a_hidden_code_past_128_has_jumped_and_is_found_up_to_4096_further(tshark):
    beyond = heard(secure(PLAIN, 0x8B, 1260 + 128 + 4097), SENSOR, BAD)
    frames = [fresh(0x8B, 1128), jump(1258, 1129), fresh(0x8B, 1259), beyond, jump(1260 + 128 + 4096, 1260)]
    check(tshark, *taught(0x8B, 1000), *frames)


def test_a_jump_is_only_searched_for_under_a_key_that_has_fitted(tshark):
    frames = [heard(secure(PLAIN, 0x8B, 300), SENSOR, BAD), fresh(0x8B, 5), jump(300, 6)]
    check(tshark, *frames, options=table((SENSOR, "", "", KEY.hex(), "8B", "0")))


def test_after_eight_searches_for_a_jump_one_is_earned_by_16_telegrams(tshark):
    forged = [heard(secure(PLAIN, 0x8B, rlc, OTHER_KEY), SENSOR, BAD) for rlc in range(7)]
    missed = [heard(secure(PLAIN, 0x8B, rlc), SENSOR, BAD) for rlc in range(500, 508)]
    check(tshark, *taught(0x8B, 0), *forged, jump(200, 0), *missed, jump(508, 201))


def test_a_hidden_top_byte_is_found(tshark):
    frames = [fresh(0xD3, 0x7AFFFFFF), fresh(0xD3, 0x7B000003)]
    check(tshark, *frames, options=table((SENSOR, "", "", KEY.hex(), "D3")))


@pytest.mark.parametrize("slf", [0x8B, 0xAB, 0xD3, 0xF3])
def test_a_replay_is_flagged_and_a_repeaters_copy_is_not(tshark, slf):
    def again(rlc, expect, **more):
        return heard(secure(PLAIN, slf, rlc), SENSOR, good(rlc, **expect), **more)

    back = {"rlc__went_back": PRESENT}
    frames = [fresh(slf, 510), again(510, {"rlc__copy_of": 3}, status=1), again(510, back), again(505, back, status=1)]
    check(tshark, *taught(slf, 500), *frames, again(510, back, status=1, delay=2), fresh(slf, 511))


def test_a_changed_or_damaged_telegram_does_not_move_the_code(tshark):
    telegram = secure(PLAIN, 0xF3, 900)
    changed = [telegram[:n] + bytes([telegram[n] ^ 1]) + telegram[n + 1 :] for n in range(1, len(telegram))]
    frame = heard(telegram, SENSOR).data
    damaged = rx(frame[:-1] + bytes([frame[-1] ^ 1]))
    check(tshark, *taught(0xF3, 1), *(heard(each, SENSOR, BAD) for each in changed), damaged, fresh(0xF3, 2))


def test_a_new_teach_in_replaces_the_key_from_its_frame_on(tshark):
    renewed = heard(secure(PLAIN, 0xAB, 3, OTHER_KEY), SENSOR, good(3, key__learned_in=5))
    old = heard(secure(PLAIN, 0xF3, 71), SENSOR, BAD)
    check(tshark, *taught(0xF3, 70), fresh(0xF3, 70), *taught(0xAB, 3, key=OTHER_KEY, split=5), renewed, old)


def test_a_teach_in_may_be_one_message(tshark):
    check(tshark, message(secure_teach_in(0xF3, 9, split=16)[0], SENSOR, radio(key=KEY)), fresh(0xF3, 9))


@pytest.mark.parametrize("source", ["table", "command", "response", "nowhere"])
def test_a_teach_in_under_a_pre_shared_key(tshark, source):
    before = {
        "command": [tx(command(0x1F, ID + OTHER_KEY))],
        "response": [tx(command(0x22, ID)), rx(response(0, OTHER_KEY))],
    }.get(source, [])
    first, second = taught(0xF3, 0x01020304, psk=OTHER_KEY)
    data = fresh(0xF3, 0x01020305)
    second.expect = radio(key=KEY, rlc=0x01020304, key_exposed=None)
    if source == "nowhere":
        second.expect = data.expect = radio(not_decrypted=PRESENT, key=None, decrypted=None)
    options = table((SENSOR, "", "", OTHER_KEY.hex())) if source == "table" else ()
    check(tshark, *before, first, second, data, options=options)


@pytest.mark.parametrize(
    "frames",
    [
        [tx(command(0x19, b"\x4b" + ID + KEY + b"\xee\x12\x34"))],
        [tx(command(0x38, b"\x4b" + ID + KEY + b"\xee\xee\x12\x34\0", b"\0"))],
        [tx(command(0x38, b"\x4b" + ID + KEY + b"\xee\xee\x12\x34"))],
        [tx(command(0x1B, b"\1")), rx(response(0, b"\x4b" + ID, KEY + b"\xee\x12\x34\0"))],
        [tx(command(0x39, b"\1")), rx(response(0, b"\x4b" + ID + KEY + b"\xee\xee\x12\x34\0"))],
    ],
)
def test_a_key_from_an_esp3_command(tshark, frames):
    check(tshark, *frames, heard(secure(PLAIN, 0x4B, 0x1240), SENSOR, good(0x1240, key__learned_in=len(frames))))


def test_each_direction_has_its_own_key_and_code(tshark):
    check(
        tshark,
        *taught(0xF3, 500),
        tx(command(0x38, b"\xf3" + ID + OTHER_KEY + be(7, 4) + b"\0", b"\1")),
        *(sent(part, PLUG) for part in secure_teach_in(0x8B, 40)),
        fresh(0xF3, 500, to=GATEWAY),
        sent(secure(PLAIN, 0xF3, 7, OTHER_KEY), SENSOR, good(7)),
        sent(secure(PLAIN, 0x8B, 41), PLUG, good(41)),
        heard(secure(PLAIN, 0xF3, 8), SWITCH, radio(cmac__status=None, not_decrypted=PRESENT), to=SENSOR),
    )


def test_a_switch_in_the_table_is_read_by_its_secure_profile(tshark):
    expect = radio(decrypted=b"\x0d", profile="D2-03-00") | {"eep.value": 13}
    frames = [heard(secure(b"\x0d", 0x8B, rlc, rorg=0x30, nibble=True), SWITCH, expect) for rlc in (1, 2, 3)]
    check(tshark, *frames, options=table((SWITCH, "", "F6-02-01", KEY.hex(), "8B")))


def test_one_byte_of_another_device_is_not_cut_to_a_nibble(tshark):
    check(tshark, *taught(0x8B, 1), heard(secure(b"\xc9", 0x8B, 1, rorg=0x30), SENSOR, radio(decrypted=b"\xc9")))


def test_what_cannot_be_decrypted_says_why(tshark):
    packets = check(
        tshark,
        heard(secure(PLAIN, 0xF3, 1), SENSOR),
        heard(secure(PLAIN, 0xF4, 1), PLUG, radio(cmac__status=1, decrypted=None)),
        heard(b"\x31\x01\x02", PLUG, radio(length__bad=PRESENT)),
        options=table((SENSOR, "", "", KEY.hex()), (PLUG, "", "", KEY.hex(), "F4")),
    )
    assert packets[0].experts == ["0181B2C4: Not decrypted: its key has no SLF: enter that in the device table"]
    assert packets[1].experts == ["05D6E7F8: Not decrypted: AES-CBC is not supported"]
