"""Every record that holds a key's bytes, or may, is flagged."""

from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.wimod.encode import EXTENDER, GATEWAY, WIMOD, hci, message
from protocols.wimod.fixtures import DEVICES, EUI, EVENT, KEY, PING
from protocols.wm_bus.fixtures import flipped

FLAGGED, CLEAN = hci(key_exposed=PRESENT), hci(key_exposed=None)
APPEND, LIST = message(GATEWAY, 0x13, DEVICES), message(GATEWAY, 0x16, b"\0" + DEVICES)
OTAA = message(EXTENDER, 0x15, EUI + KEY)


def test_whatever_has_happened_to_the_message(tshark):
    frames = [
        rx(LIST, {**FLAGGED, **hci(no_request=PRESENT)}),
        tx(message(GATEWAY, 0x13, DEVICES[:11]), {**FLAGGED, **hci(length__bad=PRESENT)}),
        tx(message(GATEWAY, 0x13, DEVICES[:8]), CLEAN),
        *(tx(flipped(data, at), FLAGGED) for data in (APPEND, OTAA, LIST) for at in (1, 2, 20)),
        tx(message(0x10, 0x05, EUI + KEY), FLAGGED),
        tx(message(GATEWAY, 0x61, KEY), FLAGGED),
        tx(flipped(PING, 3), CLEAN),
        rx(EVENT, CLEAN),
    ]
    tshark.check(WIMOD, frames)


def test_each_piece_of_a_frame_that_is_split_or_cut_off(tshark):
    frames = [
        tx(APPEND[:12], FLAGGED),
        tx(APPEND[12:30], FLAGGED),
        tx(APPEND[30:], FLAGGED),
        tx(OTAA[:14], FLAGGED),
        tx(OTAA[14:20], FLAGGED),
        tx(PING, hci(message=1), delay=1),
        rx(EVENT[:20], CLEAN),
        rx(EVENT, CLEAN, delay=1),
        rx(LIST[:20], FLAGGED),
    ]
    tshark.check(WIMOD, frames, "-2")
