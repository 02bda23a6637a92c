"""The logs of meters' receivers and decoders, and keys in any log."""

import hashlib
import re

import pytest

from harness.model import RX, TX
from logs import receivers
from logs.gateways import START_S, TALK
from logs.importing import imported, refusal, untidy_forms
from logs.receivers import FIRST, KEY, METER_LOGS, SECOND, WIRED, rtl_wmbus, telegram
from protocols.im871a import encode as im871a
from protocols.m_bus import encode as m_bus
from protocols.wimod import encode as wimod
from protocols.wm_bus import encode as wm_bus

ASK, RADIO = TALK[0].frame, TALK[2].frame


def records(capture):
    assert KEY[:4] not in capture.content and KEY[-4:] not in capture.content
    return [(record.dissector, record.data) for record in capture.records]


@pytest.mark.parametrize("name", METER_LOGS)
def test_one_record_for_each_packet_and_no_key(name):
    format_name, text, wanted = METER_LOGS[name]
    for options in ([], ["--format", format_name], ["--protocol", "wm_bus"]):
        assert records(imported(text, *options)) == wanted, options
    for form, content in untidy_forms(text).items():
        assert records(imported(content)) == wanted, form


@pytest.mark.parametrize(
    "text, time",
    [
        (telegram(FIRST), 84),
        (f"[2026-03-14_09:26:53] {telegram(FIRST)}", START_S),
        (METER_LOGS["debug, text"][1], START_S),
        (METER_LOGS["rtl_433"][1], START_S),
        (METER_LOGS["rtl_433 on the screen"][1], 0.03),
        (METER_LOGS["CUL in FHEM"][1], START_S),
        (f"KAM,12345678,T,{FIRST.hex()},-17.5,2026-03-14 09:26:53", START_S),
    ],
    ids=range(7),
)
def test_times(text, time):
    assert imported(text).records[0].time == time


def test_an_echo_is_known_although_the_clocks_differ():
    assert records(imported(f"{rtl_wmbus(FIRST)}\n[2026-03-14_10:26:53] {telegram(FIRST)}")) == [("wm_bus", FIRST)]


def test_two_readings_of_a_meter_are_two_packets_whatever_their_forms():
    """Behind these CIs there is no access number."""
    for start in ("780413e8030000043b", "a2069f33e803b009"):
        early, late = (wm_bus.packet(receivers.TAP, bytes.fromhex(start) + bytes([n, 0, 0, 0])) for n in (1, 2))
        assert records(imported(f"{rtl_wmbus(early)}\n{telegram(late)}")) == [("wm_bus", early), ("wm_bus", late)]


@pytest.mark.parametrize("seal", [wm_bus.mode5, wm_bus.ell_session])
def test_a_packet_and_the_same_decrypted_are_one(seal):
    def packet(volume, **options):
        return wm_bus.packet(receivers.TAP, seal(receivers.TAP, b"\x78" * (seal != wm_bus.mode5) + volume, **options))

    volume, other = wm_bus.integer("13", 5), wm_bus.integer("13", 6)
    sealed, clear = packet(volume), packet(volume, encrypt=False)
    assert records(imported(f"{rtl_wmbus(sealed)}\n{telegram(clear)}")) == [("wm_bus", sealed)]
    lines = [f"RSSI: -70 dBm T: {sealed.hex()} ({len(sealed)})", f"Decrypted T : {clear.hex()} ({len(clear)})"]
    assert records(imported("\n".join(lines))) == [receivers.received(clear, -70)]
    for first, second in ((sealed, packet(other)), (clear, packet(other, encrypt=False))):
        assert len(imported(f"{rtl_wmbus(first)}\n{telegram(second)}").records) == 2


def test_a_packet_inside_a_slip_frame_is_known_again():
    packet = wm_bus.plain(wm_bus.Meter("KAM", "12c0db78", 0x1B, 0x16), wm_bus.integer("13", 0xC0DB))
    frame = wimod.received(packet, -70)
    text = f'(serial) received binary "{frame.hex()}"\n{telegram(packet)}\n'
    assert records(imported(text * 2 + telegram(SECOND))) == [("wimod", frame)] * 2 + [("wm_bus", SECOND)]


def test_an_announced_level_is_only_its_own_meters():
    announcement = receivers.announced(FIRST).removesuffix(telegram(FIRST))
    assert records(imported(announcement + telegram(SECOND))) == [("wm_bus", SECOND)]


def test_rtl_433_as_one_array_and_cut():
    objects = [receivers.rtl_433(data).replace("\n", ",") for data in (FIRST, SECOND, FIRST)]
    assert records(imported(f"[{','.join(objects)}]")) == [("wm_bus", FIRST), ("wm_bus", SECOND), ("wm_bus", FIRST)]
    for text in (receivers.rtl_433(FIRST), receivers.rtl_433_screen(FIRST)):
        for digits in (2, 8, 18):
            assert re.search("cut short|too little", refusal(text[: text.index(FIRST.hex()) + digits])), digits


def test_libmbus():
    reset, ask = m_bus.short(m_bus.SND_NKE, 5), m_bus.short(m_bus.REQ_UD2, 5)
    lines = [("SEND", reset), ("RECV", m_bus.ACK), ("SEND", ask), ("RECV", WIRED)]
    text = "".join(f"[2026-03-14 09:26:53Z] {verb} ({len(data):03}): {data.hex(' ').upper()}\n" for verb, data in lines)
    assert imported(text).frames == [({"SEND": TX, "RECV": RX}[verb], data) for verb, data in lines]


def test_a_long_scan_of_a_wired_bus_that_finds_one_meter():
    asked = [m_bus.short(m_bus.SND_NKE, address) for address in range(250)] * 2
    assert [each.data for each in imported(b"".join(asked) + WIRED).records] == [*asked, WIRED]


def test_a_packet_that_begins_a_read_stays_in_its_frame():
    frame = im871a.received(FIRST, rssi=0x70)
    assert records(imported(f"RX {frame[:3].hex()}\nRX {frame[3:].hex()}\n")) == [("im871a", frame)]


@pytest.mark.parametrize(
    "line",
    ["{packed}", "{spaced}", "key={packed}", "Read key: {spaced}", "Key:\n{spaced}", "0x{packed}", "0102 {packed}"],
)
def test_a_key_among_frames_or_packets_stays_out(line):
    line = line.format(packed=KEY.hex(), spaced=KEY.hex(" "))
    for before in (ASK, RADIO[:9]):
        capture = imported(f"{ASK.hex()}\n{before.hex()}\n{line}\n{RADIO.hex()}\n")
        assert records(capture)[-1] == ("esp3", RADIO)
    for before in (FIRST, FIRST[:-16]):
        capture = imported(f"{before.hex()}\n{line.replace(KEY.hex(' '), KEY.hex())}\n{SECOND.hex()}")
        assert records(capture) == [("wm_bus", before), ("wm_bus", SECOND)]
    assert records(imported(f"{line}\n{SECOND.hex()}", "--protocol", "wm_bus")) == [("wm_bus", SECOND)]


@pytest.mark.parametrize(
    "text",
    [
        "Here is the key I received: {packed}",
        "AES key read: {spaced}",
        "uint8_t key[16] = {{\n{first},\n{second}\n}};",
        "{reversed}\n{spaced}",
        "> {spaced}",
        "12345678 {spaced}",
        "Schlüssel:\n{spaced} 01 02 03 04 05 06 07 08",
    ],
)
def test_other_ways_to_write_a_key(text):
    first, second = (", ".join(f"0x{byte:02X}" for byte in half) for half in (KEY[:8], KEY[8:]))
    text = text.format(packed=KEY.hex(), spaced=KEY.hex(" "), reversed=KEY[::-1].hex(" "), first=first, second=second)
    assert records(imported(f"RX {RADIO.hex()}\n" * 3 + text)) == [("esp3", RADIO)] * 3
    message = refusal(text).lower()
    assert not any(part in message for part in ("6b1f", "6b 1f", "0x6b", "0x55", "b3 a5"))


def test_a_spaced_key_does_not_complete_a_cut_packet():
    assert records(imported(f"{FIRST[:-16].hex(' ')}\n{KEY.hex(' ')}")) == [("wm_bus", FIRST[:-16])]


def test_what_is_called_traffic_is_no_key():
    damaged = RADIO[:-1] + b"\0"
    for label, data in (("Anschluss COM3:", RADIO[:-2]), ("key frame:", damaged), ("", KEY[::-1])):
        assert imported(f"RX {ASK.hex()}\nRX {ASK.hex()}\nRX {label} {data.hex(' ')}").records[2].data == data


def test_sixteen_bytes_of_a_frame_are_no_key():
    assert imported(f"{RADIO[:16].hex()}\n{RADIO[16:].hex()}\n").frames == [(None, RADIO)]


def test_a_refusal_does_not_print_the_key():
    message = refusal(f"key={KEY.hex()}")
    assert "Line 1 " in message and KEY.hex()[:8] not in message


def test_one_packet_among_many_hashes_is_chance():
    hashes = [hashlib.sha256(bytes(n)).hexdigest() for n in range(600)]
    weak = bytes([31, 0x44]) + FIRST[2:4] + b"\xab" * 6 + b"\xa0" + bytes(21)
    assert records(imported(weak.hex())) == [("wm_bus", weak)]
    assert "chance" in refusal("\n".join([*hashes, weak.hex()]))


def test_a_damaged_packet_gives_no_meter_and_no_reading(tshark):
    capture = imported(f"{rtl_wmbus(FIRST, 0)}\n{METER_LOGS['rtl_wmbus, in dBm'][1]}")
    rows = tshark.fields(capture.content, ["wm_bus.id", "wm_bus.volume", "wm_bus.rssi"])
    assert rows == [[[], [], []], [["12345678"], ["103.413"], ["-66"]]]
