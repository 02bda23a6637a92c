/* Joins the parts of a message that takes several telegrams: CDM, SYS_EX, a secure chain or a secure teach-in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_CHAIN_H
#define FIELDTAP_ENOCEAN_CHAIN_H

#include "enocean-base/enocean-telegram.h"

/* Whether a message has a key in the clear. */
typedef enum {
    SECRECY_NONE,
    SECRECY_POSSIBLE,
    SECRECY_EXPOSED,
} secrecy_t;

typedef struct {
    uint8_t rorg;
    uint8_t sequence;
    uint8_t part_index;
    int length;        /* In the first part: that of the whole message. */
    secrecy_t secrecy; /* In the first part: what that shows of the whole message. */
} chain_head_t;

void chain_register(int proto);

/* Adds the byte of sequence number and index, and the length that follows it in the first part of CDM and of a secure
 * chain. */
bool chain_read_head(cursor_t *data, uint8_t rorg, chain_head_t *head);

/* First pass only: whether an unfinished chain waits for a later part that begins with this byte. */
bool chain_awaits(const frame_t *frame, const telegram_t *telegram, uint8_t rorg, uint8_t head_byte);

/* Takes the rest of `data` as a part. If that ends a message, returns true, and `message` is over it. Otherwise it
 * describes the part in the Info line. */
bool chain_join(cursor_t *data, const telegram_t *telegram, const chain_head_t *head, cursor_t *message);

#endif
