"""An answer that may be the late one of another node, and the clients of one bridge."""

import csv
from dataclasses import replace

from harness import carriers
from harness.model import rx, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.bsmp.encode import BROADCAST, SERIAL, bridge_answer, bridge_send, fields, message, on_bus, packet
from protocols.bsmp.supply import FAP_MODEL, FBP_MODEL, call, poll, read, real, status

TRIPPED = {0: status(FBP_MODEL, 1), 32: 8, 33: 7.5}


def turn(node, model=FBP_MODEL, values=None, doubtful=None, **expect):
    return on_bus(poll(model, values, doubtful=doubtful, **expect), node)


def missed(node):
    return turn(node)[:1]


def table(tshark, capture, name):
    return list(csv.DictReader(tshark.run("-r", tshark.save(capture), "-q", "-z", f"fieldtap,{name}").splitlines()))


def test_which_answers_are_in_doubt(tshark):
    def single(node, variable, doubtful=None):
        return on_bus(read(variable, real(1), doubtful=doubtful), node)

    silent = dict(supply__new_interlock=None, fault=None, supply__load_current=None)
    frames = turn(3) + turn(4) + turn(5, FAP_MODEL)
    frames += missed(3) + turn(4, values=TRIPPED, doubtful=PRESENT, **silent)
    # Node 3 stays dead, and the trip was node 4's after all.
    frames += missed(3) + turn(4, values=TRIPPED, supply__new_interlock=PRESENT)
    frames += missed(9) + turn(3)  # Node 9 has never answered.
    frames += missed(3) + turn(5, FAP_MODEL)  # Another size.
    frames += turn(3) + missed(3) + single(4, 33)  # Another code.
    frames += turn(3) + missed(3) + turn(3)  # The same question.
    frames += single(3, 33)[:1] + single(3, 34, PRESENT)
    frames += turn(3) + single(3, 0)[:1] + single(3, 34)
    frames += missed(3) + [tx(packet(BROADCAST, message(0x50, 15)))] + turn(4, doubtful=PRESENT)
    # An answer in doubt does not bring a dead node to life.
    frames += turn(3) + missed(3) + turn(9, doubtful=PRESENT) + missed(9) + turn(4)
    frames += turn(3) + on_bus([call(43)], 3) + on_bus([call(0), rx(message(0x51, 0), fields(doubtful=None))], 4)
    frames += (
        turn(3) + missed(3) + missed(4) + on_bus([rx(message(0xE8), fields(doubtful=PRESENT, error_reply=None))], 4)
    )
    for passes in ([], ["-2"]):
        tshark.check(SERIAL, frames, *passes)


def test_a_late_node_is_blamed_and_not_its_neighbour(tshark):
    healthy = turn(3) + turn(4)
    assert [row["kind"] for row in table(tshark, carriers.native(SERIAL, 3 * healthy), "findings")] == ["ok"]
    for times, severity in ((1, "note"), (2, "warning")):
        capture = carriers.native(SERIAL, times * (healthy + missed(3) + turn(4, values=TRIPPED)) + healthy)
        (found,) = [row for row in table(tshark, capture, "findings") if row["device"]]
        assert (found["device"], found["kind"], found["severity"]) == ("node 3", "unanswered", severity)
        assert f" {times} answer" in found["text"] and "answered late" in found["text"]
    assert "7.5" not in [row["value"] for row in table(tshark, capture, "readings")]
    assert tshark.statistics(capture, "bsmp")["Commands/Read Group/Time-outs/node 3"] == [2]


def test_the_clients_of_a_bridge_share_its_bus(tshark):
    def client(port, server, frames):
        wrapped = [replace(f, data=(bridge_send if f.direction == "tx" else bridge_answer)(2, f.data)) for f in frames]
        if len(frames) % 2:
            wrapped += [rx(bridge_answer(2, b"", status=0x23))]
        return carriers.tcp(wrapped, server, port)

    capture = pcapng(
        client(50001, 5000, turn(3) + turn(4) + missed(3)),
        client(50002, 5001, on_bus(read(33, real(1)), 4)),
        client(50003, 5000, turn(4) + on_bus(read(33, real(1)), 3)),
    )
    for passes in ([], ["-2"]):
        shown = tshark.packets(capture, *passes)
        shown[7].check(fields(value=real(1), variable__name=None, doubtful=None))
        shown[9].check(fields(doubtful=PRESENT))
        shown[11].check(fields(variable__name="i_load", doubtful=None))
