/* Finds the key and the rolling code of a secure telegram. All of this is for the first pass only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_KEYS_H
#define FIELDTAP_ENOCEAN_KEYS_H

#include "enocean-base/enocean-devices.h"
#include "enocean-base/enocean-telegram.h"

#define RLC_WINDOW 128 /* A receiver looks this far ahead for a hidden code. */

typedef enum {
    VERDICT_UNREADABLE, /* The SLF is missing or undefined, or the telegram is too short for it. */
    VERDICT_BAD_CMAC,
    VERDICT_FRESH,
    VERDICT_JUMPED, /* Fresh, but past a receiver's window. */
    VERDICT_COPY,   /* The latest telegram again, by another way. */
    VERDICT_WENT_BACK,
} verdict_kind_t;

typedef struct {
    const secret_t *secret;
    verdict_kind_t kind;
    uint32_t rlc;       /* With a bad CMAC: where the search began. */
    uint32_t next_rlc;  /* The lowest that had not been used before. */
    uint32_t latest_in; /* The packet that used the one below that, or 0. */
} cmac_verdict_t;

/* Makes a secret in file scope. Undefined high bytes of `rlc` are dropped. */
secret_t *keys_make(const frame_t *frame, const uint8_t *key, uint8_t slf, uint32_t rlc);

/* Sets the secret of what a device sends. A PTM switch also has its profile by that. */
void keys_learn(const frame_t *frame, uint32_t id, secret_t *secret, bool is_switch);

void keys_learn_psk(const frame_t *frame, uint32_t id, const uint8_t *key);

/* The pre-shared key that an ESP3 command has given, else the key in the table, else NULL. */
const secret_t *keys_psk(uint32_t id);

/* Judges the rest of `data`, and moves the rolling code on. The verdict is in file scope; NULL without a key. */
const cmac_verdict_t *keys_judge(const cursor_t *data, const telegram_t *telegram, uint8_t rorg);

#endif
