"""A uCAN's requests and answers, and the findings about modules."""

import csv
import itertools

from harness import carriers
from harness.model import tx
from harness.tshark import PRESENT
from protocols.openmotics.encode import CONTROL, MODULE, OPENMOTICS, UCAN, action, event, om, pallet, received, reply
from protocols.openmotics.encode import request, segments, summed, tunnelled

NAME, SLAVE, OTHER = "uCAN 041.207.006", "slave 079.009.048.201", b"\1\2\3"
CIDS = itertools.cycle(range(3, 256))


def to_ucan(sid, *messages, delay=0.01, **expect):
    """The master confirms each message with a copy. `expect` is for the last, and the delay before the first."""
    frames = []
    for message, cid in zip(messages, CIDS):
        payload = tunnelled(sid, message)
        frames += [tx(request(cid, "FM", payload)), received(reply(cid, "FM", payload), ucan__unanswered=None)]
    frames[0].delay, frames[-2].expect = delay, om(**expect)
    return frames


def from_ucan(sid, *messages, delay=0.01, **expect):
    frames = [received(reply(1, "FM", tunnelled(sid, message))) for message in messages]
    frames[0].delay, frames[-1].expect = delay, om(**expect)
    return frames


def ask(code, *body, sid=5, **more):
    return to_ucan(sid, summed([0, code, *UCAN, *body]), **more)


def answer(lead, code, *body, ucan=UCAN, **more):
    return from_ucan(5, summed([lead, code, *ucan, *body]), **more)


def write(**more):
    return to_ucan(0, *segments(pallet(4, bytes(12))), **more)


def written(result=1, **more):
    return from_ucan(0, *segments(pallet(5, bytes([result]), sent=False)), **more)


def pings(count, sid):
    return [frame for _ in range(count) for frame in ask(96, 1, sid=sid, delay=2.1)]


def findings(tshark, frames):
    path = tshark.save(carriers.native(OPENMOTICS, frames))
    rows = csv.DictReader(tshark.run("-2", "-r", path, "-q", "-z", "fieldtap,findings").splitlines())
    return path, list(rows)


def test_answers_and_time_outs(tshark):
    paired, stray = dict(ucan__response_time=PRESENT, ucan__unanswered=None), dict(ucan__no_request=PRESENT)
    late = dict(ucan__unanswered=PRESENT, ucan__response_time=None)
    frames = ask(123, 9) + answer(123, 123, 9, ucan=OTHER, **stray) + answer(125, 125, 9, **stray)
    frames += answer(123, 123, 9, ucan__request_in=1, ucan__response_time=0.04)
    frames += ask(125, 1, sid=1) + answer(125, 125, 1, delay=1.9, **paired)
    frames += ask(125, 1) + answer(125, 125, 1, delay=2.1, **late)
    frames += ask(94) + answer(94, 94, 0, delay=14.9, **paired) + ask(94) + answer(94, 94, 0, delay=15.1, **late)
    frames += write() + written(delay=9.9, **paired) + write() + written(delay=10.1, ucan__response_time=None)
    frames += write(ucan__unanswered=None) + write(ucan__unanswered=PRESENT) + written(**paired)
    frames += (
        ask(246, 1) + ask(247, 1) + ask(198, 5, delay=3, ucan__unanswered=None) + ask(198, 6, ucan__unanswered=None)
    )
    frames += answer(7, 199, 0, 0, **stray) + answer(6, 199, 0, 0, **paired) + answer(5, 199, 0, 0, **paired)
    frames += ask(199)
    for part in [13, 13, *range(1, 12)]:
        frames += answer(part, 199, 0, 69, ucan__request_in=PRESENT, ucan__response_time=None)
    frames += answer(12, 199, 0, 0, **paired)
    frames += ask(94) + from_ucan(5, bytes([94, 94, *UCAN, 0, 0]), ucan__request_in=None) + answer(94, 94, 0, **paired)
    frames += ask(96, 1) + ask(96, 1, ucan__unanswered=PRESENT, ucan__probe=PRESENT, ucan__unanswered__expert=None)
    for passes in ([], ["-2"]):
        tshark.check(OPENMOTICS, frames, *passes)


def test_only_an_update_that_fails_is_a_finding(tshark):
    start = pings(4, 5) + pings(1, 1) + answer(1, 96, 1) + write() + written()
    path, rows = findings(tshark, 2 * (start + ask(94, sid=1) + answer(94, 94, 1)))
    assert [row["kind"] for row in rows] == ["ok"]
    assert tshark.run("-2", "-r", path, "-Y", "_ws.expert.severity >= warning || fieldtap.unanswered") == ""
    dies = start + [frame for _ in range(4) for frame in write(delay=10.1)]
    for frames, severity, count in ((dies, "warning", "3"), (pings(6, 5), "note", "1"), (pings(5, 1), "warning", "4")):
        rows = [row for row in findings(tshark, frames)[1] if row["kind"] != "ok"]
        assert [(row["device"], row["kind"], row["severity"], row["packets"]) for row in rows] == [
            (NAME, "unanswered", severity, count)
        ]


def test_a_fault_is_that_of_the_module_that_the_frame_names(tshark):
    def error(kind, number, rest):
        return reply(0, "ER", bytes([kind, number]) + rest)

    faults = [
        (NAME, event(23, 0, UCAN[0], UCAN[1:] + bytes(2))),
        (NAME, event(21, 0, UCAN[0], UCAN[1:] + bytes(2))),
        ("uCAN 001.002.003", reply(0, "CD", OTHER + bytes(15) + b"\xff" * 3 + bytes(4))),
        (SLAVE, event(24, 0, MODULE[0], MODULE[1:] + b"\0")),
        (SLAVE, event(245, 0, 9, MODULE)),
        (None, event(245, 0, 8, MODULE)),
        (SLAVE, error(0, 1, MODULE)),
        (SLAVE, error(26, ord("R"), MODULE)),
        ("slave 067.001.022.133", reply(0, "FW", CONTROL + bytes(3))),
        (SLAVE, reply(3, "MC", bytes(3) + MODULE + b"\0\7\4")),
        (None, reply(4, "MC", bytes(3) + MODULE + b"\0\7\0")),
        ("output module 2", reply(0, "ER", action(0, 0, 2))),
        ("input module 2", reply(0, "ER", action(1, 0, 2))),
        ("sensor module 2", reply(0, "ER", action(2, 0, 2))),
        ("sensor 17", reply(0, "ER", action(2, 2, 17))),
        ("gateway", error(25, ord("C"), MODULE)),
        ("gateway", reply(0, "ER", action(13, 0))),
    ]
    path, rows = findings(tshark, [received(frame) for _, frame in faults] + written(0))
    alarms = sorted((row for row in rows if row["kind"] == "alarm"), key=lambda row: row["first"])
    assert [row["device"] for row in alarms] == [device for device, _ in faults if device] + [NAME]
    assert tshark.fields(path, ["frame.number"], "-Y", alarms[0]["filter"]) == [[["1"]], [["2"]]]
