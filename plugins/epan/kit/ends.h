/* Who talks to whom: the Source and Destination columns, their fields, and the tables of conversations and endpoints.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_ENDS_H
#define FIELDTAP_KIT_ENDS_H

#include "kit/frame.h"

void ends_register(int proto);

/* Says, after frame_name_ends(), which ends are radio ids or meters, and so one device on all links. NULL is for an end
 * that is none, such as "host". Each string is what fieldtap.src or fieldtap.dst gets: the id in hex, although the
 * columns show a name from the list or the log. A name from a protocol's own table stands for the id here too. */
void ends_identify(const frame_t *frame, const char *source_id, const char *destination_id);

/* Shows the ends that frame_name_ends() gave to an outermost frame. */
void ends_show(const frame_t *frame);

#endif
