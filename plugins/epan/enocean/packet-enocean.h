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

/* Takes the rest of `body`: ORG, four data bytes, sender and status. `implied` is the profile that the sender's model
 * implies, or NULL. */
void enocean_dissect_esp2(cursor_t *body, bool sent, const profile_t *implied);

#endif
