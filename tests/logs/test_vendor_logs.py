"""The logs of OpenMotics, Sirius and MyTooliT."""

import calendar
import json

import pytest

from harness.model import RX, TX
from logs import vendors
from logs.gateways import START_S
from logs.importing import imported, refusal, untidy_forms
from logs.vendors import CORE_FRAMES, CORE_TALK, VENDOR_LOGS, core_log, watchdog_dump
from protocols.bsmp import encode as bsmp
from protocols.mytoolit import encode as mytoolit

CLASSIC_TALK = [(100, TX, b"STRBA\x05" + bytes(13) + b"\r\n"), (110, RX, b"BA\x05OK" + bytes(11) + b"\r\n")]


def counts(tshark, capture, *names):
    rows = tshark.fields(capture.content, names, "-2")
    return [[len(cell) for cell in column] for column in zip(*rows)]


@pytest.mark.parametrize("name", VENDOR_LOGS)
def test_one_record_for_each_frame(name):
    format_name, text, frames = VENDOR_LOGS[name]
    capture = imported(text)
    assert capture.frames == imported(text, "--format", format_name).frames == frames
    assert not any("Skipped" in record.comment for record in capture.records)
    for form, content in untidy_forms(text).items():
        assert imported(content).frames == frames, form


@pytest.mark.parametrize("name", [name for name in VENDOR_LOGS if "OpenMotics" in name])
def test_openmotics_times_and_damage(name):
    capture = imported(VENDOR_LOGS[name][1])
    times = pytest.approx([START_S + ms / 1000 for ms, _, _ in CORE_TALK], abs=1e-6, rel=0)
    assert [record.time for record in capture.records] == times and "with a bad checksum: 1" in capture.messages


@pytest.mark.parametrize("text", [core_log(CLASSIC_TALK, name="Master"), watchdog_dump(CLASSIC_TALK)], ids=range(2))
def test_the_classic_master_is_refused_with_its_reason(text):
    assert "classic master, whose protocol is another" in refusal(text)


@pytest.mark.parametrize("write", [core_log, watchdog_dump])
def test_a_reply_with_wrong_boundaries_ends_where_the_gateway_reads_again(write):
    long, short = CORE_TALK[5][2], CORE_TALK[6][2]
    swallowing = (long[:10] + short + short)[: len(long)]
    capture = imported(write([(100, RX, swallowing), (101, RX, short), (102, RX, short)]))
    assert capture.frames == [(RX, long[:10]), (RX, short), (RX, short)]


@pytest.mark.parametrize("name", ["OpenMotics, today", "OpenMotics' watchdog", "siriuspy", "eth-bridge"])
def test_a_line_that_is_cut_gives_no_other_frame_and_is_named(name):
    _, text, frames = VENDOR_LOGS[name]
    lines = text.splitlines()
    marks = (" 82  84  82 ", "stream: [", "for b")
    number, start = next((n, line.index(mark)) for n, line in enumerate(lines) for mark in marks if mark in line)
    for length in range(start + 12, start + 28, 3):
        capture = imported("\n".join([*lines[:number], lines[number][:length], *lines[number + 1 :]]))
        assert len(capture.frames) == len(frames) - 1 and set(capture.frames) <= set(frames)
        assert f"cut short or miscopied: line {number + 1}" in capture.messages


def test_a_number_that_is_no_byte_spoils_its_line():
    text = core_log(CORE_TALK[-1:])
    assert "cut short or miscopied" in refusal(text.replace(" 255 ", " 511 ", 1))


def test_dumps_that_overlap_give_each_frame_once():
    dumps = [json.dumps(vendors.debug_buffer(talk)) for talk in (CORE_TALK[:5], CORE_TALK[2:])]
    assert imported("\n".join(dumps)).frames == CORE_FRAMES


def test_a_long_dump_is_merged_by_time():
    talk = [(10 * n, *CORE_FRAMES[n % len(CORE_FRAMES)]) for n in range(7000)]
    assert imported(watchdog_dump(talk)).frames == [(direction, frame) for _, direction, frame in talk]


def test_the_iocs_times():
    times = [record.time - START_S for record in imported(vendors.ioc_log()).records]
    assert times == pytest.approx([0.1, 0.6, 1.1], abs=1e-6)


def test_the_bridge_has_the_day_first_and_no_request_overtakes(tshark):
    capture = imported(vendors.bridge_log(date="03/04/2026"))
    assert {record.time for record in capture.records} == {calendar.timegm((2026, 4, 3, 9, 26, 53))}
    assert counts(tshark, capture, "bsmp.no_response", "bsmp.overtakes") == [[1, 1, 1], [0, 0, 0]]


@pytest.mark.parametrize(
    "typed",
    [
        "drs = pydrs.SerialDRS('/dev/ttyUSB0', 115200)",
        "drs.connect('COM3',115200)",
        "drs.read_var('\\x01', 9)",
        "drs.write_sigGen(1000000000)",
        "baud = 115200",
    ],
)
def test_what_is_typed_at_pythons_prompt_is_no_traffic(typed):
    answers = [bsmp.packet(0, bsmp.message(0x51, bytes([n]))) for n in range(3)]
    capture = imported("".join(f">>> {typed}\n{answer}\n" for answer in answers))
    assert capture.frames == [(None, answer) for answer in answers]


def test_a_frame_behind_three_arrows_is_still_sent():
    frame = bsmp.packet(1, bsmp.message(0x10, b"\x03"))
    text = f">>> port.write({frame})\n>>> {frame[:3].hex(' ')}\n>>> {frame[3:].hex(' ')}\n"
    assert imported(text).frames == [(TX, frame)] * 2


def test_icoc_says_which_requests_were_acknowledged(tshark):
    def line(second, code, before="", after=""):
        can_id = mytoolit.ask(code).can_id & 0x1FFFFFFF
        return f"{vendors.stamp(1000 * second)} {before}0b{can_id:029b} 0 # [SPU 1 → STH 1, Request]{after}\n"

    answered, retry = {"after": " (CAN time: 12.5)"}, {"before": "Retry request: "}
    given_up = {"before": "Unable to send message: ", "after": " (CAN time: Unknown)"}
    reset, state = mytoolit.RESET, mytoolit.STATE
    story = [(reset, answered), (reset, answered), (state, retry), (state, answered), (reset, retry), (reset, retry)]
    story += [(reset, given_up), (state, given_up), (reset, {})]
    capture = imported("".join(line(7 * n, code, **marks) for n, (code, marks) in enumerate(story)))
    assert counts(tshark, capture, "mytoolit.no_response", "mytoolit.unanswered") == [
        [0, 0, 1, 0, 1, 1, 1, 1],
        [0, 0, 1, 0, 1, 1, 1, 0],
    ]


@pytest.mark.parametrize("name", ["OpenMotics, today", "siriuspy", "eth-bridge"])
def test_lines_that_are_joined_keep_their_frames(name):
    _, text, frames = VENDOR_LOGS[name]
    assert imported(text.replace("\n", " ")).frames == frames
