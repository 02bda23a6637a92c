"""CDM and SYS_EX."""

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.enocean import functions
from protocols.enocean.checking import check
from protocols.enocean.encode import PLUG, SENSOR, VALVE, cdm, heard, message, radio, reman, sent, sys_ex, table
from protocols.enocean.encode import KEY, reman_3_1, secure, temperature
from protocols.esp3.encode import ESP3, be, erp1

FIRST, SECOND = (b"\xd1\x07\x91" + bytes(range(start, start + 17)) for start in (1, 101))
A, B = cdm(FIRST), cdm(SECOND)
PART = radio(msc__data=None)


def whole(telegram, **more):
    return radio(msc__data=telegram[2:], **{"chain__short": None, **more})


def test_chains_are_told_apart_by_sender_and_sequence(tshark):
    chains = [(A, SENSOR, FIRST), (B, PLUG, SECOND), (cdm(SECOND, sequence=2), SENSOR, SECOND)]
    check(
        tshark, *(heard(c[n], sender, whole(text) if n == 2 else PART) for n in range(3) for c, sender, text in chains)
    )


def test_a_repeaters_copies_count_once(tshark):
    frames = []
    for n, part in enumerate(A):
        frames += [heard(part, SENSOR, whole(FIRST) if n == 2 else PART)]
        frames += [heard(part, SENSOR, PART | radio(chain__copy_of=2 * n + 1, chain__unfinished=None), status=1)]
    check(tshark, *frames, *(heard(part, SENSOR) for part in A[:2]), heard(A[2], SENSOR, whole(FIRST)))


def test_a_repeater_may_fill_a_gap(tshark):
    check(
        tshark,
        heard(A[1], SENSOR, radio(chain__gap=PRESENT)),
        heard(A[2], SENSOR, PART),
        heard(A[0], SENSOR, whole(FIRST, chain__part_in=[3, 1, 2]), status=1),
    )


def test_the_rest_of_a_lost_chain_is_not_joined_to_the_next(tshark):
    frames = [heard(part, SENSOR, PART) for part in (A[1], A[2], B[0], B[1])]
    check(tshark, *frames, heard(B[2], SENSOR, whole(SECOND)))


def test_a_chain_times_out(tshark):
    check(tshark, heard(A[0], SENSOR), heard(A[1], SENSOR), heard(A[2], SENSOR, PART, delay=5.1))


def test_a_damaged_part_is_not_used(tshark):
    damaged = heard(B[1], SENSOR).data
    frames = [heard(A[0], SENSOR), rx(damaged[:-1] + bytes([damaged[-1] ^ 1])), heard(A[1], SENSOR)]
    check(tshark, *frames, heard(A[2], SENSOR, whole(FIRST)))


@pytest.mark.parametrize("text", [FIRST, FIRST[:13]])
def test_a_short_chain_is_shown(tshark, text):
    *early, last = cdm(text, length=len(text))
    check(
        tshark, *(heard(part, SENSOR, PART) for part in early), heard(last, SENSOR, whole(text, chain__short=PRESENT))
    )


def test_a_last_part_of_one_byte_is_waited_for(tshark):
    *early, last = cdm(FIRST[:15])
    check(tshark, *(heard(part, SENSOR, PART) for part in early), heard(last, SENSOR, whole(FIRST[:15])))


def test_a_chain_goes_on_to_its_profile(tshark):
    first, second = cdm(temperature(24), size=4)
    frames = [heard(first, SENSOR), heard(second, SENSOR, {"eep.temperature": 24})]
    check(tshark, *frames, options=table((SENSOR, "", "A5-02-05")))


def test_the_limits(tshark):
    *early, last = cdm(b"\xd1\x07\x91" + bytes(4093), size=65)
    check(
        tshark,
        *(message(part, SENSOR) for part in early),
        message(last, SENSOR, radio(chain__reassembled__length=4096, manufacturer=0x079)),
        heard(cdm(FIRST, length=4096)[0], SENSOR, radio(chain__too_long=PRESENT)),
        message(cdm(cdm(temperature(8))[0], size=99)[0], SENSOR, radio(nested=PRESENT)),
        heard(b"\xa6\xa6" + temperature(8) + be(PLUG, 4) + be(VALVE, 4), SENSOR, radio(nested=PRESENT)),
    )


def test_sys_ex_and_packet_type_7_read_alike(tshark):
    messages = [
        (number, name, *functions.encode(number, fields))
        for each in functions.EXCHANGES
        for number, name, fields in each
    ]
    direct, chained = [], []
    for number, _, data, expect in messages:
        *early, last = sys_ex(number, data)
        direct.append(rx(reman(number, data, sender=PLUG), expect))
        chained += [*(heard(part, PLUG, {"reman.function": None}) for part in early), heard(last, PLUG, expect)]
    lines = [[each.info for each in tshark.check(ESP3, frames) if each["reman"]] for frames in (direct, chained)]
    assert lines[0] == lines[1]
    asked = [each[0][1] for each in functions.EXCHANGES for _ in each]
    for line, name, (number, *_) in zip(lines[0], asked, messages, strict=True):
        assert line.startswith(f"ReMan {name} → " if number >= 0x600 else f"ReMan {name}") or number == 0x240


def test_encrypted_parts_of_the_older_edition_are_told_from_edition_3_1(tshark):
    """Both may be nine bytes from 80 on: a part with sequence number 2 or 3, and a message with a manufacturer."""
    product = be(0x00D, 2) + be(0x01020304, 4)
    expect = {"reman.function": 0x827, "reman.product": 0x01020304, "enocean.chain.gap": None}
    plain = []
    for sequence in (1, 2, 3):
        first, last = sys_ex(0x827, product, sequence=sequence)
        plain += [(first, {"reman.function": None}), (last, expect)]
    plain += [(reman_3_1(0x827, product, maker), expect | {"reman.manufacturer": maker}) for maker in (0x00D, 0x046)]
    frames = [message(secure(text, 0xF3, rlc), PLUG, wanted) for rlc, (text, wanted) in enumerate(plain)]
    by_module = rx(erp1(0xC5, reman_3_1(0x606, b"\x2d")[1:], VALVE, dbm=60, security=4), {"reman.rssi": -45})
    check(tshark, *frames, by_module, options=table((PLUG, "", "", KEY.hex(), "F3")))


def test_an_answer_may_have_a_plain_profile(tshark):
    check(tshark, rx(reman(0x604, b"\xa5\x02\x05", sender=PLUG), {"reman.profile": "A5-02-05"}))


def test_a_broadcast_may_draw_several_answers_and_an_addressed_query_needs_one(tshark):
    answer = b"\xa5\x08\x28"
    frames = [
        sent(sys_ex(0x004)[0], expect={"reman.response_in": 3}),
        sent(sys_ex(0x006)[0], VALVE, {"reman.no_response": PRESENT}),
        rx(reman(0x604, answer, 0x00B, PLUG), {"reman.request_in": 1, "reman.profile": "A5-02-05"}),
        rx(reman(0x604, answer, sender=SENSOR), {"reman.request_in": 1}),
        rx(reman(0x606, answer + b"\x30", sender=SENSOR), {"reman.no_request": PRESENT}),
    ]
    tshark.check(ESP3, frames, "-2")


def exported(tshark, capture, wanted):
    kept = tshark.folder / "kept.pcapng"
    tshark.run("-r", tshark.save(capture), "-2", "-Y", wanted, "-w", kept)
    return kept


def test_a_filtered_export_keeps_the_parts(tshark):
    request = carriers.tcp([tx(b"GET / HTTP/1.1\r\n"), tx(b"Host: example.com\r\n\r\n")], server=80)
    if len(tshark.fields(exported(tshark, request, "http.host"), ["frame.number"])) == 1:
        pytest.skip("this tshark drops the parts of its own reassemblies too")
    capture = carriers.native(ESP3, [heard(temperature(8), PLUG), *(heard(part, SENSOR) for part in A)])
    kept = exported(tshark, capture, "enocean.msc.data")
    assert tshark.fields(kept, ["enocean.chain.index"]) == [[["0"]], [["1"]], [["2"]]]
