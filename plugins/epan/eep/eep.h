/* EnOcean equipment profiles: what the payload of a radio telegram means.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_EEP_H
#define FIELDTAP_EEP_EEP_H

#include "kit/warnings.h"

typedef struct eep_profile eep_profile_t;

/* What a profile may need to know besides the payload. */
typedef struct {
    bool to_device;  /* The profile is the destination's, and not the sender's. */
    bool has_status; /* Only ERP1 has the status byte. */
    uint8_t status;
    bool erp2;
} eep_telegram_t;

/* NULL if there is no table for it. */
const eep_profile_t *eep_find(uint8_t rorg, uint8_t func, uint8_t type);

const char *eep_title(const eep_profile_t *profile);

/* Adds the `eep` item, and appends "A5-04-01: 23.7 °C, 42.4 %" to the Info line. Not for a teach-in. */
void eep_dissect(frame_t *frame, tvbuff_t *payload, const eep_profile_t *profile, const eep_telegram_t *telegram);

#endif
