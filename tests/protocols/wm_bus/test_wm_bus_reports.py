"""The statistics tree, and the export of readings."""

import csv

from harness import carriers
from harness.model import rx
from harness.pcapng import pcapng
from protocols.wimod.encode import WIMOD, message, received
from protocols.wm_bus import makers
from protocols.wm_bus.encode import RECEIVED, WM_BUS, format_a, integer, keys, mode5, packet, plain, tpl
from protocols.wm_bus.fixtures import ADAPTER, FRAGMENTS, GAS, HEAT, HEAT_RECORDS, LOGGED, PROFILES, VOLUME, WATER
from protocols.wm_bus.fixtures import flipped


def test_each_packet_counts_once(tshark):
    heat = packet(ADAPTER, mode5(HEAT, HEAT_RECORDS, 0x72, long=True))
    water = plain(WATER, VOLUME)
    serial = [
        rx(received(heat, -60) + received(heat, -71)),
        rx(received(water, -90)),
        rx(message(7, 0x36, bytes(6) + water)),
        rx(flipped(received(water, -20), 16)),
        rx(received(packet(GAS, mode5(GAS, VOLUME)), -101)),
    ]
    bare = [rx(water), rx(packet(HEAT, mode5(HEAT, VOLUME, encrypt=False))), rx(water[:5])]
    capture = pcapng(carriers.native(WIMOD, carriers.recut(serial, lambda: 150)), carriers.native(WM_BUS, bare))
    for passes in ([], ["-2"]):
        assert tshark.statistics(capture, "wm_bus", *keys(HEAT), *passes) == {
            "Meters": [7],
            "Meters/EFE 20456789 Heat (outlet)": [3],
            "Meters/EFE 20456789 Heat (outlet)/Decrypted": [2],
            "Meters/EFE 20456789 Heat (outlet)/Already decrypted (assumed)": [1],
            "Meters/EFE 20456789 Heat (outlet)/RSSI (dBm)": [2, -65.5, -71, -60],
            "Meters/KAM 71234568 Cold water": [3],
            "Meters/KAM 71234568 Cold water/Not encrypted": [3],
            "Meters/KAM 71234568 Cold water/RSSI (dBm)": [1, -90, -90, -90],
            "Meters/ELS 33445566 Gas": [1],
            "Meters/ELS 33445566 Gas/No key": [1],
            "Meters/ELS 33445566 Gas/RSSI (dBm)": [1, -101, -101, -101],
        }


def test_a_logs_rssi_counts_and_its_damaged_packets_do_not(tshark):
    rows = tshark.statistics(carriers.native(RECEIVED, LOGGED), "wm_bus")
    assert rows["Meters"] == [2]
    assert rows["Meters/KAM 71234568 Cold water/RSSI (dBm)"] == [1, -62, -62, -62]


def test_the_export_of_readings(tshark):
    packets = [
        plain(HEAT, integer("0E", 36), integer("FB02", 5, tariff=1), integer("13", -1, storage=2), integer("78", 9)),
        flipped(format_a(plain(WATER, VOLUME)), 21),
        packet(GAS, tpl(0x5A) + VOLUME),
        makers.TECHEM[0].data,
        PROFILES[0].data,
        *(frame.data for frame in FRAGMENTS if frame.data[2:10] == GAS.address),
    ]
    path = tshark.save(carriers.native(WM_BUS, [rx(data) for data in packets]))
    text = tshark.run("-r", path, "-q", "-z", "fieldtap,readings", *keys(GAS))
    rows = [tuple(row[2:]) for row in csv.reader(text.splitlines()[1:])]
    techem, water = ("42003001", "TCH Cold water (Techem)"), (WATER.id, "KAM Cold water")
    assert rows[:9] == [
        (HEAT.id, "EFE Heat (outlet)", "Energy", "10", "kWh"),
        (HEAT.id, "EFE Heat (outlet)", "Reactive energy, tariff 1", "5", "kvarh"),
        (*techem, "Volume, at the due date", "100", "m³"),
        (*techem, "Volume, since the due date", "25", "m³"),
        (*techem, "Volume", "125", "m³"),
        (*water, "Volume", "473.247", "m³"),
        (*water, "Volume, storage 8", "10", "m³"),
        (*water, "Volume, profile at 2024-01-31", "10.5", "m³"),
        (*water, "Volume, profile at 2024-02-29", "50.5", "m³"),
    ]
    assert [(row[0], row[3]) for row in rows[9:]] == [(GAS.id, str(n)) for n in range(40)]
