"""What people take out of a capture: readings, filtered packets, and the word that it holds no key."""

import csv
from dataclasses import replace

from harness import carriers
from harness.model import rx, tx
from harness.pcapng import pcapng
from harness.tshark import PRESENT
from protocols.enocean.checking import check
from protocols.enocean.encode import GATEWAY, KEY, OTHER_KEY, PLUG, SENSOR, SWITCH, VALVE, cdm, climate, heard, radio
from protocols.enocean.encode import reman, secure, secure_teach_in, sent, sys_ex, table, teach_in_4bs, temperature
from protocols.esp3.encode import ESP3, be, command, packet, response

NO_READING = {f"eep.{name}": None for name in ("value", "temperature", "humidity", "state", "fault", "out_of_range")}
KEY_ENTRY = response(0, b"\xf3" + be(SENSOR, 4), KEY + b"\0\0\1")


def damaged(frame, at=-1):
    data = bytearray(frame.data)
    data[at] ^= 0x40
    return replace(frame, data=bytes(data))


def test_a_damaged_telegram_yields_no_reading(tshark):
    raw = {"eep.raw": [150, 100, 1], "eep.field": ["TMP", "HUM", "TSN"], "fieldtap.checksum.bad": PRESENT}
    line = radio(info="A5-04-01: data 0064960A [bad checksum]", rssi=None)
    frames = [
        damaged(heard(climate(24, 40), SENSOR, NO_READING | raw | line)),
        rx(packet(10, b"\x22" + be(SENSOR, 4) + climate(24, 40)[1:] + b"\0", b"\x01\x30"), NO_READING | raw | line),
        damaged(heard(b"\xa5\x25\x01\x99\x08", VALVE, NO_READING | {"eep.battery_low": None})),
        damaged(heard(b"\xf6\x70", SWITCH, radio(rps__pressed=None), status=0x30)),
        damaged(heard(b"\xd0\x06\x49", SWITCH, radio(signal=6, signal__energy=None))),
        damaged(rx(reman(0x606, b"\x2d", sender=PLUG), {"reman.rssi": None, "reman.function": 0x606})),
    ]
    tshark.check(ESP3, frames, *table((SENSOR, "", "A5-04-01"), (VALVE, "", "A5-20-01")))


def test_the_export_has_one_row_for_each_reading(tshark):
    both = heard(climate(24, 40), SENSOR).data + heard(temperature(8), SWITCH).data
    frames = [
        rx(both),
        damaged(heard(climate(32, 40), SENSOR)),
        heard(b"\xa5\x00\x64\xff\x08", SENSOR),  # It says that it has no temperature sensor.
        sent(b"\xd2\x01\x01\x64", PLUG),
        heard(b"\xd2\x04\x61\xb2", PLUG),
        heard(b"\xd2\x07\x22" + be(1500, 4), PLUG),
        heard(b"\xa5" + be(1234, 3) + b"\x19", VALVE),
        heard(b"\xd5\x08", VALVE),
        heard(b"\xd0\x06\x49", VALVE),
        heard(b"\xd0\x10\xff", VALVE),
        sent(temperature(16)),
    ]
    profiles = [(SENSOR, "=Küche", "A5-04-01"), (SWITCH, "", "A5-02-05"), (PLUG, "", "D2-01-12")]
    profiles += [(VALVE, "", "A5-12-01"), (VALVE, "", "D5-00-01"), (GATEWAY, "", "A5-02-05")]
    path = tshark.save(carriers.native(ESP3, frames))
    text = tshark.run("-r", path, "-q", "-z", "fieldtap,readings", *table(*profiles))
    assert [row[1:] for row in csv.reader(text.splitlines())][1:] == [
        ["enocean", "0181B2C4", "'=Küche", "Temperature", "24", "°C"],
        ["enocean", "0181B2C4", "'=Küche", "Humidity", "40", "%"],
        ["enocean", "002A6B7C", "", "Temperature", "8", "°C"],
        ["enocean", "0181B2C4", "'=Küche", "Humidity", "40", "%"],
        ["enocean", "05D6E7F8", "", "Output, channel 1", "50", "%"],
        ["enocean", "05D6E7F8", "", "Energy, channel 2", "1.5", "kWh"],
        ["enocean", "05A1B2C3", "", "Meter reading, tariff 1", "123.4", "kWh"],
        ["enocean", "05A1B2C3", "", "Open", "1", ""],
        ["enocean", "05A1B2C3", "", "Stored energy", "73", "%"],
    ]


def flagged(frame):
    return replace(frame, expect={"fieldtap.key_exposed": PRESENT})


def clean(frame):
    return replace(frame, expect={"fieldtap.key_exposed": None})


def test_every_record_that_may_hold_a_key_is_flagged(tshark):
    first, second = secure_teach_in(0xF3, 1)
    profile = sys_ex(0x216, b"\x00\x01\xf3" + be(1, 4) + KEY + be(PLUG, 4) + be(GATEWAY, 4))
    add = tx(command(0x19, b"\xf3" + be(SENSOR, 4) + KEY + b"\0\0\1"), delay=1)
    check(
        tshark,
        # Late; then while another request waits; then cut inside the key.
        clean(tx(command(0x1B, b"\0"))),
        flagged(rx(KEY_ENTRY, delay=0.6)),
        clean(tx(command(0x08))),
        flagged(rx(KEY_ENTRY)),
        clean(tx(command(0x1B, b"\0"))),
        flagged(rx(response(0, b"\xf3" + be(SENSOR, 4), KEY[:12]))),
        clean(rx(response(0, be(0xFF800000, 4), b"\x0a"))),
        flagged(damaged(add, at=6)),
        flagged(tx(command(0x7E, KEY))),
        flagged(tx(command(0x12, b"\0" + be(0x100, 4) + KEY))),
        flagged(heard(first, SENSOR)),
        flagged(heard(first, SENSOR, status=1)),
        flagged(heard(second, SENSOR)),
        flagged(heard(second, VALVE)),
        flagged(damaged(heard(second, PLUG), at=6)),
        clean(damaged(heard(temperature(8), PLUG))),
        *(clean(heard(part, SWITCH)) for part in secure_teach_in(0xF3, 1, psk=OTHER_KEY)),
        *(flagged(heard(part, PLUG)) for part in cdm(secure_teach_in(0xF3, 1, split=16)[0])),
        *(clean(heard(part, VALVE)) for part in cdm(b"\xd1\x07\x91" + bytes(20))),
        *(flagged(sent(part, PLUG)) for part in profile),
        *(clean(sent(part, PLUG)) for part in sys_ex(0x212, bytes(19))),
        flagged(rx(reman(0x834, KEY[:5], sender=PLUG))),
        clean(rx(reman(0x834, b"\x01\xf3" + be(1, 4) + bytes(16), sender=PLUG))),
        clean(rx(reman(0x834, b"\x01\xf3" + be(1, 4) + b"\xff" * 16, sender=PLUG))),
    )


def test_a_packet_that_is_cut_off_inside_a_key_is_flagged(tshark):
    with_key = [
        tx(command(0x1F, be(SENSOR, 4) + KEY)),
        rx(KEY_ENTRY),
        heard(secure_teach_in(0xF3, 1)[1], SENSOR),
        tx(reman(0x235, b"\x01\xf3" + be(1, 4) + KEY)),
    ]
    without = [tx(command(0x0B, bytes(12))), heard(climate(24, 40), SENSOR), tx(reman(0x212, bytes(19)))]
    frames = [*map(flagged, with_key), *map(clean, without)]
    # Each has a port of its own, since the next packet on a port shows the cut-off one again.
    ports = [carriers.native(ESP3, [replace(frame, data=frame.data[:17], delay=n)]) for n, frame in enumerate(frames)]
    for shown, frame in zip(tshark.packets(pcapng(*ports)), frames, strict=True):
        shown.check(frame.expect)


def test_exported_packets_keep_every_piece_of_what_they_depend_on(tshark, saving_keeps_dependencies):
    """Each frame is spread over several records, and a packet that nothing needs lies between them."""
    idle = heard(b"\xd0\x08", PLUG)
    frames = [
        heard(teach_in_4bs("A5-02-05", 0x00B), SENSOR),
        heard(teach_in_4bs("A5-02-05", 0x00B), VALVE),
        heard(teach_in_4bs("A5-02-05", 0x00B), SWITCH),
        tx(command(0x1F, be(VALVE, 4) + OTHER_KEY)),
        *(heard(part, VALVE) for part in secure_teach_in(0xF3, 1, psk=OTHER_KEY)),
        tx(command(0x1B, b"\0"), delay=1),
        rx(KEY_ENTRY),
        heard(secure(temperature(8), 0xF3, 1), SENSOR),
        heard(secure(temperature(16), 0xF3, 1), VALVE),
        heard(temperature(24), SWITCH),
    ]
    records = []
    for frame in frames:
        records += [replace(frame, data=frame.data[at : at + 5], delay=0.001) for at in range(0, len(frame.data), 5)]
        records.append(idle)
    whole, kept = tshark.save(carriers.native(ESP3, records)), tshark.folder / "kept.pcapng"
    tshark.run("-r", whole, "-2", "-Y", "eep.temperature", "-w", kept)
    rows = tshark.fields(kept, ["eep.temperature", "enocean.signal"])
    assert [float(value) for values, _ in rows for value in values] == [8, 16, 24]
    assert not any(signals for _, signals in rows)
