"""The logs of EnOcean gateways."""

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


def test_the_example_is_current():
    assert (ROOT / "captures" / "openhab.log").read_text() == gateways.example_log(), "run tests/make_captures.py"
