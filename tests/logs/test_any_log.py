"""What holds for any log: its order, dates and packing, the weight of evidence, and refusals."""

import gzip
import random

import pytest

from harness.model import RX, TX
from logs.gateways import TALK
from logs.importing import imported, refusal
from protocols.bsmp import encode as bsmp
from protocols.wimod import encode as wimod

ASK, ANSWER, RADIO = (each.frame for each in TALK[:3])
BSMP = [bsmp.packet(1, bsmp.message(0x10, bytes([number]))) for number in range(12)]
NOISE = random.Random(7).randbytes(200_000)


def lines(*frames):
    return "".join(f"{frame.hex(' ')}\n" for frame in frames)


def test_a_quotation_is_no_direction():
    assert imported(f"> My stick says:\n> {ANSWER.hex()}\n").frames == [(None, ANSWER)]
    assert imported(f"> 12:00:00 {ANSWER.hex()}\n").frames == [(None, ANSWER)]
    assert imported(f"> > {ASK.hex()}\n> < {ANSWER.hex()}\n").frames == [(TX, ASK), (RX, ANSWER)]
    assert imported(f"> 12:00:00 {ASK.hex()}\n< 12:00:01 {ANSWER.hex()}\n").frames == [(TX, ASK), (RX, ANSWER)]
    assert imported(f"> {ASK.hex()}\n").frames == [(TX, ASK)]


def test_only_a_falling_log_is_turned_round():
    assert imported(f"12:00:02 RX {ANSWER.hex()}\n12:00:01 TX {ASK.hex()}\n").frames == [(TX, ASK), (RX, ANSWER)]
    titled = f"Saved 13:00:00\n12:00:01 TX {ASK.hex()}\n12:00:01 RX {ANSWER.hex()}\n"
    next_day = f"Mar 14 10:00:00 TX {ASK.hex()}\nMar 15 09:00:00 RX {ANSWER.hex()}\n"
    for text in (titled, next_day):
        assert imported(text).frames == [(TX, ASK), (RX, ANSWER)]


def test_an_ambiguous_date_is_settled_by_another_or_reported():
    first = f"12/03/2026 12:00:00 {ASK.hex()}\n"
    capture = imported(first)
    assert capture.records[0].time == 43200 and "date is ambiguous" in capture.messages
    capture = imported(f"{first}13/03/2026 12:00:00 {ASK.hex()}\n")
    assert [record.time for record in capture.records] == [1773316800, 1773403200]
    assert "ambiguous" not in capture.messages


@pytest.mark.parametrize("row", ["7,21,{}", "21;{};RX", '"21","{}"', "21,{packed}"])
def test_other_cells_are_no_bytes(row):
    assert [each.data for each in imported(row.format(RADIO.hex(" "), packed=RADIO.hex())).records] == [RADIO]


def test_gzip():
    text = lines(ASK, ANSWER).encode() * 4000
    capture = imported(gzip.compress(text) + gzip.compress(lines(RADIO).encode()) + bytes(9))
    assert [each.data for each in capture.records] == [ASK, ANSWER] * 4000 + [RADIO]
    assert imported(gzip.compress(ASK + ANSWER)).frames == [(None, ASK), (None, ANSWER)]
    assert "cut short" in imported(gzip.compress(text)[:-20]).messages
    assert "damaged gzip" in refusal(gzip.compress(text)[:-8] + bytes(8))
    assert "a capture already" in refusal(gzip.compress(capture.content))


@pytest.mark.parametrize("frames, name", [([ASK, ANSWER], "esp3"), (BSMP, "bsmp.serial")], ids=["esp3", "bsmp"])
def test_good_frames_after_a_wrong_baud_rate(frames, name):
    """The noise has a frame of each other protocol, as chance would give."""
    other = BSMP[0] if name == "esp3" else ASK
    noise = NOISE[:9000] + wimod.message(1, 1) + NOISE[9000:20000] + other + NOISE[20000:]
    raw = imported(noise + b"".join(frames))
    assert raw.joined(None) == noise + b"".join(frames)
    text = imported(lines(*(noise[at : at + 20] for at in range(0, 30000, 20)), *frames))
    for capture in (raw, text):
        assert [(each.dissector, each.data) for each in capture.records[-len(frames) :]] == [(name, f) for f in frames]


def test_one_frame_is_enough_only_where_little_else_is():
    assert imported(lines(BSMP[0])).records[0].dissector == "bsmp.serial"
    assert "chance" in refusal(NOISE[:500] + ASK + NOISE[500:1000])
    table = lines(*(NOISE[at : at + 8] for at in range(0, 400, 8)), BSMP[0], NOISE[400:408])
    assert "chance" in refusal(table)
    assert BSMP[0] in [each.data for each in imported(table, "--protocol", "bsmp").records]


def test_a_guess_is_dropped_when_the_traffic_contradicts_it():
    capture = imported(lines(*BSMP * 400, *[RADIO] * 1000))
    assert [(each.dissector, each.data) for each in capture.records[-900:]] == [("esp3", RADIO)] * 900


@pytest.mark.parametrize(
    "content, cause, blames_baud",
    [
        (b"\x7fELF" + b"".join(BSMP), "an ELF program", False),
        (b"\x89HDF\r\n\x1a\n" + b"".join(BSMP), "an HDF5 file", False),
        (b"Title\nRX 01 02 03 04 05 06\n", "Line 2 seems to have bytes, but was not understood.", False),
        (b"Dear \x1b]all\n", "has no frame, read as hex text. fieldtap import --help", False),
        (NOISE[:1000], "raw bytes", True),
    ],
    ids=range(5),
)
def test_a_refusal_names_the_cause(content, cause, blames_baud):
    message = refusal(content)
    assert cause in message and ("baud" in message) == blames_baud


@pytest.mark.parametrize(
    "text, directions",
    [
        ("id 00112233445566778899 got F", [None]),
        ("TX F RX F", [TX, RX]),
        ("TX 55 00 01 00\n05 70 08 38", [TX]),
        ("Received 8 bytes:\nF", [RX]),
        ("Received -> F", [RX]),
        ("[85, 0, 1, 0, 5, 112, 8, 56]", [None]),
        ("RX 8 F\n\n21,F", [RX, None]),
        ("device 0181B2C4 is back\nF", [None]),
        ("55 00 O1 00 05 70 08 38\nF", [None]),
        ("<p>Log</p>\nF", [None]),
        ("999,P,IN\n1000,P,IN", [RX, RX]),
    ],
)
def test_the_manuals_rules_for_hex(text, directions):
    assert imported(text.replace("F", ASK.hex(" ")).replace("P", ASK.hex())).frames == [
        (direction, ASK) for direction in directions
    ]


def test_a_broadcast_without_header_and_crcs():
    text = f"{TALK[2].data.hex(' ')} {TALK[2].optional.hex()}"
    assert imported(text).frames == [(RX, RADIO)]
    assert "no known protocol" in refusal(text.replace("ffffffff", "01020304"))


@pytest.mark.parametrize("data", [RADIO * 2, RADIO * 2 + ASK + RADIO], ids=["even", "odd"])
def test_hexdump_prints_words_with_their_second_byte_first(data):
    padded = data + bytes(len(data) % 2)
    words = [padded[at : at + 2][::-1].hex() for at in range(0, len(padded), 2)]
    rows = [f"{2 * at:07x} {' '.join(words[at : at + 8])}\n" for at in range(0, len(words), 8)]
    assert imported("".join(rows) + f"{len(data):07x}\n").joined(None) == data


def test_a_table_of_numbers_is_not_joined_to_bytes():
    words = [ASK[at : at + 2].hex() for at in range(0, len(ASK), 2)]
    assert imported(", ".join(words)).frames == [(None, ASK)]
    assert "has no" in refusal(", ".join(f"0x{word}" for word in words))


def test_a_text_may_begin_like_a_signature():
    assert [each.data for each in imported("btsnoop was off\n" + lines(*BSMP)).records] == BSMP
    assert "capture" in refusal(b"btsnoop\0" + b"".join(BSMP))


@pytest.mark.parametrize(
    "line, record",
    [
        ("(1.0) can0 20000004#0008000000000000", "20000004 08000000 0008000000000000"),
        ("(1.0) can0 20000004#0008", "20000004 02000000 0008000000000000"),
        ("Timestamp: 1.0 ID: 0004 S Rx E DL: 8 00 08 00 00 00 00 00 00", "20000004 08000000 0008000000000000"),
        ("Timestamp: 1.0 ID: 0004 S Rx E DL: 2 00 08", "20000080 08000000 0000000000000000"),
        ("Timestamp: 1.0 ID: 0000 S Rx E DL: 0", "20000080 08000000 0000000000000000"),
    ],
    ids=["candump", "candump, cut", "python-can on SocketCAN", "python-can elsewhere", "no class"],
)
def test_an_error_frame_keeps_the_class_that_socketcan_gave_it(line, record):
    assert [each.data for each in imported(line + "\n").records] == [bytes.fromhex(record)]
