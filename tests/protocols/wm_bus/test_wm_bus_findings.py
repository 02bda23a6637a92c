"""The user's list, a repeater's copies, and what reaches the findings."""

import csv
from dataclasses import replace

from harness import carriers
from harness.model import rx, tx
from protocols.m_bus.encode import ACK, M_BUS, REQ_UD2, SELECTED, SND_NKE, answer, select, short
from protocols.wm_bus.encode import DECRYPTED, WM_BUS, WRONG_KEY, ell_session, integer, keys, mode5, mode7, packet
from protocols.wm_bus.encode import plain, tpl, wm
from protocols.wm_bus.fixtures import GAS, HEAT, VOLUME, WATER
from protocols.wm_bus.test_wm_bus_billing import DATED

A, B, C, D = (replace(HEAT, id=f"0100000{n}", key=bytes([n]) * 16) for n in range(1, 5))


def listing(tshark, *meters):
    path = tshark.folder / "meters.csv"
    path.write_text("id,name,key\n" + "".join(f"{each.id},Flat {each.id[-1]},{each.key.hex()}\n" for each in meters))
    return "-o", f"fieldtap.devices:{path}"


def table(tshark, form, frames, name, *options):
    path = tshark.save(carriers.native(form, frames))
    return list(csv.DictReader(tshark.run("-r", path, "-q", "-z", f"fieldtap,{name}", *options).splitlines()))


def test_the_list_gives_keys_and_names_and_the_table_wins(tshark):
    options = *listing(tshark, A, B), *keys(replace(B, key=C.key))
    frames = [
        rx(packet(A, mode5(A, VOLUME)), {**wm(decryption=DECRYPTED, name="Flat 1"), "source": "Flat 1"}),
        rx(packet(B, mode5(B, VOLUME)), wm(decryption=WRONG_KEY, name="Flat 2")),
        rx(plain(GAS, VOLUME), {**wm(name=None), "source": GAS.id}),
        rx(packet(GAS, tpl(0x72, meter=A) + VOLUME), {"info": "Flat 1: EFE Heat (outlet), Volume 473.247 m³"}),
    ]
    tshark.check(WM_BUS, frames, *options)
    rows = table(tshark, WM_BUS, frames, f'readings,fieldtap.src == "{A.id}" || frame.number == 3', *options)
    assert [(row["device"], row["name"]) for row in rows] == [(A.id, "Flat 1"), (GAS.id, "ELS Gas")]
    counts = tshark.statistics(carriers.native(WM_BUS, frames), "wm_bus", *options)
    assert counts[f"Meters/EFE {A.id} Heat (outlet), Flat 1"] == [2]


def test_a_wrong_key_names_the_meter_whose_key_fits(tshark):
    payloads = {A: mode5(A, VOLUME), B: mode7(B, VOLUME), C: ell_session(C, b"\x78" + VOLUME), D: mode5(D, VOLUME)}
    frames = [rx(packet(meter, payload)) for meter, payload in [*payloads.items(), (GAS, mode5(GAS, VOLUME))]] * 3
    listed = listing(tshark, replace(A, key=B.key), replace(B, key=C.key), replace(D, key=b"\xee" * 16))
    rows = table(tshark, WM_BUS, frames, "findings", *listed, *keys(replace(C, key=A.key)))
    found = [row for row in rows if row["kind"] != "not_listed"]
    owners = {
        (row["device"], row["kind"], row["packets"]): row["text"].partition("The key listed for ")[2][:8]
        for row in found
        if row["device"] != GAS.id
    }
    assert owners == {
        (A.id, "wrong_key", "3"): C.id,
        (B.id, "wrong_key", "3"): A.id,
        (C.id, "wrong_key", "3"): B.id,
        (D.id, "wrong_key", "3"): "",
    }


def test_a_repeaters_copy_gives_no_second_reading(tshark):
    def clear(litres, access, hop):
        return packet(GAS, tpl(0x7A, access, config=hop) + integer("13", litres))

    def kamstrup(control):
        return packet(WATER, ell_session(WATER, b"\x78" + integer("13", 9), control=control))

    new = wm(copy_of=None)
    frames = [
        rx(clear(1, 1, 0), new),
        rx(clear(2, 2, 0), new, delay=10),
        rx(clear(1, 1, 1), wm(copy_of=1), delay=10),
        rx(clear(2, 2, 0), new),
        rx(clear(3, 2, 1), new),
        rx(clear(2, 3, 1), new),
        rx(clear(2, 3, 1), wm(copy_of=6), delay=29),
        rx(clear(2, 3, 1), new, delay=3),
        rx(kamstrup(0x20), new),
        rx(kamstrup(0x30), {**wm(copy_of=9), "info": "KAM Cold water, Volume 0.009 m³ [repeater's copy]"}),
    ]
    tshark.check(WM_BUS, frames, "-2", *keys(WATER))
    rows = table(tshark, WM_BUS, frames, "readings", *keys(WATER))
    assert [round(1000 * float(row["value"])) for row in rows] == [1, 2, 2, 3, 2, 2, 9]
    heard = {row["device"]: row["heard"] for row in table(tshark, WM_BUS, frames, "devices")}
    assert (heard[GAS.id], heard[WATER.id]) == ("6", "1")


def test_the_readings_have_the_dates(tshark):
    frames = [rx(plain(GAS, *records)) for records, _ in DATED]
    rows = table(tshark, WM_BUS, frames, "readings", "-o", "fieldtap.format:full")
    dates = [row["date"] for row in rows if row["quantity"].startswith("Volume")]
    assert dates == [date for _, expected in DATED for date in expected]


def test_wired_slaves_are_heard_and_blamed_but_a_scan_is_one_finding(tshark):
    frames = [
        *(tx(short(SND_NKE, address), delay=1) for address in range(1, 6)),
        rx(ACK),
        tx(short(SND_NKE, 5), delay=1),
        tx(short(REQ_UD2, 7), delay=1),
        tx(select(A.id), delay=1),
        rx(ACK),
        tx(short(REQ_UD2, SELECTED), {"destination": "Flat 1", "fieldtap.dst": A.id}),
        rx(answer(0, A, VOLUME), {"source": "Flat 1", "fieldtap.src": A.id}),
    ]
    tshark.check(M_BUS, frames, *listing(tshark, A))
    rows = table(tshark, M_BUS, frames, "findings")
    assert {row["device"] for row in rows if row["kind"] == "unanswered"} == {"unheard slaves", "slave 5", "slave 7"}
    heard = {(row["protocol"], row["device"]): row["heard"] for row in table(tshark, M_BUS, frames, "devices")}
    assert (heard["m_bus", "slave 5"], heard["m_bus", A.id], heard["wm_bus", A.id]) == ("1", "2", "1")
