/* Hands what OpenMotics' sensors and counters measure to `tshark -z fieldtap,readings`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_READINGS_H
#define FIELDTAP_OPENMOTICS_READINGS_H

#include "openmotics/openmotics-names.h"

/* Reports the field at `offset` as a reading of `thing`, unless it is no measured value or says "absent". */
void om_report_reading(const cursor_t *cursor, int offset, const layout_t *field, om_thing_t thing);

/* The same for each field of a layout that the cursor has just passed. */
void om_report_readings(const cursor_t *cursor, const layout_t *layout, om_thing_t thing);

#endif
