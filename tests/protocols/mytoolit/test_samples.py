"""The samples' times and units, their export and their statistics."""

import cmath
import csv
import math
import random
import re
import shlex
import subprocess
import wave
from dataclasses import replace

import pytest

from harness import carriers
from harness.model import ROOT
from harness.tshark import PRESENT, WITH_PLUGIN
from protocols.mytoolit.encode import CAN, DATA, RESET, SENSORS, VOLTAGE
from protocols.mytoolit.encode import ack, ask, calibration, full, in_g, in_volts, readings, stream
from protocols.mytoolit.fixtures import RATE, adc, stop

USUAL_ADC = adc(2, 4, 8, 6, 66)
FRAME = 3 / RATE  # Seconds.
VALUES = (32768, 17873, 19200)
ALL = (1, 2, 3)


def times(*indices, sets=3, channels=1, rate=RATE):
    return [(n * sets + k) * channels / rate for n in indices for k in range(sets) for _ in range(channels)]


def on_line(raw, low_volts, high_volts, low, high):
    return low + (raw / 65535 * 3.3 - low_volts) / (high_volts - low_volts) * (high - low)


def sensors(*numbers):
    return [ask(SENSORS, full([0x80, *numbers])), ack(SENSORS, full([0x80, *numbers]))]


def export(tshark, frames, *options):
    capture = tshark.save(carriers.socketcan(frames))
    folder = capture.with_suffix(".objects")
    tshark.run("-r", capture, "-q", "--export-objects", f"mytoolit,{folder}", *options)
    return {path.name: path for path in folder.iterdir()}


def read_csv(path):
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    return header, [[float(cell) if cell else None for cell in row] for row in rows]


def read_wav(path):
    """The rate, and the channels as sox decodes them, with the ADC's range from -1 to 1."""
    done = subprocess.run(["sox", path, "-t", "dat", "-"], capture_output=True, text=True, check=True)
    assert not done.stderr
    rows = [[float(cell) for cell in line.split()[1:]] for line in done.stdout.splitlines() if line[0] != ";"]
    with wave.open(str(path)) as file:
        assert file.getnframes() == len(rows)
        return file.getframerate(), list(zip(*rows))


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_times_count_what_is_missing(tshark, passes):
    def frame(index, late=0.0, before=None, **fields):
        delay = (index - (index - 1 if before is None else before)) * FRAME + late
        return readings((250 + index) % 256, delay=delay, sample__time=times(index), **{"pause": None, **fields})

    frames = [
        readings(9, sample__time=None),
        *USUAL_ADC,
        *stop(),
        frame(0),
        frame(1, late=0.011),
        frame(66, lost=64),
        readings(60, repeat=PRESENT, sample__time=times(66)),
        readings(61, stream=False, sample__time=None, delay=0),
        readings(62, sample__time=times(67), delay=0),
        *stop(),
        frame(0),
        frame(166, before=0, lost=165),
        frame(167, late=0.05),
        frame(424, before=167, late=-0.008, pause=PRESENT, pause__frames=256),
        frame(1249, before=424, late=0.008, lost=56, pause=PRESENT, pause__frames=768),
        frame(1505, before=1249, lost=255, repeat=None),
        frame(2146, before=1505, lost=128, pause=PRESENT, pause__frames=512),
        readings((250 + 2147) % 256, delay=641 * FRAME, pause__frames=640, sample__time=times(2787)),
        readings(1, VALUES, ALL, sample__time=times(0, sets=1, channels=3)),
        readings(3, VALUES, ALL, lost=1, sample__time=times(2, sets=1, channels=3)),
        *adc(5, 4, 8, 6, 66),
        readings(4, VALUES, ALL, sample__time=times(0, sets=1, channels=3)),
        readings(5, VALUES, ALL, sample__time=times(1, sets=1, channels=3, rate=RATE / 2)),
    ]
    tshark.check(CAN, frames, *passes)


def test_a_second_pass_has_times_by_the_fitted_rate(tshark):
    frames = [readings(n, delay=0.002, fitted_rate=1500.0, sample__time=times(n, rate=1500)) for n in range(40)]
    tshark.check(CAN, frames, "-2")
    tshark.check(CAN, [*USUAL_ADC, *frames], "-2", "-o", "mytoolit.fit_rate:TRUE")


def test_volts_need_no_setting_and_the_span_is_only_for_accelerometers(tshark):
    volts = in_volts(VALUES, 3.3)
    info = "Data #1, ch1 1.65 V, ch2 0.9 V, ch3 0.9668 V"
    tshark.check(
        CAN,
        [
            readings(1, VALUES, ALL, sample__volts=volts, sample__volts__ch3=volts[2], info=info),
            *calibration(200),
            *sensors(1, 4, 5),
            readings(2, VALUES, ALL, acceleration=in_g(VALUES[:1], 200)),
        ],
    )
    frames = [*sensors(1, 2, 5), readings(1, VALUES, ALL, acceleration=in_g(VALUES[:2], 80), temperature=None)]
    tshark.check(CAN, frames, "-o", "mytoolit.span:80")


def test_each_channel_is_scaled_by_its_sensor(tshark):
    strong = on_line(VALUES[0], 0.33, 2.97, -100, 100)
    weak = [on_line(raw, 0.1, 1.7, -40, 40) for raw in VALUES[1:]]
    celsius = on_line(VALUES[2], 0.772, 1.267, -40, 125)
    frames = [
        readings(1, VALUES, ALL, acceleration=[strong, *weak]),
        *sensors(0, 0, 5),
        readings(2, VALUES, ALL, acceleration=[strong, weak[0]], temperature=celsius),
        *sensors(10, 6, 0),
        readings(3, (12000, *VALUES[1:]), ALL, battery_voltage=on_line(12000, 0.509, 0.737, 2.9, 4.2)),
        readings(4, VALUES, ALL, sample__value=VALUES[1] / 65535, temperature=celsius, acceleration=None),
        *sensors(11, 12, 99),
        readings(5, VALUES, ALL, sample__value=on_line(VALUES[0], 0.5, 2.5, 0, 10), sample__sensor=["Oil", "Unnamed"]),
        readings(6, VALUES, ALL, acceleration=on_line(VALUES[1], 0, 3.3, 50, -50)),
        ack(RESET),
        readings(7, VALUES, ALL, acceleration=[strong, *weak]),
    ]
    rows = ['"11","Oil","0,5","2.5","0","1e1","bar"', '" 0x0C","","0","3.3","+50","-50"," G "']
    table = [word for row in rows for word in ("-o", f"uat:mytoolit_sensors:{row}")]
    packets = tshark.check(CAN, frames, "-o", "mytoolit.sensors:sth", "-o", "mytoolit.span:7", *table)
    assert ["assumed" in label for label in packets[3].labels("mytoolit.sample.sensor")] == [True, True, False]


def test_a_sensor_needs_two_points(tshark):
    done = tshark.attempt("-o", 'uat:mytoolit_sensors:"1","","1","1","0","5","g"', "-r", ROOT / "captures/tour.pcapng")
    assert done.returncode and "must differ" in done.stderr


def amplitude(points, frequency):
    """Of (time, value). What is missing counts as silence."""
    turns = (value * cmath.exp(-2j * math.pi * frequency * time) for time, value in points if value is not None)
    return 2 * abs(sum(turns)) / len(points)


@pytest.mark.parametrize("configured", [True, False], ids=["configured", "fitted"])
def test_a_tone_survives_bursts_a_gap_and_a_pause(tshark, configured):
    rate, count, missing = RATE if configured else RATE * 0.994, 12_000, {*range(3000, 3064), *range(7000, 7290)}
    generator = random.Random(1)
    frames = stream(
        lambda n: round(32768 + 6553.5 * math.sin(2 * math.pi * 1000 * n / rate)),
        (n for n in range(count) if n not in missing),
        rate,
        bursts=lambda: generator.uniform(0.001, 0.011),
    )
    frames = [*USUAL_ADC, *frames] if configured else frames
    name = "STH1-Data-frame3" if configured else "STH1-Data-frame1-fitted-rate"
    files, again = (export(tshark, frames, "-o", "mytoolit.span:200", *passes) for passes in ([], ["-2"]))
    assert sorted(files) == [f"{name}.csv", f"{name}.wav"]
    assert all(files[each].read_bytes() == again[each].read_bytes() for each in files)

    header, rows = read_csv(files[f"{name}.csv"])
    assert header == ["time", "ch1 (g)"]
    assert len(rows) == 3 * count and {n // 3 for n, row in enumerate(rows) if row[1] is None} == missing
    assert rows[-1][0] == pytest.approx((len(rows) - 1) / rate, rel=1e-4)
    wav_rate, (channel,) = read_wav(files[f"{name}.wav"])
    assert abs(wav_rate - rate) < 1.5 and len(channel) == len(rows)
    for points in (rows, [(n / wav_rate, 100 * value) for n, value in enumerate(channel)]):
        assert 0.95 * 20 < max(amplitude(points, 1000 + step / 40) for step in range(-6, 7)) <= 20


def test_each_stream_has_its_files(tshark):
    wide = (0xC00000, 0x400000, 0xFFFFFF)
    frames = [
        *USUAL_ADC,
        *sensors(1, 2, 5),
        readings(255, VALUES, ALL),
        readings(7, (11000,), code=VOLTAGE),
        readings(255, VALUES, ALL),
        readings(1, (0, 65535, 19200), ALL),
        readings(9, VALUES, ALL, stream=False),
        *stop(),
        readings(1, wide[:1], (2,), width=3),
        readings(2, wide[1:2], (2,), width=3),
        readings(3, wide[2:], (2,), width=3),
    ]
    files = export(tshark, frames, "-o", "mytoolit.sensors:sth")
    names = ["STH1-Data-frame12", "STH1-Data-frame5", "STH1-Voltage-frame6-assumed-rate"]
    assert sorted(files) == [f"{name}.{kind}" for name in names for kind in ("csv", "wav")]

    header, rows = read_csv(files["STH1-Data-frame5.csv"])
    assert header == ["time", "ch1 (g)", "ch2 (g)", "ch3 (°C)"]
    assert rows[1] == [pytest.approx(FRAME), None, None, None]
    assert rows[2:] == [pytest.approx([2 * FRAME, -125, 120, on_line(19200, 0.772, 1.267, -40, 125)])]
    rate, channels = read_wav(files["STH1-Data-frame5.wav"])
    assert rate == 3175 and channels[1] == pytest.approx([raw / 32768 - 1 for raw in (17873, 17873, 65535)])
    assert read_wav(files["STH1-Data-frame12.wav"]) == (9524, [pytest.approx([0.5, -0.5, 1], abs=1e-6)])
    assert read_csv(files[f"{names[2]}.csv"]) == (["time", "ch1 (V)"], [[0, pytest.approx(11000 / 65535 * 3.3 * 5.7)]])


def test_a_pause_of_hours_is_not_filled(tshark):
    files = export(tshark, [*USUAL_ADC, readings(1), readings(2, delay=7200), readings(3, delay=10**7)])
    starts = [read_csv(files[f"STH1-Data-frame{number}.csv"])[1] for number in (3, 4, 5)]
    assert [len(rows) for rows in starts] == [3, 3, 3]
    assert [rows[0][0] for rows in starts] == pytest.approx([0, 7200, 0], abs=0.03)


def test_a_cut_frame_yields_no_reading(tshark):
    capture = carriers.socketcan([*USUAL_ADC, readings(1), readings(2), readings(3)])
    capture.records[3].snap = 8 + 6
    assert [len(row[0]) for row in tshark.fields(capture, ["mytoolit.sample.volts"])[2:]] == [3, 0, 3]


def test_statistics_of_each_channel(tshark):
    raw = [(0, 30000), (65535, 31000), (40000, 35000), (20000, 32000)]
    frames = [*calibration(200), *sensors(1, 0, 5), *(readings(n, pair, (1, 3)) for n, pair in enumerate(raw))]
    frames += [frames[-1], replace(ack(DATA, b"\xa9\4"), delay=0)]
    rows = tshark.statistics(carriers.socketcan(frames), "mytoolit")
    first, third = zip(*raw)
    for channel, values, clipped in (("1 (g)", in_g(first, 200), 2), ("3 (mV)", in_volts(third, 3300), 0)):
        path = f"Samples/STH 1 Data from frame 5/Channel {channel}/"
        mean = sum(values) / 4
        assert rows[path + "Mean"] == pytest.approx([4, mean, min(values), max(values)], abs=0.01)
        rms = math.sqrt(sum((value - mean) ** 2 for value in values) / 4)
        assert rows[path + "RMS about the mean"][1] == pytest.approx(rms, abs=0.01)
        assert rows[path + "Peak about the mean"][1] == pytest.approx(max(abs(v - mean) for v in values), abs=0.01)
        assert rows[path + "Clipped"] == [clipped]


def test_the_spectrum_in_the_docs(tshark, tmp_path):
    page = (ROOT / "docs" / "protocols" / "mytoolit.md").read_text(encoding="utf-8")
    commands, shown = re.search(r"### A spectrum\n.*?```sh\n(.*?)```.*?```\n(.*?)```", page, re.S).groups()
    (tmp_path / "captures").symlink_to(ROOT / "captures")
    script = f'tshark() {{ {shlex.join(WITH_PLUGIN)} tshark "$@"; }}\n{commands}'
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=tshark.env, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, shown), done.stderr
    bars = {int(line.split()[0]): line.count("#") for line in shown.splitlines()}
    assert sorted(bars, key=bars.get)[-2:] == [3000, 1000]
