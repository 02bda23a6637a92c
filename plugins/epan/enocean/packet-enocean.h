/* The EnOcean radio telegram, as ESP3 hands it over.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H
#define FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H

#include "kit/layout.h"

/* Dissects the two parts of a radio packet. Returns whether it looks sent rather than received. */
bool enocean_dissect(frame_t *outer, uint8_t packet_type, const cursor_t *data, const cursor_t *optional);

#endif
