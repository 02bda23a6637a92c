/* Wireless M-Bus packets that follow each other on a serial line, with no marker and no checksum.
 *
 *     | L | C | manufacturer 2 | id 4 | version | device type | CI | ... | L | C | ...
 *
 *     L    counts all behind it, and so also an RSSI byte that the module may append
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_BARE_PACKETS_H
#define FIELDTAP_FRAMING_BARE_PACKETS_H

#include "framing/framer.h"

extern const framer_t bare_packets_framer;

/* Whether the bytes begin like a packet, as far as they go. `length` is at least 1. */
bool bare_packets_may_start(const uint8_t *bytes, size_t length);

#endif
