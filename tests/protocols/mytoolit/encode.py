"""A MyTooliT encoder, written from the specification with the corrections that docs/protocols/mytoolit.md lists."""

import struct
from dataclasses import replace

from harness.carriers import CAN_EXTENDED
from harness.model import RX, TX, Form, Frame

STH, SPU, STU = 1, 15, 17
FD_LENGTHS = [*range(9), 12, 16, 20, 24, 32, 48, 64]
SETS = [0, 1, 3, 6, 10, 15, 20, 30]

# Block and command.
RESET, STATE, NODE_STATUS, ERROR_STATUS, BLUETOOTH, ROUTING = ((0x00, n) for n in (1, 2, 5, 6, 11, 12))
DATA, VOLTAGE = (0x04, 0x00), (0x04, 0x20)
ADC, SENSORS, SLOPE, OFFSET, MEASURE, HMI = ((0x28, n) for n in (0x00, 0x01, 0x60, 0x61, 0x62, 0xC0))
READ, WRITE = (0x3D, 0x00), (0x3D, 0x01)

COLUMNS = ("info", "protocol", "source", "destination")


def le(value, size):
    return value.to_bytes(size, "little")


def full(data):
    return bytes(data).ljust(8, b"\0")


def named(**fields):
    """Expected fields without their prefix, and with __ for a dot."""
    return {name if name in COLUMNS else "mytoolit." + name.replace("__", "."): want for name, want in fields.items()}


def identifier(code, sender, receiver, request=False, error=False):
    block, command = code
    return block << 22 | command << 14 | request << 13 | error << 12 | sender << 6 | receiver


def message(code, sender, receiver, data, is_request, is_error, delay=0.01, fd=False, **fields):
    header = named(
        block=code[0], command=code[1], request=int(is_request), error=int(is_error), sender=sender, receiver=receiver
    )
    can_id = CAN_EXTENDED | identifier(code, sender, receiver, is_request, is_error)
    return Frame(bytes(data), TX if is_request else RX, {**header, **named(**fields)}, delay, can_id, fd)


def ask(code, data=b"", node=STH, host=SPU, **fields):
    return message(code, host, node, data, True, False, **fields)


def ack(code, data=b"", node=STH, host=SPU, **fields):
    return message(code, node, host, data, False, False, **fields)


def refuse(code, data, node=STH, **fields):
    return message(code, node, SPU, data, False, True, **fields)


def stream_format(channels, sets, stream=True, width=2):
    return stream << 7 | (width == 3) << 6 | sum(0x40 >> channel for channel in channels) | SETS.index(sets)


def readings(counter, values=(101, 102, 103), channels=(1,), code=DATA, stream=True, width=2, **fields):
    """`values` in the order in which they are sent."""
    sets = len(values) // len(channels)
    data = bytes([stream_format(channels, sets, stream, width), counter]) + b"".join(le(v, width) for v in values)
    data = data.ljust(next(length for length in FD_LENGTHS if length >= len(data)), b"\0")
    expected = {"sequence": counter, "sample": list(values), "channel": list(channels) * sets, "lost": None}
    for channel in (1, 2, 3):
        name = f"sample__ch{channel}" if code == DATA else f"voltage__ch{channel}__raw"
        expected[name] = list(values[channels.index(channel) :: len(channels)]) if channel in channels else None
    return ack(code, data, **{"delay": 0.0003, "fd": len(data) > 8, **expected, **fields})


def stream(signal, indices, rate, bursts):
    """One channel. signal(n) is sample n, and bursts() the time until Bluetooth next hands over what has gathered."""
    frames, handover, now = [], 0.0, 0.0
    for index in indices:
        while handover < (index + 1) * 3 / rate:
            handover += bursts()
        arrival = round(max(handover, now + 0.00013), 6)
        frames.append(readings(index % 256, [signal(3 * index + k) for k in range(3)], delay=arrival - now))
        now = arrival
    return frames


def in_g(values, span):
    return [(value / 65535 - 0.5) * span for value in values]


def in_volts(values, reference):
    return [value * reference / 65535 for value in values]


def access(page, offset, data):
    return full(bytes([page, offset, len(data), 0]) + data)


def eeprom(code, page, offset, content, node=STH, **fields):
    """Reads or writes in parts of 4 bytes. `fields` are expected with the last part, and not before."""
    frames = []
    for at in range(0, len(content), 4):
        part = content[at : at + 4]
        place = {"eeprom__page": page, "eeprom__offset": offset + at, "eeprom__length": len(part), "node": node}
        shown = fields if at + 4 >= len(content) else dict.fromkeys(fields.keys() - {"eeprom__content"})
        carried = {"data": access(page, offset + at, part), "eeprom__data": part, **place, **shown}
        request = carried if code == WRITE else {"data": full([page, offset + at, len(part)]), **place}
        frames += [ask(code, **request), ack(code, **carried)]
    return frames


def calibration(span, channel=1, code=READ, node=STH):
    offset = -span / 2
    return eeprom(code, 8, 8 * channel - 4, struct.pack("<f", offset), node, calibration__offset=offset)


def _headed(can_id, payload):
    dlc = next(code for code, length in enumerate(FD_LENGTHS) if length >= len(payload))
    return le((can_id & ~CAN_EXTENDED) << 4 | dlc, 4) + payload.ljust(FD_LENGTHS[dlc], b"\0")


def with_header(frame):
    """A CAN frame in the form of section 10.2.3."""
    expect = {name: want for name, want in frame.expect.items() if name != "info"}
    expect.update(named(dlc=FD_LENGTHS.index(len(frame.data))))
    return replace(frame, data=_headed(frame.can_id, frame.data), expect=expect, can_id=None, fd=False)


CAN = Form("can", "mytoolit", rebuild=lambda data, change: change(data)[:64])
STREAM = Form(
    "mytoolit.stream",
    "mytoolit",
    rebuild=lambda data, change: _headed(int.from_bytes(data[:4], "little") >> 4, change(data[4:])[:64]),
    identity=("mytoolit.identifier", "mytoolit.dlc"),
)
