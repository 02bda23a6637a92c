"""Writes traffic as the programs of OpenMotics, Sirius and MyTooliT log it. The fuzzer starts from these logs too."""

import json
from datetime import timedelta

from harness.model import RX, TX
from logs.gateways import START, START_S
from protocols.bsmp import encode as bsmp
from protocols.openmotics.encode import damaged, reply, request


def stamp(ms, form="%Y-%m-%d %H:%M:%S,%f"):
    return (START + timedelta(milliseconds=ms)).strftime(form).removesuffix("000")


# The second action is a true repeat of the first, and the memory holds every byte that text may trip over.
CORE_TALK = [
    (100, TX, request(4, "BA", bytes([0, 1, 0, 12, 0, 0]))),
    (104, RX, reply(4, "BA", bytes([0, 1, 0, 12, 0, 0]))),
    (200, TX, request(4, "BA", bytes([0, 1, 0, 12, 0, 0]))),
    (204, RX, damaged(reply(4, "BA", bytes([0, 1, 0, 12, 0, 0])))),
    (300, TX, request(5, "MR", b"E\x00\x02\x00\x20")),
    (306, RX, reply(5, "MR", b"E\x00\x02\x00" + b'<b>"\\{}&lt;55000100057008380102 ')),
    (410, RX, reply(0, "EV", bytes([0, 1, 0, 12, 255, 0, 0, 0]))),
]
PREFIXES = {
    "today": "{time} - DEBUG    - (coreread) - master.core.core_communicator - ",
    "2021": "{time} - openmotics - DEBUG - ",
    "2020": "{time} - openmotics - INFO - ",
}


def printable(data):
    return " ".join(f"{byte:3}" for byte in data) + "    " + "".join(chr(b) if 32 < b < 127 else "." for b in data)


def core_log(talk=CORE_TALK, prefix="today", name="Core"):
    text = ""
    for ms, direction, frame in talk:
        payload = printable(frame[8:-4])
        lines = [f"Writing to {name} serial:   {printable(frame)}", f"Writing to uCAN transport:   CC 0 - {payload}"]
        if direction == RX:
            lines = [
                f"Reading from {name} serial: {printable(frame)}",
                f"Unexpected CRC (bytearray(b'\\x9a') vs expected bytearray(b'\\x9e')): {printable(frame[3:-4])}",
                f"Delivering payload to consumer {bytearray(frame[4:6])}.{frame[3]}: {payload}",
                f"Reading from slave transport: {payload}",
            ]
        text += "".join(f"{PREFIXES[prefix].format(time=stamp(ms))}{line}\n" for line in lines)
    return text


def debug_buffer(talk=CORE_TALK):
    return {
        name: {repr(START_S + ms / 1000): printable(frame) for ms, direction, frame in talk if direction == wanted}
        for name, wanted in (("read", RX), ("write", TX))
    }


def watchdog_dump(talk=CORE_TALK):
    data = {"buffer": debug_buffer(talk), "calls": {"succeeded": [START_S + 0.2], "timedout": [START_S + 3.5]}}
    return json.dumps({"data": data, "type": "communication_recovery"}, indent=4, sort_keys=True) + "\n"


# A wrong sum over every byte there is, a packet that is too short, and one whose length is wrong.
IOC_ANSWERS = [bsmp.packet(0, bsmp.message(0x13, bytes(range(256))))[:-1] + b"\x00", b"\x00\x11", b"'\x13\x70\x01<b>"]
LOST_REQUESTS = [bsmp.packet(node, bsmp.message(0x12, group)) for node, group in ((4, b"\0"), (4, b"\0"), (2, b"'"))]


def ioc_log(answers=IOC_ANSWERS):
    return "".join(
        f"!!! {stamp(500 * n + 100, '%Y-%m-%d-%H:%M:%S.%f')}: Inconsistent message. Checksum does not check "
        f"(stream: {[chr(byte) for byte in answer]}).. it took 0.412 ms in bsmp_update_variables.\n"
        for n, answer in enumerate(answers)
    )


def bridge_log(requests=LOST_REQUESTS, date="14/03/2026"):
    return "".join(f"{date} 09:26:53 - (eth-bridge) ERROR - Received empty response for {each}\n" for each in requests)


CORE_FRAMES = [(direction, frame) for _, direction, frame in CORE_TALK]

# Name: the format, the log, and its frames.
VENDOR_LOGS = {
    **{f"OpenMotics, {prefix}": ("openmotics", core_log(prefix=prefix), CORE_FRAMES) for prefix in PREFIXES},
    "OpenMotics' watchdog": ("openmotics-dump", watchdog_dump(), CORE_FRAMES),
    "OpenMotics' web API": ("openmotics-dump", json.dumps({"success": True, **debug_buffer()}), CORE_FRAMES),
    "siriuspy": ("siriuspy", ioc_log(), [(RX, each) for each in IOC_ANSWERS]),
    "eth-bridge": ("eth-bridge", bridge_log(), [(TX, each) for each in LOST_REQUESTS]),
}
