"""Last bytes that pass for a link CRC by chance, and an RSSI that the L field counts."""

from harness.model import rx
from harness.tshark import PRESENT
from protocols.wimod.encode import WIMOD, received
from protocols.wm_bus.encode import DECRYPTED, WM_BUS, WRONG_KEY, crc16, ell_session, format_b, integer, keys, mode5
from protocols.wm_bus.encode import mode7, packet, plain, wm
from protocols.wm_bus.fixtures import HEAT, VOLUME, flipped

SCHEMES = [mode5, mode7, lambda meter, records: ell_session(meter, b"\x78" + records, session=0x20000000)]
# For each scheme, a search found these litres, with which the packet ends in a CRC: of format B, and of format A.
LITRES = [(25409, 12029), (59268, 29583), (9362, 32375)]
QUIET = {"_ws.expert": None}


def ends_in_crc(data):
    last = (len(data) - 13) % 16 + 1
    return [crc16(block).to_bytes(2, "big") == data[-2:] for block in (data[:-2], data[-2 - last : -2])]


def test_a_chance_crc_stays_where_the_content_needs_it(tshark):
    frames = []
    for scheme, found in zip(SCHEMES, LITRES):
        for form, litres in enumerate(found):
            data = packet(HEAT, scheme(HEAT, integer("13", litres)))
            assert ends_in_crc(data)[form]
            frames.append(rx(data, {**wm(volume=litres / 1000, crc=None), **QUIET}))
        frames.append(rx(format_b(packet(HEAT, scheme(HEAT, VOLUME))), {**wm(volume=473.247, crc__status=1), **QUIET}))
    tshark.check(WM_BUS, frames, *keys(HEAT))


def test_a_stick_leaves_no_crc(tshark):
    start = plain(HEAT, VOLUME, integer("2B", 0, 2))[:-2]
    crc = crc16(start).to_bytes(2, "big")
    watts = int.from_bytes(crc, "little", signed=True)
    tshark.check(WIMOD, [rx(received(start + crc, -60), wm(power=watts / 1000, crc=None))])
    tshark.check(WM_BUS, [rx(start + crc, wm(power=None, crc__status=1))])


def test_an_rssi_inside_l_leaves_the_key_right(tshark):
    ell = ell_session(HEAT, b"\x78" + VOLUME)
    read = wm(volume=473.247, appended=0xB8, trailing=None)
    frames = [
        rx(packet(HEAT, ell + b"\xb8"), {**read, **wm(decryption=DECRYPTED), **QUIET}),
        rx(packet(HEAT, mode7(HEAT, VOLUME) + b"\xb8"), {**read, **wm(mac__status=1), **QUIET}),
        rx(packet(HEAT, ell_session(HEAT, b"\x78" + VOLUME, session=1) + b"\xb8"), {**read, **QUIET}),
        rx(packet(HEAT, ell_session(HEAT, b"\x78" + VOLUME, encrypt=False) + b"\xb8"), read),
        rx(packet(HEAT, ell + b"\xb8\xb8"), wm(decryption=WRONG_KEY, appended=None)),
        rx(flipped(packet(HEAT, mode7(HEAT, VOLUME) + b"\xb8"), 21), wm(mac__bad=PRESENT, appended=None)),
    ]
    tshark.check(WM_BUS, frames, *keys(HEAT))
