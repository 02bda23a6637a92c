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
ERROR = "20000080080000000000000000000000"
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
    "csv, other order": (
        f'"data";"dlc";"Timestamp";"arbitration_id";"remote"\nogiS;3;{NOON},02;0x100004f;FALSE\n;2;{NOON};0x456;TRUE\n',
        [EXTENDED, REMOTE],
        NOON + 0.02,
    ),
    "screen -8": ("  can0  0100004F   {3}  A2 08 92\n  can0  123   {0}\n", [EXTENDED, STANDARD], 0),
    "journal": (
        "2026-01-01T12:00:00.02+0000 pi candump[812]:   can0  0100004F   [3]  A2 08 92\n"
        f"bus_1  | ({NOON}.03) can0 123#\n",
        [EXTENDED, STANDARD],
        NOON + 0.02,
    ),
    "trc 1.0": (
        ";   Start time: 01.01.2026 12:00:00.000\n 1)  20  0100004F  3  A2 08 92\n 2)  30  0008 4 ERROR 00 19 00 08\n",
        [EXTENDED, ERROR],
        NOON + 0.02,
    ),
    "trc 1.1, error": (";$FILEVERSION=1.1\n  1)  20.0  Error  0002  4  00 19 00 08\n", [ERROR], 0.02),
    "trc 2.1, columns": (
        ";$COLUMNS=O,T,B,I,d,R,L,D\n 20.000 DT 2 0100004F Rx - 3 A2 08 92\n 30.000 ER 2 - Rx - 5 04 00 02 00 00\n",
        [EXTENDED, ERROR],
        0.02,
    ),
    "trc 3.0": (
        ";$FILEVERSION=3.0\n;$COLUMNS=N,O,T,B,I,d,R,V,S,A,r,s,L,D\n 1 20.000 DT 1 0100004F Rx - - - - - - 3 A2 08 92\n"
        f" 2 30.000 DT 1 123 Tx - - - - - - 0\n 3 40.000 FB 1 789 Rx - - - - - - 9 {TWELVE}\n",
        [EXTENDED, STANDARD, FD],
        0.02,
    ),
    "asc, trigger block": (
        "date Fre Mär 13 18:00:00.000 2026\nbase hex  timestamps absolute\n"
        "Begin Triggerblock Don Jan 1 12:00:00.000 2026\n 0.000000 Start der Messung\n"
        " 0.020000 1  ADC  Rx   d 3 A2 08 92  Length = 0 BitCount = 0 ID = 16777295x\n 0.03 1 ErrorFrame\n"
        f" 0.04 CANFD 1 789 Rx 1 0 d 9 12 {TWELVE}\n 0.05 CANFD 1 456 Rx 0 0 r 2\n 0.06 CANFD 1 Tx ErrorFrame Ack\n",
        [EXTENDED, ERROR, FD, REMOTE, ERROR],
        NOON + 0.02,
    ),
    "asc of BUSMASTER": (
        "date Thu Jan 01 11:59:00 am 2026\nbase hex  no internal events logged\n 43200.02 1 100004Fx Rx d 3 A2 08 92\n",
        [EXTENDED],
        NOON + 0.02,
    ),
    "BUSMASTER": (
        "***BUSMASTER Ver 3.2.2***\n***START DATE AND TIME 1:1:2026 11:59:0:0***\n***HEX***\n"
        "12:0:0:0200 Rx 1 0x100004F x 3 A2 08 92\n12:0:0:0300 Tx 1 0x123 s 0\n",
        [EXTENDED, STANDARD],
        NOON + 0.02,
    ),
    "SavvyCAN": (
        "Time Stamp,ID,Extended,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n20000,0100004F,true,0,3,A2,08,92,00,00,00,00,00,\n"
        "30000,00000123,false,0,0,\n",
        [EXTENDED, STANDARD],
        0.02,
    ),
    "SavvyCAN, other order": ("d3;d2;d1;len;extended;id;time stamp\n92;8;A2;3;TRUE;100004F;20000\n", [EXTENDED], 0.02),
    "printed": (
        f"Timestamp: {NOON}.020000    ID: 0100004f    X Rx       DL:  3    a2 08 92     Channel: can0\n"
        f"Timestamp: {NOON}.03    ID: 0456    S   R     DLC:  2    Channel: can0\n"
        f"Timestamp: {NOON}.04    ID:  789    S Tx  F BS   DL: 12    {TWELVE}  'text'  Channel: can0\n"
        f"Timestamp: {NOON}.05    ID: 00000000    X Rx E   DL:  0    Channel: can0\n",
        [EXTENDED, REMOTE, FD, ERROR],
        NOON + 0.02,
    ),
    "slcan": (
        f"T0100004F3A208920014\nt1230001E\nr45620028\nb7899{TWELVE.replace(' ', '')}0032\n",
        [EXTENDED, STANDARD, REMOTE, FD],
        0.02,
    ),
}


def socat_block(mark, data, fraction, verbose):
    heading = f"{mark} 2026/01/01 12:00:01.{fraction}  length={len(data)} from=0 to={len(data) - 1}\n"
    if not verbose:
        return f"{heading} {data.hex(' ')}\n"
    return heading + "".join(f" {data[n : n + 16].hex(' '):47}  ab cd\n" for n in range(0, len(data), 16)) + "--\n"
