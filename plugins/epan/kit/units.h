/* Units for fields, with a space before them: "41 °C". Wireshark's own units_seconds and its like have none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_UNITS_H
#define FIELDTAP_KIT_UNITS_H

#include "kit/info-line.h"

/* With BASE_UNIT_STRING. */
extern const unit_name_string unit_celsius;
extern const unit_name_string unit_hertz;
extern const unit_name_string unit_milliseconds;
extern const unit_name_string unit_millivolts;
extern const unit_name_string unit_percent;
extern const unit_name_string unit_seconds;
extern const unit_name_string unit_volts;

/* With BASE_CUSTOM, for a duration in an unsigned integer: "50 ms", and from a minute on "259200000 ms (3 d)". */
void label_milliseconds(char *label, uint32_t milliseconds);
void label_seconds(char *label, uint32_t seconds);

/* Puts a field's value in the Info line, with its unit if it has one. */
void units_say(info_line_t *text, const header_field_info *field, double value);

#endif
