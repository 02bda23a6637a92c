/* IME: the wired electricity meters of version 66. They hide standard scales behind VIF FF, and use tariffs for phases:
 *
 *     84 80 20  FF  87             48      FC 08 00 00
 *     tariff 8      phase voltage  0.1 V   2300: 230 V on L1
 *
 * The first VIFE names the quantity, the second is an ordinary code for its scale, and a third may give the direction.
 *
 *     Packet  2244 A525 78563412 6602 7A2A000000 84B010FF842B34080000 848020FF8748FC080000
 *     Info    IME Electricity, Power 2.1 kW
 *     Record  Voltage, phase L1: 230 V
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define VERSION 0x66
#define NEMO ELECTRICITY, .versions = ONE_OF(0x1D)

enum {
    TARIFF_TOTAL = 5,
    TARIFF_PARTIAL = 6,
    TARIFF_ALL_PHASES = 7,
    TARIFF_L1 = 8,
    TARIFF_L3 = 10,
};

typedef struct {
    const char *name;
    measure_t scale; /* What the second VIFE is a code of. */
    measure_t measure;
    const char *unit; /* Where it is not that of the scale. */
    bool is_derived;  /* Not the plain reading of its measure. */
} ime_quantity_t;

static const ime_quantity_t quantities[] = {
    [0x00] = {.name = "Energy", .scale = MEASURE_ENERGY, .measure = MEASURE_ENERGY},
    [0x01] = {.name = "Reactive energy", .scale = MEASURE_ENERGY, .unit = "kvarh"},
    [0x04] = {.name = "Power", .scale = MEASURE_POWER, .measure = MEASURE_POWER},
    [0x05] = {.name = "Reactive power", .scale = MEASURE_POWER, .unit = "kvar"},
    [0x06] = {.name = "Apparent power", .scale = MEASURE_POWER, .unit = "kVA"},
    [0x07] = {.name = "Voltage", .scale = MEASURE_VOLTAGE, .measure = MEASURE_VOLTAGE},
    [0x08] = {.name = "Line voltage", .scale = MEASURE_VOLTAGE, .measure = MEASURE_VOLTAGE, .is_derived = true},
    [0x09] = {.name = "Current", .scale = MEASURE_CURRENT, .measure = MEASURE_CURRENT},
    [0x0A] = {.name = "Frequency", .scale = MEASURE_VOLTAGE, .measure = MEASURE_FREQUENCY, .unit = "Hz"},
    [0x0D] = {.name = "Demand", .scale = MEASURE_POWER, .measure = MEASURE_POWER, .is_derived = true},
    [0x0E] = {.name = "Maximum demand", .scale = MEASURE_POWER, .measure = MEASURE_POWER, .is_derived = true},
};

static void name_tariff(meaning_t *meaning, uint32_t tariff)
{
    static const char *const phases[] = {"phase L1", "phase L2", "phase L3"};

    meaning->names_tariff = tariff >= TARIFF_TOTAL && tariff <= TARIFF_L3;
    if (tariff == TARIFF_PARTIAL)
        wm_bus_qualify(meaning, "partial", false);
    else if (tariff >= TARIFF_L1 && tariff <= TARIFF_L3)
        wm_bus_qualify(meaning, phases[tariff - TARIFF_L1], false);
}

static void interpret_record(const packet_t *packet, const mbus_record_t *record, meaning_t *meaning)
{
    const uint8_t *vifes = record->bytes + record->vife;
    unsigned code = vifes[0] & ~EXTENSION_BIT;
    bool has_direction = record->vife_count == 3 && (vifes[2] == VIFE_FORWARD || vifes[2] == VIFE_BACKWARD);

    if (packet->meter[ADDRESS_VERSION] != VERSION || (record->vife_count != 2 && !has_direction) ||
        code >= G_N_ELEMENTS(quantities) || !quantities[code].name)
        return;

    const ime_quantity_t *own = &quantities[code];
    uint8_t scale = vifes[1] & ~EXTENSION_BIT;
    bool is_primary = own->scale == MEASURE_ENERGY || own->scale == MEASURE_POWER;
    quantity_t quantity = is_primary ? wm_bus_primary_quantity(scale) : wm_bus_fd_quantity(scale);

    if (quantity.measure != own->scale || quantity.factor != 1)
        return;
    quantity.name = own->name;
    quantity.measure = own->measure;
    if (own->unit)
        quantity.unit = own->unit;
    meaning->quantity = quantity;
    meaning->qualified = own->is_derived;
    if (has_direction)
        wm_bus_qualify(meaning, vifes[2] == VIFE_FORWARD ? "forward" : "backward", vifes[2] == VIFE_FORWARD);
    name_tariff(meaning, record->tariff);
}

/* The Nemo has standard VIFs.
 *
 *     Packet  2144 A525 78563412 1D02 7A2A000000 848040ABFF01BC020000 04FDD9FF0426000000
 *     Info    IME Electricity
 *     Record  Reactive power, phase L1: 0.7 kvar
 *     Record  Current, neutral: 0.038 A
 */
static const quirk_t quirks[] = {
    {NEMO, .behind_ff = {PHASES}},
    {NEMO, .measure = MEASURE_VOLTAGE, .behind_ff = {[4] = BETWEEN_PHASES}},
    {NEMO, .measure = MEASURE_CURRENT, .behind_ff = {[4] = "neutral"}},
    {NEMO, .subunit = 1, .measure = MEASURE_POWER, .words = "active"},
    {NEMO, .subunit = 2, REACTIVE_POWER},
    {NEMO, .subunit = 2, REACTIVE_ENERGY},
    {0},
};

const maker_t wm_bus_ime = {.codes = "IME", .interpret = interpret_record, .quirks = quirks};
