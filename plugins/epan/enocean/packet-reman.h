/* EnOcean Remote Management.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PACKET_REMAN_H
#define FIELDTAP_ENOCEAN_PACKET_REMAN_H

#include "common/frame.h"

/* `tvb` is the data of an ESP3 packet of type 7. */
void reman_dissect(frame_t *outer, tvbuff_t *tvb);

#endif
