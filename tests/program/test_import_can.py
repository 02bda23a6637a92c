"""CAN logs."""

import pytest

from harness.program import Capture, run
from program.samples import CAN_LOGS


def imported(content):
    done = run("import", "-", "-o", "-", input=content)
    assert done.returncode == 0, done.stderr
    return Capture(done.stdout), done.stderr.decode()


@pytest.mark.parametrize("name", CAN_LOGS)
def test_formats(name):
    text, frames, time = CAN_LOGS[name]
    capture, messages = imported(text.encode())
    assert [record.data.hex() for record in capture.records] == frames
    assert capture.records[0].time == pytest.approx(time, abs=2e-6) and "skipped" not in messages
    untidy, messages = imported(("My bench\n\n" + text).replace("\n", "\r\n").encode("utf-16"))
    assert untidy.records == capture.records and "line 1\n" in messages


def test_each_channel_is_an_interface(tshark):
    done = run("import", "-", "-o", "-", input=b"can0 123 [0]\nvcan1 124 [1] 01\ncan0 125 [0]\n")
    rows = tshark.fields(done.stdout, ["frame.interface_name", "can.len"])
    assert rows == [[["can0"], ["0"]], [["vcan1"], ["1"]], [["can0"], ["0"]]]


@pytest.mark.parametrize("prefix", ["", "Mar 14 09:26:50 pi candump[12]: "])
def test_distances_between_frames_add_up(prefix):
    capture, _ = imported("".join(f"{prefix}(000.{us:06}) can0 123 [0]\n" for us in (0, 500000, 250000)).encode())
    assert [record.time for record in capture.records] == [0, 0.5, 0.75]


def test_a_time_in_a_csv_file_may_have_an_exponent():
    lines = [f"{time},0x123,0,0,0,0," for time in (0.0, 0.00005, 0.0000625, "1.5E+3", "1e999", "1e", "0x1p3")]
    capture, messages = imported(
        "\n".join([CAN_LOGS["csv"][0].splitlines()[0], *lines, "2,5E+3;0x1;0;0;0;0;"]).encode()
    )
    assert [record.time for record in capture.records] == pytest.approx([0, 50e-6, 62.5e-6, 1500, 2500], abs=1e-6)
    assert "a time that is no number: lines 6" in messages


def test_damaged_lines_are_named():
    capture, messages = imported(b"can0 123 [0]\ncan0 123 [2] 01\ncan0 923 [0]\ncan0 123 [1] 01 02\n")
    assert len(capture.records) == 1
    assert "does not match its length: lines 2, 4" in messages and "CAN does not allow: line 3" in messages


@pytest.mark.parametrize(
    "name, old, new, reason",
    [
        ("asc", "date Thu Jan", "date jeu. janv.", "a date that cannot be read"),
        ("csv", "ogiS", "og!iS", "a slip in its digits"),
        ("trc 3.0", "DT 1 123", "XL 1 123", "CAN XL frame: line 4"),
        ("trc 3.0", "DT 1 123", "ST 1 123", "a status or an event"),
    ],
)
def test_what_cannot_be_read_is_reported(name, old, new, reason):
    assert reason in imported(CAN_LOGS[name][0].replace(old, new).encode())[1]


def test_dropped_frames_are_passed_on():
    capture, messages = imported(
        b"can0 123 [0]\nDROPCOUNT: dropped 3 CAN frames on 'can0' socket (total drops 3)\ncan1 123 [0]\ncan0 123 [0]\n"
        b"can0 123 [0]\n"
    )
    assert [record.dropped for record in capture.records] == [0, 0, 3, 0] and "host dropped: 3" in messages


def test_an_error_frame_keeps_its_details():
    capture, messages = imported(CAN_LOGS["trc 2.1, columns"][0].encode())
    assert capture.records[1].comment.endswith("04 00 02 00 00") and "error frames: 1" in messages


def test_an_slcan_stamp_starts_again_each_minute():
    capture, _ = imported(b"t123101EA5F\rt1231010001\r")
    assert [record.time for record in capture.records] == [59.999, 60.001]


@pytest.mark.parametrize(
    "head, line",
    [
        ("", "can0 123 [2] 05 7F"),
        ("", "1 20.000 DT 1 0123 Rx - 2 05 7F"),
        ("", "0.02 1 123 Rx d 2 05 7F"),
        ("***BUSMASTER Ver 3.2.2***", "12:0:0:0200 Rx 1 0x123 s 2 05 7F"),
        ("Time Stamp,ID,Extended,Bus,LEN,D1,D2", "20000,123,false,0,2,05,7F"),
        ("", "Timestamp: 0.02 ID: 0123 S DL: 2 05 7f"),
    ],
)
def test_a_log_that_ends_inside_a_byte(head, line):
    capture, messages = imported(f"{head}\n{line}\n{line[:-1]}".encode())
    assert [record.data[8:10] for record in capture.records] == [b"\x05\x7f"] and "line 3" in messages


def test_bytes_without_leading_zeros_are_not_cut():
    head = "Time Stamp,ID,Extended,Bus,LEN,D1,D2"
    for text in ("can0 123 [2] 5 7", f"{head}\n20000,123,false,0,2,5,7", f"0b{0x123:029b} 2 0x5 0x7"):
        assert imported(text.encode())[0].records[0].data[8:10] == b"\x05\x07"
    line = f"0b{0x123:029b} 2 0x5 0x7f # [STH 1]"
    assert len(imported(f"{line}\n{line[:-11]}".encode())[0].records) == 1


@pytest.mark.parametrize(
    "line, is_can",
    [
        ("Mar 14 09:26:50 pi app[12]: vcan0 123#BEEF", True),
        ("Mar 14 09:26:50 pi app[12]: vcan0 123#", True),
        ("Mar 14 09:26:50 pi app[12]: (1773480413.020000) bus 123#BEEF", True),
        ("bus  123   {2}  BE EF", True),
        ("bus 123#", False),
        ("you can see ticket 123#BEEF", False),
        ("it cannot 404 [1] times", False),
        ("$ cansend can0 123#BEEF", False),
    ],
)
def test_a_hash_or_a_bracket_alone_makes_no_candump_log(line, is_can):
    text = f"{line}\nTX 55 00 01 00 05 70 08 38\n"
    assert ("candump" in imported(text.encode())[1]) == is_can


def test_a_warning_in_a_pcan_trace_of_version_1_0_is_no_lost_frame():
    capture, messages = imported(b"1) 10 0123 1 7F\n2) 15 FFFFFFFF 4 00 00 00 08 -- -- -- -- BUSHEAVY\n")
    assert len(capture.records) == 1 and not capture.records[0].comment and "a status or an event" in messages
