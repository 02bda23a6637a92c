"""Makers' formats under damage and under keys that nobody has. With the sanitizers this also finds stray reads."""

import random
from dataclasses import replace

from harness import carriers
from harness.model import rx
from protocols.wm_bus import makers
from protocols.wm_bus.encode import WM_BUS, keys
from protocols.wm_bus.fixtures import FRAGMENTS, GAS, PROFILES


def damaged(generator, data):
    """The address stays, so that the damage reaches the model's decoder."""
    body = bytearray(data[10:]) + generator.randbytes(generator.choice((0, 0, 3, 40)))
    for _ in range(generator.randint(1, 4)):
        body[generator.randrange(len(body))] = generator.choice((0, 0x80, 0xFF, generator.randrange(256)))
    if generator.random() < 0.3:
        del body[generator.randrange(len(body)) :]
    return bytes([9 + len(body)]) + data[1:10] + body


def test_damaged_packets_throw_nothing(tshark):
    generator = random.Random(7)
    seeds = [frame.data for frame in makers.ALL + PROFILES + FRAGMENTS]
    frames = [rx(damaged(generator, data)) for _ in range(60) for data in seeds]
    names = ["_ws.malformed.expert", "wm_bus.model"]
    rows = tshark.fields(carriers.native(WM_BUS, frames), names, *keys(GAS, *makers.KEYED))
    assert not any(thrown for thrown, _ in rows)
    assert len({name for _, models in rows for name in models}) == 18


def test_public_keys_seldom_open_what_another_key_has_closed(tshark):
    """These three formats have a check of 8 bits or less."""
    generator = random.Random(8)
    frames = []
    for _ in range(2000):
        key = generator.randbytes(16)
        frames.append(rx(makers.prios(makers.id_last(makers.DIEHL), key)))
        frames.append(rx(makers.diehl_records(makers.DIEHL, key)))
        frames.append(rx(makers.na1(replace(makers.APATOR_NA1, key=key), 125000)))
    rows = tshark.fields(carriers.native(WM_BUS, frames), ["wm_bus.volume"])
    opened = sum(bool(volumes) for (volumes,) in rows)
    print(f"{opened} of {len(rows)} give a volume")
    assert opened <= 3
