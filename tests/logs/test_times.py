"""Time stamps in logs. Expected values are UTC, worked out by hand."""

import os
from datetime import datetime, timezone

import pytest

from harness.program import Capture, run
from protocols.esp3.encode import erp1


def times(*stamps, zone="UTC"):
    """The time of a line for each stamp. Each line must give its own frame, and nothing else."""
    frames = [erp1(0xA5, bytes([0, 0, n, 8]), 0x0512AB34) for n in range(len(stamps))]
    log = "".join(f"{stamp} RX {frame.hex(' ')}\n" for stamp, frame in zip(stamps, frames))
    done = run("import", "-", "-o", "-", input=log.encode(), env={**os.environ, "TZ": zone})
    assert done.returncode == 0, done.stderr
    records = Capture(done.stdout).records
    assert [record.data for record in records] == frames
    moments = [datetime.fromtimestamp(record.time, timezone.utc).replace(tzinfo=None) for record in records]
    return [moment.isoformat(" ", "milliseconds").removesuffix(".000") for moment in moments]


@pytest.mark.parametrize(
    "suffix, utc",
    [
        ("", "12:26:53"),
        ("Z", "09:26:53"),
        (" UTC", "09:26:53"),
        ("+05:30", "03:56:53"),
        (" -0330", "12:56:53"),
        (" GMT+0100", "08:26:53"),
        (" UTC+1", "08:26:53"),
        (" UTC+05:45", "03:41:53"),
        (" GMT-10", "19:26:53"),
        ("+01", "08:26:53"),
        (" +01", "08:26:53"),
        ("-10", "19:26:53"),
        (" PM +0100", "20:26:53"),
        (" -12 dBm", "12:26:53"),
        (" +05ms", "12:26:53"),
        (" +1500", "12:26:53"),
        (" +0160", "12:26:53"),
    ],
)
def test_a_zone_is_read_and_nothing_else_is_taken_for_one(suffix, utc):
    assert times(f"2026-03-14 09:26:53{suffix}", zone="XXX3") == [f"2026-03-14 {utc}"]


@pytest.mark.parametrize(
    "stamp, utc",
    [
        ("Sat Mar 14 2026 09:26:53 GMT+0100 (CET)", "08:26:53"),
        ("1204:2026-03-14 09:26:50.123", "09:26:50.123"),
        ("x.log:2026-03-14 09:26:50.123", "09:26:50.123"),
        ("x.log:7:14.03.2026 09:26:50", "09:26:50"),
        ("[36m2026-03-14 09:26:50.123", "09:26:50.123"),
        ("[0;36m2026-03-14 09:26:50.123", "09:26:50.123"),
        ("2026-03-14 9:26:53 p.m.", "21:26:53"),
        ("14/03/2026, 9:26:53 p. m.", "21:26:53"),
        ("2026-03-14 12:26:53 a.m.", "00:26:53"),
        ("2026-03-14 09:26:53 pmd", "09:26:53"),
        ("March 14, 2026 at 21:26:59", "21:26:59"),
        ("14. März 2026 um 21:26:59", "21:26:59"),
        ("46095.393634,", "09:26:49.978"),
        ("46095,393634;", "09:26:49.978"),
        ("!!! 2026-03-14-09:26:53.443:", "09:26:53.443"),
    ],
)
def test_other_spellings(stamp, utc):
    assert times(stamp) == [f"2026-03-14 {utc}"]


def test_seconds_are_not_taken_for_a_spreadsheets_days():
    assert times("[46095.500000]") == times("46095.500000") == ["1970-01-01 12:48:15.500"]
    assert times("43830.5,", "46095.5,") == ["1970-01-01 12:10:30.500", "1970-01-01 12:48:15.500"]


def test_a_year_of_two_digits_needs_a_known_order():
    assert times("03/04/26 09:26:53.100") == ["1970-01-01 09:26:53.100"]
    assert times("03/13/2026 09:00:00", "04/03/26 09:26:53.100")[1] == "2026-04-03 09:26:53.100"
    assert times("13/03/2026 09:00:00", "04/05/26 09:26:53.100")[1] == "2026-05-04 09:26:53.100"


def test_the_messages_own_stamp_wins_over_syslogs():
    lines = ["Dec 31 23:59:58 pi app[1]: 2025-12-31 23:59:57.900", "Jan  1 00:00:02 pi app[1]:"]
    assert times(*lines) == ["2025-12-31 23:59:57.900", "2026-01-01 00:00:02"]
    assert times("Jan  1 00:30:00 pi app[1]: 2025-12-31T23:30:00.250Z") == ["2025-12-31 23:30:00.250"]


@pytest.mark.parametrize("quoted", ["2026-01-14 09:26:50", "2026-03-14 09:20:00"])
def test_a_time_that_the_message_only_quotes_does_not(quoted):
    assert times(f'Mar 14 09:26:50 pi app[1]: clock="{quoted}"') == ["1970-03-14 09:26:50"]


@pytest.mark.parametrize(
    "local, utc",
    [
        ("01:50:00 02:10:00 02:50:00 02:10:00 02:59:50 03:10:00", "23:50 00:10 00:50 01:10 01:59 02:10"),
        ("02:10:00 02:30:30 02:30:00 02:55:00", "00:10 00:30 00:30 00:55"),
        ("01:00:00 02:50:00 02:45:00 03:00:00", "23:00 00:50 01:45 02:00"),
    ],
    ids=["both hours", "two threads", "few lines"],
)
def test_the_hour_that_repeats(local, utc):
    found = times(*(f"2026-10-25 {time}" for time in local.split()), zone="CET-1CEST,M3.5.0,M10.5.0/3")
    assert [time[11:16] for time in found] == utc.split()


def test_a_leap_day_without_a_year_is_a_day_of_its_own():
    days = [time[:10] for time in times(*(f"{day} 12:00:00" for day in ("Feb 28", "Feb 29", "Feb 29", "Mar  1")))]
    assert days == ["1970-02-28", "1970-03-01", "1970-03-01", "1970-03-02"]
    assert [time[:10] for time in times("Feb 28 12:00:00", "Mar  1 12:00:00")] == ["1970-02-28", "1970-03-01"]
