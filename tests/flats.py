"""A synthetic day of four water meters: captures/flats.pcapng and its list. docs/findings.png shows its page."""

import random

from harness import carriers
from harness.model import rx
from protocols.wimod.encode import WIMOD, received
from protocols.wm_bus.encode import Meter, integer, mode5, packet

HOUR = 3600
KEY = bytes(range(0xA0, 0xB0))
LEAK = 1 << 13  # Of this maker's error flags.
FLATS = {f"7100200{n}": f"Flat {n} warm water" for n in range(1, 5)}
LEAKING, STOPPED = "71002002", "71002004"


def reading(number, access, litres, flags=0):
    meter = Meter("ZRI", number, 1, 6, KEY)
    return packet(meter, mode5(meter, integer("13", litres) + integer("FD17", flags, 2), access=access % 256))


def capture(events):
    """Takes seconds and a packet for each."""
    events = sorted(events)
    befores = [0, *(time for time, _ in events)]
    frames = [rx(received(data, -70), delay=time - before) for (time, data), before in zip(events, befores)]
    return carriers.native(WIMOD, frames)


def day():
    """One meter leaks from 15:00, and one stops at 13:00."""
    rng = random.Random(1)
    for number in FLATS:
        litres = rng.randint(20_000, 90_000)
        for access, time in enumerate(range(rng.randint(1, 600), 24 * HOUR, 900)):
            leaks = number == LEAKING and time >= 15 * HOUR
            litres += 12 * leaks + (rng.randint(5, 25) if 6 * HOUR < time < 22 * HOUR and rng.random() < 0.2 else 0)
            if number != STOPPED or time < 13 * HOUR:
                yield time, reading(number, access, litres, LEAK * leaks)


def listing(names):
    return "id,name,key\n" + "".join(f"{number},{name},{KEY.hex()}\n" for number, name in names.items())
