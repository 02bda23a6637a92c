"""Text in each format that the import reads. The fuzzer starts from it too."""

SPELLINGS = {
    "spaced": lambda data: data.hex(" "),
    "upper": lambda data: data.hex(" ").upper(),
    "packed": lambda data: data.hex(),
    "grouped": lambda data: data.hex(" ", -4),
    "colons": lambda data: data.hex(":"),
    "dashes": lambda data: data.hex("-").upper(),
    "0x": lambda data: " ".join(f"0x{byte:02X}" for byte in data),
    "0x packed": lambda data: "0x" + data.hex(),
    "C": lambda data: "uint8_t frame[] = {" + ", ".join(f"0x{byte:02x}" for byte in data) + "};",
    "commas": lambda data: data.hex(","),
    "unpadded": lambda data: " ".join(f"{byte:X}" for byte in data),
    "Python hex": lambda data: "[" + ", ".join(map(hex, data)) + "]",
    "Python strings": lambda data: str([hex(byte) for byte in data]),
    "Python decimal": lambda data: str(list(data)),
    "Python bytes": repr,
    "escapes": lambda data: "".join(f"\\x{byte:02x}" for byte in data),
    "Rust": lambda data: "[" + ", ".join(f"{byte:x}" for byte in data) + "]",
    "Node": lambda data: f"<Buffer {data.hex(' ')}>",
    "counted": lambda data: f"{len(data)} {data.hex(' ')}",
    "comment": lambda data: data.hex(" ") + "  # be 12 careful",
    "coloured": lambda data: f"\x1b[32m{data.hex(' ')}\x1b[0m",
    "web page": lambda data: data.hex(" ").replace(" ", "\u00a0"),
}


NOON = 1767268800  # 2026-01-01 12:00 UTC
EXTENDED = "8100004f03000000a208920000000000"
STANDARD = "00000123000000000000000000000000"
REMOTE = "40000456020000000000000000000000"
FD = "000007890c050000" + "0102030405060708090a0b0c" + "00" * 52
TWELVE = "01 02 03 04 05 06 07 08 09 0A 0B 0C"

# Name: the text, its frames, and the time of the first.
CAN_LOGS = {
    "python-can": (
        f"({NOON}.020000) can0 0100004F#A20892 R\n({NOON}.03) can0 123# T\n({NOON}.04) can0 456#R2 R\n"
        f"({NOON}.05) can0 789##1{TWELVE.replace(' ', '')} R\n",
        [EXTENDED, STANDARD, REMOTE, FD],
        NOON + 0.02,
    ),
    "screen": (
        "  can0  0100004F   [3]  A2 08 92   '...'\n  can0       123   [0] \n  can0  456   [2]  remote request\n",
        [EXTENDED, STANDARD, REMOTE],
        0,
    ),
    "screen -ta -x": (
        f" ({NOON}.020000)  can0  RX - -  0100004F   [3]  A2 08 92\n ({NOON}.03)  can0  TX B -  789  [12]  {TWELVE}\n",
        [EXTENDED, FD],
        NOON + 0.02,
    ),
    "screen -tA": (" (2026-01-01 12:00:00.020000)  can0  0100004F   [3]  A2 08 92\n", [EXTENDED], NOON + 0.02),
    "trc 1.1": (
        ";$FILEVERSION=1.1\n;$STARTTIME=46023.5\n;   Message Number\n"
        "     1)        20.0  Rx     0100004F  3  A2 08 92\n 2) 30.0 Tx  0123  0\n  3)  40.0  Rx  0456  2  RTR\n",
        [EXTENDED, STANDARD, REMOTE],
        NOON + 0.02,
    ),
    "trc 1.3": ("  1)  20.000 1  Rx   0100004F -  3    A2 08 92\n", [EXTENDED], 0.02),
    "trc 2.0": (
        f";$FILEVERSION=2.0\n 1  20.000 DT 0100004F Rx 3  A2 08 92\n 2  30.000 FB  0789 Rx 12 {TWELVE}\n",
        [EXTENDED, FD],
        0.02,
    ),
    "trc 2.1": (
        ";$FILEVERSION=2.1\n;$STARTTIME=46023.5\n      1        20.000 DT  1  100004F Rx -  3    A2 08 92\n"
        f" 2  30.000 RR 1  0456 Tx -  2\n 3  40.000 FB 1  0789 Rx -  9  {TWELVE}\n",
        [EXTENDED, REMOTE, FD],
        NOON + 0.02,
    ),
    "asc": (
        "date Thu Jan 01 12:00:00.500 pm 2026\nbase hex  timestamps absolute\ninternal events logged\n"
        "Begin Triggerblock Thu Jan 01 12:00:00.500 2026\n 0.000000 Start of measurement\n"
        " 0.020000 1  100004Fx  Rx   d 3 A2 08 92  Length = 0 BitCount = 0\n 0.03 1  123 Tx d 0\n 0.04 1  456 Rx r 2\n"
        f" 0.05 CANFD   1 Rx  789  Name  1 0 9 12 {TWELVE}  0  0  3000  0 0 0 0 0\nEnd TriggerBlock\n",
        [EXTENDED, STANDARD, REMOTE, FD],
        NOON + 0.52,
    ),
    "asc decimal": ("base dec  timestamps relative\n 0.02 1  16777295x  Rx   d 3 162 8 146\n", [EXTENDED], 0.02),
    "can.log": (
        f"2026-01-01 12:00:00,020 0b{0x100004F:029b} 3 0xa2 0x8 0x92 # [STH 1 → SPU 1] (0x12)\n"
        f"2026-01-01 12:00:00,030 0b{0x63D1:029b} 0 # [SPU 1 → STU 1, Block: System]\n",
        [EXTENDED, "800063d1" + "00" * 12],
        NOON + 0.02,
    ),
    "csv": (
        "timestamp,arbitration_id,extended,remote,error,dlc,data\n"
        f"{NOON}.02,0x100004f,1,0,0,3,ogiS\n{NOON}.03,0x456,0,1,0,2,\n",
        [EXTENDED, REMOTE],
        NOON + 0.02,
    ),
}


def socat_block(mark, data, fraction, verbose):
    heading = f"{mark} 2026/01/01 12:00:01.{fraction}  length={len(data)} from=0 to={len(data) - 1}\n"
    if not verbose:
        return f"{heading} {data.hex(' ')}\n"
    return heading + "".join(f" {data[n : n + 16].hex(' '):47}  ab cd\n" for n in range(0, len(data), 16)) + "--\n"
