"""An ESP3 encoder, written from the specification."""

from harness.model import Form

BROADCAST = 0xFFFFFFFF


def crc8(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x07 if crc & 0x80 else 0)) & 0xFF
    return crc


def be(value, size):
    return value.to_bytes(size, "big")


def packet(kind, data, optional=b""):
    header = be(len(data), 2) + bytes([len(optional), kind])
    return b"\x55" + header + bytes([crc8(header)]) + data + optional + bytes([crc8(data + optional)])


def command(code, data=b"", optional=b""):
    return packet(5, bytes([code]) + data, optional)


def response(code=0, data=b"", optional=b""):
    return packet(2, bytes([code]) + data, optional)


def erp1(rorg, payload, sender, status=0, destination=BROADCAST, dbm=0xFF, count=3, security=0):
    optional = bytes([count]) + be(destination, 4) + bytes([dbm, security])
    return packet(1, bytes([rorg]) + payload + be(sender, 4) + bytes([status]), optional)


def erp2(telegram, dbm=0xFF, count=1):
    """`telegram` runs from the header to the byte before the CRC."""
    return packet(10, telegram + bytes([crc8(telegram)]), bytes([count, dbm]))


def _rebuild(frame, change):
    if len(frame) < 7 or frame[0] != 0x55:
        return change(frame)
    end = 6 + int.from_bytes(frame[1:3], "big")
    body = change(frame[6:-1])
    return packet(frame[4], body[: end - 6], body[end - 6 :][:255])


def _damage(frame):
    data = frame[:-1] + bytes([frame[-1] ^ 0x10])
    header = frame[:5] + bytes([frame[5] ^ 0x10]) + frame[6:]
    return [data, header] if len(frame) <= 128 and frame[4] < 0x80 else [data]


ESP3 = Form(
    "esp3",
    "esp3",
    rebuild=_rebuild,
    identity=("esp3.type", "esp3.data_length", "esp3.data_crc"),
    checksums=("esp3.header_crc.status", "esp3.data_crc.status"),
    damage=_damage,
    detected=True,
)
