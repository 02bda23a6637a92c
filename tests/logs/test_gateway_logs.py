"""The logs of EnOcean gateways."""

from dataclasses import replace

import pytest

from harness.model import ROOT, RX, TX
from logs import gateways
from logs.gateways import ALL, ESP2_TALK, GATEWAY_LOGS, START_S, TALK, Packet, log, openhab_line, upper
from logs.importing import imported, refusal, untidy_forms
from protocols.esp3.encode import packet

ASK, RADIO = TALK[0], TALK[2]


def without(text, *words):
    return "".join(line for line in text.splitlines(True) if not any(word in line for word in words))


@pytest.mark.parametrize("name", GATEWAY_LOGS)
def test_one_record_for_each_frame(name):
    format_name, text, frames = GATEWAY_LOGS[name]
    assert imported(text).frames == imported(text, "--format", format_name).frames == frames
    for form, content in untidy_forms(text).items():
        assert imported(content).frames == frames, form


@pytest.mark.parametrize("name", [name for name, (_, _, frames) in GATEWAY_LOGS.items() if len(frames) == len(TALK)])
def test_times_and_order(name):
    text = GATEWAY_LOGS[name][1]
    times = pytest.approx([START_S + each.ms / 1000 for each in TALK], abs=1e-5, rel=0)
    assert [record.time for record in imported(text).records] == times
    if name != "DolphinView":
        capture = imported("\n".join(reversed(text.splitlines())))
        assert capture.frames == GATEWAY_LOGS[name][2] and "newest is on top" in capture.messages


def test_only_rebuilt_checksums_are_said_to_be():
    capture = imported(GATEWAY_LOGS["old ioBroker"][1])
    assert ["prove nothing" in record.comment for record in capture.records] == [e.direction == RX for e in TALK]
    assert "rebuilt, and so prove nothing: 6" in capture.messages
    assert not any(record.comment for record in imported(GATEWAY_LOGS["FHEM"][1]).records)


def test_lower_log_levels():
    radio = [each for each in TALK if each.type == 1]
    level_4 = imported(without(GATEWAY_LOGS["FHEM"][1], " 5: "))
    assert level_4.frames == [(e.direction, e.frame if e.direction == TX else e.bare_frame) for e in radio]
    info = imported(without(GATEWAY_LOGS["python-enocean"][1], "DEBUG"))
    assert info.frames == [(RX, packet(2, b"\0")), *ALL[2:]] and "only the return code" in info.records[0].comment
    handlers = imported(without(log(gateways.openhab, things=1), "Transceiver"))
    assert handlers.frames == [(RX, each.bare_frame) for each in radio if each.direction == RX]


def test_queued_telegrams_are_recorded_when_they_are_written():
    first, second = (gateways.python_enocean(each) for each in (TALK[4], TALK[6]))
    lines = [first[0], first[0], *first[1:], *gateways.python_enocean(TALK[5]), *second[1:]]
    assert imported("\n".join(lines)).frames == ALL[4:7]


def test_an_application_that_lags_behind_its_library():
    library, application = gateways.python_enocean(RADIO)
    assert imported("\n".join([library, library, application, application])).frames == [(RX, RADIO.frame)] * 2


def test_a_copy_that_is_cut_short_gives_no_frame():
    for name in ("python-enocean", "enocean-async", "openHAB", "FHEM", "Domoticz", "old Domoticz", "ioBroker"):
        text, frames = GATEWAY_LOGS[name][1:]
        line = next(line for line in text.splitlines() if "09:27:02" in line)
        end = max(line.lower().rfind(word) for word in ("0x75", "7508", "75 08"))
        assert imported(without(text, "09:27:02") + line[: end + 4]).frames == frames[:-1], name


def test_openhab_at_level_trace():
    def header(each):
        lengths = f"data length {len(each.data)} optional length {len(each.optional)}"
        return f">> Received header, {lengths} packet type {each.type}"

    ready = Packet(0, RX, 4, b"\x04\x01", b"\x00")
    lines = [
        f"Sending data, type COMMON_COMMAND, payload {upper(ASK.data)}",
        f"Sending raw data: {upper(ASK.frame)}",
        "EVENT with type CO_READY payload 040100 received",
        header(RADIO),
        f"ESP3Packet malformed: {upper(RADIO.data + RADIO.optional)}",
        f"ESP3Packet malformed: {upper(RADIO.data + RADIO.optional)}",
    ]
    capture = imported("\n".join(openhab_line(ASK, line) for line in lines))
    asked, event, damaged = capture.records
    assert (asked.data, asked.comment, event.data) == (ASK.frame, "", ready.frame)
    assert damaged.data[:-1] == RADIO.frame[:-1] and damaged.data != RADIO.frame and "made up" in damaged.comment
    assert "failed its CRC" in capture.messages and "with a bad checksum: 1" in capture.messages


def test_esp2_behind_openhab_and_fhem():
    heard, sent = upper(ESP2_TALK[0][1]), upper(ESP2_TALK[1][1])
    lines = [
        f"Received ESP2 radio telegram: {heard[4:-2]}",
        "RADIO_ERP1 with RORG RPS for FEFD8A21 payload F630FEFD8A2130 received",
        "Sending data, type RADIO_ERP1, payload F6700000B0013001FFFFFFFFFF00",
    ]
    assert imported("\n".join(openhab_line(ASK, line) for line in lines)).frames == ESP2_TALK[:2]
    bus = upper(ESP2_TALK[2][1])
    dispatch = "TCM_0: dispatch EnOcean:1:F6:30:FEFD8A21:30:01FFFFFFFF0000"
    lines = [f"TCM TCM_0 received ESP: {heard}{bus}", dispatch, f"TCM TCM_0 received ESP: {bus}", f"SW: {sent}"]
    assert imported("\n".join(lines)).frames == [ESP2_TALK[0], ESP2_TALK[2], ESP2_TALK[1]]
    assert imported(dispatch).frames == [(RX, RADIO.bare_frame)]


def test_fhems_buffer_holds_several_frames_and_loses_no_byte():
    first, second = upper(RADIO.frame), upper(TALK[8].frame)
    reads = [first + second[:8], second, first[:20], "00FF" + first]
    frames = [record.data for record in imported("".join(f"TCM TCM_0 RAW: {each}\n" for each in reads)).records]
    assert frames == [RADIO.frame, TALK[8].frame, RADIO.frame[:10], b"\0\xff", RADIO.frame]


def test_fhems_remote_management():
    frame = packet(7, bytes.fromhex("0606 07ff a50205"), bytes.fromhex("ff800000 0181b2c4 4a 00"))
    line = "TCM_0: dispatch EnOcean:7:C5:A50205:0181B2C4:FF800000:606:7FF:4A:00"
    assert imported(line).frames == imported(f"TCM TCM_0 received ESP: {upper(frame)}\n{line}").frames == [(RX, frame)]


def test_a_lost_r_org_is_not_guessed():
    message = refusal(gateways.domoticz(RADIO)[0].replace("RPS", "UNKNOWN"))
    assert "too little of a frame to rebuild it: line 1" in message and "Domoticz" in message and "baud" not in message


@pytest.mark.parametrize("delay_ms, count", [(1900, 1), (2100, 2), (1_800_000, 2)])
def test_an_echo_follows_at_once(delay_ms, count):
    library = gateways.python_enocean(RADIO)[0]
    application = gateways.python_enocean(replace(RADIO, ms=RADIO.ms + delay_ms))[1]
    assert imported(f"{library}\n{application}").frames == [(RX, RADIO.frame)] * count


@pytest.mark.parametrize("delay_ms, count", [(9900, 1), (10100, 2)])
def test_what_is_sent_may_wait_in_a_queue(delay_ms, count):
    queued = gateways.python_enocean(TALK[4])[0]
    written = gateways.python_enocean(replace(TALK[4], ms=TALK[4].ms + delay_ms))[1:]
    assert imported("\n".join([queued, *written])).frames == [ALL[4]] * count


def test_the_same_data_at_another_level_is_no_echo():
    weaker = gateways.heard(RADIO.ms, RADIO.data.hex(), 80)
    text = f"{gateways.python_enocean(RADIO)[1]}\n{gateways.python_enocean(weaker)[0]}"
    assert imported(text).frames == [(RX, RADIO.frame), (RX, weaker.frame)]


@pytest.mark.parametrize("writer", [gateways.openhab, gateways.fhem, gateways.enocean_async, gateways.domoticz])
def test_a_masked_id_gets_a_stand_in_and_another_mask_spoils_the_line(writer):
    stand_in = gateways.heard(0, "f6 30 eeeeeeee 30", 74)
    text = log(writer, [RADIO])
    (record,) = imported(text.replace("FEFD8A21", "xxxxxxxx").replace("FE FD 8A 21", "FE XX XX 21")).records
    assert record.data == stand_in.frame and "masked" in record.comment
    spoilt = (
        text.replace("F630", "F6xx").replace("RPS 30", "RPS xx").replace("F6:30", "F6:xx").replace("TA: 30", "TA: xx")
    )
    assert "cut short or miscopied" in refusal(spoilt)


def test_a_cut_response_is_known_where_other_lines_have_their_last_word():
    whole, answer = gateways.openhab(RADIO, 0)[0], gateways.openhab(TALK[1])[0]
    assert imported(f"{whole}\n{answer[:-13]}").frames == [(RX, RADIO.frame)]
    assert imported(answer.removesuffix(" received")).frames == [(RX, TALK[1].bare_frame)]


@pytest.mark.parametrize("parting", [", ", ","])
def test_a_json_array_on_one_line(parting):
    objects = [line for each in TALK for line in gateways.node_enocean(each)]
    capture = imported(f"[{parting.join(objects * 40)}]")
    assert capture.frames == gateways.RECEIVED * 40
    assert [record.time - START_S for record in capture.records[:2]] == pytest.approx([0.12, 3])


def test_eltakos_integration_on_an_esp3_stick():
    sent = gateways.ELTAKO.splitlines()[2].replace("[eltako]", "[eltako] [Id: 2]")
    refusal_line = "Received ESP3 response with return code WRONG_PARAM (3) - 0x02 ['0x3'] [] OrderedDict()"
    assert imported(f"{sent}\n{refusal_line}").frames == [
        (TX, packet(1, bytes.fromhex("f6 70 0000b001 30"))),
        (RX, packet(2, b"\3")),
    ]
    of_bus = gateways.ELTAKO.splitlines()[3].replace("[eltako]", "[eltako] [Id: 2]")
    assert imported(f"{sent}\n{of_bus}\n{refusal_line}").frames[:2] == ESP2_TALK[1:3]


def test_eltakos_other_classes():
    lines = [
        "<TeachIn4BSMessage2 from 01-81-B2-C4, profile a5-02-05, manufacturer 11>",
        "<EltakoWrapped1BS from 00 00 00 05, status 00, data 09>",
        "<VLDMessage from 01-81-B2-C4, data 04-60-80, status = 0x00>",
    ]
    assert [each.data for each in imported("".join(f"Received message: {line}\n" for line in lines)).records] == [
        gateways.esp2("0b 07 08280b80 0181b2c4 00"),
        gateways.esp2("8b 06 09000000 00000005 00"),
        packet(1, bytes.fromhex("d2 046080 0181b2c4 00")),
    ]


def test_homegear_has_the_month_first():
    text = log(gateways.homegear, [RADIO]).replace("03/14/26", "03/04/26")
    assert imported(text).records[0].time == START_S - 10 * 86400 + 3


def test_the_example_is_current():
    assert (ROOT / "captures" / "openhab.log").read_text() == gateways.example_log(), "run tests/make_captures.py"
