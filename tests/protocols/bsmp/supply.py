"""An encoder for the variables of the Sirius power supplies, written from the firmware's declarations."""

import struct

from harness.model import rx, tx
from protocols.bsmp.encode import fields, message

# Variables 0 to 32, as formats of the struct module.
SHARED = "H f f 128s I I H H H f f f f 4f H H f f f I I I I I I f f I I B B I I".split()

# From variable 33 on, a letter stands for each: a float in A, V, °C, % or Hz, or without a unit (r); a word of
# interlocks (i) or alarms (a); or an integer by its format.
UNITS = {"A": "A", "V": "V", "C": "°C", "%": "%", "Z": "Hz", "r": ""}
FORMATS = {**dict.fromkeys(UNITS, "f"), "i": "I", "a": "I", "I": "I", "H": "H", "B": "B"}
IS, CMD, OS, P = "AVCVACCC%ia", "VVCCVAAAC%ia", "VAACCCCVAAC%ia", "VVAACCVAACCC%ia"
LOAD = "AAA"
ACDC = "VAr" + IS + CMD

# Name, the size of group 1, and the variables.
MODELS = {
    1: ("FBP", 385, "AVVCra" + "B" * 7 + "".join(4 * letter for letter in "HAAiiAa")),
    2: ("FBP_DCLink", 271, "IVVVVB"),
    3: ("FAC_ACDC", 354, ACDC),
    4: ("FAC_DCDC", 334, LOAD + "VrA" + OS + "a"),
    5: ("FAC_2S_ACDC", 354, ACDC),
    6: ("FAC_2S_DCDC", 394, LOAD + "VVrr" + 2 * OS + "a"),
    7: ("FAC_2P4S_ACDC", 354, ACDC),
    8: ("FAC_2P4S_DCDC", 450, LOAD + "AA" + 8 * "V" + 8 * "r" + 2 * OS + "a"),
    9: ("FAP", 354, LOAD + "VAArrr" + P[:11] + "A" + P[11:] + "a"),
    10: ("FAP_4P", 598, LOAD + "V" + 8 * "A" + 4 * "V" + 9 * "r" + "A" + 4 * P + "a"),
    11: ("FAC_DCDC_EMA", 326, "AVrA" + OS + "a"),
    12: ("FAP_2P2S", 622, LOAD + 14 * "A" + 4 * "V" + 10 * "r" + "A" + 4 * P + "a"),
    14: ("FAC_2P_ACDC_IMAS", 262, "VAr"),
    15: ("FAC_2P_DCDC_IMAS", 290, "AAAAAVVrrr"),
    16: ("SWLS resonant", 338, "aAAAAZVVAACCCCVAAAC%ia"),
}
FBP_MODEL, ACDC_MODEL, FAP_MODEL = 1, 3, 9
VERSION = b"0.45.00    01/23" * 2


def real(*values):
    return struct.pack(f"<{len(values)}f", *values)


def word(bits):
    return struct.pack("<I", bits)


def status(model, state=3, open_loop=False, interface=0, active=True):
    return state | open_loop << 4 | interface << 5 | active << 7 | model << 8


def formats(model, letters=None, has_sync_period=True):
    """Those of firmware 0.45, unless the other arguments say otherwise."""
    shared = SHARED if has_sync_period else [*SHARED[:28], "B", *SHARED[29:]]
    return shared + [FORMATS[letter] for letter in letters or MODELS[model][2]]


def variables(model, values=None, **firmware):
    """The bytes of each variable. All are 0 but the status, the version and those in `values`, by id."""
    values = {0: status(model), 3: VERSION, **(values or {})}
    return [
        struct.pack("<" + layout, values[n]) if n in values else bytes(struct.calcsize("<" + layout))
        for n, layout in enumerate(formats(model, **firmware))
    ]


def read(variable, data, **expect):
    return [tx(message(0x10, variable), fields(variable=variable)), rx(message(0x11, data), fields(**expect))]


def read_status(value, **expect):
    return read(0, struct.pack("<H", value), **expect)


def poll(model, values=None, firmware=None, **expect):
    """A read of group 1, which has all variables."""
    group = variables(model, values, **(firmware or {}))
    return [tx(message(0x12, 1), fields(group=1)), rx(message(0x13, *group), fields(**expect))]


def call(function, data=b"", **expect):
    return tx(message(0x50, function, data), fields(**expect))


def returned(data=b"\0", **expect):
    return rx(message(0x51, data), fields(**expect))
