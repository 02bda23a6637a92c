"""A Wireless M-Bus encoder."""

from dataclasses import dataclass

from harness.model import Form
from protocols.wm_bus import aes

FILL = b"\x2f"

# The values of wm_bus.decryption.
NOT_ENCRYPTED, DECRYPTED, NO_KEY, WRONG_KEY, ASSUMED, BY_RECEIVER, IMPOSSIBLE, UNKNOWN = range(8)


def le(value, size):
    return value.to_bytes(size, "little", signed=value < 0)


def crc16(data):
    crc = 0
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x3D65 if crc & 0x8000 else 0)) & 0xFFFF
    return crc ^ 0xFFFF


def named(prefix, **fields):
    """Expected fields; two underscores stand for a point."""
    return {f"{prefix}.{name.replace('__', '.')}": value for name, value in fields.items()}


def wm(**fields):
    return named("wm_bus", **fields)


@dataclass(frozen=True)
class Meter:
    manufacturer: str
    id: str
    version: int
    type: int
    key: bytes = bytes(range(0xA0, 0xB0))

    @property
    def address(self):
        code = sum(ord(letter) - 64 << 5 * n for n, letter in enumerate(reversed(self.manufacturer)))
        return le(code, 2) + bytes.fromhex(self.id)[::-1] + bytes([self.version, self.type])


def keys(*meters):
    return tuple(word for each in meters for word in ("-o", f'uat:wm_bus_keys:"{each.id}","{each.key.hex()}"'))


def packet(meter, payload=b"", control=0x44):
    return bytes([9 + len(payload), control]) + meter.address + payload


def with_crcs(blocks):
    return b"".join(block + crc16(block).to_bytes(2, "big") for block in blocks if block)


def format_a(data):
    return with_crcs([data[:10]] + [data[n : n + 16] for n in range(10, len(data), 16)])


def with_length(data, change):
    return bytes([data[0] + change]) + data[1:]


def format_b(data):
    data = with_length(data, 2 if len(data) <= 126 else 4)
    return with_crcs([data[:126], data[126:]])


def logged(data, rssi=None, damaged=False):
    """For wm_bus.received."""
    flags = (rssi is not None) | damaged << 1
    return bytes([flags, 0]) + round(10 * (rssi or 0)).to_bytes(2, "big", signed=True) + data


def wired(data):
    body = b"\x08\x05" + data
    return bytes([0x68, len(body), len(body), 0x68]) + body + bytes([sum(body) % 256, 0x16])


def tpl(ci, access=0x2A, status=0, config=0, meter=None):
    """A short header, or with a meter a long one."""
    address = meter.address[2:6] + meter.address[:2] + meter.address[6:] if meter else b""
    return bytes([ci]) + address + bytes([access, status]) + le(config, 2)


def plain(meter, *records):
    return packet(meter, tpl(0x7A) + b"".join(records))


def padded(data):
    return FILL * 2 + data + FILL * (-(len(data) + 2) % 16)


def mode5(meter, data, ci=0x7A, access=0x2A, long=False, encrypt=True):
    clear = padded(data)
    header = tpl(ci, access, config=0x0500 | len(clear), meter=meter if long else None)
    return header + (aes.cbc(meter.key, meter.address + bytes([access]) * 8, clear) if encrypt else clear)


def afl(fcl, fields=b""):
    return bytes([0x90, 2 + len(fields)]) + le(fcl, 2) + fields


def mode7(meter, data, ci=0x7A, counter=0x01020304, long=False, to_meter=False, mac_type=5, extras=False):
    """With `extras` the AFL also has key information and the message length."""

    def derived(purpose):
        return aes.cmac(meter.key, bytes([purpose | to_meter << 4]) + le(counter, 4) + meter.address[2:6] + b"\7" * 7)

    clear = padded(data) if data else b""
    message = tpl(ci, config=0x0700 | min(len(clear), 0xF0), meter=meter if long else None) + b"\x10"
    message += aes.cbc(derived(0), bytes(16), clear)
    before = bytes([mac_type | (0x70 if extras else 0x20)]) + b"\x10\x03" * extras + le(counter, 4)
    after = le(len(message), 2) * extras
    mac = aes.cmac(derived(1), before + after + message)[: {3: 2, 4: 4, 5: 8, 6: 12, 7: 16}[mac_type]]
    return afl(0x3E00 if extras else 0x2C00, before + mac + after) + message


def fragments(meter, data, size):
    """A message of mode 7, as the payloads of several packets."""
    whole = mode7(meter, data, extras=True)
    before, mac, length, message = whole[4:11], whole[11:19], whole[19:21], whole[21:]
    first, *middle, last = (message[n : n + size] for n in range(0, len(message), size))
    return [
        afl(0x7A01, before + length) + first,
        *(afl(0x4002 + n) + part for n, part in enumerate(middle)),
        afl(0x0402 + len(middle), mac) + last,
    ]


def ell(control=0x20, access=0x55, receiver=None):
    return bytes([0x8E if receiver else 0x8C, control, access]) + (receiver.address if receiver else b"")


def ell_session(meter, payload, control=0x20, session=0x21ABCDE3, receiver=None, encrypt=True):
    body = le(crc16(payload), 2) + payload
    if encrypt and session >> 29:
        body = aes.ctr(meter.key, meter.address + bytes([control & ~0x12]) + le(session, 4) + bytes(2), body)
    header = ell(control, receiver=receiver)
    return bytes([header[0] + 1]) + header[1:] + le(session, 4) + body


def dib(coding, storage=0, tariff=0, subunit=0, function=0):
    parts = [storage % 2 << 6 | function << 4 | coding]
    storage >>= 1
    while storage or tariff or subunit:
        parts[-1] |= 0x80
        parts.append(subunit % 2 << 6 | tariff % 4 << 4 | storage % 16)
        storage, tariff, subunit = storage >> 4, tariff >> 2, subunit >> 1
    return bytes(parts)


def integer(vib, value, size=4, **where):
    """`vib` is the VIF and its VIFEs in hex."""
    return dib({6: 6, 8: 7}.get(size, size), **where) + bytes.fromhex(vib) + le(value, size)


def bcd(vib, value, size=4, **where):
    digits = f"{value:0{2 * size}}".replace("-", "F")
    return dib(0x0E if size == 6 else 8 + size, **where) + bytes.fromhex(vib) + bytes.fromhex(digits)[::-1]


def text(vib, string):
    return b"\x0d" + bytes.fromhex(vib) + bytes([len(string)]) + string.encode("latin-1")[::-1]


def date(year, month, day):
    """Type G; the year counts from 2000."""
    return bytes([year % 8 << 5 | day, year // 8 << 4 | month])


def profile(vib, control, spacing, values, **where):
    data = bytes([control, spacing]) + b"".join(le(value, control & 7) for value in values)
    return dib(0x0D, **where) + bytes.fromhex(vib) + bytes([len(data)]) + data


def full(pairs):
    """`pairs` are the header and the data of each record."""
    return b"".join(header + data for header, data in pairs)


def signature(pairs):
    return crc16(b"".join(header for header, _ in pairs))


def compact(pairs):
    return le(signature(pairs), 2) + le(crc16(full(pairs)), 2) + b"".join(data for _, data in pairs)


def _rebuild(frame, change):
    body = change(frame[1:])[:255]
    return bytes([len(body)]) + body


WM_BUS = Form("wm_bus", "wm_bus", rebuild=_rebuild)
RECEIVED = Form("wm_bus.received", "wm_bus", rebuild=lambda frame, change: change(frame))
