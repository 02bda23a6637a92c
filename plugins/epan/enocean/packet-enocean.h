/* The EnOcean radio telegram, as ESP3 and ESP2 hand it over.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H
#define FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H

#include "enocean-base/enocean-devices.h"
#include "kit/layout.h"

/* Dissects the two parts of a radio packet. Returns whether it looks sent rather than received. */
bool enocean_dissect_esp3(frame_t *outer, uint8_t packet_type, const cursor_t *data, const cursor_t *optional);

/* For a radio packet that is not whole: judges by the first two bytes of its data, and the length in its header. */
bool enocean_may_hold_key(uint8_t packet_type, const uint8_t *data, int data_length);

/* Takes the rest of `body`: ORG, four data bytes, sender and status. `implied` is the profile that the sender's model
 * implies, or NULL. */
void enocean_dissect_esp2(cursor_t *body, bool sent, const profile_t *implied);

#endif
