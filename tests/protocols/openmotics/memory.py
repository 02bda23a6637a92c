"""Reads and writes of the master's memory."""

from protocols.openmotics.encode import action, be, event, received, reply, request, sent


def padded(name):
    return name.encode().ljust(16, b"\xff")


def place(page, offset, memory="E"):
    return memory.encode() + be(page, 2) + bytes([offset])


def read(page, offset, data, memory="E", cid=3, **fields):
    """`fields` are expected of the reply."""
    head = place(page, offset, memory)
    return [
        sent(request(cid, "MR", head + bytes([len(data)])), memory__page=page),
        received(reply(cid, "MR", head + data), memory__page=page, **fields),
    ]


def write(page, offset, data, result=b"O", cid=4, **fields):
    """`fields` are expected of the request."""
    head = place(page, offset)
    return [
        sent(request(cid, "MW", head + data), memory__page=page, **fields),
        received(reply(cid, "MW", head + bytes([len(data)]) + result), memory__result=result[0]),
    ]


PRESS = action(0, 16, 12) + action(0, 2, 13, 178) + action(19, 0, 5)

RENAMING = [
    *read(2, 192, padded("Porch") + padded("Stairs"), output=[12, 13], memory__name=["Porch", "Stairs"]),
    received(event(0, 0, 12), info='Event, output 12 "Porch" off', name="Porch"),
    *write(2, 193, b"atio", memory__name="Patio", memory__content="name of output 12"),
    *write(281, 134, action(0, 2, 12, 178), memory__slot=22, meaning='output 12 "Patio" on at level 178'),
    *read(82, 0, be(12, 2) + be(0x07FF, 2) + b"\xff" * 12 + PRESS[:16], memory__part=PRESS[12:16]),
    *read(82, 32, PRESS[16:] + b"\xff" * 30, group_action=5, input=[2, 3, 4, 5, 6, 7]),
    *read(239, 160, b"\xff" * 16 + padded("Hall"), memory__name=["", "Hall"]),
    received(event(2, 0, 3, [0, 107, 0, 0]), info='Event, sensor 3 "Hall" temperature 21.5 °C'),
]
