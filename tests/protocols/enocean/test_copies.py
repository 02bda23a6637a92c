"""What a repeater brings again."""

from harness import carriers
from harness.model import rx
from protocols.enocean.checking import check
from protocols.enocean.encode import PLUG, SENSOR, SWITCH, heard, radio, table, temperature
from protocols.esp3.encode import ESP3

PRESS, RELEASE = b"\xf6\x30", b"\xf6\x00"


def rocker(telegram, repeats, copy_of, sender=SWITCH, **more):
    return heard(telegram, sender, radio(copy_of=copy_of), status=0x30 | repeats, **more)


def test_a_copy_is_the_same_telegram_through_more_repeaters_within_a_second(tshark):
    packets = check(
        tshark,
        rocker(PRESS, 0, None),
        rocker(RELEASE, 0, None),
        rocker(PRESS, 1, 1),
        rocker(PRESS, 1, 1),
        rocker(RELEASE, 2, 2),
        rocker(PRESS, 1, None, sender=PLUG),
        rocker(PRESS, 1, None, sender=PLUG),
        rocker(PRESS, 2, 7, sender=PLUG),
        rocker(PRESS, 0, None),
        rocker(b"\xf6\x10", 1, None, delay=0.5),
        rocker(PRESS, 1, 9, delay=0.49),
        rocker(PRESS, 1, None, delay=0.02),
    )
    assert packets[2].info.endswith("[repeater's copy]")


def test_a_damaged_telegram_has_no_copy(tshark):
    frame = rocker(PRESS, 0, None).data
    check(tshark, rx(frame[:-1] + bytes([frame[-1] ^ 1])), rocker(PRESS, 1, None))


def test_a_copy_gives_no_second_reading(tshark):
    frames = [heard(temperature(celsius), SENSOR, status=repeats) for celsius, repeats in [(8, 0), (8, 1), (16, 1)]]
    capture = tshark.save(carriers.native(ESP3, frames))
    done = tshark.attempt("-r", capture, "-q", "-z", "fieldtap,readings", *table((SENSOR, "", "A5-02-05")))
    assert [line.split(",")[-2] for line in done.stdout.splitlines()[1:]] == ["8", "16"]
