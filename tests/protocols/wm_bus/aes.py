"""The AES modes of Wireless M-Bus, from a library that the plugin does not use."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC


def cbc(key, iv, data):
    return Cipher(algorithms.AES(key), modes.CBC(iv)).encryptor().update(data)


def ctr(key, prefix, data):
    """`prefix` is the first 15 bytes of each counter block."""
    return Cipher(algorithms.AES(key), modes.CTR(prefix + b"\0")).encryptor().update(data)


def cmac(key, data):
    code = CMAC(algorithms.AES(key))
    code.update(data)
    return code.finalize()
