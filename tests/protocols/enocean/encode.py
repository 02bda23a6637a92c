"""Encoders for EnOcean radio payloads, written from the Alliance's layouts. Each gives an R-ORG and its payload."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from harness.model import rx, tx
from protocols.esp3.encode import BROADCAST, be, command, erp1, packet, response

SENSOR, SWITCH, VALVE, PLUG = 0x0181B2C4, 0x002A6B7C, 0x05A1B2C3, 0x05D6E7F8
BASE_ID, GATEWAY, CHIP_ID = 0xFF9A3C80, 0xFF9A3C81, 0x01EA7E11
KEY, OTHER_KEY = bytes(range(0x11, 0x21)), bytes(range(0xA1, 0xB1))
VAES_CONSTANT = bytes.fromhex("3410DE8F1ABA3EFF9F5A117172EACABD")
TAUGHT_IN, TAUGHT_OUT = 1, 2


def radio(**fields):
    """Expected fields of `enocean`, with two underscores for a dot. A name of another protocol goes in by `|`."""
    columns = ("info", "source")
    return {name if name in columns else "enocean." + name.replace("__", "."): value for name, value in fields.items()}


def heard(telegram, sender, expect=None, to=BROADCAST, status=0, dbm=60, **more):
    return rx(erp1(telegram[0], telegram[1:], sender, status, to, dbm, count=1), expect, **more)


def sent(telegram, to=BROADCAST, expect=None, sender=GATEWAY, **more):
    return tx(erp1(telegram[0], telegram[1:], sender, 0, to), expect, **more)


def message(telegram, sender, expect=None):
    return rx(packet(9, telegram, be(BROADCAST, 4) + be(sender, 4) + b"\x3c\0"), expect)


def accepted():
    return rx(response(), {"esp3.return_code": 0})


def read_base_id(base_id=BASE_ID):
    return [tx(command(0x08), {"esp3.command": 8}), rx(response(0, be(base_id, 4)), {"esp3.base_id": base_id})]


def read_chip_id():
    return [tx(command(0x03)), rx(response(0, bytes(8) + be(CHIP_ID, 4) + bytes(20)))]


def table(*rows):
    """tshark's options for rows of (id, name, profile, key, SLF, rolling code), which may end early."""
    options = []
    for device, *rest in rows:
        cells = [device if isinstance(device, str) else f"{device:08X}", *rest, "", "", "", "", ""][:6]
        options += ["-o", "uat:enocean_devices:" + ",".join(f'"{cell}"' for cell in cells)]
    return tuple(options)


def eep(profile):
    return bytes.fromhex(profile.replace("-", ""))


def packed_eep(profile, mask=0):
    rorg, func, kind = eep(profile)
    return be(rorg << 16 | func << 10 | kind << 3 | mask, 3)


def temperature(celsius):
    """A5-02-05. Multiples of 8 °C are exact."""
    return bytes([0xA5, 0, 0, round(255 - celsius * 255 / 40), 0x08])


def climate(celsius, percent):
    """A5-04-01."""
    return bytes([0xA5, 0, round(percent * 2.5), round(celsius * 6.25), 0x0A])


def teach_in_4bs(profile, manufacturer, flags=0x80):
    _, func, kind = eep(profile)
    return b"\xa5" + be(func << 26 | kind << 19 | manufacturer << 8 | flags, 4)


def ute(control, profile, manufacturer, channels=1):
    return bytes([0xD4, control, channels]) + manufacturer.to_bytes(2, "little") + eep(profile)[::-1]


def ute_query(profile="D2-01-0A", request=2, wanted=True):
    return ute(0x80 | (not wanted) << 6 | request << 4, profile, 0x046)


def ute_response(result=TAUGHT_IN, profile="D2-01-0A"):
    return ute(0x81 | result << 4, profile, 0x046)


def _chain(rorg, sequence, body, size):
    return [bytes([rorg, sequence << 6 | n]) + body[at : at + size] for n, at in enumerate(range(0, len(body), size))]


def cdm(telegram, sequence=1, size=8, length=None):
    return _chain(0x40, sequence, be(len(telegram) - 1 if length is None else length, 2) + telegram, size)


def sys_ex(function, data=b"", manufacturer=0x7FF, sequence=2):
    body = be(len(data) << 23 | manufacturer << 12 | function, 4) + data
    return _chain(0xC5, sequence, body + bytes(-len(body) % 8), 8)


def reman(function, data=b"", manufacturer=0x7FF, sender=0, to=BROADCAST):
    """An ESP3 packet of type 7."""
    optional = be(to, 4) + be(sender, 4) + (b"\x3c\0" if sender else b"\xff\0")
    return packet(7, be(function, 2) + be(manufacturer, 2) + data, optional)


def reman_3_1(function, data=b"", manufacturer=None):
    """To be sent inside a secure telegram or chain."""
    header = be(function, 2) if manufacturer is None else be(1 << 23 | manufacturer << 12 | function, 3)
    return b"\xc5" + header + data


def vaes(key, rlc, data):
    """`rlc` is bytes."""
    start = bytes(a ^ b for a, b in zip(VAES_CONSTANT, rlc.ljust(16, b"\0")))
    block, stream = bytes(16), b""
    while len(stream) < len(data):
        block = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(bytes(a ^ b for a, b in zip(start, block)))
        stream += block
    return bytes(a ^ b for a, b in zip(data, stream))


def _code(slf, rlc):
    size = [0, 0, 2, 2, 3, 3, 4, 4][slf >> 5]
    return be(rlc % 256**size, size)


def secure(plain, slf, rlc, key=KEY, rorg=0x31, nibble=False):
    code = _code(slf, rlc)
    text = vaes(key, code, plain) if slf & 7 == 3 else plain
    text = bytes([text[0] & 0x0F]) if nibble else text
    mac = CMAC(algorithms.AES(key))
    mac.update(bytes([rorg]) + text + code)
    shown = {3: code, 5: code, 6: code[1:], 7: code}.get(slf >> 5, b"")
    return bytes([rorg]) + text + shown + mac.finalize()[: [0, 3, 4][slf >> 3 & 3]]


def secure_chain(plain, slf, rlc, key=KEY, sequence=3):
    body = secure(plain, slf, rlc, key)[1:]
    return _chain(0x33, sequence, be(len(body), 2) + body, 13)


def secure_teach_in(slf, rlc, key=KEY, psk=None, switch=False, split=7):
    """With `split` bytes of the key in the first telegram."""
    body = vaes(psk, b"", _code(slf, rlc) + key) if psk else _code(slf, rlc) + key
    cut = len(body) - 16 + split
    first = bytes([0x35, (1 + (split < 16)) << 4 | bool(psk) << 3 | switch << 2, slf]) + body[:cut]
    return [first, b"\x35\x40" + body[cut:]] if split < 16 else [first]
