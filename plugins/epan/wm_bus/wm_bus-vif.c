/* What the VIF and the VIFEs of an M-Bus record say: the quantity, its unit and its scale.
 *
 *     13          volume in litres: the fourth code of the range 10 to 17, which begins at 10^-6 m³
 *     FD 48       FD and FB open further tables: voltage in 0.1 V
 *     93 F4 3C    VIFEs follow a code with bit 7 set: litres, times 0.01, backward
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "wm_bus/wm_bus-record.h"

enum {
    VIF_MANUFACTURER = 0x7F,
    VIFE_NO_ERROR = 0x00,
    VIFE_INVERSE_PROFILE = 0x13,
    VIFE_NON_METRIC = 0x3D,
    VIFE_FIRST_FACTOR = 0x70, /* Times 10^-6, and each further code ten times that. */
    VIFE_LAST_FACTOR = 0x77,
    VIFE_THOUSANDS = 0x7D,
    VIFE_TABLE_FC = 0xFC,
    VIF_KWH = 0x06,
    FB_CUMULATED_MAXIMUM = 0x78,
};

typedef enum {
    SECONDS,
    MINUTES,
    HOURS,
    DAYS,
    MONTHS,
    YEARS,
} time_unit_t;

/* Each code past `first` raises the exponent by one, or for a duration takes the next unit of time. */
typedef struct {
    uint8_t first, last;
    quantity_t quantity;
} vif_range_t;

#define MEASURED(name_, unit_, exponent_, measure_, factor_)                                                           \
    {                                                                                                                  \
        .name = (name_), .shape = SHAPE_NUMBER, .unit = (unit_), .exponent = (exponent_),                              \
        .measure = MEASURE_##measure_, .factor = (factor_)                                                             \
    }
#define FAHRENHEIT(name_, measure_, zero_)                                                                             \
    {                                                                                                                  \
        .name = (name_), .shape = SHAPE_NUMBER, .unit = "°F", .exponent = -3, .measure = MEASURE_##measure_,           \
        .factor = 5.0 / 9, .zero = (zero_)                                                                             \
    }
#define DURATION(name_, first_unit)                                                                                    \
    {                                                                                                                  \
        .name = (name_), .shape = SHAPE_DURATION, .exponent = (first_unit)                                             \
    }
#define UNITLESS(name_, shape_)                                                                                        \
    {                                                                                                                  \
        .name = (name_), .shape = SHAPE_##shape_                                                                       \
    }

#define KWH_PER_MCAL 1.163
#define KWH_PER_KBTU 0.29307107
#define M3_PER_CUBIC_FOOT 0.028316846592
#define M3_PER_US_GALLON 0.003785411784

static const vif_range_t primary_vifs[] = {
    {0x00, 0x07, MEASURED("Energy", "kWh", -6, ENERGY, 1)},
    {0x08, 0x0F, MEASURED("Energy", "MJ", -6, ENERGY, KWH_PER_MJ)},
    {0x10, 0x17, MEASURED("Volume", "m³", -6, VOLUME, 1)},
    {0x18, 0x1F, MEASURED("Mass", "kg", -3, MASS, 1)},
    {0x20, 0x23, DURATION("On time", SECONDS)},
    {0x24, 0x27, DURATION("Operating time", SECONDS)},
    {0x28, 0x2F, MEASURED("Power", "kW", -6, POWER, 1)},
    {0x30, 0x37, MEASURED("Power", "MJ/h", -6, POWER, KWH_PER_MJ)},
    {0x38, 0x3F, MEASURED("Flow", "m³/h", -6, FLOW, 1)},
    {0x40, 0x47, MEASURED("Flow", "m³/min", -7, FLOW, 60)},
    {0x48, 0x4F, MEASURED("Flow", "m³/s", -9, FLOW, 3600)},
    {0x50, 0x57, MEASURED("Mass flow", "kg/h", -3, MASS_FLOW, 1)},
    {0x58, 0x5B, MEASURED("Flow temperature", "°C", -3, TEMPERATURE, 1)},
    {0x5C, 0x5F, MEASURED("Return temperature", "°C", -3, TEMPERATURE, 1)},
    {0x60, 0x63, MEASURED("Temperature difference", "K", -3, TEMPERATURE_DIFFERENCE, 1)},
    {0x64, 0x67, MEASURED("External temperature", "°C", -3, TEMPERATURE, 1)},
    {0x68, 0x6B, MEASURED("Pressure", "bar", -3, PRESSURE, 1)},
    {0x6C, 0x6C, UNITLESS("Date", DATE)},
    {0x6D, 0x6D, UNITLESS("Date and time", DATE)},
    {0x6E, 0x6E, MEASURED("Heat cost units", NULL, 0, HCA, 1)},
    {0x70, 0x73, DURATION("Averaging duration", SECONDS)},
    {0x74, 0x77, DURATION("Actuality duration", SECONDS)},
    {0x78, 0x78, UNITLESS("Fabrication number", IDENTIFIER)},
    {0x79, 0x79, UNITLESS("Enhanced id", ADDRESS)},
    {0x7A, 0x7A, UNITLESS("Bus address", UNSIGNED)},
    {0x7C, 0x7C, UNITLESS("Value", NUMBER)},
    {0x7E, 0x7E, UNITLESS("Any quantity", NUMBER)},
    {0x7F, 0x7F, UNITLESS("Manufacturer-specific", UNSIGNED)},
    {0},
};

static const vif_range_t fd_vifs[] = {
    {0x00, 0x03, MEASURED("Credit", NULL, -3, NONE, 1)},
    {0x04, 0x07, MEASURED("Debit", NULL, -3, NONE, 1)},
    {0x08, 0x08, UNITLESS("Access number", UNSIGNED)},
    {0x09, 0x09, UNITLESS("Device type", FLAGS)},
    {0x0A, 0x0A, UNITLESS("Manufacturer", MANUFACTURER)},
    {0x0B, 0x0B, UNITLESS("Parameter set", IDENTIFIER)},
    {0x0C, 0x0C, UNITLESS("Model", IDENTIFIER)},
    {0x0D, 0x0D, UNITLESS("Hardware version", IDENTIFIER)},
    {0x0E, 0x0E, UNITLESS("Firmware version", IDENTIFIER)},
    {0x0F, 0x0F, UNITLESS("Software version", IDENTIFIER)},
    {0x10, 0x10, UNITLESS("Location", IDENTIFIER)},
    {0x11, 0x11, UNITLESS("Customer", IDENTIFIER)},
    {0x12, 0x15, UNITLESS("Access code", SECRET)},
    {0x16, 0x16, UNITLESS("Password", SECRET)},
    {0x17, 0x17, UNITLESS("Error flags", ERROR_FLAGS)},
    {0x18, 0x18, UNITLESS("Error mask", FLAGS)},
    {0x19, 0x19, UNITLESS("Key", SECRET)},
    {0x1A, 0x1A, UNITLESS("Digital output", FLAGS)},
    {0x1B, 0x1B, UNITLESS("Digital input", FLAGS)},
    {0x1C, 0x1C, UNITLESS("Baud rate", UNSIGNED)},
    {0x1D, 0x1D, UNITLESS("Response delay in bit times", UNSIGNED)},
    {0x1E, 0x1E, UNITLESS("Retries", UNSIGNED)},
    {0x20, 0x20, UNITLESS("First cyclic storage", UNSIGNED)},
    {0x21, 0x21, UNITLESS("Last cyclic storage", UNSIGNED)},
    {0x22, 0x22, UNITLESS("Size of the storage block", UNSIGNED)},
    {0x24, 0x29, DURATION("Storage interval", SECONDS)},
    {0x2C, 0x2F, DURATION("Time since readout", SECONDS)},
    {0x30, 0x30, UNITLESS("Start of the tariff", DATE)},
    {0x31, 0x33, DURATION("Tariff duration", MINUTES)},
    {0x34, 0x39, DURATION("Tariff period", SECONDS)},
    {0x3A, 0x3A, UNITLESS("Dimensionless", NUMBER)},
    {0x40, 0x4F, MEASURED("Voltage", "V", -9, VOLTAGE, 1)},
    {0x50, 0x5F, MEASURED("Current", "A", -12, CURRENT, 1)},
    {0x60, 0x60, UNITLESS("Reset counter", UNSIGNED)},
    {0x61, 0x61, UNITLESS("Cumulation counter", UNSIGNED)},
    {0x62, 0x62, UNITLESS("Control signal", FLAGS)},
    {0x63, 0x63, UNITLESS("Day of the week", UNSIGNED)},
    {0x64, 0x64, UNITLESS("Week number", UNSIGNED)},
    {0x66, 0x66, UNITLESS("Parameter activation", FLAGS)},
    {0x67, 0x67, UNITLESS("Supplier data", FLAGS)},
    {0x6C, 0x6F, DURATION("Battery operating time", HOURS)},
    {0x70, 0x70, UNITLESS("Battery change date", DATE)},
    {0x71, 0x71, MEASURED("Radio level", "dBm", 0, LEVEL, 1)},
    {0x74, 0x74, DURATION("Battery life left", DAYS)},
    {0},
};

static const vif_range_t fd_fd_vifs[] = {
    {0x02, 0x03, DURATION("Battery life left", MONTHS)},
    {0},
};

static const vif_range_t fb_vifs[] = {
    {0x00, 0x01, MEASURED("Energy", "MWh", -1, ENERGY, 1000)},
    {0x02, 0x03, MEASURED("Reactive energy", "kvarh", 0, NONE, 1)},
    {0x04, 0x05, MEASURED("Apparent energy", "kVAh", 0, NONE, 1)},
    {0x08, 0x09, MEASURED("Energy", "GJ", -1, ENERGY, 1000 * KWH_PER_MJ)},
    {0x0C, 0x0F, MEASURED("Energy", "Mcal", -1, ENERGY, KWH_PER_MCAL)},
    {0x10, 0x11, MEASURED("Volume", "m³", 2, VOLUME, 1)},
    {0x14, 0x17, MEASURED("Reactive power", "kvar", -3, NONE, 1)},
    {0x18, 0x19, MEASURED("Mass", "t", 2, MASS, 1000)},
    {0x1A, 0x1B, MEASURED("Humidity", "%", -1, HUMIDITY, 1)},
    {0x21, 0x21, MEASURED("Volume", "ft³", -1, VOLUME, M3_PER_CUBIC_FOOT)},
    {0x22, 0x23, MEASURED("Volume", "US gal", -1, VOLUME, M3_PER_US_GALLON)},
    {0x24, 0x24, MEASURED("Flow", "US gal/min", -3, FLOW, 60 * M3_PER_US_GALLON)},
    {0x25, 0x25, MEASURED("Flow", "US gal/min", 0, FLOW, 60 * M3_PER_US_GALLON)},
    {0x26, 0x26, MEASURED("Flow", "US gal/h", 0, FLOW, M3_PER_US_GALLON)},
    {0x28, 0x29, MEASURED("Power", "MW", -1, POWER, 1000)},
    {0x2A, 0x2A, MEASURED("Phase angle between voltages", "°", -1, NONE, 1)},
    {0x2B, 0x2B, MEASURED("Phase angle of the current", "°", -1, NONE, 1)},
    {0x2C, 0x2F, MEASURED("Frequency", "Hz", -3, FREQUENCY, 1)},
    {0x30, 0x31, MEASURED("Power", "GJ/h", -1, POWER, 1000 * KWH_PER_MJ)},
    {0x34, 0x37, MEASURED("Apparent power", "kVA", -3, NONE, 1)},
    {0x58, 0x5B, FAHRENHEIT("Flow temperature", TEMPERATURE, 32)},
    {0x5C, 0x5F, FAHRENHEIT("Return temperature", TEMPERATURE, 32)},
    {0x60, 0x63, FAHRENHEIT("Temperature difference", TEMPERATURE_DIFFERENCE, 0)},
    {0x64, 0x67, FAHRENHEIT("External temperature", TEMPERATURE, 32)},
    {FB_CUMULATED_MAXIMUM, 0x7F, MEASURED("Power", "kW", -6, POWER, 1)},
    {0},
};

typedef enum {
    EFFECT_PLAIN,      /* It is still the meter's reading. */
    EFFECT_VARIANT,    /* The unit holds. */
    EFFECT_NO_MEASURE, /* The VIF's unit is only part of the truth, or the value is no reading. */
    EFFECT_OFFSET,
    EFFECT_PROFILE,
    EFFECT_COUNT,
    EFFECT_DATE,
    EFFECT_DURATION,
} effect_t;

typedef struct {
    uint8_t first, last;
    effect_t effect;
    const char *words;
} vife_range_t;

static const vife_range_t vifes[] = {
    {0x12, 0x12, EFFECT_VARIANT, "average"},
    {0x13, 0x13, EFFECT_PROFILE, "inverse compact profile"},
    {0x15, 0x15, EFFECT_NO_MEASURE, "no data available"},
    {0x16, 0x1C, EFFECT_VARIANT, "record error"},
    {0x1D, 0x1D, EFFECT_PLAIN, "standard content"},
    {0x1E, 0x1F, EFFECT_PROFILE, "compact profile"},
    {0x20, 0x20, EFFECT_NO_MEASURE, "per second"},
    {0x21, 0x21, EFFECT_NO_MEASURE, "per minute"},
    {0x22, 0x22, EFFECT_NO_MEASURE, "per hour"},
    {0x23, 0x23, EFFECT_NO_MEASURE, "per day"},
    {0x24, 0x24, EFFECT_NO_MEASURE, "per week"},
    {0x25, 0x25, EFFECT_NO_MEASURE, "per month"},
    {0x26, 0x26, EFFECT_NO_MEASURE, "per year"},
    {0x28, 0x29, EFFECT_NO_MEASURE, "per input pulse"},
    {0x2A, 0x2B, EFFECT_NO_MEASURE, "per output pulse"},
    {0x27, 0x38, EFFECT_NO_MEASURE, NULL},
    {0x39, 0x39, EFFECT_DATE, "start date"},
    {0x3A, 0x3A, EFFECT_PLAIN, "uncorrected"},
    {0x3B, 0x3B, EFFECT_PLAIN, "forward"},
    {0x3C, 0x3C, EFFECT_VARIANT, "backward"},
    {0x3E, 0x3E, EFFECT_PLAIN, "at base conditions"},
    {0x40, 0x40, EFFECT_VARIANT, "lower limit"},
    {0x41, 0x41, EFFECT_COUNT, "times below the limit"},
    {0x42, 0x43, EFFECT_DATE, "date first below the limit"},
    {0x46, 0x47, EFFECT_DATE, "date last below the limit"},
    {0x48, 0x48, EFFECT_VARIANT, "upper limit"},
    {0x49, 0x49, EFFECT_COUNT, "times above the limit"},
    {0x4A, 0x4B, EFFECT_DATE, "date first above the limit"},
    {0x4E, 0x4F, EFFECT_DATE, "date last above the limit"},
    {0x44, 0x4D, EFFECT_COUNT, NULL},
    {0x50, 0x53, EFFECT_DURATION, "first time below the limit"},
    {0x54, 0x57, EFFECT_DURATION, "last time below the limit"},
    {0x58, 0x5B, EFFECT_DURATION, "first time above the limit"},
    {0x5C, 0x5F, EFFECT_DURATION, "last time above the limit"},
    {0x60, 0x63, EFFECT_DURATION, "duration of the first"},
    {0x64, 0x67, EFFECT_DURATION, "duration of the last"},
    {0x6A, 0x6B, EFFECT_DATE, "date of the first"},
    {0x6E, 0x6F, EFFECT_DATE, "date of the last"},
    {0x78, 0x7B, EFFECT_OFFSET, "offset"},
    {0x7E, 0x7E, EFFECT_VARIANT, "future value"},
    {0x7F, 0x7F, EFFECT_VARIANT, "manufacturer-specific"},
    {0x00, 0x7F, EFFECT_VARIANT, NULL},
};

/* Behind VIFE FC. */
static const vife_range_t fc_vifes[] = {
    {0x01, 0x01, EFFECT_VARIANT, "phase L1"},      {0x02, 0x02, EFFECT_VARIANT, "phase L2"},
    {0x03, 0x03, EFFECT_VARIANT, "phase L3"},      {0x04, 0x04, EFFECT_VARIANT, "neutral"},
    {0x05, 0x05, EFFECT_VARIANT, "L1-L2"},         {0x06, 0x06, EFFECT_VARIANT, "L2-L3"},
    {0x07, 0x07, EFFECT_VARIANT, "L3-L1"},         {0x08, 0x08, EFFECT_VARIANT, "quadrant 1"},
    {0x09, 0x09, EFFECT_VARIANT, "quadrant 2"},    {0x0A, 0x0A, EFFECT_VARIANT, "quadrant 3"},
    {0x0B, 0x0B, EFFECT_VARIANT, "quadrant 4"},    {0x0C, 0x0C, EFFECT_VARIANT, "import minus export"},
    {0x10, 0x10, EFFECT_PLAIN, "both directions"}, {0x00, 0x7F, EFFECT_VARIANT, NULL},
};

static void set_duration(quantity_t *quantity, time_unit_t unit)
{
    static const char *const names[] = {"s", "min", "h", "d", "month(s)", "year(s)"};
    static const double hours[] = {1.0 / 3600, 1.0 / 60, 1, 24, 0, 0};

    /* Months and years have no fixed number of hours. */
    *quantity = (quantity_t){
        .name = quantity->name,
        .shape = SHAPE_NUMBER,
        .unit = names[unit],
        .measure = unit <= DAYS ? MEASURE_DURATION : MEASURE_NONE,
        .factor = hours[unit],
    };
}

static void look_up(meaning_t *meaning, const vif_range_t *range, uint8_t code)
{
    while (range->quantity.name && code > range->last)
        range++;
    meaning->known = range->quantity.name && code >= range->first;
    if (!meaning->known) {
        meaning->quantity = (quantity_t)UNITLESS("Unknown quantity", NUMBER);
        return;
    }
    meaning->quantity = range->quantity;
    if (range->quantity.shape == SHAPE_NUMBER || range->quantity.shape == SHAPE_DURATION)
        meaning->quantity.exponent += code - range->first;
    if (range->quantity.shape == SHAPE_DURATION)
        set_duration(&meaning->quantity, meaning->quantity.exponent);
}

quantity_t wm_bus_primary_quantity(uint8_t vif)
{
    meaning_t meaning;

    look_up(&meaning, primary_vifs, vif);
    return meaning.quantity;
}

quantity_t wm_bus_fd_quantity(uint8_t code)
{
    meaning_t meaning;

    look_up(&meaning, fd_vifs, code);
    return meaning.quantity;
}

double wm_bus_scale(const quantity_t *quantity, double raw)
{
    double power = 1;

    for (int i = abs(quantity->exponent); i > 0; i--)
        power *= 10;
    /* 0.001 has no exact form and 1000 has, so dividing gives the double that a filter's literal does. */
    return quantity->exponent < 0 ? raw / power : raw * power;
}

double wm_bus_measure(const quantity_t *quantity, double raw)
{
    double number = wm_bus_scale(quantity, raw);

    return quantity->measure == MEASURE_NONE ? number : (number - quantity->zero) * quantity->factor;
}

void wm_bus_qualify(meaning_t *meaning, const char *words, bool is_plain)
{
    meaning->qualifiers[meaning->qualifier_count].words = words;
    meaning->qualifiers[meaning->qualifier_count].code = 0;
    meaning->qualifiers[meaning->qualifier_count].makers_codes = 0;
    meaning->qualifier_count++;
    meaning->qualified = meaning->qualified || !is_plain;
}

static void apply_effect(meaning_t *meaning, const char *words, uint8_t code, effect_t effect)
{
    quantity_t *quantity = &meaning->quantity;

    wm_bus_qualify(meaning, words, effect == EFFECT_PLAIN);
    meaning->qualifiers[meaning->qualifier_count - 1].code = code;
    switch (effect) {
    case EFFECT_PLAIN:
    case EFFECT_VARIANT:
        break;
    case EFFECT_OFFSET:
        quantity->exponent += (code & 0x03) - 3;
        quantity->measure = MEASURE_NONE;
        break;
    case EFFECT_NO_MEASURE:
        quantity->measure = MEASURE_NONE;
        break;
    case EFFECT_PROFILE:
        meaning->profile = code == VIFE_INVERSE_PROFILE ? PROFILE_NEWEST_FIRST : PROFILE_OLDEST_FIRST;
        break;
    case EFFECT_COUNT:
        *quantity = (quantity_t)UNITLESS(quantity->name, UNSIGNED);
        break;
    case EFFECT_DATE:
        *quantity = (quantity_t)UNITLESS(quantity->name, DATE);
        break;
    case EFFECT_DURATION:
        set_duration(quantity, code & 0x03);
        break;
    }
}

static void apply_from(meaning_t *meaning, const vife_range_t *range, uint8_t code)
{
    while (code < range->first || code > range->last)
        range++;
    apply_effect(meaning, range->words, code, range->effect);
}

/* The VIF's unit gives way to a non-metric one, which is known only for kWh. Any other value stays raw. */
static void make_non_metric(meaning_t *meaning, uint8_t vif)
{
    quantity_t *quantity = &meaning->quantity;

    if (vif == (VIF_KWH | EXTENSION_BIT) && g_strcmp0(quantity->unit, "kWh") == 0) {
        quantity->unit = "kBTU";
        quantity->factor = KWH_PER_KBTU;
    } else {
        *quantity = (quantity_t){.name = quantity->name, .shape = quantity->shape};
        apply_effect(meaning, NULL, VIFE_NON_METRIC, EFFECT_NO_MEASURE);
    }
}

static void apply_vifes(meaning_t *meaning, uint8_t vif, const uint8_t *vife, const uint8_t *end)
{
    for (; vife < end; vife++) {
        uint8_t code = *vife & ~EXTENSION_BIT;

        if (*vife == VIFE_TABLE_FC) {
            vife++;
            apply_from(meaning, fc_vifes, *vife & ~EXTENSION_BIT);
        } else if (code >= VIFE_FIRST_FACTOR && code <= VIFE_LAST_FACTOR) {
            meaning->quantity.exponent += code - VIFE_FIRST_FACTOR - 6;
        } else if (code == VIFE_THOUSANDS) {
            meaning->quantity.exponent += 3;
        } else if (code == VIFE_NON_METRIC) {
            make_non_metric(meaning, vif);
        } else if (code != VIFE_NO_ERROR) {
            apply_from(meaning, vifes, code);
        }
        if (code == VIF_MANUFACTURER) {
            meaning->qualifiers[meaning->qualifier_count - 1].makers_codes = (uint8_t)(end - vife - 1);
            break;
        }
    }
}

void wm_bus_interpret(const mbus_record_t *record, meaning_t *meaning)
{
    const uint8_t *vife = record->bytes + record->vife;
    const uint8_t *end = vife + record->vife_count;
    uint8_t vif = record->bytes[record->vif];

    meaning->profile = PROFILE_NONE;
    meaning->names_tariff = false;
    meaning->names_subunit = false;
    meaning->qualified = false;
    meaning->qualifier_count = 0;
    if (vif == VIF_TABLE_FD && *vife == VIF_TABLE_FD) {
        look_up(meaning, fd_fd_vifs, vife[1] & ~EXTENSION_BIT);
        vife += 2;
    } else if (vif == VIF_TABLE_FB || vif == VIF_TABLE_FD) {
        uint8_t code = *vife & ~EXTENSION_BIT;

        look_up(meaning, vif == VIF_TABLE_FB ? fb_vifs : fd_vifs, code);
        if (vif == VIF_TABLE_FB && code >= FB_CUMULATED_MAXIMUM)
            wm_bus_qualify(meaning, "cumulated maximum", false);
        vife++;
    } else {
        look_up(meaning, primary_vifs, vif & ~EXTENSION_BIT);
    }
    /* An unknown code may open a table of its own. */
    if (meaning->known && (vif & ~EXTENSION_BIT) != VIF_MANUFACTURER)
        apply_vifes(meaning, vif, vife, end);
    if (meaning->profile != PROFILE_NONE) {
        meaning->profile_quantity = meaning->quantity;
        meaning->quantity = (quantity_t)UNITLESS(meaning->profile_quantity.name, OPAQUE);
    }
}
