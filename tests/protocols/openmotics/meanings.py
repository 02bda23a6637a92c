"""Every basic action, event and error that has a name."""

from harness.tshark import PRESENT
from protocols.openmotics.encode import MODULE, UCAN, action, be, dotted, om
from protocols.openmotics.messages import exchange, unasked

HIGH, LOW = int.from_bytes(MODULE[:2], "big"), int.from_bytes(MODULE[2:], "big")
AT_MODULE, AT_UCAN = dotted(MODULE), dotted(UCAN)


def basic(kind, number, device, extra, words, **fields):
    both = [action(kind, number, device, extra), om(type=kind, action=number, device=device, extra=extra, **fields)]
    frames = exchange("BA", [*both, om(info=f"Basic action, {words}")], [*both, om(info=f"Basic action → OK, {words}")])
    # The master cannot answer its own reset.
    return frames[:1] if (kind, number) == (254, 0) else frames


def series(kind, number, extra, devices, words, **fields):
    head = [("type", 1, kind), ("action", 1, number), ("extra", 2, extra)]
    expect = om(info=f"Series of basic actions, {words}", **fields)
    asked = [*head, *[("device", 2, device) for device in devices], expect]
    return exchange("ES", asked, [*head, om(device=None)])


def comparisons(first, device, extra, subject, value, **fields):
    verbs = enumerate(["is above", "equals", "is below"], first)
    return [basic(100, number, device, extra, f"{subject} {verb} {value}", **fields) for number, verb in verbs]


def each(kind, pattern, phrases, **fields):
    """Actions on device 7 that differ in a few words."""
    return [basic(kind, number, 7, 0, pattern.format(words), **fields) for number, words in phrases.items()]


ACTIONS = [
    *each(0, "{}", {0: "output 7 off", 1: "output 7 on", 16: "toggle output 7"}, output=7),
    basic(0, 2, 12, 178, "output 12 on at level 178", output=12, level=178, meaning="output 12 on at level 178"),
    basic(0, 3, 300, 25, "output 300 on for 2.5 s", timer=25, timer__seconds=2.5),
    basic(0, 4, 301, 600, "output 301 on for 10 min", timer__seconds=600),
    basic(0, 5, 302, 3, "output 302 on for 3 min", timer__seconds=180),
    basic(0, 7, 303, 45, "output 303 on for 45 s, unless a timer runs", timer__seconds=45),
    basic(0, 9, 304, 255, "output 304 set to level 255", level__percent=100),
    basic(0, 11, 305, 90, "output 305 timer set to 90", timer=90, timer__seconds=None),
    basic(0, 17, 306, 51, "toggle output 306 at level 51", level__percent=20),
    *[basic(0, 255, n, 0, words) for n, words in enumerate(["all off, scope 0", "all lights off", "all outputs off"])],
    *each(1, "{} input 7", {0: "press", 1: "release", 250: "enable"}, input=7),
    basic(1, 250, 8, 1, "disable input 8"),
    *[
        basic(n, 200, 9, 0, f"flash the LED of {x} 9")
        for n, x in {0: "output", 1: "input", 8: "sensor", 10: "shutter"}.items()
    ],
    basic(3, 5, 107, 0, "virtual sensor 5 temperature 21.5 °C", sensor=5, temperature=21.5),
    basic(3, 5, 255, 0, "virtual sensor 5 temperature absent", temperature=None),
    basic(4, 6, 91, 0, "virtual sensor 6 humidity 45.5 %", humidity=45.5),
    basic(5, 7, 1500, 3, "virtual sensor 7 brightness 1500 lx", brightness=1500),
    basic(5, 7, 40, 0, "virtual sensor 7 raw brightness 40", brightness=None),
    *each(10, "shutter 7 {}", dict(enumerate("stop up down up/stop down/stop up/stop/down/stop".split())), shutter=7),
    basic(10, 1, 259, 0, "shutter group 3 up", shutter_group=3, shutter=None),
    basic(19, 0, 41, 0, "run group action 41", group_action=41),
    basic(20, 50, 6, 0xC801, "uCAN LED 6 follows an output, brightness 200, fast blinking", led__brightness=200),
    basic(20, 51, 6, 0x6404, "uCAN LED 6 follows an output inverted, brightness 100, swinging", led__mode=4),
    *each(20, "uCAN LED 7 follows the count of {}", {70: "outputs", 71: "lights", 72: "outputs and lights"}, led=7),
    basic(20, 73, 6, 0, "uCAN LED 6 follows a count of zero"),
    basic(20, 105, UCAN[0] << 8 | UCAN[1], UCAN[2] << 8, f"buzzer of uCAN {AT_UCAN} off", ucan__address=AT_UCAN),
    *each(80, "{} validation bit 7", {0: "clear", 1: "set", 2: "toggle"}, validation_bit=7),
    *each(100, "{}", {0: "IF", 90: "AND", 91: "OR", 150: "THEN", 200: "ELSE", 255: "ENDIF"}),
    *each(100, "output 7 is {}", {10: "on", 11: "off"}),
    *each(100, "input 7 is {}", {12: "on", 13: "off"}),
    *each(100, "validation bit 7 is {}", {14: "set", 15: "clear"}),
    *comparisons(19, 4, 104, "temperature of sensor 4", "20 °C", threshold__temperature=20, temperature=None),
    *comparisons(22, 4, 130, "humidity of sensor 4", "65 %", threshold__humidity=65),
    *comparisons(25, 4, 800, "brightness of sensor 4", 800, threshold=800),
    *comparisons(40, 0, 18, "hour", 18),
    *comparisons(43, 0, 30, "minute", 30),
    *comparisons(46, 0, 5, "day", 5),
    basic(200, 0, 0, 255, "module discovery stop"),
    basic(200, 1, 0, 0, "activate the EEPROM"),
    basic(200, 4, 2, 5, "set the number of sensor modules to 5", module__count=5),
    *[
        basic(kind, 3, HIGH, LOW, f"{name} module 3 has address {AT_MODULE}", module=3, address=AT_MODULE)
        for kind, name in {201: "output", 202: "input", 203: "sensor"}.items()
    ],
    basic(210, 7, 1, 50, "front LED LAN green on, duty 50 %"),
    basic(251, 0, 0, 2, "gateway: lights toggle"),
    basic(251, 1, 0, 0x0100, "gateway: thermostats cooling, off"),
    basic(251, 1, 1, 1, "gateway: thermostats to party"),
    basic(253, 0, 1, 0, "RS485 power on"),
    basic(253, 1, 0, 0, "built-in CAN power off"),
    basic(253, 3, 1, 0, "CAN power of the CAN Controls on"),
    basic(254, 0, 0, 0, "reset the master"),
    basic(254, 2, 0, 0, "prepare a factory reset"),
    basic(254, 3, 1769, 28883, "start the factory reset"),
    basic(255, 255, 0xFFFF, 0xFFFF, "empty slot"),
    basic(77, 3, 500, 600, "type 77, action 3, device 500, extra 600", meaning=None),
    basic(0, 99, 5, 6, "type 0, action 99, device 5, extra 6", meaning=None),
    series(0, 2, 178, [3, 4, 300], "output 3, 4, 300 on at level 178", output=[3, 4, 300], level=178),
    series(10, 2, 0, [5, 258], "shutter 5, shutter group 2 down"),
    series(0, 0, 0, range(1, 41), f"output {', '.join(map(str, range(1, 41)))} off"),
    series(201, 3, 9, [1, 2], "type 201, action 3, device 1, 2, extra 9"),
]


def happening(kind, number, device, data, words, fault=None, **fields):
    raw = [(f"data{n}", 1, byte) for n, byte in enumerate(bytes(data).ljust(4, b"\0"))]
    head = [("type", 1, kind), ("action", 1, number), ("device", 2, device)]
    return unasked("EV", *head, *raw, om(info=f"Event, {words}", fault=fault, **fields))


def from_ucan(d2, d3, words, **fields):
    return happening(21, 0, UCAN[0], [*UCAN[1:], d2, d3], f"uCAN {AT_UCAN} {words}", ucan__address=AT_UCAN, **fields)


EVENTS = [
    happening(0, 0, 12, [30], "output 12 off", output=12, level=30),
    happening(0, 1, 12, [178], "output 12 on at level 178", timer__seconds=None),
    happening(0, 1, 300, [99, 3, 1, 2], "output 300 on at level 99 for 4 h 18 min", timer=258, timer__seconds=15480),
    happening(0, 2, 13, [1], "output 13 locked"),
    happening(1, 0, 14, [], "input 14 released", input=14),
    happening(1, 1, 14, [], "input 14 pressed"),
    happening(1, 2, 14, [0], "input 14 unlocked"),
    happening(2, 0, 15, [9, 59], "sensor 15 temperature -2.5 °C", sensor=15, temperature=-2.5),
    happening(2, 0, 15, [9, 255], "sensor 15 temperature absent", temperature=None),
    happening(2, 1, 15, [9, 121], "sensor 15 humidity 60.5 %", humidity=60.5),
    happening(2, 2, 15, be(2000, 2), "sensor 15 brightness 2000 lx", brightness=2000),
    happening(2, 2, 15, b"\xff\xff", "sensor 15 brightness absent", brightness=None),
    happening(2, 3, 15, be(700, 2) + be(310, 2), "sensor 15 CO2 700, VOC 310", co2=700, voc=310),
    happening(2, 4, 15, be(3300, 2), "sensor 15 voltage 3300 mV", voltage=3300),
    happening(3, 0, 16, be(4000000000, 4), "pulse counter 16 at 4000000000", pulses=4000000000),
    happening(19, 0, 300, [1, 2, 3, 4], "type 19, action 0, device 300, data 01020304"),
    happening(20, 0, 2, [3, 106], "thermostat 2 changed by the slave, mode 3, setpoint 106"),
    happening(20, 1, 2, [4, 105], "thermostat 2 changed by the master, mode 4, setpoint 105"),
    from_ucan(0, 0, "has a power output fault", fault=PRESENT),
    *[from_ucan(0, n, f"power output {words}") for n, words in {1: "restored", 2: "off"}.items()],
    from_ucan(0, 3, "restarted"),
    happening(21, 7, UCAN[0], [*UCAN[1:], 0, 3], f"uCAN {AT_UCAN} restarted"),
    happening(22, 7, 12, [0, 1], "executed, output 12 on"),
    happening(253, 7, 0, [0], "RS485 power off"),
    happening(3, 7, 31, be(5, 4), "pulse counter 31 at 5", pulses__counter=31, input=None),
    from_ucan(2, 3, "power output on"),
    from_ucan(1, 0x48, "has an I2C error at address 0x48", fault=PRESENT),
    from_ucan(9, 9, "reports an unknown state"),
    happening(22, 0, 12, [0, 2, 0, 178], "executed, output 12 on at level 178", executed__action=2, extra=178),
    happening(23, 1, UCAN[0], UCAN[1:], f"uCAN {AT_UCAN} does not respond", fault=PRESENT),
    happening(24, 1, MODULE[0], MODULE[1:], f"RS485 module {AT_MODULE} does not respond", fault=PRESENT),
    happening(200, 1, 4, [], "factory reset, EEPROM erased"),
    happening(245, 1, 5, MODULE, f"discovery, known output module, address {AT_MODULE}"),
    happening(245, 1, 10, MODULE, f"discovery, duplicate input module, address {AT_MODULE}", fault=PRESENT),
    happening(246, 1, 0, [1, 7], "slave search active, setting 7"),
    happening(247, 0, 38, [], "board temperature 38 °C", board_temperature=38, temperature=None),
    happening(248, 0, 0, [0], "start-up complete"),
    happening(248, 0, 0, [1], "EEPROM activated"),
    happening(248, 2, 0, [4], "I2C reset, cause 4", fault=PRESENT),
    happening(248, 3, 0, [0, 2, 4], "CAN health now all OK, was bus off"),
    happening(248, 3, 0, [0, 4, 2], "CAN health now bus off, was all OK", fault=PRESENT),
    happening(249, 0, 0, [0, 2, 0, 0], "gateway: lights toggle", lights=2, gateway__action=0, extra=2),
    happening(249, 0, 0, [1, 0, 0, 1], "gateway: thermostats cooling, off", thermostat__function=1),
    happening(249, 0, 1, [0, 1, 0, 1], "gateway: thermostats to party", gateway__device=1),
    happening(249, 0, 6, [1, 4, 0, 1], "call to the gateway, action 1, device 6, extra 260"),
    happening(250, 0, 1, [2], "front button action held for 5 s"),
    happening(251, 1, 0x0102, [3, 4, 5, 6], "LEDs of chip 1 blink, 0x0102 at 25 %, 0x0304 at 50 %, 0x0506 at 75 %"),
    happening(252, 1, 0, [0x80, 1], "LEDs of chip 1 on, 0x8001"),
    happening(253, 0, 1, [1], "CAN power on"),
    happening(254, 0, 0, [], "EEPROM activated"),
    happening(254, 1, 0, [44], "board temperature 44 °C"),
    happening(254, 2, 0, [2, 1, 0, 110], "reset by the health check of I2C-2, firmware 1.0.110", fault=PRESENT),
    happening(254, 253, 0, [0, 1, 0, 111], "CAN stack reset, firmware 1.0.111", version="1.0.111"),
    happening(254, 254, 0, [0, 1, 0, 112], "processor reset, firmware 1.0.112"),
]


def error(kind, a, b, c, words, **fields):
    expect = om(type=kind, action=a, device=b, extra=c, **{"info": f"Error, {words}", "fault": PRESENT, **fields})
    return unasked("ER", action(kind, a, b, c), expect)


def refused(letters, name, reason, words):
    code = int.from_bytes(letters.encode(), "big")
    fields = dict(refused=letters, fault=None, error_reply=PRESENT, no_request=PRESENT)
    fields.update(info=f"{name} → refused, {words}", meaning=f"{letters} refused, {words}")
    return error(254, reason, code, 0, "", **fields)


KINDS = list(enumerate(["output", "input", "sensor"]))
ERRORS = [
    *[error(kind, 0, 4, 0, f"{name} module 4 does not respond", module=4) for kind, name in KINDS],
    *[error(kind, 1, HIGH, LOW, f"two {name} modules have address {AT_MODULE}") for kind, name in KINDS],
    error(0, 2, 8, 9, "output 8 was switched on while its shutter partner 9 was on, so both go off", output=[8, 9]),
    error(1, 2, 17, 0, "the pulse counter of input 17 could not be read"),
    error(2, 2, 18, 0, "sensor 18 gave no value for two minutes"),
    error(4, 3, 2, 500, "I2C error in phase 3, port 2, count 500"),
    error(5, 4, 1, 0, "UART reception error in phase 4, port 1"),
    error(14, 1, 2, 3, "uCAN watchdog reset, parameters 1 2 3"),
    error(19, 1, 2, 3, "ENDIF missing, parameters 1 2 3"),
    error(22, 0, 7, 2, "", info="Set the RS485 mode → refused, mode 7 is above 2", fault=None, error_reply=PRESENT),
    error(25, ord("R"), HIGH, LOW, f"RS485 module {AT_MODULE} is silent on an EEPROM access"),
    error(26, ord("C"), HIGH, LOW, f"uCAN {AT_MODULE} is of the wrong type"),
    error(99, 1, 2, 3, "type 99, parameters 1 2 3"),
    refused("BA", "Basic action", 0, "bad checksum"),
    refused("TC", "Send to RS485", 0, "bad checksum or the bus is not in transparent mode"),
    refused("MW", "Memory write", 10, "probably for a parameter out of range"),
    refused("OD", "Output detail", 3, "reason 3"),
]
