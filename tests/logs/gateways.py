"""Writes one conversation as each EnOcean gateway logs it. The fuzzer starts from these logs too."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from harness.model import RX, TX
from protocols.esp3.encode import packet

START = datetime(2026, 3, 14, 9, 26, 53)
START_S = 1773480413
TYPES = {1: "RADIO_ERP1", 2: "RESPONSE", 4: "EVENT", 5: "COMMON_COMMAND"}
RORGS = {0xF6: "RPS", 0xA5: "4BS", 0xD2: "VLD", 0xD4: "UTE"}


@dataclass(frozen=True)
class Packet:
    ms: int
    direction: str
    type: int
    data: bytes
    optional: bytes = b""

    @property
    def frame(self):
        return packet(self.type, self.data, self.optional)

    @property
    def bare_frame(self):
        return packet(self.type, self.data)

    @property
    def sender(self):
        return self.data[-5:-1]

    def stamp(self, form="%Y-%m-%d %H:%M:%S.%f"):
        return (START + timedelta(milliseconds=self.ms)).strftime(form)[:-3]


def heard(ms, data, dbm):
    return Packet(ms, RX, 1, bytes.fromhex(data), bytes.fromhex(f"01 ffffffff {dbm:02x} 00"))


def sent(ms, data, to="ffffffff"):
    return Packet(ms, TX, 1, bytes.fromhex(data), bytes.fromhex(f"03 {to} ff 00"))


# The switch is pressed twice within a second, and the host sends one telegram twice: those are true repeats.
TALK = [
    Packet(100, TX, 5, b"\x08"),
    Packet(120, RX, 2, bytes.fromhex("00 ff800000"), b"\x0a"),
    heard(3000, "f6 30 fefd8a21 30", 74),
    heard(3400, "f6 30 fefd8a21 30", 74),
    sent(3500, "d2 010064 ff800001 00", "0591c3d4"),
    Packet(3520, RX, 2, b"\x00"),
    sent(3600, "d2 010064 ff800001 00", "0591c3d4"),
    Packet(3620, RX, 2, b"\x02"),
    heard(9000, "a5 00007508 0181b2c4 00", 61),
]
CODES = {0: "OK", 2: "NOT_SUPPORTED"}


def upper(data, separator=""):
    return separator.join(f"{byte:02X}" for byte in data)


def python_enocean(each):
    text = f"0x{each.type:02X} {list(map(hex, each.data))} {list(map(hex, each.optional))} OrderedDict()"
    if each.type == 1:
        text = f"{upper(each.sender, ':')}->{upper(each.optional[1:5], ':')} (-{each.optional[5]} dBm): {text}"
    if each.direction == TX:
        lines = [f"INFO: sending: {text}"] * (each.type == 1) + ["INFO: Sending packet", f"DEBUG: {text}"]
    elif each.type == 2:
        lines = [f"DEBUG: {text}", f"INFO: got response packet: {CODES[each.data[0]]}"]
    else:
        lines = [f"DEBUG: {text}", f"INFO: received: {text}"]
    return [f"{each.stamp('%Y-%m-%d %H:%M:%S,%f')} {line}" for line in lines]


def enocean_async(each):
    text = f"ESP3Packet(type={TYPES[each.type]}, data={upper(each.data)}, optional={upper(each.optional)})"
    verb = "Sending" if each.direction == TX else "Received"
    prefix = f"{each.stamp()} DEBUG (MainThread) [enocean_async.gateway]"
    return [f"{prefix} {verb} ESP3 packet: {text}", f"{prefix} Processing {text}"]


def openhab_line(each, text, level="DEBUG", module="ernal.transceiver.EnOceanTransceiver"):
    return f"{each.stamp()} [{level:5}] [{module}] - {text}"


def openhab(each, things=2):
    whole, sender = upper(each.data + each.optional), upper(each.sender)
    if each.direction == TX:
        return [openhab_line(each, f"Sending data, type {TYPES[each.type]}, payload {whole}")]
    if each.type == 2:
        return [openhab_line(each, f"RESPONSE with code RET_{CODES[each.data[0]]} payload {upper(each.data)} received")]
    rorg = RORGS[each.data[0]].replace("4BS", "_4BS")
    echo = f"ESP Packet payload {upper(each.data)} for {sender} received"
    return [
        openhab_line(each, f"RADIO_ERP1 with RORG {rorg} for {sender} payload {whole} received"),
        *[openhab_line(each, echo, module="rnal.handler.EnOceanBaseThingHandler")] * things,
    ]


def fhem(each, raw=False):
    whole, rorg, sender, status = upper(each.frame), upper(each.data[:1]), upper(each.sender), upper(each.data[-1:])
    fields = f"PacketType: 1 RORG: {rorg} DATA: {upper(each.data[1:-5])} SenderID: {sender} STATUS: {status}"
    joined = f"EnOcean:1:{rorg}:{upper(each.data[1:-5])}:{sender}:{status}:{upper(each.optional)}"
    if each.direction == TX:
        lines = [f"4: EnOcean lamp sent {fields} ODATA: {upper(each.optional)}"] * (each.type == 1)
        lines += [f"5: TCM TCM_0 {'sending ESP3' if raw else 'sent ESP'}: {whole}", f"5: SW: {whole}", "5: SW: 0106AB"]
    else:
        lines = [f"5: TCM TCM_0 RAW: {whole[:end]}" for end in (4, 14, None)]
        lines = lines if raw else [f"5: TCM TCM_0 received ESP: {whole}"]
        if each.type == 2:
            lines.append(f"5: TCM TCM_0 RESPONSE: {CODES[each.data[0]]}")
        else:
            lines += [f"5: TCM_0: dispatch {joined}", f"5: EnOcean received via TCM_0: {joined}"]
            lines.append(f"4: EnOcean hall received {fields}")
    return [f"{each.stamp('%Y.%m.%d %H:%M:%S.%f')} {line}" for line in lines]


def domoticz(each):
    data = f"{RORGS[each.data[0]]} {upper(each.data[1:], ' ')}" if each.type == 1 else upper(each.data, " ")
    optional = f" OPTDATA ({len(each.optional):02X}) {upper(each.optional, ' ')}" if each.optional else ""
    verb = "Send" if each.direction == TX else "Read"
    return [f"{each.stamp()}  Debug: EnOcean: {verb}: {TYPES[each.type]} DATA ({len(each.data):02X}) {data}{optional}"]


def old_domoticz(each):
    lengths = f"{len(each.data):02X}/{len(each.optional):02X}"
    line = f"{each.stamp()}  EnOcean: {each.type:02X} ({lengths}) {upper(each.data + each.optional, ' ')}"
    return [line] * (each.direction == RX)


def iobroker(each, cut=0):
    text = f"Sent data: {each.frame.hex()}" if each.direction == TX else each.frame[: len(each.frame) - cut].hex()
    return [f"{each.stamp()}  - debug: enocean.0 (4711) {text}"]


def dolphinview(each):
    head = f'Timestamp="{each.stamp()}" Direction="{"Outgoing" if each.direction == TX else "Incoming"}" Port="COM3"'
    body = f'Type="{each.type:02X}" Data="{upper(each.data, " ")}" OptionalData="{upper(each.optional, " ")}"'
    return [f'<Telegram {head} Data="{upper(each.data[1:-5], " ")}">', f"  <Packet {head} {body} />", "</Telegram>"]


def node_enocean(each, parting=""):
    members = ["{", f'"rawByte":"{each.frame.hex()}",', f'"timestamp":{START_S * 1000 + each.ms}', "}"]
    return [parting.join(members)] * (each.direction == RX)


def node_red(each):
    meta = f'"senderId":"{each.sender.hex()}","timestamp":{START_S * 1000 + each.ms}'
    undecoded = f'{{"payload":"{each.frame.hex()}","meta":{{{meta}}}}}'
    decoded = f'{{"payload":{{"R1":{{"rawValue":1}}}},"meta":{{"payload":"55","raw":"{each.frame.hex()}",{meta}}}}}'
    return [decoded if each.type == 1 else undecoded] * (each.direction == RX)


def openhab_1(each):
    def listed(data):
        return f"[{upper(data, ', ')}]"

    header = f"dataLength={len(each.data):02X}, optionalDataLength={len(each.optional):02X}, packetType={each.type:02X}"
    payload = f"data={listed(each.data)}, optionaldata={listed(each.optional)}, crc8d=-43"
    wrong = listed(packet(each.type, each.data[-5:], each.optional))
    line = f"RadioPacket[header=[Header: {header}, crc8h=EB], payload=Payload: {payload}], raw={wrong}, [teachIn=false]"
    return [openhab_line(each, line, "INFO")] * (each.direction == RX)


def homegear(each):
    whole = upper(each.frame)
    if each.direction == TX:
        lines = [f"Module EnOcean: Info: Sending packet 1 of 1: {whole}"]
    else:
        lines = [f'Module EnOcean: EnOcean USB 300 "TCM310": Debug: Serial packet received: {whole}']
    if each.direction == RX and each.type == 1:
        lines.append(f"EnOcean packet received (TCM310, RSSI: -{each.optional[5]} dBm): {whole} - Sender address")
        lines += [
            f"Info: Ignoring packet {whole} because it is no peer's",
            f"Decrypted packet: {upper(each.bare_frame)}",
        ]
    return [f"{each.stamp('%m/%d/%y %H:%M:%S.%f')} {line}" for line in lines]


def smarthomeng(each):
    def listed(data):
        return "[" + ", ".join(f"0x{byte:02x}" for byte in data) + "]"

    whole = f"len = {len(each.frame)} / data = {listed(each.frame)}!"
    lines = [f"Sending packet with {whole}"]
    if each.direction == RX:
        lines = [f"Data received: {part}" for part in (each.frame[:5], each.frame[5:])]
        lines.append(f"Accepted package with type = 0x{each.type:02x} / {whole}")
    if each.direction == RX and each.type == 1:
        fields = f"payload = {listed(each.data[1:-5])} / sender_id = {upper(each.sender)} / status = {each.data[-1]}"
        lines.append(f"Radio message: choice = {each.data[0]:02x} / {fields} / repeat = 0")
    return [f"{each.stamp('%Y-%m-%d  %H:%M:%S.%f')} DEBUG    plugins.enocean     {line}" for line in lines]


def log(writer, talk=TALK, **options):
    return "".join(f"{line}\n" for each in talk for line in writer(each, **options))


def esp2(body):
    body = bytes.fromhex(body)
    return b"\xa5\x5a" + body + bytes([sum(body) % 256])


ELTAKO = f"""\
2026-03-14 09:26:53.100 DEBUG [eltako] Received message: <RPSMessage from FE-FD-8A-21, db0 = 30, status = 0x30 (T2, N)>
2026-03-14 09:26:53.101 DEBUG [eltako] Forwared message (<RPSMessage from FE-FD-8A-21, db0 = 30, status = 0x30 (T2)>)
2026-03-14 09:26:54.000 DEBUG [eltako] Send message: <RPSMessage> - Serialized: {esp2('6b05700000000000b00130').hex()}
2026-03-14 09:26:54.200 DEBUG [eltako] Received message: <EltakoWrappedRPS from 00-00-00-03, status 30, data 70>
2026-03-14 09:26:55.000 DEBUG [eltako] Received message: <Regular4BSMessage from 01-81-B2-C4, data 00-00-75-08, \
status = 0x00>
"""
ESP2_TALK = [
    (RX, esp2("0b 05 30000000 fefd8a21 30")),
    (TX, esp2("6b 05 70000000 0000b001 30")),
    (RX, esp2("8b 05 70000000 00000003 30")),
    (RX, esp2("0b 07 00007508 0181b2c4 00")),
]
EO_MAN = f"""\
2026-03-14 09:26:53.100000: Received Telegram: RPSMessage from FE-FD-8A-21, data: 30, status: 30
2026-03-14 09:26:54.200000: Received Telegram: EltakoWrappedRPS from 00-00-00-03, data: 70, status: 30
2026-03-14 09:26:54.300000: Received Telegram: EltakoPoll from 12, payload: 00-00-00-00
2026-03-14 09:26:55.000000: Received Telegram: Regular4BSMessage from 01-81-B2-C4, data: 00-00-75-08, status: 00, \
ESP2: {ESP2_TALK[3][1].hex()}, ESP3: {TALK[8].bare_frame.hex()} values for EEP A5_02_05: (temperature: 21.6)
"""

ALL = [(each.direction, each.frame) for each in TALK]
RECEIVED = [(direction, frame) for direction, frame in ALL if direction == RX]

# Name: the format, the log, and its frames.
GATEWAY_LOGS = {
    "python-enocean": ("python-enocean", log(python_enocean), ALL),
    "enocean-async": ("enocean-async", log(enocean_async), ALL),
    "openHAB": ("openhab", log(openhab), [(e.direction, e.bare_frame if e.type == 2 else e.frame) for e in TALK]),
    "FHEM": ("fhem", log(fhem), ALL),
    "old FHEM": ("fhem", log(fhem, raw=True), ALL),
    "Domoticz": ("domoticz", log(domoticz), ALL),
    "old Domoticz": ("domoticz", log(old_domoticz), RECEIVED),
    "ioBroker": ("iobroker", log(iobroker), ALL),
    "old ioBroker": ("iobroker", log(iobroker, cut=1), ALL),
    "DolphinView": ("dolphinview", f'<?xml version="1.0"?>\n<Log>\n{log(dolphinview)}</Log>\n', ALL),
    "node-enocean": ("node-enocean", log(node_enocean), RECEIVED),
    "node-enocean, indented": ("node-enocean", log(node_enocean, parting="\n  "), RECEIVED),
    "Node-RED": ("node-enocean", log(node_red), RECEIVED),
    "openHAB 1": ("openhab", log(openhab_1), RECEIVED),
    "Homegear": ("homegear", log(homegear), ALL),
    "SmartHomeNG": ("smarthomeng", log(smarthomeng), ALL),
    "eo_man": ("eo_man", EO_MAN, [each for each in ESP2_TALK if each[0] == RX]),
    "Eltako": ("eltako", ELTAKO, ESP2_TALK),
}

# captures/openhab.log: a thermometer is taught in and reports, a rocker is pressed, and the stick refuses a telegram.
EXAMPLE_TALK = [
    Packet(100, TX, 5, b"\x08"),
    Packet(120, RX, 2, bytes.fromhex("00 ff800000")),
    heard(4210, "a5 08280b80 0181b2c4 00", 61),
    heard(9870, "a5 00007508 0181b2c4 00", 61),
    heard(12330, "f6 30 fefd8a21 30", 74),
    sent(12360, "f6 30 ff900001 30"),
    Packet(12380, RX, 2, b"\x02"),
]


def example_log():
    title = openhab_line(Packet(0, RX, 0, b""), "This log is synthetic", "INFO", "org.openhab.binding.enocean.example")
    return f"{title}\n{log(openhab, EXAMPLE_TALK, things=0)}"
