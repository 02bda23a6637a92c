/* Who talks to whom: the Source and Destination columns, their fields, and the tables of conversations and endpoints.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_ENDS_H
#define FIELDTAP_KIT_ENDS_H

#include "kit/frame.h"

void ends_register(int proto);

/* Shows the ends that frame_name_ends() gave to an outermost frame. */
void ends_show(const frame_t *frame);

#endif
