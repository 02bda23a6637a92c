/* What the samples of a MyTooliT channel measure, and in which unit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_SENSORS_H
#define FIELDTAP_MYTOOLIT_SENSORS_H

#include <epan/prefs.h>

#include "mytoolit/mytoolit-node.h"

typedef enum {
    MYTOOLIT_ADC_VOLTS, /* Nothing more is known. */
    MYTOOLIT_ACCELERATION,
    MYTOOLIT_TEMPERATURE,
    MYTOOLIT_BATTERY,
    MYTOOLIT_OTHER_QUANTITY,
} mytoolit_quantity_t;

/* value = (share of the ADC's range - zero) * span */
typedef struct {
    mytoolit_quantity_t quantity;
    const char *unit;
    const char *sensor; /* Its name, if a table has it. */
    bool assumed;       /* The capture does not say that the channel has this sensor. */
    double zero;
    double span;
    double divider; /* In front of the ADC, by which the value is then multiplied; 0 for none. */
} mytoolit_scale_t;

void mytoolit_register_sensors(module_t *preferences);

/* The scale of a channel, counted from 0, of the Data and of the Voltage command. `reference` is in V. */
mytoolit_scale_t mytoolit_data_scale(const mytoolit_node_t *node, const frame_t *frame, int channel, double reference);
mytoolit_scale_t mytoolit_voltage_scale(int channel, double reference);

#endif
