"""The statistics tree, and the export of readings."""

import csv
import shlex

from harness import carriers
from harness.model import ROOT, rx
from harness.pcapng import pcapng
from protocols.wimod.encode import WIMOD, message, received
from protocols.wm_bus.encode import WM_BUS, integer, keys, mode5, packet, plain
from protocols.wm_bus.fixtures import ADAPTER, GAS, HEAT, HEAT_RECORDS, VOLUME, WATER, flipped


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


def test_the_csv_recipe_of_the_manual(tshark):
    page = (ROOT / "docs" / "protocols" / "wm_bus.md").read_text(encoding="utf-8")
    (recipe,) = [line for line in page.splitlines() if line.startswith("tshark") and "readings.csv" in line]
    packets = [
        plain(WATER, integer("13", 401200, storage=1), VOLUME),
        packet(GAS, mode5(GAS, VOLUME)),
        packet(HEAT, mode5(HEAT, HEAT_RECORDS)),
    ]
    frames = [rx(received(data, -70)) for data in packets]
    path = tshark.save(carriers.native(WIMOD, [*frames, rx(flipped(frames[0].data, 33))]))
    words = shlex.split(recipe.partition(" > ")[0])[1:]
    text = tshark.run(*(path if word == "meters.pcapng" else word for word in words), *keys(HEAT))
    rows = list(csv.DictReader(text.splitlines()))
    assert all(float(row.pop("frame.time_epoch")) > 0 for row in rows)
    assert [{name.split(".")[1]: value for name, value in row.items() if value} for row in rows] == [
        {"meter": WATER.id, "decryption": "0", "volume": "473.247"},
        {"meter": HEAT.id, "decryption": "1", "energy": "24277", "power": "-3.706", "temperature": "65.1"},
    ]
