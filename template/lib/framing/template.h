/* Template: a made-up thermometer on a serial line. All numbers are big-endian.
 *
 *     | 54 50 | length | code | payload ... | sum |
 *
 *     54 50    the marker
 *     length   of the payload
 *     code     the command; with bit 7 set, its response
 *     sum      of the length, the code and the payload, modulo 256
 *
 *     54 50 03 81 00 00 ED 71      the response to command 1, with 3 bytes of payload
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_TEMPLATE_H
#define FIELDTAP_FRAMING_TEMPLATE_H

#include "framing/framer.h"

#define TEMPLATE_MARKER_LENGTH 2
#define TEMPLATE_HEADER_LENGTH 4
#define TEMPLATE_RESPONSE_BIT 0x80

extern const framer_t template_framer;

/* What the last byte of a frame of `length` bytes should be. */
uint8_t template_sum(const uint8_t *frame, size_t length);

#endif
