"""AES-128 encryption (FIPS 197) and its modes, so that the tests need no library and share none with the plugin."""

from functools import reduce
from itertools import accumulate


def xor(first, second):
    return bytes(a ^ b for a, b in zip(first, second))


def _chain(step, first, data, size):
    """Each piece of the data becomes step(the result before it, the piece)."""
    return b"".join(accumulate((data[n : n + size] for n in range(0, len(data), size)), step, initial=first))[size:]


def _double(byte):
    return (byte << 1 ^ (0x1B if byte & 0x80 else 0)) & 0xFF


def _sbox():
    powers = [1]
    while len(powers) < 255:
        powers.append(powers[-1] ^ _double(powers[-1]))
    inverses = [powers[-powers.index(value)] if value else 0 for value in range(256)]
    return [reduce(lambda total, n: total ^ (x << n | x >> 8 - n) & 0xFF, range(5), 0x63) for x in inverses]


SBOX = _sbox()


def _round_keys(key):
    constant = 1
    for _ in range(10):
        word = xor([SBOX[key[n]] for n in (13, 14, 15, 12)], [constant, 0, 0, 0])
        key = _chain(xor, word, key, 4)
        constant = _double(constant)
        yield key


def _mix(column):
    total = column[0] ^ column[1] ^ column[2] ^ column[3]
    return [column[n] ^ total ^ _double(column[n] ^ column[(n + 1) % 4]) for n in range(4)]


def encrypt(key, block):
    state = xor(block, key)
    for number, round_key in enumerate(_round_keys(key), 1):
        state = [SBOX[state[5 * n % 16]] for n in range(16)]
        if number < 10:
            state = [byte for n in range(0, 16, 4) for byte in _mix(state[n : n + 4])]
        state = xor(state, round_key)
    return state


def cbc(key, iv, data):
    return _chain(lambda previous, block: encrypt(key, xor(previous, block)), iv, data, 16)


def ctr(key, prefix, data):
    """`prefix` is the first 15 bytes of each counter block."""
    return xor(data, b"".join(encrypt(key, prefix + bytes([n])) for n in range(len(data) // 16 + 1)))


def cmac(key, data):
    """RFC 4493."""
    subkey = int.from_bytes(encrypt(key, bytes(16)), "big")
    whole = data and len(data) % 16 == 0
    for _ in range(1 if whole else 2):
        subkey = (subkey << 1 ^ (0x87 if subkey >> 127 else 0)) % 2**128
    if not whole:
        data += b"\x80" + bytes(15 - len(data) % 16)
    return cbc(key, bytes(16), data[:-16] + xor(data[-16:], subkey.to_bytes(16, "big")))[-16:]
