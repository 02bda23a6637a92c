/* Units, and the typed fields that give a quantity one name and one unit across all profiles.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_QUANTITY_H
#define FIELDTAP_EEP_QUANTITY_H

#include "common/frame.h"

typedef enum {
    UNITLESS,

    /* Only a unit: for limits, settings and rare readings. */
    CELSIUS,
    FAHRENHEIT,
    KELVIN,
    PERCENT,
    LUX,
    PPM,
    PPB,
    DEGREES,
    MILLISECONDS,
    SECONDS,
    MINUTES,
    HOURS,
    WEEKS,
    MONTHS,
    GRAMS,
    PER_SECOND,
    PER_MINUTE,
    DBM,
    AMPERE_HOURS,
    WATT_SECONDS,
    WATT_HOURS,
    KILOWATT_HOURS,
    WATTS,
    KILOWATTS,
    MICROSIEVERTS_PER_HOUR,
    BECQUERELS_PER_LITRE,
    BECQUERELS_PER_KILOGRAM,
    BIT_NUMBERS, /* Reads as a list of the bits that are set. */

    /* A unit and a typed field. */
    TEMPERATURE,
    SET_POINT,
    HUMIDITY,
    ILLUMINANCE,
    ILLUMINANCE_KLX,
    IRRADIANCE,
    PRESSURE,
    CO2,
    CO,
    HYDROGEN,
    VOC,
    RADON,
    PM1,
    PM2_5,
    PM10,
    SUPPLY_VOLTAGE,
    BATTERY,
    ENERGY_WS,
    ENERGY_WH,
    ENERGY_KWH,
    ENERGY_MWH,
    POWER_MILLIWATTS,
    POWER_W,
    POWER_KW,
    POWER_MEGAWATTS,
    CURRENT_A,
    CURRENT_MA,
    VOLTAGE,
    VOLUME_M3,
    VOLUME_L,
    FLOW_M3_H,
    FLOW_L_H,
    FLOW_L_S,
    WIND_SPEED,
    WIND_SPEED_MPH,
    ACCELERATION,
    POSITION,
    LEVEL,
    CHANNEL,

    /* A typed field that is true or false, as the state is marked YES() or NO(). */
    OPEN,
    MOTION,
    OCCUPIED,
    PRESSED,
    SWITCHED_ON,
    BATTERY_LOW,
    SMOKE,
} eep_quantity_t;

void eep_quantity_register(int proto);

/* The unit as it follows a number, with its space: " °C". Empty without one. */
const char *eep_quantity_suffix(eep_quantity_t quantity);

/* Each adds the quantity's typed field, if it has one of that kind. */
void eep_quantity_add_number(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                             double value);
void eep_quantity_add_truth(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                            bool truth);

/* Rounds away the error of binary arithmetic, so that a filter such as `eep.temperature == 23.2` matches. */
double eep_tidy(double value);

#endif
