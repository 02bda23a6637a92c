"""The benchmark's captures: the committed fixtures repeated, hard cases, and other people's traffic."""

import itertools
import random
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
ETHERNET, USBMON, EXPORTED_PDU = 1, 220, 252


class Traffic(NamedTuple):
    link_type: int
    records: list[bytes]  # Repeated to the wanted count.


def write(path: Path, traffic: Traffic, count: int) -> None:
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, traffic.link_type))
        for n, data in enumerate(itertools.islice(itertools.cycle(traffic.records), count)):
            file.write(struct.pack("<IIII", *divmod(n * 200, 1_000_000), len(data), len(data)) + data)


def fixture(*names: str) -> Traffic:
    link_type, records = 0, []
    for name in names:
        content, at = (ROOT / "captures" / f"{name}.pcapng").read_bytes(), 0
        while at < len(content):
            kind, size, first = struct.unpack_from("<IIH", content, at)
            if kind == 1:
                link_type = first
            elif kind == 6:
                records.append(content[at + 28 : at + 28 + struct.unpack_from("<I", content, at + 20)[0]])
            at += size
    return Traffic(link_type, [record for record in records if len(record) < 400])


def protocols() -> dict[str, Traffic]:
    """Each protocol that has a framer, with its captures other than those of faults."""
    found = {}
    for framer in sorted((ROOT / "lib" / "framing").glob("*.c")):
        paths = sorted((ROOT / "captures").glob(f"{framer.stem}-*.pcapng"))
        captures = [fixture(path.stem) for path in paths if not path.stem.endswith("-faults")]
        if captures and (ROOT / "plugins" / "epan" / framer.stem).is_dir():
            link_type = captures[0].link_type
            records = [record for each in captures if each.link_type == link_type for record in each.records]
            found[framer.stem] = Traffic(link_type, records)
    return found


def modbus_rtu() -> Traffic:
    """The yardstick, for a dissector of Wireshark's own: a request for eight registers, and its response."""
    request, response = struct.pack(">BBHH", 1, 3, 100, 8), struct.pack(">BBB8H", 1, 3, 16, *range(8))
    records = []
    for message, sent in ((request, True), (response, False)):
        crc = 0xFFFF
        for byte in message:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ 0xA001 * (crc & 1)
        records += exported("mbrtu", [message + struct.pack("<H", crc)], sent).records
    return Traffic(EXPORTED_PDU, records)


def exported(dissector: str, reads: Iterable[bytes], sent: bool = False) -> Traffic:
    name = dissector.encode() + bytes(-len(dissector) % 4)
    head = struct.pack(">HH", 12, len(name)) + name + struct.pack(">HHII", 35, 4, not sent, 0)
    return Traffic(EXPORTED_PDU, [head + read for read in reads])


def crc8(data: bytes) -> bytes:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ 7 * (crc >> 7)) & 0xFF
    return bytes([crc])


def esp3(kind: int, data: bytes, optional: bytes = b"") -> bytes:
    header = struct.pack(">HBB", len(data), len(optional), kind)
    return b"\x55" + header + crc8(header) + data + optional + crc8(data + optional)


def sensors(count: int) -> Iterator[bytes]:
    """Each teaches in as A5-02-05, and then reports three times."""
    for payload in (b"\x08\x28\x0b\x80", *[b"\x00\x00\x76\x08"] * 3):
        for number in range(count):
            yield esp3(1, b"\xa5" + payload + struct.pack(">IB", 0x01800000 + number, 0), b"\x01\xff\xff\xff\xff\x40\0")


def meters(count: int) -> Iterator[bytes]:
    for number in range(count):
        body = b"\x44\x2d\x2c" + bytes.fromhex(f"{number:08}")[::-1] + bytes.fromhex("1b167a000000000413d2040000")
        yield bytes([len(body)]) + body


def hard_cases() -> dict[str, tuple[str, Traffic]]:
    """Each with the protocol that it loads."""
    line = b"".join(sensors(10))
    return {
        "10,000 EnOcean devices": ("esp3", exported("esp3", sensors(10_000))),
        "10,000 meters": ("wm_bus", exported("wm_bus", meters(10_000))),
        "no request answered": ("esp3", exported("esp3", [esp3(5, b"\x08")], sent=True)),
        "one byte a record": ("esp3", exported("esp3", (line[at : at + 1] for at in range(len(line))))),
        "ESP3 false starts": ("esp3", exported("esp3", [esp3(1, bytes(65000))[:6]])),
        "BSMP false starts": ("bsmp", exported("bsmp.serial", [b"\x01\x41\xf0\x00"])),
        "OpenMotics false starts": ("openmotics", exported("openmotics", [b"RTR\x05MR\x00\xf0"])),
    }


def _payloads(generator: random.Random) -> Iterator[bytes]:
    """Half are like ciphertext, and half like text."""
    while True:
        size = generator.choice([40, 100, 300, 1400])
        yield generator.randbytes(size)
        yield bytes(generator.choices(b"etaoin shrdlu ETSRU,.\r\n0123456789", k=size))


def _ip(protocol: int, flow: int, segment: bytes, back: bool = False) -> bytes:
    ends = (0xC0000201, 0xC6336400 + flow)[:: -1 if back else 1]
    header = struct.pack(">BBHIBBHII", 0x45, 0, 20 + len(segment), 0, 64, protocol, 0, *ends)
    return bytes(12) + b"\x08\x00" + header + segment


def foreign(kind: str, count: int) -> Traffic:
    """Fifty flows on ports and devices that no dissector owns, so that every packet reaches the heuristics."""
    generator = random.Random(1)
    payloads, sent, records = list(itertools.islice(_payloads(generator), 4001)), [[1, 1] for _ in range(50)], []
    for n in range(count):
        flow, data = generator.randrange(50), payloads[n % len(payloads)]
        back = generator.random() < 0.5
        ports = struct.pack(">HH", *(50100 + flow, 20108)[:: -1 if back else 1])
        if kind == "TCP":
            numbers = struct.pack(">IIBBHI", sent[flow][back], sent[flow][not back], 0x50, 0x18, 65535, 0)
            records.append(_ip(6, flow, ports + numbers + data, back))
        elif kind == "UDP":
            records.append(_ip(17, flow, ports + struct.pack(">HH", 8 + len(data), 0) + data, back))
        else:
            header = struct.pack("<QcBBBHcc16xII24x", n, b"C", 3, 0x81, 2 + flow, 1, b"-", b"\0", len(data), len(data))
            records.append(header + data)
        sent[flow][back] += len(data)
    return Traffic(USBMON if kind == "USB" else ETHERNET, records)
