/* The quantities that have a field of their own, such as wm_bus.volume, each with the unit of that field.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_MEASURE_H
#define FIELDTAP_WM_BUS_MEASURE_H

typedef enum {
    MEASURE_NONE,                   /* wm_bus.number */
    MEASURE_ENERGY,                 /* kWh */
    MEASURE_VOLUME,                 /* m³ */
    MEASURE_MASS,                   /* kg */
    MEASURE_POWER,                  /* kW */
    MEASURE_FLOW,                   /* m³/h */
    MEASURE_MASS_FLOW,              /* kg/h */
    MEASURE_TEMPERATURE,            /* °C */
    MEASURE_TEMPERATURE_DIFFERENCE, /* K */
    MEASURE_PRESSURE,               /* bar */
    MEASURE_VOLTAGE,                /* V */
    MEASURE_CURRENT,                /* A */
    MEASURE_FREQUENCY,              /* Hz */
    MEASURE_HUMIDITY,               /* % */
    MEASURE_HCA,                    /* heat cost units */
    MEASURE_DURATION,               /* h */
    MEASURE_LEVEL,                  /* dBm */
    MEASURE_COUNT,
} measure_t;

#define KWH_PER_MJ (1 / 3.6)

#endif
