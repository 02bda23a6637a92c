"""Pairing, and what is learned of each node."""

from hashlib import md5

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.bsmp.encode import (
    BARE,
    BROADCAST,
    OK,
    SERIAL,
    STREAM,
    block,
    curve_list,
    damaged,
    fields,
    message,
    on_bus,
    packet,
    read_block,
)
from protocols.bsmp.fixtures import A, B, C, D, DIGEST, FIRST, SECOND, VARIABLES, bus

LISTED = [tx(message(0x02)), rx(VARIABLES)]
REMOVED = [tx(message(0x32)), rx(OK)]
CURVES = [tx(message(0x08)), rx(curve_list((1, 8, 2), (0, 8, 2)))]
UNSPLIT = dict(not_split=PRESENT, value=None)


def check(tshark, *frames, form=SERIAL):
    for passes in ([], ["-2"]):
        tshark.check(form, list(frames), *passes)


def created(*members, answer=OK):
    return [tx(message(0x30, *members)), rx(answer)]


def read(group, data, **expect):
    return [tx(message(0x12, group)), rx(message(0x13, data), fields(**expect))]


def written(index, data, answer=OK):
    return [tx(block(0, index, data)), rx(answer)]


def digest(value, status, **more):
    return [tx(message(0x42, 0)), rx(message(0x0B, value), fields(curve__md5__status=status, **more))]


def test_on_a_bus_the_last_request_is_answered(tshark):
    check(
        tshark,
        *bus(tx(message(0x10, 1), fields(overtakes=None)), node=9),
        *bus(tx(message(0x10, 2), fields(overtakes=PRESENT)), rx(message(0x11, C), fields(node=1, variable=2))),
        *bus(rx(message(0x11, C), fields(no_request=PRESENT, node=None, variable=None))),
        *bus(tx(message(0x10, 3)), tx(message(0x10, 4), fields(overtakes=None), delay=1.5)),
        *bus(rx(message(0x11, C), fields(variable=4), delay=5)),
    )


def test_the_timeout_is_a_preference(tshark):
    tshark.check(
        SERIAL, bus(tx(message(0x10, 1)), tx(message(0x10, 2), fields(overtakes=None))), "-o", "bsmp.timeout:5"
    )


def test_a_time_out_shows_in_the_first_pass(tshark):
    noise = rx(b"\x77\x88\x99", fields(unanswered=None), delay=0.9)
    frames = [*bus(tx(message(0x10, 1))), noise, rx(noise.data, fields(unanswered=PRESENT), delay=0.2)]
    frames += bus(tx(message(0x12, 1), fields(unanswered=None)), rx(message(0x13)))
    # Nothing comes between this request and its answer, so the master may have waited.
    frames += bus(tx(message(0x12, 1)), rx(message(0x13), fields(request_in=6, unanswered=None), delay=9))
    assert tshark.check(SERIAL, frames)[2]["bsmp.unanswered"][0] == "1"
    rows = tshark.statistics(carriers.native(SERIAL, frames), "bsmp")
    assert rows["Commands/Read Variable/Time-outs"] == [1] and "Commands/Read Group/Time-outs" not in rows


def test_a_creation_that_times_out_leaves_later_group_ids_unknown(tshark):
    later = created(2, 3)
    later[0].delay = 2
    check(tshark, *bus(*LISTED, *REMOVED, tx(message(0x30, 0, 1)), *later, *read(3, C + D, **UNSPLIT)))


def test_requests_that_are_sent_together_are_answered_in_turn(tshark):
    answers = [rx(message(0x11, A), fields(variable=1)), rx(message(0x11, B), fields(variable=2))]
    check(tshark, tx(packet(1, message(0x10, 1)) + packet(1, message(0x10, 2))), *bus(*answers))
    check(tshark, tx(message(0x10, 1)), tx(message(0x10, 2)), *answers, form=STREAM)


def test_a_broadcast_does_not_take_another_requests_answer(tshark):
    sync = tx(packet(BROADCAST, message(0x50, 15)))
    call, answer = bus(
        tx(message(0x50, 4), fields(overtakes=None)), rx(message(0x51), fields(function=4, broadcast_answered=None))
    )
    check(tshark, sync, sync, call, sync, answer)


def test_another_block_does_not_fit(tshark):
    check(tshark, *bus(tx(read_block(1, 2)), rx(block(1, 3, A), fields(wrong_answer=PRESENT, curve__block=3))))


def test_blocks_without_a_direction(tshark):
    frames = [tx(read_block(1, 2)), rx(block(1, 2, A), fields(request_in=1)), *written(0, A)]
    frames[-1].expect = fields(request_in=3)
    for frame in frames:
        frame.direction = None
    check(tshark, *frames, form=BARE)


def test_groups_are_split_with_what_was_known_then(tshark):
    frames = read(0, A + B + C + D, **UNSPLIT) + LISTED + read(0, A + B + C + D, value=[A, B, C, D])
    frames += REMOVED + created(3, 1, answer=message(0xE3)) + created(0, 1) + read(3, A + B, value=[A, B])
    frames += REMOVED + read(3, A + B, **UNSPLIT) + created(2, 3) + read(3, C + D, variable=[2, 3], value=[C, D])
    check(tshark, *bus(*frames))


def test_nodes_are_kept_apart(tshark):
    check(tshark, *bus(*LISTED), *on_bus(read(1, A + C, **UNSPLIT), 2), *bus(*read(1, A + C, value=[A, C])))


def test_sizes_are_learned_from_reads(tshark):
    reads = [tx(message(0x10, 5)), rx(message(0x11, A)), tx(message(0x28, 1, 9, C)), rx(message(0x11, B))]
    check(tshark, *bus(*reads, *REMOVED, *created(5, 9), *read(3, A + B, variable=[5, 9], value=[A, B])))


def test_a_lost_answer_leaves_later_group_ids_unknown(tshark):
    check(tshark, *bus(*LISTED, *REMOVED, tx(message(0x30, 0, 1)), *created(2, 3), *read(3, A + B, **UNSPLIT)))


def test_a_broadcast_removes_every_nodes_groups(tshark):
    removal = tx(packet(BROADCAST, message(0x32)))
    check(tshark, *bus(*LISTED, *REMOVED, *created(0, 1)), removal, *bus(*created(2, 3), *read(3, C + D, value=[C, D])))


@pytest.mark.parametrize("which", [0, 1])
def test_a_damaged_frame_teaches_nothing(tshark, which):
    frames = bus(*LISTED, *read(1, A + C, **UNSPLIT))
    frames[which].data = damaged(frames[which].data)
    frames[1].expect = fields(request_in=1)
    check(tshark, *frames)


def test_writes_to_read_only_entities(tshark):
    writes = [
        message(0x24, 2, b"S", C),
        message(0x28, 0, 1, A),
        message(0x22, 0, A, B, C, D),
        message(0x26, 1, b"O", A, C),
        block(1, 0, A),
    ]
    check(tshark, *bus(*LISTED, *CURVES, *(tx(write, fields(read_only=PRESENT, wrong_size=None)) for write in writes)))


def test_sizes_that_the_node_has_not_listed(tshark):
    functions = [tx(message(0x0C)), rx(message(0x0D, 0x41))]
    wrong = [message(0x22, 2, B), message(0x24, 1, b"S", A), block(0, 0, FIRST + C), message(0x50, 0, B)]
    frames = [tx(each, fields(wrong_size=PRESENT)) for each in wrong] + [
        rx(message(0x51, A), fields(wrong_size=PRESENT))
    ]
    check(tshark, *bus(*LISTED, *CURVES, *functions, *frames, tx(message(0x50, 0, bytes(52)), fields(wrong_size=None))))


@pytest.mark.parametrize(
    "minor, entries, inputs",
    [
        (20, b"\x21\x13", [2, 1]),
        (30, b"\x21\x13", [33]),
        (None, b"\x21\x13\x45", [2, 1, 4]),
        (None, b"\xf0\x13", [15, 1]),
        (None, b"\x21\x13", []),
    ],
)
def test_the_version_decides_the_list_of_functions(tshark, minor, entries, inputs):
    version = [rx(message(0x01, 2, minor, 0))] if minor else []
    expect = fields(function__input_size=inputs, function__list_ambiguous=None if inputs else PRESENT)
    check(tshark, *version, rx(message(0x0D, entries), expect), form=BARE)


def test_a_group_size_of_0(tshark):
    def lists(variables, sizes):
        return [
            rx(message(0x03, variables)),
            rx(message(0x05, 0x80 | sizes[0], 0x80 | sizes[1], 0x80), fields(group__size=sizes)),
        ]

    check(tshark, *lists(b"\1\1", [2, 2, 0]), *lists(b"\1" * 128, [128, 128, 0]), form=BARE)


def test_md5_is_bad_only_when_all_blocks_were_seen(tshark):
    frames = CURVES + written(0, FIRST) + digest(DIGEST, 2) + written(1, SECOND) + digest(DIGEST, 1)
    frames += written(1, FIRST, message(0xE8)) + digest(DIGEST, 1)
    frames += written(1, FIRST) + digest(DIGEST, 0, curve__md5__bad=PRESENT)
    frames += [tx(block(0, 1, SECOND))] + digest(DIGEST, 2, curve__md5__bad=None)
    check(tshark, *bus(*frames))


def test_a_short_block_ends_a_curve(tshark):
    frames = CURVES + [tx(read_block(0, 0)), rx(block(0, 0, B))] + digest(md5(B).digest(), 1) + digest(DIGEST, 0)
    check(tshark, *bus(*frames))


def test_md5_of_the_first_block_only_is_explained(tshark):
    frames = bus(*CURVES, *written(0, FIRST), *written(1, SECOND), *digest(md5(FIRST).digest(), 0))
    (said,) = tshark.check(SERIAL, frames)[-1].experts
    assert DIGEST.hex() in said and "block 0 only" in said


def test_the_limit_on_kept_blocks(tshark):
    data = bytes(65520)
    frames = [frame for index in range(1030) for frame in written(index, data)] + digest(DIGEST, 2)
    rows = tshark.fields(
        carriers.native(BARE, frames), ["bsmp.curve.md5.status", "_ws.expert.message"], "-Y", "bsmp.curve.limit"
    )
    assert [row[0] for row in rows] == [["2"]]


def test_statistics(tshark):
    frames = bus(tx(message(0x10, 1)), rx(message(0x11, A), delay=0.004), tx(message(0x10, 2)), rx(message(0xE3)))
    rows = tshark.statistics(carriers.native(SERIAL, frames), "bsmp")
    assert rows["Commands/Read Variable"] == [2]
    assert rows["Commands/Read Variable/Response time (ms)"] == [2, 7, 4, 10]
    assert rows["Commands/Read Variable/Error replies"] == [1]
