"""Every ESP3 command and event with its response. A field is (name, size, value), or (name, bytes)."""

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.esp3.encode import be, packet

EVENT, COMMON, SMART_ACK, GHZ_2_4 = 4, 5, 6, 17


def encode(fields, expect):
    """A name that starts with "=" is an expectation alone, and takes no bytes."""
    data = b""
    for name, *rest in fields:
        if name.startswith("="):
            expect["esp3." + name[1:]] = rest[0]
            continue
        data += rest[0] if isinstance(rest[0], bytes) else be(rest[1], rest[0])
        expect.setdefault("esp3." + name, []).append(rest[-1])
    return data


def exchange(kind, code, name, data=(), optional=(), reply=(), reply_optional=(), answered=True):
    ask, answer = (rx, tx) if kind == EVENT else (tx, rx)
    quiet = {"esp3.undecoded": None, "esp3.unknown_code": None, "esp3.out_of_range": None, "esp3.no_response": None}
    expect = {**quiet, "esp3.type": kind, "esp3.event" if kind == EVENT else "esp3.command": code}
    frames = [ask(packet(kind, bytes([code]) + encode(data, expect), encode(optional, expect)), expect)]
    if answered:
        expect = {**quiet, "esp3.return_code": 0, "esp3.request": name, "esp3.response_time": 0.01}
        frames.append(answer(packet(2, b"\0" + encode(reply, expect), encode(reply_optional, expect)), expect))
    return frames


def common(code, name, *data, **more):
    return exchange(COMMON, code, name, data, **more)


def smart_ack(code, name, *data, **more):
    return exchange(SMART_ACK, code, name, data, **more)


def event(code, name, *data, answered=False, **more):
    return exchange(EVENT, code, name, data, answered=answered, **more)


EXPOSED = ("=key_exposed", PRESENT)
KEY = [("secure.key", bytes(range(0x10, 0x20))), EXPOSED]
PSK = [("secure.psk", bytes(range(0xA0, 0xB0))), EXPOSED]
DEVICE = ("secure.device_id", 4, 0x0412A7C3)
SLF = [("secure.slf", 1, 0xAB), ("=secure.slf.rlc", 5), ("=secure.slf.cmac", 1), ("=secure.slf.cipher", 3)]
TEACH = [("secure.teach_info", 1, 0x25), ("=secure.teach_info.count", 2), ("=secure.teach_info.ptm", 1)]
OLD_SECURITY = [("secure.level", 1, 2), ("secure.key", b"\x11\x22\x33\x44"), ("secure.rlc", 4, 0x01020304)]
ENTRY = [*SLF, DEVICE, *KEY, ("secure.rlc", 4, 0x0A0B0C0D), *TEACH]
FILTER = [("filter.type", 1, 3), ("filter.value", 4, 0x0512AB34)]
MEMORY = [("memory.type", 1, 4), ("memory.address", 4, 0x00017E20)]
CLIENT, CONTROLLER = ("smart_ack.client", 4, 0x0191A2B3), ("smart_ack.controller", 4, 0x05C4D5E6)
POSTMASTER = ("smart_ack.postmaster", 4, 0x0587F809)
CONFIRMATION = [("smart_ack.response_time", 2, 350), ("smart_ack.confirm", 1, 0x20)]
PROFILE = ("smart_ack.profile", b"\xa5\x10\x06", "A5-10-06")
VERSION = [
    ("app_version", bytes([2, 11, 1, 3]), "2.11.1.3"),
    ("api_version", bytes([2, 6, 3, 4]), "2.6.3.4"),
    ("chip_id", 4, 0x0197C24B),
    ("chip_version", 4, 0x454F0103),
    ("app_description", b"GATEWAYCTRL\0\0\0\0\0", "GATEWAYCTRL"),
]
DUTY_CYCLE = [
    ("duty_cycle.available", 1, 87),
    ("duty_cycle.slots", 1, 10),
    ("duty_cycle.slot_period", 2, 360),
    ("duty_cycle.slot_left", 2, 271),
    ("duty_cycle.available_next", 1, 93),
]
CANDIDATE = [
    ("smart_ack.priority", 1, 0x0A),
    ("=smart_ack.priority.postmaster", 1),
    ("=smart_ack.priority.mailbox", 0),
    ("=smart_ack.priority.good_rssi", 1),
    ("=smart_ack.priority.local", 0),
    ("smart_ack.manufacturer", 2, 0x10B),
    PROFILE,
    ("smart_ack.rssi", 1, 71),
    ("=smart_ack.rssi.dbm", -71),
    POSTMASTER,
    CLIENT,
    ("smart_ack.hops", 1, 2),
]

EVENTS = [
    event(1, "SA_RECLAIM_NOT_SUCCESSFUL", answered=True),
    event(2, "SA_CONFIRM_LEARN", *CANDIDATE, answered=True, reply=CONFIRMATION),
    event(3, "SA_LEARN_ACK", *CONFIRMATION, answered=True),
    event(4, "CO_READY", ("wakeup_cause", 1, 11), optional=[("security_mode", 1, 1)]),
    event(5, "CO_EVENT_SECUREDEVICES", ("secure.event", 1, 9), DEVICE, ("=fault", None)),
    event(5, "CO_EVENT_SECUREDEVICES", ("secure.event", 1, 7), DEVICE, ("=fault", PRESENT)),
    event(6, "CO_DUTYCYCLE_LIMIT", ("duty_cycle.state", 1, 1), ("=fault", PRESENT)),
    event(6, "CO_DUTYCYCLE_LIMIT", ("duty_cycle.state", 1, 0), ("=fault", None)),
    event(7, "CO_TRANSMIT_FAILED", ("transmit_failure", 1, 1), ("=fault", PRESENT)),
    event(8, "CO_TX_DONE"),
    event(9, "CO_LRN_MODE_DISABLED"),
]

MODULE = [
    common(0x01, "CO_WR_SLEEP", ("sleep.period", 4, 1234), ("=sleep.seconds", 12.34)),
    common(0x02, "CO_WR_RESET"),
    common(0x03, "CO_RD_VERSION", reply=VERSION),
    common(0x04, "CO_RD_SYS_LOG", reply=[("log.api", 1, 254), ("log.api", 1, 17)], reply_optional=[("log.app", 1, 9)]),
    common(0x05, "CO_WR_SYS_LOG"),
    common(0x06, "CO_WR_BIST", reply=[("self_test", 1, 3), ("=fault", PRESENT)]),
    common(0x07, "CO_WR_IDBASE", ("base_id", 4, 0xFF9A3C80)),
    common(0x08, "CO_RD_IDBASE", reply=[("base_id", 4, 0xFF9A3C80)], reply_optional=[("base_id_writes", 1, 9)]),
    common(0x09, "CO_WR_REPEATER", ("repeater.mode", 1, 2), ("repeater.level", 1, 1)),
    common(0x0A, "CO_RD_REPEATER", reply=[("repeater.mode", 1, 1), ("repeater.level", 1, 2)]),
    common(0x0B, "CO_WR_FILTER_ADD", *FILTER, ("filter.action", 1, 0xC0)),
    common(0x0C, "CO_WR_FILTER_DEL", *FILTER, ("filter.action", 1, 0x40)),
    common(0x0C, "CO_WR_FILTER_DEL", *FILTER),
    common(0x0D, "CO_WR_FILTER_DEL_ALL"),
    common(0x0E, "CO_WR_FILTER_ENABLE", ("filter.enable", 1, 1), ("filter.operator", 1, 9)),
    common(0x0F, "CO_RD_FILTER", reply=[*FILTER, ("filter.type", 1, 2), ("filter.value", 4, 70), ("=filter.dbm", -70)]),
    common(0x10, "CO_WR_WAIT_MATURITY", ("maturity", 1, 2)),
    common(0x11, "CO_WR_SUBTEL", ("subtelegram_info", 1, 1)),
    common(0x12, "CO_WR_MEM", *MEMORY, ("memory.data", b"\xde\xad\x55")),
    common(0x13, "CO_RD_MEM", *MEMORY, ("memory.length", 2, 3), reply=[("memory.data", b"\xde\xad\x55")]),
    common(0x14, "CO_RD_MEM_ADDRESS", ("memory.area", 1, 2), reply=[*MEMORY, ("memory.length", 4, 70000)]),
    common(0x1C, "CO_WR_MODE", ("transceiver_mode", 1, 1)),
    common(0x23, "CO_RD_DUTYCYCLE_LIMIT", reply=DUTY_CYCLE),
    common(0x24, "CO_SET_BAUDRATE", ("baud_rate", 1, 3)),
    common(0x25, "CO_GET_FREQUENCY_INFO", reply=[("frequency", 1, 0x20), ("radio_protocol", 1, 0x10)]),
    common(0x27, "CO_GET_STEPCODE", reply=[("step_code", 1, 0xDA), ("revision", 1, 2)]),
    common(0x2F, "CO_WR_STARTUP_DELAY", ("startup_delay", 1, 90), ("=startup_delay.ms", 900)),
    common(0x30, "CO_WR_REMAN_REPEATING", ("reman_repeating", 1, 1)),
    common(0x31, "CO_RD_REMAN_REPEATING", reply=[("reman_repeating", 1, 1)]),
    common(0x32, "CO_SET_NOISETHRESHOLD", ("noise_threshold", 1, 0x32), ("=noise_threshold.dbm", -96)),
    common(0x33, "CO_GET_NOISETHRESHOLD", reply=[("noise_threshold", 1, 46), ("=noise_threshold.dbm", -100)]),
    common(0x34, "CO_SET_LEGACY_CRC", ("legacy_crc", 1, 1)),
    common(0x35, "CO_GET_LEGACY_CRC", reply=[("legacy_crc", 1, 1)]),
    common(0x3A, "CO_WR_RSSITEST_MODE", ("rssi_test", 1, 1), ("rssi_test.timeout", 2, 600)),
    common(0x3B, "CO_RD_RSSITEST_MODE", reply=[("rssi_test", 1, 1)]),
    common(0x3E, "CO_WR_TRANSPARENT_MODE", ("transparent_mode", 1, 1)),
    common(0x3F, "CO_RD_TRANSPARENT_MODE", reply=[("transparent_mode", 1, 1)]),
    common(0x40, "CO_WR_TX_ONLY_MODE", ("tx_only_mode", 1, 2)),
    common(0x41, "CO_RD_TX_ONLY_MODE", reply=[("tx_only_mode", 1, 1)]),
    exchange(GHZ_2_4, 1, "R802_WR_CHANNEL", [("channel", 1, 15)]),
    exchange(GHZ_2_4, 2, "R802_RD_CHANNEL", reply=[("channel", 1, 26)]),
]


def table(number):
    return [("secure.table", 1, number)]


INDEX = ("secure.index", 1, 7)
RLC_24 = ("secure.rlc", 3, 0xC0FFEE)
MAINTENANCE = [DEVICE, *KEY, ("secure.key_number", 1, 14)]
BY_INDEX = {"optional": table(1), "reply": [*SLF, DEVICE]}

SECURE = [
    common(0x15, "CO_RD_SECURITY", reply=OLD_SECURITY),
    common(0x16, "CO_WR_SECURITY", *OLD_SECURITY),
    common(
        0x17, "CO_WR_LEARNMODE", ("learn.mode", 1, 1), ("learn.timeout", 4, 90000), optional=[("learn.channel", 1, 254)]
    ),
    common(0x18, "CO_RD_LEARNMODE", reply=[("learn.mode", 1, 1)], reply_optional=[("learn.channel", 1, 5)]),
    common(
        0x19,
        "CO_WR_SECUREDEVICE_ADD",
        *[*SLF, DEVICE, *KEY, RLC_24],
        optional=[*table(2), ("secure.ptm_sender", 1, 1), *TEACH],
    ),
    common(0x1A, "CO_WR_SECUREDEVICE_DEL", DEVICE, optional=table(3)),
    common(0x1B, "CO_RD_SECUREDEVICE_BY_INDEX", INDEX, **BY_INDEX, reply_optional=[*KEY, RLC_24, *PSK, *TEACH]),
    common(0x1B, "CO_RD_SECUREDEVICE_BY_INDEX", INDEX, **BY_INDEX, reply_optional=[*KEY, RLC_24, *TEACH]),
    common(0x1B, "CO_RD_SECUREDEVICE_BY_INDEX", INDEX, **BY_INDEX),
    common(0x1D, "CO_RD_NUMSECUREDEVICES", optional=table(3), reply=[("secure.count", 1, 12)]),
    common(0x1E, "CO_RD_SECUREDEVICE_BY_ID", DEVICE, optional=table(3), reply=SLF, reply_optional=[INDEX]),
    common(0x1F, "CO_WR_SECUREDEVICE_ADD_PSK", DEVICE, *PSK),
    common(0x20, "CO_WR_SECUREDEVICE_SENDTEACHIN", DEVICE, optional=TEACH),
    common(0x21, "CO_WR_TEMPORARY_RLC_WINDOW", ("secure.rlc_window.enable", 1, 1), ("secure.rlc_window", 4, 70000)),
    common(0x22, "CO_RD_SECUREDEVICE_PSK", DEVICE, reply=PSK),
    common(0x2E, "CO_WR_REMAN_CODE", ("reman_code", 4, 0x12345678), EXPOSED),
    common(0x36, "CO_WR_RLC_SAVE_PERIOD", ("secure.rlc_save_period", 1, 64)),
    common(0x37, "CO_WR_RLC_LEGACY_MODE", ("secure.rlc_legacy", 1, 1)),
    common(0x38, "CO_WR_SECUREDEVICEV2_ADD", *ENTRY, optional=table(1)),
    common(0x38, "CO_WR_SECUREDEVICEV2_ADD", *ENTRY[: -len(TEACH)], optional=table(1)),
    common(0x39, "CO_RD_SECUREDEVICEV2_BY_INDEX", INDEX, optional=table(2), reply=ENTRY, reply_optional=PSK),
    common(0x3C, "CO_WR_SECUREDEVICE_MAINTENANCEKEY", *MAINTENANCE),
    common(
        0x3D,
        "CO_RD_SECUREDEVICE_MAINTENANCEKEY",
        INDEX,
        reply=[*MAINTENANCE, ("secure.rlc_inbound", 4, 0x01020304), ("secure.rlc_outbound", 4, 0x05060708)],
    ),
]

LEARN = [("smart_ack.learn.mode", 1, 1), ("smart_ack.learn.kind", 1, 2)]
SECOND_CLIENT = [("smart_ack.client", 4, 0x01020304), CONTROLLER, ("smart_ack.mailbox", 1, 14)]

SMART_ACKS = [
    smart_ack(1, "SA_WR_LEARNMODE", *LEARN, ("smart_ack.learn.timeout", 4, 120000)),
    smart_ack(2, "SA_RD_LEARNMODE", reply=LEARN),
    smart_ack(3, "SA_WR_LEARNCONFIRM", *CONFIRMATION, POSTMASTER, CLIENT),
    smart_ack(4, "SA_WR_CLIENTLEARNRQ", ("smart_ack.manufacturer", b"\xf9\x0b", 0x10B), PROFILE),
    smart_ack(5, "SA_WR_RESET", CLIENT),
    smart_ack(6, "SA_RD_LEARNEDCLIENTS", reply=[CLIENT, CONTROLLER, ("smart_ack.mailbox", 1, 3), *SECOND_CLIENT]),
    smart_ack(7, "SA_WR_RECLAIMS", ("smart_ack.reclaims", 1, 4)),
    smart_ack(8, "SA_WR_POSTMASTER", ("smart_ack.mailboxes", 1, 20)),
    smart_ack(9, "SA_RD_MAILBOX_STATUS", CLIENT, CONTROLLER, reply=[("smart_ack.mailbox_state", 1, 2)]),
    smart_ack(10, "SA_DEL_MAILBOX", CLIENT, CONTROLLER),
]
