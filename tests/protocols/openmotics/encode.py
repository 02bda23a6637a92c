"""An encoder for the OpenMotics AIO API and the protocols tunnelled in it, written from the specification."""

from harness.model import Form, rx, tx

CRLF = b"\r\n"
BUILT_IN, CONTROL, MODULE, UCAN = bytes(4), bytes([67, 1, 22, 133]), bytes([79, 9, 48, 201]), bytes([41, 207, 6])
GATEWAY = bytes(3)


def be(value, size):
    return value.to_bytes(size, "big", signed=value < 0)


def dotted(address):
    return ".".join(f"{byte:03}" for byte in address)


def _frame(start, cid, letters, payload, line_ends):
    body = bytes([cid]) + letters.encode("latin-1") + be(len(payload), 2) + payload
    return start + body + b"C" + bytes([sum(body) & 0xFF]) + CRLF * line_ends


def request(cid, letters, payload, line_ends=2):
    return _frame(b"STR", cid, letters, bytes(payload), line_ends)


def reply(cid, letters, payload, line_ends=1):
    return _frame(b"RTR", cid, letters, bytes(payload), line_ends)


def action(kind, number, device=0, extra=0):
    """The payload of BA, and of ER."""
    return bytes([kind, number]) + be(device, 2) + be(extra, 2)


def event(kind, number, device=0, data=bytes(4)):
    return reply(0, "EV", bytes([kind, number]) + be(device, 2) + bytes(data))


def refusal(letters, reason=0, cid=0):
    return reply(cid, "ER", bytes([254, reason]) + letters.encode() + bytes(2))


def crc16(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc


def crc32(data):
    crc = 0
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1 ^ (0x04C11DB7 if crc >> 31 else 0)) & 0xFFFFFFFF
    return crc


def summed(body):
    """A uCAN command."""
    return bytes(body) + bytes([sum(body) & 0xFF])


def pallet(kind, data=b"", sent=True, ucan=UCAN):
    body = (GATEWAY + ucan if sent else ucan + GATEWAY) + bytes([kind]) + data
    return body + be(crc32(body), 4)


def segments(data):
    parts = [data[at : at + 7] for at in range(0, len(data), 7)]
    return [bytes([(0 if n else 0x80) | len(parts) - 1 - n]) + part for n, part in enumerate(parts)]


def tunnelled(sid, message, control=CONTROL):
    """The payload of FM."""
    return control + bytes([len(message), sid]) + message.ljust(8, b"\0")


def slave_request(letters, data=b"", address=MODULE):
    body = address + letters.encode() + data
    return (b"ST" + body + b"C" + be(sum(body), 2)).ljust(20, b"\0") + CRLF


def slave_reply(letters, code=0, data=b"", address=MODULE):
    body = address + letters.encode() + bytes([code]) + data
    return b"RC" + body + b"C" + be(sum(body), 2) + CRLF


def om(**fields):
    """Expected values: a__b stands for openmotics.a.b."""
    return {n if n == "info" else "openmotics." + n.replace("__", "."): value for n, value in fields.items()}


def sent(data, **fields):
    return tx(data, om(**fields))


def received(data, delay=0.01, **fields):
    return rx(data, om(**fields), delay=delay)


def _end(frame):
    return 8 + int.from_bytes(frame[6:8], "big")


def _rebuild(frame, change):
    if frame[:3] not in (b"STR", b"RTR") or len(frame) < 12:
        return change(frame)
    line_ends = 2 if len(frame) > _end(frame) + 4 else 1
    return _frame(frame[:3], frame[3], frame[4:6].decode("latin-1"), change(frame[8 : _end(frame)])[:0xFFFF], line_ends)


def damaged(frame):
    at = _end(frame) + 1
    return frame[:at] + bytes([frame[at] ^ 0x10]) + frame[at + 1 :]


OPENMOTICS = Form(
    "openmotics",
    "openmotics",
    rebuild=_rebuild,
    identity=("openmotics.instruction", "openmotics.start", "openmotics.cid", "openmotics.checksum"),
    checksums=("openmotics.checksum.status",),
    damage=lambda frame: [damaged(frame)],
    detected=True,
)
ON_CAN = Form("can", "openmotics.ucan", rebuild=lambda data, change: change(data)[:8])
DECODE_AS = ("-d", "can.subdissector,openmotics.ucan")
