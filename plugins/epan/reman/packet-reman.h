/* EnOcean Remote Management.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REMAN_PACKET_REMAN_H
#define FIELDTAP_REMAN_PACKET_REMAN_H

#include "enocean-base/enocean-telegram.h"

#define REMAN_HEADER_LENGTH 4 /* In SYS_EX. */

/* The header before the payload. packet-reman.c has the picture. */
typedef enum {
    REMAN_IN_ESP3,
    REMAN_IN_SYS_EX,
    REMAN_EDITION_3_1,
} reman_form_t;

/* Takes the rest of `message`, which is a whole one. */
void reman_dissect(cursor_t *message, const telegram_t *telegram, reman_form_t form);

/* Judges the REMAN_HEADER_LENGTH bytes that begin a SYS_EX message. */
bool reman_is_known_header(uint32_t header);

/* Goes by the function, which is in the low 12 bits of any header. */
bool reman_may_hold_key(uint32_t header);

#endif
