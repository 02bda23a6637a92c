"""What must hold for every protocol that arrives as a byte stream."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from harness import carriers
from harness.model import TX, stream_fixtures
from harness.streams import DETECTED, EACH_FORM, intact_frames, over, randomly_cut, reference


@over(stream_fixtures())
def test_any_cutting_gives_the_same_frames(tshark, fixture):
    want = reference(tshark, fixture)
    for seed, longest in enumerate([1, 7, 200]):
        capture = carriers.native(fixture.form, randomly_cut(fixture, seed, longest))
        assert intact_frames(tshark, fixture, capture, *["-2"] * (seed % 2)) == want


@over(EACH_FORM)
def test_a_capture_may_have_no_direction(tshark, fixture):
    reads = [replace(read, direction=None) for read in randomly_cut(fixture, 1, 9)]
    assert intact_frames(tshark, fixture, carriers.native(fixture.form, reads)) == reference(tshark, fixture)


@over([fixture for fixture in DETECTED if fixture.form.serial])
@pytest.mark.parametrize("carrier", ["fieldtap", "rtac", "user"])
def test_serial_carriers_detect_the_protocol(tshark, fixture, carrier):
    reads = randomly_cut(fixture, 2, 9)
    capture, options = {
        "fieldtap": (carriers.exported(reads, "fieldtap"), []),
        "rtac": (carriers.rtac(reads), []),
        "user": (carriers.user(reads), ["-o", 'uat:user_dlts:"User 0 (DLT=147)","fieldtap","0","","0",""']),
    }[carrier]
    assert intact_frames(tshark, fixture, capture, *options) == reference(tshark, fixture)


@over(DETECTED)
@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_heuristics_find_the_protocol_on_tcp_and_udp(tshark, fixture, passes):
    want = reference(tshark, fixture)
    assert intact_frames(tshark, fixture, carriers.tcp(randomly_cut(fixture, 3, 9), handshake=True), *passes) == want
    assert intact_frames(tshark, fixture, carriers.udp(fixture.frames), *passes) == want


@over(EACH_FORM)
@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_decode_as(tshark, fixture, transport):
    capture = getattr(carriers, transport)(randomly_cut(fixture, 4, 9), server=502)
    options = ["-d", f"{transport}.port==502,{fixture.form.dissector}"]
    assert intact_frames(tshark, fixture, capture, *options) == reference(tshark, fixture)


@over([fixture for fixture in stream_fixtures() if fixture.form.checksums])
def test_every_damaged_checksum_is_reported(tshark, fixture):
    form = fixture.form
    frames = [replace(frame, data=data, delay=1) for frame in fixture.frames for data in form.damage(frame.data)]
    assert len(frames) >= len(fixture.frames)
    rows = tshark.fields(carriers.native(form, frames), ["_ws.expert.message", *form.checksums], *fixture.options)
    for frame, (messages, *statuses) in zip(frames, rows):
        assert ["0"] in statuses and any("should be 0x" in message for message in messages), frame.data.hex()


@over(stream_fixtures())
def test_every_truncation_is_reported(tshark, fixture):
    """After each one the line falls silent, and then the whole frame comes."""
    form = fixture.form
    frames = []
    for frame in fixture.frames:
        for keep in range(1, min(len(frame.data), 60)):
            frames += [replace(frame, data=frame.data[:keep], delay=1), replace(frame, delay=1)]
    reports = [f"{form.protocol}.{name}" for name in ("unfinished", "noise", "filler")]
    rows = tshark.fields(carriers.native(form, frames), [form.identity[0], *reports], "-2", *fixture.options)
    for frame, cut, whole in zip(frames[::2], rows[::2], rows[1::2]):
        # A frame may be whole without its last bytes, as without a second line end.
        assert any(cut) and whole[0], frame.data.hex()


@over([fixture for fixture in EACH_FORM if fixture.form.checksums])
@pytest.mark.parametrize("longest_read", [7, 64])
def test_frames_are_found_behind_noise(tshark, fixture, longest_read):
    """Every second frame follows noise or a cut-off frame, with no pause or read boundary to help."""
    generator = random.Random(longest_read)
    known = [pair for pair in zip(fixture.frames, reference(tshark, fixture)) if len(pair[0].data) < 300]
    chosen = generator.choices(known, k=4000)
    lines = {}
    for n, (frame, _) in enumerate(chosen):
        other = generator.choice(known)[0].data
        damage = [b"", generator.randbytes(generator.randint(1, 20)), b"", other[: generator.randrange(1, len(other))]]
        lines[frame.direction] = lines.get(frame.direction, b"") + damage[n % 4] + frame.data
    whole = [replace(chosen[0][0], data=data, direction=direction, delay=0) for direction, data in lines.items()]
    reads = carriers.recut(sorted(whole, key=lambda f: f.direction != TX), lambda: generator.randint(1, longest_read))
    found = Counter(intact_frames(tshark, fixture, carriers.native(fixture.form, reads)))
    share = sum((found & Counter(identity for _, identity in chosen)).values()) / len(chosen)
    print(f"{fixture.form.dissector}: {share:.2%} of {len(chosen)} frames found")
    assert share >= fixture.form.recovery
