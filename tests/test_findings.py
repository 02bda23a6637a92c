"""The findings, the devices and the summary, on synthetic traffic. Each limit has a case on either side."""

import csv
import io
import json

import pytest

from harness.carriers import exported, tcp
from harness.model import rx, tx
from harness.pcapng import pcapng
from protocols.bsmp import encode as bsmp
from protocols.esp3 import encode as esp3
from protocols.wimod import encode as wimod
from protocols.wm_bus import encode as wm

MINUTE, HOUR = 60, 3600
BASE_ID = 0xFF800001


def timed(events):
    """The frames of (time in seconds, frame)."""
    events = sorted(events, key=lambda event: event[0])
    for (time, frame), (before, _) in zip(events, [(0, None), *events]):
        frame.delay = time - before
    return [frame for _, frame in events]


def capture(dissector, events):
    return exported(timed(events), dissector)


def table(tshark, name, source, *options):
    text = tshark.run("-r", tshark.save(source), "-q", "-z", f"fieldtap,{name}", *options)
    return list(csv.DictReader(io.StringIO(text)))


def verdicts(rows):
    return sorted((row["device"], row["kind"], row["severity"]) for row in rows)


def listing(tshark, *rows):
    path = tshark.folder / "devices.csv"
    path.write_text("\n".join(["id,name,profile", *rows, ""]))
    return "-o", f"fieldtap.devices:{path}"


ALL_WELL = ("", "ok", "note")


def every(period, until, start=0):
    return range(start, until + 1, period)


def meter(number, times, rssi=-70, litres=lambda time: 1000, access=None, status=0):
    """The access number counts the quarters of an hour, unless it is given for each time."""
    sender = wm.Meter("ABC", f"{number:08}", 1, 7)
    for time in times:
        header = wm.tpl(0x7A, int(access(time) if access else time // 900) % 256, status)
        yield time + number / 1000, rx(wimod.received(wm.packet(sender, header + wm.integer("13", litres(time))), rssi))


def meters(*devices):
    return capture("wimod", [event for device in devices for event in device])


def test_silence_is_measured_by_the_devices_own_rhythm(tshark):
    end = 30 * HOUR
    nights_off = [time for time in every(900, 20 * HOUR) if not HOUR < time < 8 * HOUR][:8]
    site = meters(
        meter(1, every(300, end)),
        meter(2, every(900, end - 76 * MINUTE, 840)),  # Five intervals are 75 min.
        meter(3, every(900, end - 74 * MINUTE, 60)),
        meter(4, every(900, 8 * 900)),  # Eight intervals are enough,
        meter(5, every(900, 7 * 900)),
        meter(6, every(60, end - 31 * MINUTE, end - HOUR)),  # but no less than half an hour.
        meter(7, every(60, end - 29 * MINUTE, end - HOUR)),
        meter(8, [end - 9 * HOUR, *every(900, end - 4 * HOUR - 900, end - 7 * HOUR)]),  # Twice its longest is 4 h.
        meter(9, [end - 9 * HOUR, *every(900, end - 4 * HOUR + 900, end - 7 * HOUR)]),
        meter(10, [*nights_off, *every(900, 11 * HOUR, 9 * HOUR)]),
    )
    found = table(tshark, "findings", site)
    warnings = [(f"{number:08}", "silent", "warning") for number in (2, 4, 6, 8)]
    assert verdicts(found) == [*warnings, ("00000010", "silent", "note")]
    assert found[1]["text"].startswith("Silent for 28 h; it sent every 15 min.")
    assert found[1]["last"] == "2026-01-01T02:00:00.004000Z"
    assert len(tshark.columns(site, "-Y", found[1]["filter"])) == 9


@pytest.mark.parametrize(
    "end, days",
    [
        (24, [(5.25, 18, "note"), (4.75, 18, "warning"), (8, 15, "note"), (8, 14.75, "warning")]),
        (92, [(8, 20.75, "note"), (8, 21, "warning"), (8, 20.25, "note"), (8, 19.75, "warning")]),  # A weekend is 72 h.
    ],
)
def test_a_meter_may_keep_working_hours(tshark, end, days):
    heard = [meter(n, every(900, int(stop * HOUR), int(start * HOUR))) for n, (start, stop, _) in enumerate(days, 1)]
    found = table(tshark, "findings", meters(meter(9, every(900, end * HOUR)), *heard))
    assert verdicts(found) == [(f"{n:08}", "silent", day[2]) for n, day in enumerate(days, 1)]


def test_frames_within_two_seconds_are_one_event(tshark):
    """Three frames in a row would make the median interval that of the burst."""
    bursts = [meter(n, [t + k * gap for t in every(900, 9000) for k in range(3)]) for n, gap in ((1, 1.9), (2, 2.1))]
    rows = table(tshark, "devices", meters(*bursts, meter(3, every(300, 9000))))
    assert [row["interval"] for row in rows if row["protocol"] == "wm_bus"] == ["896", "2", "300"]


@pytest.mark.parametrize("outage, expected", [(3 * HOUR, [("gateway", "silent", "warning")]), (HOUR, [ALL_WELL])])
def test_an_outage_of_the_gateway_blames_no_device(tshark, outage, expected):
    """The capture ends when only one of the meters has been heard again."""
    back = 4 * HOUR + outage
    before = [meter(n, every(900, 4 * HOUR)) for n in range(1, 6)]
    site = meters(*before, meter(1, every(300, back + 20 * MINUTE, back)))
    assert verdicts(table(tshark, "findings", site)) == expected


def pings(times, answered=True):
    for time in times:
        yield time, tx(wimod.message(1, 1))
        if answered:
            yield time + 0.01, rx(wimod.message(1, 2, b"\0"))


@pytest.mark.parametrize(
    "count, answered, expected",
    [
        (3, True, ("gateway", "silent", "warning")),
        (3, False, ("gateway", "unanswered", "warning")),
        (1, True, ("00000001", "silent", "warning")),
    ],
)
def test_a_gateway_that_hears_nothing_up_to_the_end(tshark, count, answered, expected):
    heard = [meter(n + 1, every(900, 4 * HOUR)) for n in range(count)]
    site = meters(*heard, pings(every(600, 8 * HOUR, 4 * HOUR + 30), answered))
    assert verdicts(table(tshark, "findings", site)) == [expected]


def test_reception(tshark):
    times = every(900, 40 * 900)
    site = meters(
        meter(1, times, rssi=-89, access=lambda time: 0),
        meter(2, times, rssi=-88),
        meter(3, times, rssi=-95),  # Nothing is lost.
        meter(4, times[:4], rssi=-95),
        meter(5, [time for time in times if time // 900 % 3 != 1]),
        meter(6, [time for time in times if time // 900 % 5 != 1]),
        meter(7, times, access=lambda time: time // 900 * 3 // 2),  # It also counts frames of another mode.
    )
    found = table(tshark, "findings", site)
    assert verdicts(found) == [
        ("00000001", "weak", "warning"),
        ("00000003", "weak", "note"),
        ("00000005", "lost", "warning"),
    ]
    assert "33 % of its frames" in found[0]["text"]


def test_a_skipped_number_is_lost_only_if_it_took_its_time(tshark):
    def skipping(number, pace):
        """A step of one takes 1000 s, and each of two steps `pace` times that."""
        turn = 1000 + 2000 * pace
        counts = {n * turn + 1000 * k: 3 * n + k for n in range(20) for k in range(2)}
        return meter(number, counts, access=counts.get)

    site = meters(skipping(1, 0.74), skipping(2, 0.76), skipping(3, 1.24), skipping(4, 1.26))
    assert [row["device"] for row in table(tshark, "findings", site) if row["kind"] == "lost"] == [
        "00000002",
        "00000003",
    ]


@pytest.mark.parametrize("count", [16, 17])
def test_a_device_has_up_to_16_rows_of_one_item(tshark, count):
    events = []
    for code in range(count):
        events.append((code, tx(bsmp.packet(1, bsmp.message(0x50, 0)))))
        events.append((code + 0.002, rx(bsmp.packet(0, bsmp.message(0x53, 100 + code)))))
    found = table(tshark, "findings", capture("bsmp.serial", events))
    assert [row["packets"] for row in found] == ["1"] * 15 + [str(count - 15)]
    assert ["Further ones" in row["text"] for row in found] == [False] * 15 + [count > 16]


def test_continuous_flow_and_the_summary(tshark):
    times = every(900, 24 * HOUR)
    site = meters(
        meter(1, times, litres=lambda time: 164915 + time // 300),
        meter(2, times, litres=lambda time: 5 * (time // HOUR)),  # It updates its total once an hour.
        meter(3, times, litres=lambda time: max(time, 3 * HOUR) // 300),
        meter(4, times, litres=lambda time: max(time, 5 * HOUR) // 300),
        meter(5, [time for time in times if not 10 * HOUR < time < 14 * HOUR], litres=lambda time: time // 300),
    )
    found = [row for row in table(tshark, "findings", site) if row["kind"] == "continuous_flow"]
    assert [(row["device"][-1], row["text"].split(".")[0]) for row in found] == [
        ("1", "Never stood still in 24 h: 12 l/h or more"),
        ("2", "Never stood still in 24 h: 5 l/h or more"),
        ("3", "Never stood still in 21 h: 12 l/h or more"),
    ]
    first = table(tshark, "summary", site)[0]
    shown = [first[name] for name in ("readings", "first", "last", "change", "lowest", "highest", "unit")]
    assert shown == ["97", "164.915", "165.203", "0.288", "164.915", "165.203", "m³"]


@pytest.mark.parametrize("hours, severity", [(3, "warning"), (1, "note")])
def test_a_list_tells_who_is_missing_and_who_is_a_neighbour(tshark, hours, severity):
    times = every(900, hours * HOUR)
    site = meters(meter(1, times, status=0x04), meter(3, times, rssi=-99, status=0x04, access=lambda time: 0))
    listed = listing(tshark, "00000001,=Cellar,", "00000002,Attic,")
    found = table(tshark, "findings", site, *listed)
    assert verdicts(found) == [
        ("", "not_listed", "note"),
        ("00000001", "alarm", "warning"),
        ("00000002", "never_heard", severity),
        ("00000003", "alarm", "note"),
    ]
    assert (found[0]["name"], found[0]["packets"]) == ("'=Cellar", str(len(times)))
    assert len(tshark.columns(site, "-Y", found[0]["filter"])) == len(times)
    devices = [row for row in table(tshark, "devices", site, *listed) if row["protocol"] == "wm_bus"]
    assert [(row["device"], row["heard"], row["rssi"], row["state"]) for row in devices] == [
        ("00000001", str(len(times)), "-70", "alarm"),
        ("00000002", "0", "", "never_heard"),
        ("00000003", str(len(times)), "-99", "not_listed"),
    ]


@pytest.mark.parametrize("hours, expected", [(2, []), (1, [ALL_WELL])])
def test_a_gateway_that_hears_none_of_the_list_is_one_row(tshark, hours, expected):
    listed = listing(tshark, "00000001,Cellar,", "00000002,Attic,")
    found = table(tshark, "findings", meters(pings(every(600, hours * HOUR))), *listed)
    assert verdicts(found) == sorted([*expected, ("", "never_heard", "note" if expected else "warning")])


@pytest.mark.parametrize("wrong, severity", [(1, "note"), (3, "warning")])
def test_a_key_that_seldom_fails_is_right(tshark, wrong, severity):
    own, stranger = (wm.Meter("ABC", "00000001", 1, 7, bytes([byte]) * 16) for byte in (1, 2))
    senders = [own] * 100 + [stranger] * wrong
    packets = [wm.packet(each, wm.mode5(each, wm.integer("13", n), access=n)) for n, each in enumerate(senders)]
    site = capture("wimod", [(10 * n, rx(wimod.received(packet, -70))) for n, packet in enumerate(packets)])
    assert verdicts(table(tshark, "findings", site, *wm.keys(own)))[-1] == ("00000001", "wrong_key", severity)


def telegram(rorg, data, sender, status=0, dbm=60):
    return rx(esp3.erp1(rorg, data, sender, status, dbm=dbm, count=1))


def switching(plug, times, confirmed_after=0.1, refused=False):
    for time in times:
        yield time, tx(esp3.erp1(0xD2, bytes([1, 0, 100]), BASE_ID, destination=plug))
        yield time + 0.01, rx(esp3.response(5 if refused else 0))
        if confirmed_after:
            yield time + confirmed_after, telegram(0xD2, bytes([4, 0x60, 0xE4]), plug)


def test_a_house(tshark):
    sensor, rocker, absent_sensor, absent_rocker, *plugs = range(0x01800001, 0x0180000B)
    events = [
        *((time + 0.5, telegram(0xA5, b"\0\0\x80\x08", sensor, dbm=76)) for time in every(600, 6 * HOUR)),
        *((time + 0.55, telegram(0xA5, b"\0\0\x80\x08", sensor, 1, 40)) for time in every(600, 6 * HOUR)),
        *((time, telegram(0xF6, b"\x10", rocker, 0x30)) for time in every(60, 1200, 5)),
        *switching(plugs[0], [100, 200, 300], 1.9),
        *switching(plugs[1], [110, 210, 310], 2.1),
        *switching(plugs[2], [120, 220, 320], None),
        *switching(plugs[3], [130, 230], None),
        *switching(plugs[4], [140, 240, 340], None, refused=True),
        *switching(plugs[4], [440]),
        *switching(plugs[5], every(100, 2000, 150)),
        *switching(plugs[5], [160, 260, 360], None),
    ]
    profiles = ["A5-02-05", "F6-02-01"] * 2 + ["D2-01-0A"] * len(plugs)
    listed = listing(tshark, *(f"{sensor + n:08X},Thing {n},{profile}" for n, profile in enumerate(profiles)))
    site = capture("esp3", events)
    assert verdicts(table(tshark, "findings", site, *listed)) == [
        (f"{sensor:08X}", "repeated", "note"),
        (f"{absent_sensor:08X}", "never_heard", "warning"),
        (f"{absent_rocker:08X}", "never_heard", "note"),
        (f"{plugs[1]:08X}", "unconfirmed", "warning"),
        (f"{plugs[2]:08X}", "unconfirmed", "warning"),
        (f"{plugs[3]:08X}", "unconfirmed", "note"),
        (f"{plugs[5]:08X}", "unconfirmed", "note"),
        ("gateway", "duty_cycle", "warning"),
    ]
    row = table(tshark, "devices", site, *listed)[0]
    shown = [row[name] for name in ("name", "kind", "heard", "copies", "interval", "rssi")]
    assert shown == ["Thing 0", "A5-02-05", "37", "37", "600", "-76"]


def test_a_log_without_responses_does_not_blame_the_gateway(tshark):
    events = [event for event in switching(0x01800001, every(100, 1000)) if event[1].data != esp3.response()]
    found = table(tshark, "findings", capture("esp3", events), *listing(tshark, "01800001,Plug,D2-01-0A"))
    assert verdicts(found) == [ALL_WELL, ("gateway", "unanswered", "note")]


def polls(answers, turns=200, nodes=(1, 2, 3)):
    events = []
    for turn in range(turns):
        for node in nodes:
            events.append((turn + node / 5, tx(bsmp.packet(node, bsmp.message(0x10, 1)))))
            if answers(node, turn):
                events.append((turn + node / 5 + 0.002, rx(bsmp.packet(0, bsmp.message(0x11, 7)))))
    return events


@pytest.mark.parametrize(
    "answers, expected",
    [
        (lambda node, turn: node == 3 or turn < 195, [(f"node {n}", "unanswered", "warning") for n in (1, 2)]),
        (lambda node, turn: node != 1 or turn < 198, [ALL_WELL, ("node 1", "unanswered", "note")]),
        (lambda node, turn: node != 1 or turn % 10 != 5, [("node 1", "unanswered", "warning")]),
        (lambda node, turn: turn < 100, [("gateway", "unanswered", "error")]),
        (lambda node, turn: not 50 < turn < 100, [("gateway", "unanswered", "error")]),
    ],
    ids=["two die", "two requests", "a tenth", "all die", "all pause"],
)
def test_a_bus(tshark, answers, expected):
    site = capture("bsmp.serial", polls(answers))
    found = table(tshark, "findings", site)
    assert verdicts(found) == expected
    assert verdicts(table(tshark, "findings", site, "-2")) == expected
    assert tshark.columns(site, "-Y", found[-1]["filter"])


def test_a_search_of_the_bus_gives_only_notes(tshark):
    def search(node, tries, start):
        return [(start + n, tx(bsmp.packet(node, bsmp.message(0x10, 1)))) for n in range(tries)]

    site = capture("bsmp.serial", polls(lambda node, turn: True, 20, [1]) + search(2, 3, 2.5) + search(3, 4, 8.5))
    found = table(tshark, "findings", site)
    assert verdicts(found) == [("node 2", "unanswered", "note"), ("node 3", "unanswered", "warning")]


@pytest.mark.parametrize("carrier", ["serial", "tcp"])
def test_each_bus_has_its_own_nodes(tshark, carrier):
    """Node 3 of the second bus dies. A host that connects again still has the same bus."""
    turns = [lambda node, turn: True, lambda node, turn: node != 3 or turn < 10]
    healthy, ailing = (timed(polls(answers, 20)) for answers in turns)
    if carrier == "tcp":
        links = [tcp(healthy[:60], 4001), tcp(healthy[60:], 4001, 50124), tcp(ailing, 4002)]
        options, place = ("-d", "tcp.port==4001-4002,bsmp.serial"), " port 4002"
    else:
        links = [exported(frames, "bsmp.serial") for frames in (healthy, ailing)]
        options, place = (), "node 3 on link 2"
    site = tshark.save(pcapng(*links))
    (found,) = table(tshark, "findings", site, *options)
    assert (found["device"], found["severity"]) == ("node 3", "warning") and found["name"].endswith(place)
    nodes = [row for row in table(tshark, "devices", site, *options) if row["device"] == "node 3"]
    assert [(row["heard"], row["state"]) for row in nodes] == [("20", ""), ("10", "unanswered")]
    assert len(tshark.columns(site, *options, "-Y", found["filter"])) == int(found["packets"])
    assert len(tshark.columns(site, *options, "-Y", nodes[0]["filter"])) == 40


@pytest.mark.parametrize("count, severity", [(1, "note"), (3, "warning")])
def test_any_warning_is_a_finding(tshark, count, severity):
    """A damaged frame makes up no device."""
    good = [(n, telegram(0xF6, b"\x10", 0x01800001, 0x30)) for n in range(100)]
    bad = esp3.erp1(0xF6, b"\x10", 0x01800002, 0x30, dbm=60)
    site = capture("esp3", good + [(n + 0.5, rx(bad[:-1] + bytes([bad[-1] ^ 1]))) for n in range(count)])
    (found,) = [row for row in table(tshark, "findings", site) if row["device"] == "gateway"]
    assert [found[name] for name in ("kind", "severity", "packets")] == ["damaged", severity, str(count)]
    assert [row["device"] for row in table(tshark, "devices", site) if row["protocol"] == "enocean"] == ["01800001"]


def test_formats(tshark):
    site = capture("esp3", [(0.25, telegram(0xA5, b"\0\0\x00\x08", 0x01800001))])
    options = ("-o", 'uat:enocean_devices:"01800001","=a\\x22\\x5cé","A5-02-05","","",""')
    reading = {"time": "2026-01-01T00:00:00.250000Z", "protocol": "enocean", "device": "01800001", "name": '=a"\\é'}
    reading |= {"quantity": "Temperature", "value": 40, "unit": "°C"}
    further = {"date": None, "packet": 1, "link": 1, "rssi": -60}
    as_text = {name: "" if value is None else str(value) for name, value in (reading | further).items()}
    as_text["name"] = "'" + reading["name"]

    assert table(tshark, "readings", site, *options) == [{name: as_text[name] for name in reading}]
    assert table(tshark, "readings", site, *options, "-o", "fieldtap.format:full") == [as_text]
    asked = ("-z", "fieldtap,readings", "-z", "fieldtap,findings", "-o", "fieldtap.format:json")
    rows = [json.loads(line) for line in tshark.run("-r", tshark.save(site), "-q", *asked, *options).splitlines()]
    assert rows[0] == reading | further
    assert [(row["kind"], row["device"], row["packets"]) for row in rows[1:]] == [("ok", None, 1)]
