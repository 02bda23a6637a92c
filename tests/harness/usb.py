"""USB serial adapters as usbmon and USBPcap record them."""

import struct

from harness.model import TX
from harness.pcapng import Interface, Record

USBMON, USBPCAP, DARWIN = 220, 249, 266
CONTROL, BULK = 2, 3
# Vendor, product and interface class.
ADAPTERS = {
    "cdc": (0x0483, 0x5740, 0x0A),
    "cp210x": (0x10C4, 0xEA60, 0xFF),
    "ch340": (0x1A86, 0x7523, 0xFF),
    "ftdi": (0x0403, 0x6001, 0xFF),
    "ftdi-hs": (0x0403, 0x6014, 0xFF),
    "ftdi-rebranded": (0x1234, 0x0001, 0xFF),
}


def _usbmon(done, kind, device, endpoint, data, setup):
    flags = (b"\0" if setup else b"-", b"\0" if data else b"<")
    head = struct.pack("<QcBBBHcc", 1, b"C" if done else b"S", kind, endpoint, device, 1, *flags)
    return head + struct.pack("<qiiII", 0, 0, 0, len(data), len(data)) + setup.ljust(24, b"\0") + data


def _usbpcap(done, kind, device, endpoint, data, setup):
    stage = bytes([3 if done else 0]) if kind == CONTROL else b""
    fields = (27 + len(stage), 1, 0, 9, done, 1, device, endpoint, kind, len(setup + data))
    return struct.pack("<HQIHBHHBBI", *fields) + stage + setup + data


def darwin(frames):
    """macOS has the bytes of both directions in the completion record."""

    def record(f):
        endpoint = 0x02 if f.direction == TX else 0x81
        header = struct.pack("<HBBIIIQIBBBB", 0x100, 32, 1, len(f.data), 0, 0, 1, 0x14100000, 1, 5, endpoint, 2)
        return Record(header + f.data, f.delay)

    return Interface(DARWIN, [record(f) for f in frames])


def _descriptors(adapter, size, endpoints):
    vendor, product, interface_class = ADAPTERS[adapter]
    device = struct.pack("<BBHBBBBHHHBBBB", 18, 1, 0x200, 0, 0, 0, 8, vendor, product, 0x600, 1, 2, 3, 1)
    interface = bytes([9, 4, 0, 0, 2, interface_class, 0, 0, 0])
    interface += b"".join(struct.pack("<BBBBHB", 7, 5, endpoint, 2, size, 0) for endpoint in endpoints)
    return [device, struct.pack("<BBHBBBBB", 9, 2, 9 + len(interface), 1, 1, 0, 0x80, 45) + interface]


def usb(frames, adapter, plug_in=False, link_type=USBMON, device=5, endpoints=(0x81, 0x02)):
    """Each frame is one transfer, of as many packets as it needs. An FTDI chip sends its status between them too."""
    encode = _usbmon if link_type == USBMON else _usbpcap
    size, status = (512, b"\x32\x60") if adapter == "ftdi-hs" else (64, b"\x01\x60" if "ftdi" in adapter else b"")
    records = []

    def transfer(kind, endpoint, data, setup=b"", delay=0):
        out = not endpoint & 0x80
        records.append(Record(encode(False, kind, device, endpoint, data if out else b"", setup), delay))
        records.append(Record(encode(True, kind, device, endpoint, b"" if out else data, b""), 0))

    for descriptor in _descriptors(adapter, size, endpoints) if plug_in else []:
        transfer(CONTROL, 0x80, descriptor, struct.pack("<BBBBHH", 0x80, 6, 0, descriptor[1], 0, len(descriptor)))
    for frame in frames:
        if frame.direction == TX:
            transfer(BULK, endpoints[1], frame.data, delay=frame.delay)
        else:
            share = size - len(status)
            packets = (status + frame.data[at : at + share] for at in range(0, len(frame.data), share))
            transfer(BULK, endpoints[0], b"".join(packets), delay=frame.delay)
        if status:
            transfer(BULK, endpoints[0], status)
    return Interface(link_type, records)
