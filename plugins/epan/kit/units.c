/* The units that several protocols use.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/units.h"

#define MS_PER_S 1000.0
#define S_PER_MINUTE 60

const unit_name_string unit_celsius = {" °C", NULL};
const unit_name_string unit_hertz = {" Hz", NULL};
const unit_name_string unit_milliseconds = {" ms", NULL};
const unit_name_string unit_millivolts = {" mV", NULL};
const unit_name_string unit_percent = {" %", NULL};
const unit_name_string unit_seconds = {" s", NULL};
const unit_name_string unit_volts = {" V", NULL};

static void label_duration(char *label, uint32_t count, const char *unit, double seconds)
{
    info_line_t text;

    info_init(&text, true);
    info_quantity(&text, "", count, 0, unit);
    if (seconds >= S_PER_MINUTE) {
        info_duration(&text, " (", seconds);
        info_put(&text, ")");
    }
    g_strlcpy(label, text.chars, ITEM_LABEL_LENGTH);
}

void label_milliseconds(char *label, uint32_t milliseconds)
{
    label_duration(label, milliseconds, "ms", milliseconds / MS_PER_S);
}

void label_seconds(char *label, uint32_t seconds)
{
    label_duration(label, seconds, "s", seconds);
}

void units_say(info_line_t *text, const header_field_info *field, double value)
{
    const unit_name_string *unit = field->display & BASE_UNIT_STRING ? field->strings : NULL;

    if (unit == &unit_seconds || field->strings == CF_FUNC(label_seconds))
        info_duration(text, "", value);
    else if (unit == &unit_milliseconds || field->strings == CF_FUNC(label_milliseconds))
        info_duration(text, "", value / MS_PER_S);
    else
        info_quantity(text, "", value, 3, unit ? unit_name_string_get_double(value, unit) : NULL);
}
