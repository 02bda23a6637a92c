"""A stream that dies, a lost link, a low battery, and a logger that stalls."""

import csv
from dataclasses import replace

import pytest

from harness import carriers
from harness.tshark import PRESENT
from protocols.mytoolit.encode import ADC, BLUETOOTH, CAN, DATA, RESET, STATE, STH, STU, VOLTAGE
from protocols.mytoolit.encode import ack, ask, full, readings
from protocols.mytoolit.fixtures import RATE, adc, bluetooth, start, stop

FRAME = 3 / RATE  # Seconds.
USUAL_ADC = adc(2, 4, 8, 6, 66)


@pytest.fixture(params=[[], ["-2"]], ids=["one pass", "two passes"])
def check(request, tshark):
    return lambda *frames: tshark.check(CAN, frames, *request.param)


def table(tshark, frames, name):
    capture = tshark.save(carriers.native(CAN, frames))
    return list(csv.DictReader(tshark.run("-r", capture, "-q", "-z", f"fieldtap,{name}").splitlines()))


def running():
    return [start((1,), 3), *(readings(n, stream_died=None) for n in range(3))]


def later(delay, died):
    return ask(STATE, b"\0", STU, delay=delay, stream_died=PRESENT if died else None)


def test_a_stream_dies_unless_it_was_told_to_end(check):
    endings = [ask(DATA, b"\x80"), ask(RESET), ask(RESET, node=STU), ask(BLUETOOTH, full([9]), STU)]
    check(
        *running(),
        later(0.99, False),
        later(0.02, True),
        later(5, False),
        *(frame for ending in endings for frame in (*running(), ending, readings(3), later(5, False))),
        *running(),
        ask(RESET, node=2),
        ask(DATA, b"\x80", delay=5, stream_died=PRESENT),
        *running(),
        readings(3, delay=2, stream_died=None),
        *stop(),
        *adc(127, 4, 8, 12, 66),  # A frame takes 0.86 s.
        *running(),
        later(6.8, False),
        later(0.2, True),
    )


def test_a_link_is_lost_unless_it_was_ended(check):
    def link(connected, lost=False):
        return bluetooth(8, bytes([connected]), fault=PRESENT if lost else None)

    endings = [bluetooth(9), [ask(RESET, node=STU)], [ask(RESET)], bluetooth(7, b"\1")]
    ended = [frame for ending in endings for frame in (*link(1), *ending, *link(0))]
    check(*link(0), *link(1), *link(1), *link(0, lost=True), *link(0), *ended)


def battery(volts, reference, **fields):
    return readings(0, [round(volts / 5.7 / reference * 65535)], code=VOLTAGE, stream=False, **fields)


def get_adc(reference, **fields):
    return [ask(ADC, bytes(8)), ack(ADC, full([0, 2, 4, 6, round(reference * 20)]), **fields)]


def test_the_battery_is_judged_once_its_reference_is_known(check):
    reset = [ask(RESET), ack(RESET)]
    packets = check(
        battery(3.2, 1.8, fault=None, info="Voltage → OK, #0, battery 5.867 V (reference assumed)"),
        *get_adc(1.8, info="ADC Configuration → OK, Get, reference 1.8 V, rate 9523.8 Hz, so the battery had 3.2 V"),
        battery(3.01, 1.8, fault=None, info="Voltage → OK, #0, battery 3.01 V"),
        battery(2.99, 1.8, fault=PRESENT),
        *reset,
        battery(3.7, 5, fault=None),
        *get_adc(5, fault=None),
        *reset,
        battery(2.9, 1.8, fault=None),
        *get_adc(1.8, fault=PRESENT),
        *get_adc(1.8, fault=None),
        *reset,
        battery(3.7, 3.3),
        ask(ADC, full([0x80, 2, 4, 6, 36])),
        ack(ADC, full([0x80, 2, 4, 6, 36]), fault=None),
    )
    for name in ("mytoolit.sample", "mytoolit.battery_voltage"):
        assert ["reference assumed" in packets[n].labels(name)[0] for n in (0, 3)] == [True, False]


def test_battery_and_rssi_are_readings(tshark):
    rssi = [*bluetooth(12, b"\xbd", device=3), *bluetooth(12, b"\xc4", device=255, node=STH)]
    rows = table(tshark, [battery(3.2, 1.8), *get_adc(1.8), *rssi], "readings")
    assert [(row["device"], row["quantity"], float(row["value"]), row["unit"]) for row in rows] == [
        ("STH 1", "Battery voltage, reference assumed", 5.867, "V"),
        ("STH 1", "Battery voltage", 3.2, "V"),
        ("STU 1", "RSSI, device 3", -67, "dBm"),
        ("STH 1", "RSSI", -60, "dBm"),
    ]


def logged(indices, stalls=()):
    """The logger sleeps from each of `stalls` for 90 ms, and then works five times as fast as the frames come."""
    frames, now = [], 0
    for index in indices:
        written = max(index * FRAME + 0.09 * (index in stalls), now + FRAME / 5)
        frames.append(replace(readings(index % 256), delay=written - now))
        now = written
    return [*USUAL_ADC, *frames]


# Two stalls, a gap of 300 frames, and one of exactly a turn of the counter.
RECEIVED = [*range(1200), *range(1500, 1600), *range(1856, 3000)]
TROUBLED = logged(RECEIVED, stalls=(50, 600))


def test_a_second_pass_takes_a_stall_back(tshark):
    names = ["mytoolit.sample.time", "mytoolit.pause.frames"]
    shown = tshark.fields(carriers.native(CAN, TROUBLED), names, "-2")[len(USUAL_ADC) :]
    assert [round(float(times[0]) / FRAME) for times, _ in shown] == RECEIVED
    assert {index: paused for index, (_, paused) in zip(RECEIVED, shown) if paused} == {1500: ["256"], 1856: ["256"]}


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_the_loss_counts_long_gaps_and_no_stall(tshark, passes):
    rows = tshark.statistics(carriers.native(CAN, TROUBLED), "mytoolit", *passes)
    assert rows["Streamed frames/STH 1 Data from frame 3/Lost"] == [300 + 256]


def test_loss_and_a_dead_stream_are_one_finding_each(tshark):
    found = table(tshark, [*TROUBLED, later(5, True)], "findings")
    assert [(row["device"], row["kind"]) for row in found] == [("STH 1", "lost"), ("STH 1", "silent")]
    assert "556 frames" in found[0]["text"]
