"""The expert items of pairing and of the gateway: when they fire, and when they keep quiet."""

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.enocean.checking import check
from protocols.enocean.encode import BASE_ID, CHIP_ID, GATEWAY, PLUG, SENSOR, TAUGHT_OUT, VALVE, heard, radio
from protocols.enocean.encode import read_base_id, read_chip_id, sent, teach_in_4bs, ute_query, ute_response
from protocols.esp3.encode import ESP3, be, command, packet, response

PRESS = b"\xf6\x30"
ESP2 = bytes.fromhex("a55a0b05300000000001020330" "76")


@pytest.mark.parametrize("delay, late", [(0.499, None), (0.501, PRESENT)])
def test_a_ute_response_is_due_in_500_ms(tshark, delay, late):
    check(tshark, heard(ute_query(), PLUG), sent(ute_response(), PLUG, radio(teach_in__late=late), delay=delay))


def test_only_a_query_that_wants_a_response_misses_it(tshark):
    frames = [
        heard(ute_query(wanted=False), SENSOR, radio(no_response=None)),
        heard(teach_in_4bs("A5-20-01", 10), VALVE, radio(no_response=None)),
        heard(ute_query(), PLUG, radio(no_response=PRESENT)),
        sent(ute_response(), PLUG + 1, radio(no_request=PRESENT)),
    ]
    tshark.check(ESP3, frames, "-2")


def test_a_repeated_query_is_one_query(tshark):
    packets = check(
        tshark,
        heard(ute_query(), PLUG),
        heard(ute_query(), PLUG, status=1),
        sent(ute_response(), PLUG, radio(request_in=1)),
    )
    assert [each["enocean.no_response"] + each["enocean.teach_in.again"] for each in packets] == [[], [], []]


def test_a_response_must_have_the_devices_address(tshark):
    wrong = radio(teach_in__misaddressed=PRESENT, request_in=1)
    check(
        tshark,
        heard(ute_query(), PLUG),
        heard(ute_query("D2-05-00"), VALVE),
        sent(ute_response(), expect=wrong),
        sent(ute_response(), GATEWAY, wrong),
        tx(packet(1, ute_response() + be(GATEWAY, 4) + b"\0"), wrong),
        sent(ute_response(), PLUG, radio(teach_in__misaddressed=None)),
    )


def test_taught_out_is_no_fault_where_the_device_asks_for_it(tshark):
    check(
        tshark,
        heard(ute_query(request=1), PLUG),
        sent(ute_response(TAUGHT_OUT), PLUG, radio(teach_in__result=TAUGHT_OUT, teach_in__taught_out=None)),
        heard(ute_query(request=0), PLUG),
        sent(ute_response(TAUGHT_OUT), PLUG, radio(teach_in__taught_out=PRESENT)),
        sent(teach_in_4bs("A5-20-01", 10, 0xD0), VALVE, radio(teach_in__taught_out=PRESENT)),
        sent(teach_in_4bs("A5-20-01", 10, 0x90), VALVE, radio(teach_in__result=3, error_reply=PRESENT)),
        sent(ute_response(0), PLUG, radio(teach_in__result=0, error_reply=PRESENT)),
    )


def test_an_echo_is_known_by_what_was_sent(tshark):
    none = radio(echo=None)
    check(
        tshark,
        sent(PRESS),
        heard(PRESS, GATEWAY, radio(echo=PRESENT, echo__sent_in=1), status=0x31),
        heard(PRESS, SENSOR, none, status=0x31),
        heard(b"\xf6\x10", GATEWAY, none, status=0x31),
        heard(PRESS, GATEWAY, none, status=0x31, delay=1.1),
        sent(PRESS, sender=0),
        heard(PRESS, SENSOR, none, status=0x31),
        sent(PRESS, PLUG, sender=0),
        heard(PRESS, CHIP_ID, radio(echo__sent_in=8), to=PLUG, status=0x31),
    )


def test_an_echo_is_known_by_the_gateways_ids(tshark):
    echoes = [heard(PRESS, each, radio(echo=PRESENT, echo__sent_in=None), status=1) for each in (GATEWAY, CHIP_ID)]
    others = [heard(PRESS, GATEWAY, radio(echo=None), status=status) for status in (0x30, 0x8F)]
    check(tshark, *read_base_id(), *read_chip_id(), *echoes, *others)


def sends(sender, foreign):
    return sent(PRESS, expect=radio(sender__foreign=PRESENT if foreign else None), sender=sender, delay=1)


def test_the_senders_that_a_gateway_takes(tshark):
    own = [sends(each, False) for each in (0, CHIP_ID, BASE_ID, BASE_ID + 127)]
    foreign = [sends(each, True) for each in (BASE_ID - 1, BASE_ID + 128, SENSOR)]
    check(tshark, sends(SENSOR, False), *read_base_id(), *read_chip_id(), *own, *foreign)


def test_a_new_base_id_counts_once_the_module_has_taken_it(tshark):
    write = command(0x07, be(0xFF800000, 4))
    refused = [tx(write), rx(response(0x91)), sends(GATEWAY, False)]
    taken = [tx(write, delay=1), rx(response()), sends(GATEWAY, True), sends(0xFF800001, False)]
    check(tshark, *read_base_id(), *refused, *taken)


def test_a_base_id_belongs_to_its_port(tshark):
    ports = [carriers.native(ESP3, frames) for frames in (read_base_id(), [sends(SENSOR, False)])]
    assert tshark.fields(pcapng(*ports), ["enocean.sender", "enocean.sender.foreign"])[2] == [["0x0181b2c4"], []]


def test_esp2_on_a_link_that_is_decoded_as_esp3_gets_a_hint(tshark):
    frames = [
        rx(data, delay=1) for data in (ESP2 * 2, b"\x01" + ESP2, ESP2[:6], ESP2[:-1] + b"\x77", b"\xa5\x5a\x01\x02")
    ]
    rows = tshark.fields(carriers.native(ESP3, frames), ["esp3.esp2"])
    assert [bool(hint) for hint, in rows] == [True, True, True, False, False]


def test_the_esp2_hint_follows_an_unfinished_frame(tshark):
    start = packet(1, bytes(40))[:6] + ESP2
    tshark.check(ESP3, [rx(start, {"info": f"[Part of a frame, {len(start)} bytes] [looks like ESP2]"})], "-2")
