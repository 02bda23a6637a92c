/* Says what the bytes of an OpenMotics MR or MW are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MEMORY_CONTENT_H
#define FIELDTAP_OPENMOTICS_MEMORY_CONTENT_H

#include "openmotics/openmotics-memory-image.h"

void om_register_memory_content(int proto);

/* For a frame without the data: names the first and the last value of the range. */
void om_describe_range(const cursor_t *cursor, const om_range_t *range);

/* Decodes the values in an access whose bytes are at the cursor. False if the map has none there. */
bool om_dissect_content(const cursor_t *cursor, const om_access_t *access, bool is_write);

#endif
