"""Every remote management function: its number, its name, and its fields as (name, bytes, value)."""

from harness.tshark import PRESENT
from protocols.enocean.encode import KEY, PLUG, SENSOR, SWITCH, eep, packed_eep
from protocols.esp3.encode import be


def number(name, size, value):
    return (name, be(value, size), value)


def flags(byte, **bits):
    return [("flags", bytes([byte]), byte), *((name.replace("__", "."), b"", value) for name, value in bits.items())]


def link(index, device, profile, channel):
    fields = [number("link.index", 1, index), number("link.id", 4, device), ("profile", eep(profile), profile)]
    return [*fields, number("channel", 1, channel)]


def parameter(index, value):
    head = [number("parameter.index", 2, index), number("parameter.length", 1, len(value))]
    return [*head, ("parameter.value", value, value)]


EXPOSED = ("key_exposed", b"", PRESENT)
CODE = [number("code", 4, 0x1234ABCD), EXPOSED]
DATA = ("data", b"\x0a\x0b\x0c", b"\x0a\x0b\x0c")
PROFILE = ("profile", packed_eep("A5-02-05"), "A5-02-05")
ASKED = [("profile", packed_eep("A5-04-01", 1), "A5-04-01"), ("profile.mask", b"", 1)]
MEMORY = [number("address", 2, 0x1F20), number("size", 2, 3)]
TABLE = ("table", b"\x80", 1)
ENTRY = [TABLE, number("link.index", 1, 5)]
LINKS = [TABLE, *link(1, SWITCH, "F6-02-01", 2), *link(3, SENSOR, "A5-02-05", 4)]
RANGE = [number("first", 2, 0x102), number("last", 2, 0x304), number("size", 1, 9)]
PARAMETERS = [*parameter(0x102, b"\x07"), *parameter(0x304, b"\x08\x09")]
PRODUCT = [number("product.manufacturer", 2, 0x046), number("product", 4, 0x00010003)]
REPEATER = flags(0x68, repeater__mode=1, repeater__level=2, repeater__any=1)
FILTER = [("filter.action", b"\x13", 1), ("filter.type", b"", 3), number("filter.value", 4, PLUG)]
SECRET = [number("slf", 1, 0xF3), number("rlc", 4, 0x01020304), ("key", KEY, KEY), EXPOSED]
SECURE_LINK = [*ENTRY, *SECRET, number("link.destination", 4, PLUG), number("link.source", 4, SWITCH)]
KEY_INDEX = number("key.index", 1, 2)
MAILBOX, MAILBOXES = number("smart_ack.mailbox", 1, 4), number("smart_ack.mailbox_count", 2, 12)
CLIENT = [number("smart_ack.sensor", 4, SENSOR), number("smart_ack.controller", 4, PLUG)]
SUPPORTED = [number("supported.function", 2, 0x224), number("supported.manufacturer", 2, 0x7FF)]
SUPPORTED += [number("supported.function", 2, 0x555), number("supported.manufacturer", 2, 0x00B)]
STATUS = [*flags(0x82, status__code_set=1, status__sequence=2), number("status.function", 2, 1)]
SIZES = flags(0x50, table__inbound__remote_teach_in=1, table__inbound__supported=1, table__outbound__supported=0)
SIZES += [number("table.outbound.used", 1, 1), number("table.outbound.size", 1, 2)]
SIZES += [number("table.inbound.used", 1, 3), number("table.inbound.size", 1, 24)]
ACKNOWLEDGE = (0x240, "Acknowledge", [])

# A request, and then its answers.
EXCHANGES = [
    [(0x001, "Unlock", CODE)],
    [(0x002, "Lock", CODE)],
    [(0x003, "Set code", CODE)],
    [
        (0x004, "Query ID", ASKED),
        (0x604, "Query ID answer", [PROFILE]),
        (0x704, "Query ID answer, extended", [PROFILE, *flags(0x80, locked=1)]),
    ],
    [(0x005, "Action", [])],
    [(0x006, "Ping", []), (0x606, "Ping answer", [PROFILE, ("rssi", b"\x2d", -45)])],
    [
        (0x007, "Query functions", []),
        (0x607, "Query functions answer", [*SUPPORTED, ("supported.end", bytes(4), bytes(4))]),
    ],
    [
        (0x008, "Query status", []),
        (0x608, "Query status answer", [*STATUS, number("status.return_code", 1, 2), ("fault", b"", PRESENT)]),
    ],
    [(0x009, "Start session", []), (0x609, "Start session answer", [number("session", 1, 1), ("data", b"", b"\1")])],
    [(0x00A, "Close session", [])],
    [(0x201, "Remote learn", [*ASKED, number("learn", 1, 3)])],
    [(0x203, "Write memory", [*MEMORY, DATA])],
    [(0x204, "Read memory", MEMORY), (0x804, "Read memory answer", [DATA])],
    [
        (0x205, "Read Smart Ack settings", [number("smart_ack.subject", 1, 2)]),
        (0x805, "Smart Ack settings answer", [number("address", 2, 0x1F20), MAILBOXES]),
        (0x806, "Smart Ack sensors answer", [*CLIENT, MAILBOX] * 2),
    ],
    [(0x206, "Write Smart Ack settings", [number("smart_ack.operation", 1, 1), MAILBOX, *CLIENT])],
    [(0x210, "Get link table size", []), (0x810, "Link table size answer", SIZES)],
    [
        (0x211, "Get link table", [TABLE, number("first", 1, 1), number("last", 1, 3)]),
        (0x811, "Link table answer", LINKS),
    ],
    [(0x212, "Set link table", LINKS), ACKNOWLEDGE],
    [(0x213, "Get GP link entry", ENTRY), (0x813, "GP link entry answer", [*ENTRY, DATA])],
    [(0x214, "Set GP link entry", [*ENTRY, DATA]), ACKNOWLEDGE],
    [(0x215, "Get security profile", ENTRY), (0x815, "Security profile answer", SECURE_LINK)],
    [(0x216, "Set security profile", SECURE_LINK)],
    [(0x220, "Set learn mode", [("learn_mode", b"\x40", 1), number("link.index", 1, 6)])],
    [(0x221, "Trigger teach-in", [number("channel", 1, 7)])],
    [(0x224, "Reset to defaults", flags(0xA0, reset__configuration=1, reset__inbound=0, reset__outbound=1))],
    [(0x225, "Radio link test", flags(0x85, link_test__enable=1, link_test__count=5))],
    [(0x226, "Apply changes", flags(0x40, apply__links=0, apply__configuration=1))],
    [
        (0x227, "Get product ID", []),
        (0x827, "Product ID answer", PRODUCT),
        (0x828, "Product ID answer, selective", PRODUCT),
    ],
    [(0x227, "Get product ID", [number("selector", 1, 1)])],
    [(0x227, "Get product ID", [number("selector", 1, 3), *PRODUCT])],
    [(0x227, "Get product ID", [number("selector", 1, 6), number("selector.remainder", 1, 11)])],
    [(0x006, "Ping", []), (0x606, "Ping answer", [("profile.none", bytes(3), bytes(3)), ("rssi", b"\x2d", -45)])],
    [(0x230, "Get configuration", RANGE), (0x830, "Configuration answer", PARAMETERS)],
    [(0x231, "Set configuration", PARAMETERS)],
    [(0x232, "Get link configuration", ENTRY + RANGE), (0x832, "Link configuration answer", ENTRY + PARAMETERS)],
    [(0x233, "Set link configuration", ENTRY + PARAMETERS)],
    [
        (0x234, "Get security configuration", [KEY_INDEX]),
        (0x834, "Security configuration answer", [KEY_INDEX, *SECRET]),
    ],
    [(0x235, "Set security configuration", [KEY_INDEX, *SECRET])],
    [(0x250, "Get repeater", []), (0x850, "Repeater answer", REPEATER)],
    [(0x251, "Set repeater", REPEATER)],
    [(0x252, "Set repeater filter", FILTER)],
]

LONG_ADDRESS = number("address", 4, 0x00011F20)

# The payloads that Secure ReMan 3.1 has changed or added.
EDITION_3_1 = [
    (0x201, "Remote learn", [number("learn", 1, 3)]),
    (0x203, "Write memory", [LONG_ADDRESS, number("size", 1, 3), DATA]),
    (0x204, "Read memory", [LONG_ADDRESS, number("size", 1, 3)]),
    (0x207, "Remove device", []),
    (0x606, "Ping answer", [("rssi", b"\x2d", -45)]),
    (0x608, "Query status answer", [number("status.function", 2, 0x207), number("status.return_code", 1, 0x11)]),
    (0x805, "Smart Ack settings answer", [LONG_ADDRESS, MAILBOXES]),
]


def encode(function, fields):
    """The data, and the expected fields."""
    expect = {
        "reman.function": function,
        "reman.manufacturer": 0x7FF,
        "reman.undecoded": None,
        "reman.unknown_code": None,
    }
    for name, _, value in fields:
        expect["reman." + name] = value if value is PRESENT else [*expect.get("reman." + name, []), value]
    return b"".join(data for _, data, _ in fields), expect
