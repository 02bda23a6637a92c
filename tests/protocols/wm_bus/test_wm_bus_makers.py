"""The examples in the makers' files, and their formats under damage and under keys that nobody has. With the sanitizers
this also finds stray reads."""

import random
import re
from dataclasses import replace

from harness import carriers
from harness.model import ROOT, rx
from protocols.wm_bus import makers
from protocols.wm_bus.encode import WM_BUS, Meter, format_a, keys, le, packet, tpl, wm
from protocols.wm_bus.fixtures import FRAGMENTS, GAS, PROFILES, WATER

FILES = {path.name: path.read_text() for path in sorted((ROOT / "plugins/epan/wm_bus/makers").glob("*.c"))}
EXAMPLE = re.compile(r"Packet  ([0-9A-F\s*]+)Info    (.+)((?:\n \* +Record  .+)*)")
# As docs/adding-a-meter.md has them: the file's name, the packet, its Info line, and some of its records.
EXAMPLES = [
    (name, bytes.fromhex(data.replace("*", "")), info, re.findall("Record  (.+)", records))
    for name, text in FILES.items()
    for data, info, records in EXAMPLE.findall(text)
]
MODELS = {model for text in FILES.values() for model in re.findall(r'\{"(.+)", (?:PLACE_|\w+_CI)', text)}


def test_examples(tshark):
    assert len(EXAMPLES) == sum(text.count(" Packet ") for text in FILES.values()), "an example is misspelt"
    packets = tshark.check(WM_BUS, [rx(data, {"info": info}) for _, data, info, _ in EXAMPLES])
    for (name, _, _, records), shown in zip(EXAMPLES, packets):
        assert [line for line in shown["wm_bus.record"] if line in records] == records, name
    assert {model for shown in packets for model in shown["wm_bus.model"]} >= MODELS, "each model needs an example"
    assert {name for name, *_ in EXAMPLES} == FILES.keys() - {"block.c", "makers.c"}, "so does each maker"


def damaged(generator, data):
    """The address stays, so that the damage reaches the model's decoder. With the CRCs of format A the packet is copied
    to memory of its own size, where a sanitizer sees a read past its end."""
    body = bytearray(data[10:]) + generator.randbytes(generator.choice((0, 0, 3, 40)))
    for _ in range(generator.randint(1, 4)):
        body[generator.randrange(len(body))] = generator.choice((0, 0x80, 0xFF, generator.randrange(256)))
    if generator.random() < 0.3:
        del body[generator.randrange(len(body)) :]
    return format_a(bytes([9 + len(body)]) + data[1:10] + body)


def test_damaged_packets_throw_nothing(tshark):
    generator = random.Random(7)
    seeds = [frame.data for frame in makers.ALL + PROFILES + FRAGMENTS] + [data for _, data, _, _ in EXAMPLES]
    frames = [rx(damaged(generator, data)) for _ in range(60) for data in seeds]
    names = ["_ws.malformed.expert", "wm_bus.model"]
    rows = tshark.fields(carriers.native(WM_BUS, frames), names, *keys(GAS, *makers.KEYED))
    assert not any(thrown for thrown, _ in rows)
    assert MODELS and {name for _, models in rows for name in models} >= MODELS


def test_a_command_to_a_meter_is_not_in_the_meters_format(tshark):
    meter = Meter("ZRI", "45006001", 0x0B, 0x16)
    own = bytes(4) + le(4000 * 256, 4) + le(4564 * 256, 4)
    report, command = (packet(WATER, tpl(ci, meter=meter) + b"\x0f" + own) for ci in (0x72, 0x5B))
    frames = [
        rx(report, wm(volume=[4.0, 4.564], model="Zenner water meter 0B")),
        rx(command, wm(volume=None, model=None, manufacturer_data=own)),
    ]
    tshark.check(WM_BUS, frames)


def test_other_keys_seldom_open_a_packet(tshark):
    """These three formats have a check of 8 bits or less."""
    generator = random.Random(8)
    frames = []
    for _ in range(2000):
        key = generator.randbytes(16)
        frames.append(rx(makers.prios(makers.id_last(makers.DIEHL), key)))
        frames.append(rx(makers.diehl_records(makers.DIEHL, key)))
        frames.append(rx(makers.na1(replace(makers.APATOR_NA1, key=key), 125000)))
    capture = carriers.native(WM_BUS, frames)
    wrong = keys(makers.DIEHL, replace(makers.APATOR_NA1, key=GAS.key))
    opened = [sum(map(any, tshark.fields(capture, ["wm_bus.volume"], *options))) for options in ((), wrong)]
    print(f"of {len(frames)}, {opened[0]} open under a public key, and {opened[1]} with a wrong one in the table")
    assert max(opened) <= 3
