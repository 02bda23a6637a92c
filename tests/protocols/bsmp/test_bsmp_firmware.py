"""The version of a supply's firmware chooses its table."""

from harness.tshark import PRESENT
from protocols.bsmp.encode import FBP, SERIAL
from protocols.bsmp.supply import (
    FAP_MODEL,
    FBP_MODEL,
    LOAD,
    MODELS,
    OS,
    UNITS,
    P,
    read,
    read_status,
    real,
    status,
    word,
)
from protocols.bsmp.supply import poll, variables
from protocols.bsmp.test_bsmp_supplies import nodes, readings, version

V42, V43, V44, V45 = b"V0.42c2021-11-08", b"V0.43 2021-12-02", b"0.44.01    08/22", b"0.45.00    01/23"

# By model, the size of group 1 and the variables from 33 on.
OS_44, P_44 = OS[:10] + "A" + OS[10:], P[:11] + "A" + P[11:]
FAP_2P2S = LOAD + 14 * "A" + 4 * "V" + 10 * "r"
LAYOUTS_44 = {model: row[1:] for model, row in MODELS.items()} | {
    4: (334, LOAD + "Vr" + OS_44 + "a"),
    10: (610, LOAD + "V" + 8 * "A" + 4 * "V" + 9 * "r" + 4 * P_44 + "a"),
    11: (326, "AVr" + OS_44 + "a"),
    12: (630, FAP_2P2S + P_44 + P[:11] + "a" + P[11:] + 2 * P_44),
}
SIZES_43 = dict(zip([*range(1, 13), 14, 15], [363, 268, 351, 327, 351, 387, 351, 443, 347, 603, 319, 627, 259, 287]))
LAYOUTS_43 = {model: (size, LAYOUTS_44[model][1]) for model, size in SIZES_43.items()}
LAYOUTS_43 |= {model: (SIZES_43[model], LAYOUTS_44[model][1][:-1]) for model in (4, 6, 8, 9, 10, 11)}
LAYOUTS_43 |= {1: (363, "AVVCr" + "B" * 8 + "".join(4 * letter for letter in "HAAiiA")), 12: (627, FAP_2P2S + 4 * P_44)}


def test_older_firmware_has_its_own_variables(tshark):
    for text, layouts in ((V44, LAYOUTS_44), (V43, LAYOUTS_43), (V42, {FBP_MODEL: LAYOUTS_43[FBP_MODEL]})):
        dialogues, wanted = [], {}
        for model, (size, letters) in layouts.items():
            units = {n: UNITS[letter] for n, letter in enumerate(letters, 33) if letter in UNITS}
            values = {3: text * 2, **{n: n + 0.5 for n in units}}
            if model == FBP_MODEL:
                values |= dict.fromkeys(range(46, 50), status(FBP_MODEL))
            layout = dict(letters=letters, has_sync_period=text == V44)
            assert len(b"".join(variables(model, values, **layout))) == size
            dialogues += [poll(model, values, layout)]
            wanted |= {(MODELS[model][0], n + 0.5): unit for n, unit in units.items()}
        rows = readings(tshark, nodes(*dialogues))
        assert {(row["name"], float(row["value"])): row["unit"] for row in rows if float(row["value"])} == wanted


def known(model, text):
    return read_status(status(model)) + version(text * 2)


def test_bits_and_names_follow_the_version(tshark):
    def board(model, variable, text, name):
        interlock = read(variable, word(1 << 16), supply__interlock=name)
        return known(model, text) + interlock + read(variable + 1, word(1 << 10), supply__alarm=name)

    def unnamed(model, text):
        frames = known(model, text) + read(32, word(1), supply__interlock="Hard bit 0")
        return frames + read(33, real(1), variable__name=None, number=None)

    boards = [(4, 51), (6, 52), (6, 66), (8, 66), (8, 80), (11, 49)]
    frames = nodes(
        *(board(*each, V44, "Ground leakage") for each in boards),
        board(4, 51, V43, "Ground leakage"),
        board(4, 51, V45, "Board too hot"),
        known(4, V44) + read(32, word(3 << 5), supply__interlock=["Rack interlock", "Hard bit 6"]),
        known(11, V44) + read(32, word(3 << 6), supply__interlock=["Board interlock", "Hard bit 7"]),
        known(12, V44) + read(91, word(1), supply__alarm="Sync pulses too fast"),
        known(12, V43) + read(91, real(1), variable__name="i_leakage_iib_2") + read(28, b"\0", wrong_size=None),
        known(16, b"0.45.06swls10/24") + read(33, word(1), supply__alarm="Sync pulses too fast"),
        known(2, V45) + read(38, b"\xcc", info="Read dig_pot_tap → 204"),
        known(14, V45) + read(1, real(5), info="Read ps_setpoint → 5 V"),
        unnamed(16, b"0.46.00swls11/24"),
        unnamed(16, V43),
        unnamed(FAP_MODEL, b"V0.42c2021-10-08"),
        poll(FAP_MODEL, {3: b"0.46.00    11/24" * 2}, not_split=PRESENT, variable__name=None),
    )
    tshark.check(SERIAL, frames)
    tshark.check(SERIAL, nodes(version(V43) + read(38, b"\0", wrong_size=None), unnamed(1, b"1.00.00    11/24")), *FBP)


def test_what_rests_on_a_version_not_seen_says_so(tshark):
    frames = nodes(
        read_status(status(4))
        + read(36, real(1), info="Read v_capacitor_bank → 1 V")
        + read(38, real(400), info="Read i_leakage → 400 A [firmware 0.45 assumed]")
        + version(V44, supply__recognised=None)
        + read(38, real(400), info="Read v_input_iib → 400 V"),
        known(4, V45) + read(38, real(2), info="Read i_leakage → 2 A"),
    )
    packets = tshark.check(SERIAL, frames)
    assert ["0.45 assumed" in packets[n].labels("bsmp.supply")[0] for n in (3, 9)] == [True, False]
    quantities = ["v_capacitor_bank", "i_leakage, firmware 0.45 assumed", "v_input_iib", "i_leakage"]
    assert [row["quantity"] for row in readings(tshark, frames)] == quantities
