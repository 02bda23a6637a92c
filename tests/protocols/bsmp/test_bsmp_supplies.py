"""The power supplies: their tables, how they are recognised, their interlocks and their password."""

import csv
import math
import struct

import pytest

from harness import carriers
from harness.model import rx, tx
from harness.tshark import PRESENT
from protocols.bsmp.encode import BROADCAST, FBP, OK, SERIAL, block, damaged, fields, message, on_bus, packet
from protocols.bsmp.fixtures import bus
from protocols.bsmp.supply import ACDC_MODEL, FAP_MODEL, FBP_MODEL, MODELS, UNITS, VERSION, call, formats, poll, read
from protocols.bsmp.supply import read_status, real, returned, status, variables, word

NONE = ("-o", "bsmp.device:none")
FOREIGN = dict(supply=None, variable__name=None, number=None)

# The inputs of the functions, as formats of the struct module.
INPUTS = "- - - - H - H H H H I f f - - - f 4f f 4f f 4f - HH3f H".split()
INPUTS += "- - HH7f 3f - - HHf HH 3H 3H H H HH12f 3H 3H 3H H H -".split()


def nodes(*dialogues):
    """Each dialogue with a node of its own."""
    return [frame for n, frames in enumerate(dialogues, 1) for frame in on_bus(frames, n)]


def readings(tshark, frames, *options):
    capture = tshark.save(carriers.native(SERIAL, frames))
    return list(csv.DictReader(tshark.run("-r", capture, "-q", "-z", "fieldtap,readings", *options).splitlines()))


def measured(model):
    """A value of its own for each float from variable 33 on."""
    return {n: n + 0.5 for n, letter in enumerate(MODELS[model][2], 33) if letter in UNITS}


@pytest.mark.parametrize("options", [(), FBP], ids=["auto", "fbp"])
def test_each_models_table_fills_its_group(tshark, options):
    dialogues = []
    for model, (name, size, _) in MODELS.items():
        values = variables(model, measured(model))
        assert len(b"".join(values)) == size, name
        ids = list(range(len(values)))
        dialogues += [poll(model, measured(model), supply=name, variable=ids, value=values, fault=None)]
    for shown in tshark.check(SERIAL, nodes(*dialogues), *options)[1::2]:
        names = [name for name in shown["bsmp.variable.name"] if name != "reserved"]
        assert len(set(names)) == len(names) >= 34


def test_each_models_units(tshark):
    values = {model: measured(model) for model in MODELS}
    values[FBP_MODEL].update(dict.fromkeys(range(46, 50), status(FBP_MODEL)))
    rows = readings(tshark, nodes(*(poll(model, values[model]) for model in MODELS)))
    for model, (name, _, letters) in MODELS.items():
        shown = {float(row["value"]): row["unit"] for row in rows if row["name"] == name and float(row["value"])}
        assert shown == {value: UNITS[letters[n - 33]] for n, value in measured(model).items()}, name
    prefixes = {"i": "A", "v": "V", "temp": "°C", "rh": "%", "duty": "", "freq": "Hz"}
    assert [row for row in rows if prefixes.get(row["quantity"].split("_")[0], row["unit"]) != row["unit"]] == []


def test_the_main_values_have_fields_of_their_own(tshark):
    def main(model, **ids):
        wanted = dict.fromkeys(["load_current", "load_voltage", "dclink_voltage", "capacitor_voltage"])
        wanted.update({name: [n + 0.5 for n in each] for name, each in ids.items()}, setpoint=0.1)
        return poll(model, {1: 0.1, **measured(model)}, **{f"supply__{name}": want for name, want in wanted.items()})

    dialogues = [
        main(FBP_MODEL, load_current=[33], load_voltage=[34], dclink_voltage=[35]),
        main(2, dclink_voltage=[34]),
        main(ACDC_MODEL, capacitor_voltage=[33]),
        main(8, load_current=[33], capacitor_voltage=range(38, 46)),
        main(10, load_current=[33], load_voltage=[36], dclink_voltage=range(45, 49)),
        main(16, load_current=[34]),
    ]
    tshark.check(SERIAL, nodes(*dialogues))


# A model, a variable, how many of its bits have a name, and some of those.
BITS = [
    (1, 32, 8, {4: "Relay open", 7: "Relay welded"}),
    (2, 32, 13, {2: "Module 3 fault", 4: "Module 1 overvoltage", 7: "Total output undervoltage", 11: "Smoke"}),
    (3, 32, 8, {3: "Rectifier overcurrent", 4: "Contactor welded", 7: "CMD board interlock"}),
    (3, 45, 12, {3: "IGBT too hot by hardware", 7: "Bottom driver error", 11: "Humidity"}),
    (3, 46, 9, {3: "Driver overvoltage", 5: "Inductor too hot"}),
    (5, 57, 14, {6: "Rectifier heat sink too hot", 8: "Emergency button", 11: "Ground leakage"}),
    (7, 58, 10, {7: "Ground leakage"}),
    (4, 31, 5, {2: "DCCTs disagree", 4: "Load feedback 2 fault"}),
    (4, 32, 7, {3: "Board interlock", 6: "Leakage overcurrent"}),
    (4, 51, 18, {5: "IGBT 2 too hot", 9: "Driver 2 overcurrent", 13: "Bottom driver 2 error"}),
    (4, 52, 12, {4: "IGBT 2 too hot", 8: "Inductor too hot"}),
    (6, 32, 9, {3: "Capacitor bank 1 undervoltage", 6: "Board 2 interlock"}),
    (8, 31, 9, {6: "Arm 2 overcurrent", 8: "Partner supply"}),
    (8, 32, 25, {8: "Capacitor bank 8 overvoltage", 9: "Capacitor bank 1 undervoltage", 17: "Board 1 interlock"}),
    (9, 31, 6, {5: "IGBT currents disagree"}),
    (9, 32, 9, {4: "Contactor welded", 7: "IGBT 2 overcurrent"}),
    (9, 56, 20, {9: "Driver 1 error", 14: "Contactor stuck", 17: "Ground leakage"}),
    (9, 57, 14, {9: "Inductor too hot", 11: "Ground leakage"}),
    (9, 58, 1, {0: "Sync pulses too fast"}),
    (10, 32, 30, {4: "Module 2 IGBT 1 overcurrent", 10: "Contactor 1 welded", 22: "DC link 1 undervoltage"}),
    (10, 117, 20, {0: "Input overvoltage"}),
    (11, 31, 2, {1: "Load feedback fault"}),
    (11, 32, 8, {3: "Emergency button", 5: "Load too hot"}),
    (12, 31, 8, {5: "Arms disagree", 7: "Partner supply"}),
    (12, 32, 31, {13: "Contactor 1 open", 17: "DC link 1 overvoltage", 29: "Arm 1 overcurrent"}),
    (14, 32, 7, {3: "Contactor open", 6: "DC/DC stage interlock"}),
    (15, 32, 9, {5: "Arm 1 overcurrent", 7: "Arms disagree"}),
    (16, 31, 3, {2: "DCCTs disagree"}),
    (16, 32, 7, {3: "Contactor welded", 5: "External interlock"}),
    (16, 53, 16, {7: "Diode heat sink 2 too hot", 13: "Humidity", 15: "Emergency button"}),
    (16, 54, 14, {11: "Ground leakage"}),
]


def test_the_names_of_the_bits(tshark):
    frames = nodes(*(poll(model, {variable: 0xFFFFFFFF}, fault=PRESENT) for model, variable, *_ in BITS))
    for shown, (model, variable, count, some) in zip(tshark.check(SERIAL, frames)[1::2], BITS, strict=True):
        is_alarm = variable > 32 and MODELS[model][2][variable - 33] == "a"
        names = shown["bsmp.supply.alarm" if is_alarm else "bsmp.supply.interlock"]
        assert [not name.lower().endswith(f"bit {n}") for n, name in enumerate(names)] == [n < count for n in range(32)]
        assert {n: names[n] for n in some} == some
        assert bool(shown["bsmp.fbp.hard_interlocks.relay_open"]) == (model == FBP_MODEL)


def test_every_function(tshark):
    frames = []
    for function, layout in enumerate("<" + each.strip("-") for each in INPUTS):
        numbers = [function + n for n, _ in enumerate(struct.unpack(layout, bytes(struct.calcsize(layout))))]
        frames += [call(function, struct.pack(layout, *numbers), number=numbers, wrong_size=None)]
    assert len(frames) == 44
    frames[43].expect["bsmp.no_response"] = None
    tshark.check(SERIAL, bus(*frames), "-2", *FBP)


def listed(model):
    sizes = bytes(struct.calcsize("<" + layout) % 128 for layout in formats(model))
    return [tx(message(0x02)), rx(message(0x03, sizes))]


def version(text, **expect):
    return read(3, text.ljust(128, b"\0"), **expect)


def test_what_gives_a_supply_away(tshark):
    fap = status(FAP_MODEL)
    found = dict(supply="FAP", supply__recognised=PRESENT)
    frames = nodes(
        poll(FAP_MODEL, {3: b""}, **found) + poll(FAP_MODEL, supply="FAP", supply__recognised=None),
        read_status(fap, **FOREIGN) + version(VERSION[:16], **found),
        read_status(fap) + read(36, real(400), info="Read v_dclink → 400 V", **found),
        read_status(fap) + read(1, real(1), **FOREIGN) + read(2, real(1), **FOREIGN) + read(5, word(9), **found),
        read_status(fap) + [call(16, real(2.5), info="Call set_slowref, setpoint 2.5 A", **found), returned()],
        listed(FAP_MODEL) + read_status(fap, **found),
    )
    frames += [tx(packet(BROADCAST, message(0x50, 15)), fields(function__name="sync_pulse"))]
    for passes in ([], ["-2"]):
        tshark.check(SERIAL, frames, *passes)
    assert tshark.fields(carriers.native(SERIAL, frames), ["bsmp.supply"], *NONE) == [[[]]] * len(frames)


def test_other_nodes_get_no_names(tshark):
    fap = status(FAP_MODEL)
    current = read(33, real(1), **FOREIGN)
    frames = nodes(
        poll(FBP_MODEL),
        current,
        # A thermometer, whose first channel happens to read like a status word.
        read_status(fap) + [frame for n in (6, 7, 8) for frame in read(n, b"\x09\x10", **FOREIGN)],
        read_status(fap) + read(1, b"\x09\x10") + current,
        read_status(fap | 0x8000) + read_status(fap) + current,
        read_status(status(FBP_MODEL)) + read_status(fap) + current,
        read_status(status(FAP_MODEL, active=False)) + current,
        read_status(status(FAP_MODEL, state=9)) + current,
        [tx(message(0x02)), rx(message(0x03, bytes([2] + [4] * 40)))] + read_status(fap) + current,
        poll(FAP_MODEL, {0: status(4), 3: b""}, value=None, **FOREIGN),
        poll(FAP_MODEL, {0: 0, 3: b""}, value=None, **FOREIGN),
        version(b"1.25 of something else", **FOREIGN),
    )
    tshark.check(SERIAL, frames)


def test_without_a_model_only_what_all_share_is_named(tshark):
    def shared():
        frames = read(1, real(2), info="Read ps_setpoint → 2") + read(33, real(1), variable__name=None, number=None)
        return frames + read(32, word(0x10), supply="Unknown model", supply__interlock="Hard bit 4")

    shorter = b"".join(variables(FBP_MODEL, {3: b"V0.42 2021-01-02" * 2}))[:363]
    frames = nodes(
        version(VERSION) + shared(),
        listed(FAP_MODEL) + shared(),
        version(VERSION) + read_status(status(13)) + shared(),
        [tx(message(0x12, 1)), rx(message(0x13, shorter), fields(not_split=PRESENT, value=None))] + shared(),
        version(b"V0.07 2018-03-26" * 2, supply="Other firmware")
        + read(14, b"\0\0", variable__name=None)
        + [call(16, real(1), function__name=None)],
    )
    tshark.check(SERIAL, frames)


def test_the_setting_fbp_assumes_one_until_the_status_names_another(tshark):
    frames = read(36, real(40), info="Read temp_switches → 40 °C") + read(71, word(1), fbp__alarms__fast_sync=1)
    frames += [call(16, real(2), info="Call set_slowref, setpoint 2 A"), returned()]
    frames += [tx(message(0x12, 2)), rx(message(0x13), fields(not_split=None, info="Read group 2 → empty"))]
    frames += [tx(message(0x20, 1, real(1)), fields(read_only=PRESENT)), rx(message(0xE6))]
    frames += read_status(status(FBP_MODEL), fbp__other_model=None)
    frames += read_status(status(FAP_MODEL), fbp__other_model=PRESENT)
    frames += read(36, real(400), info="Read v_dclink → 400 V") + read(38, real(38.5), fault=None)
    tshark.check(SERIAL, bus(*frames), *FBP)


def test_the_setpoints_unit_follows_model_and_loop(tshark):
    def setpoint(unit):
        return read(1, real(5), info=f"Read ps_setpoint → 5 {unit}".strip())

    def opened(model):
        return {0: status(model, open_loop=True)}

    modules = {46: status(FBP_MODEL), 47: status(FBP_MODEL, open_loop=True)}
    unconfirmed = [call(3)] + setpoint("[packet 17 unanswered]")
    frames = nodes(
        poll(FAP_MODEL) + setpoint("A") + poll(FAP_MODEL, opened(FAP_MODEL)) + setpoint("%"),
        poll(ACDC_MODEL) + setpoint("V") + [call(2), returned()] + setpoint("%") + unconfirmed,
        poll(16, opened(16)) + setpoint("Hz"),
        poll(2) + setpoint(""),
        poll(FBP_MODEL, modules)
        + read(50, real(5), info="Read ps_setpoint_1 → 5 A")
        + read(51, real(5), info="Read ps_setpoint_2 → 5 %")
        + [call(17, real(1, 2, 3, 4), info="Call set_slowref_fbp, setpoints [1, 2, 3, 4]")],
    )
    tshark.check(SERIAL, frames)


def test_an_interlock_is_new_once(tshark):
    def hard(bits, said, new):
        return read(32, word(bits), info=f"Read ps_hard_interlocks → {said}", supply__new_interlock=new)

    first = poll(FAP_MODEL) + hard(0x10, "new interlock: Contactor welded", PRESENT)
    first += hard(0x10, "interlock: Contactor welded", None)
    first += hard(0x11, "new interlock: Load overcurrent, interlock: Contactor welded", PRESENT)
    first += hard(0, "none", None) + hard(0x10, "new interlock: Contactor welded", PRESENT)
    first += read(57, word(1), info="Read alarms_iib → new alarm: Input overvoltage (board)")
    first[-1].expect["bsmp.supply.new_interlock"] = None
    second = poll(FAP_MODEL, {32: 0x10}, supply__new_interlock=PRESENT)
    second += read_status(status(FAP_MODEL, state=1), info="Read ps_status → FAP, state: Interlock (new)")
    second += read_status(status(FAP_MODEL, state=1), supply__new_interlock=None, fault=PRESENT)
    for passes in ([], ["-2"]):
        tshark.check(SERIAL, nodes(first, second), *passes)


def test_a_restart_removes_the_groups(tshark):
    frames = poll(FAP_MODEL) + [tx(message(0x32)), rx(OK), tx(message(0x30, 1)), rx(OK), call(43, no_response=None)]
    frames += [tx(message(0x12, 3)), rx(message(0x13, real(1)), fields(not_split=PRESENT))]
    tshark.check(SERIAL, bus(*frames), "-2")


def test_parameters_memories_and_classes(tshark):
    names = {0: "PS_Name", 10: "Buzzer_Volume", 17: "Min_Ref_OpenLoop", 18: "PWM_Freq", 25: "HRADC_Num_Boards"}
    names |= {33: "SigGen_Type", 39: "WfmRef_Selected", 44: "Analog_Var_Max", 51: "Scope_Source", 52: None}
    names |= {63: "Enable_Onboard_EEPROM"}
    frames = []
    for number, name in names.items():
        expect = dict(parameter=number, parameter__name=name, key_exposed=None)
        frames += [call(32, struct.pack("<HH", number, 1), **expect), returned(real(70), number=70, **expect)]
    frames[1].expect["info"] = 'Call get_param, parameter: PS_Name, index 1 → 70 ("F")'
    frames += [call(35, b"\1\0", supply__memory=1, info="Call save_param_bank, memory: Off-board EEPROM (BID)")]
    frames += [call(38, b"\3\0\0\0\1\0", info="Call get_dsp_coeff, class: PI controller, module 0, coefficient 1")]
    tshark.check(SERIAL, bus(*frames), *FBP)


@pytest.mark.parametrize("options", [(), FBP], ids=["unrecognised", "fbp"])
def test_every_frame_that_may_hold_the_password(tshark, options):
    held, clean = dict(key_exposed=PRESENT), dict(key_exposed=None)
    password, other = struct.pack("<HH", 62, 0), struct.pack("<HH", 14, 0)
    frames = [call(8, b"\x34\x12", **held), returned(**clean), call(9, b"\x34\x12", **held), returned()]
    frames += [call(31, password + real(4660), **held), returned(**clean)]
    frames += [call(31, other + real(1), **clean), returned()]
    frames += [call(32, password, **clean), returned(real(4660), **held), call(32, other), returned(real(1), **clean)]
    frames += [returned(real(4660), no_request=PRESENT, **held)]
    frames += [call(32, password), call(32, other), returned(real(4660), **held)]
    # The function's id is the byte that was damaged.
    wrong_id = tx(damaged(packet(1, message(0x50, 24, b"\x34\x12"))), fields(**held))
    for passes in ([], ["-2"]):
        shown = tshark.check(SERIAL, bus(*frames) + [wrong_id], *options, *passes)
        assert not options or not [each.info for each in shown if "4660" in each.info and "Max_Ref" not in each.info]


def test_readings(tshark):
    frames = read(33, real(0.1)) + read(0, b"\x83\x01") + read(19, word(57344)) + read(13, real(1, 2, 3, 4))
    frames += [call(18, real(7)), returned(real(6.5)), call(32, struct.pack("<HH", 62, 0)), returned(real(4660))]
    frames += [tx(message(0x20, 33, real(9)))]
    rows = [list(row.values())[1:] for row in readings(tshark, on_bus(frames, 7), *FBP)]
    wanted = [["i_load", "0.1", "A"], *([f"siggen_aux_param[{n}]", str(n + 1), ""] for n in range(4))]
    wanted += [["set_slowref_readback_mon, readback", "6.5", "A"]]
    assert rows == [["bsmp", "node 7", "FBP", *row] for row in wanted]


def test_a_samples_label_has_the_seven_digits_of_a_float(tshark):
    numbers = [digits * 10.0**power for digits in (1, -1.2345678, 9.9999999, 9.999999) for power in range(-9, 10)]
    data = real(0, *numbers, math.inf)
    samples = [number for (number,) in struct.iter_unpack("<f", data)]
    [shown] = tshark.check(SERIAL, on_bus([tx(block(1, 2, data))], 1), *FBP)
    assert shown.labels("bsmp.curve.sample") == [f"Sample {n}: {each:.7g} A" for n, each in enumerate(samples, 2 * 256)]


def test_a_damaged_frame_yields_no_reading(tshark):
    nothing = dict(number=None, text=None, curve__sample=None, fault=None, fbp__status=None, supply__interlock=None)
    frames = bus(
        *read(33, real(1.5), value=real(1.5), info="Read i_load → 4 bytes [bad checksum]", **nothing),
        *poll(FBP_MODEL, {32: 1}, info="Read group 1 → 385 bytes [bad checksum]", **nothing),
        call(18, real(7)),
        returned(real(6.5), function__output=real(6.5), **nothing),
        tx(message(0x40, 0, 0, 0)),
        rx(block(0, 0, real(1)), fields(curve__data=real(1), **nothing)),
    )
    for answer in frames[1::2]:
        answer.data = damaged(answer.data)
    # Nothing says that the node was asked for this variable.
    frames += bus(*read(33, real(1.5), **nothing), call(16, real(1), **nothing))
    for request in frames[-3::2]:
        request.data = damaged(request.data)
    tshark.check(SERIAL, frames, *FBP)
    assert readings(tshark, frames, *FBP) == []


def test_a_trip_and_a_dead_node_are_one_finding_each(tshark):
    frames = []
    for turn in range(8):
        tripped = {0: status(FBP_MODEL, 1), 32: 8, 62: 8} if turn > 2 else {}
        frames += on_bus(poll(FBP_MODEL, tripped), 1) + on_bus(poll(FBP_MODEL)[: 2 if turn < 3 else 1], 2)
        frames += on_bus(poll(FBP_MODEL), 3)
    path = tshark.save(carriers.native(SERIAL, frames))
    text = tshark.run("-r", path, "-q", "-z", "fieldtap,findings")
    found = [(row["device"], row["kind"], row["packets"]) for row in csv.DictReader(text.splitlines())]
    assert found == [("node 1", "alarm", "5"), ("node 2", "unanswered", "5")]
    assert "DC link undervoltage" in text
    counted = tshark.run("-r", path, "-q", "-z", "expert,warn")
    assert counted.count("node 2: Read Group got no response") == counted.count("was waiting") == 1
