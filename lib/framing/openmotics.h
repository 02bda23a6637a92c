/* OpenMotics AIO API: frame boundaries and the checksum (the API reference guide's "Notation").
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_OPENMOTICS_H
#define FIELDTAP_FRAMING_OPENMOTICS_H

#include "framing/framer.h"

enum {
    OPENMOTICS_CID_AT = 3, /* After "STR" or "RTR". */
    OPENMOTICS_INSTRUCTION_AT = 4,
    OPENMOTICS_LENGTH_AT = 6,
    OPENMOTICS_HEADER_LENGTH = 8,
    OPENMOTICS_TRAILER_LENGTH = 4, /* "C", checksum, CR, LF. */
};

extern const framer_t openmotics_framer;

/* The sum of bytes. Frames and uCAN commands carry its low 8 bits, RS485 slave frames its low 16. */
unsigned openmotics_sum(const uint8_t *bytes, size_t length);

#endif
