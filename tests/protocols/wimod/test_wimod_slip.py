import pytest

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.wimod.encode import DEVICE, END, EXTENDER, WIMOD, hci, message, unslip
from protocols.wimod.fixtures import EVENT, PING
from protocols.wm_bus.encode import plain, wm
from protocols.wm_bus.fixtures import VOLUME, WATER, flipped


@pytest.mark.parametrize("dissector", ["wimod", "fieldtap"])
def test_a_wake_up_run_of_any_length_is_idle(tshark, dissector):
    frames = [tx(END * count + PING) for count in (30, 1, 2, 3, 40)]
    for reads in (frames, carriers.recut(frames, lambda: 1)):
        rows = tshark.fields(carriers.exported(reads, dissector), ["wimod.crc.status", "_ws.expert.message"])
        assert [status for row in rows for status in row[0]] == ["1"] * 5
        assert not any(row[1] for row in rows)


def test_frames_may_share_their_ends(tshark):
    data = PING + PING[1:] + flipped(PING, 3)[1:] + PING[1:]
    tshark.check(WIMOD, [tx(data, hci(crc__status=[1, 1, 0, 1], noise=None))])


def test_a_capture_may_start_anywhere_in_a_frame(tshark):
    frames = [rx(EVENT[start:] + EVENT * 2, delay=1) for start in range(2, len(EVENT))]
    rows = tshark.fields(carriers.native(WIMOD, frames), ["wimod.crc.status"])
    assert [row[0].count("1") for row in rows] == [2] * len(frames)


def test_the_next_frame_survives_a_bad_escape(tshark):
    for bad in (PING[:3] + b"\xdb\x00" + PING[3:], PING[:-1] + b"\xdb" + END):
        tshark.check(WIMOD, [tx(bad + PING, hci(slip__bad_escape=PRESENT, crc__status=[2, 1]))])


def test_the_unescaped_message_is_a_data_source(tshark):
    eui = b"\xc0\xdb\xdc\xdd\xdb\xdc\x01\xc0"
    data = message(EXTENDER, 0x11, eui)
    tshark.check(WIMOD, [tx(data, hci(lorawan__device_eui=eui, slip__escaped=data[1:-1], crc__status=1))])
    dump = tshark.run("-r", tshark.save(carriers.native(WIMOD, [tx(data)])), "-x")
    assert f"Unescaped message (12 bytes):\n0000  {unslip(data).hex(' ')}" in dump


def test_a_frame_that_never_ends_is_given_up(tshark):
    data = END + bytes([DEVICE]) * 3000 + EVENT
    (found,) = tshark.check(WIMOD, [rx(data, {**hci(noise__skipped=PRESENT), **wm(volume=473.247)})])
    assert found["wimod.crc.status"][-1] == "1"


def test_wm_bus_may_be_disabled(tshark):
    expect = {**hci(undecoded=plain(WATER, VOLUME), rssi=-64), "wm_bus": None}
    tshark.check(WIMOD, [rx(EVENT, expect)], "--disable-protocol", "wm_bus")
