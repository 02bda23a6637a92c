/* What a data point measures, and in which unit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_QUANTITY_H
#define FIELDTAP_EEP_QUANTITY_H

typedef enum {
    UNITLESS,

    /* Only a unit: for limits, settings and rare readings. */
    CELSIUS,
    FAHRENHEIT,
    KELVIN,
    PERCENT,
    LUX,
    PPM,
    MICROGRAMS_PER_M3,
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
    VOLTS,
    AMPERE_HOURS,
    WATT_SECONDS,
    WATT_HOURS,
    KILOWATT_HOURS,
    WATTS,
    KILOWATTS,
    TWO_DIGITS,  /* A part of a date or a time. */
    BCD_DIGITS,  /* A byte of two decimal digits. */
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
    POWER_W,
    POWER_KW,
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

#endif
