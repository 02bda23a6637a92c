/* The frames with which OpenMotics' RS485 slaves are asked for their version and given new firmware.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_PACKET_SLAVE_H
#define FIELDTAP_OPENMOTICS_PACKET_SLAVE_H

#include "kit/frame.h"

/* The payload of a TC request, and of a TM. */
void slave_dissect_sent(frame_t *outer, tvbuff_t *tvb);
void slave_dissect_received(frame_t *outer, tvbuff_t *tvb);

#endif
