"""Compares the frames that tshark finds in a byte stream, however it is carried."""

import random

import pytest

from harness import carriers
from harness.model import stream_fixtures


def over(fixtures):
    return pytest.mark.parametrize("fixture", fixtures, ids=lambda each: each.name)


# The carriers do not care what a frame says, so for them the first fixture of each form is enough.
EACH_FORM = list({fixture.form.dissector: fixture for fixture in reversed(stream_fixtures())}.values())
DETECTED = [fixture for fixture in EACH_FORM if fixture.form.detected]


def intact_frames(tshark, fixture, capture, *options):
    form = fixture.form
    rows = tshark.fields(capture, [*form.identity, *form.checksums], *fixture.options, *options)
    assert all(len({len(values) for values in row}) == 1 for row in rows)
    frames = [frame for row in rows for frame in zip(*row)]
    return [frame for frame in frames if all(status == "1" for status in frame[len(form.identity) :])]


def reference(tshark, fixture):
    frames = intact_frames(tshark, fixture, carriers.native(fixture.form, fixture.frames))
    assert len(frames) == len(fixture.frames)
    return frames


def randomly_cut(fixture, seed, longest):
    generator = random.Random(seed)
    return carriers.recut(fixture.frames, lambda: generator.randint(1, longest))
