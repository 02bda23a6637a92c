/* Hands readings to their tap.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/readings.h"

#include <math.h>

#include "kit/taps.h"

static int readings_tap;

bool readings_wanted(void)
{
    return have_tap_listener(readings_tap);
}

static const char *copy_of(const frame_t *frame, const char *text)
{
    return text ? g_strstrip(wmem_strdup(frame->pinfo->pool, text)) : NULL;
}

void readings_report(const frame_t *frame, const reading_row_t *reading)
{
    if (!frame->intact || !isfinite(reading->value) || !readings_wanted())
        return;

    reading_row_t copy = {
        .protocol = reading->protocol ? reading->protocol : proto_get_protocol_filter_name(frame->fields->proto),
        .device = copy_of(frame, reading->device),
        .name = copy_of(frame, reading->name),
        .quantity = copy_of(frame, reading->quantity),
        .value = reading->value,
        .unit = copy_of(frame, reading->unit),
    };

    taps_append(readings_tap, frame->pinfo, &copy, sizeof copy);
}

void readings_register(void)
{
    readings_tap = register_tap(READINGS_TAP);
}
