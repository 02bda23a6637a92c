/* EnOcean equipment profiles: what the payload of a radio telegram means.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_EEP_H
#define FIELDTAP_EEP_EEP_H

#include "kit/warnings.h"

/* As a manufacturer: none is known, so the catalogue's reading holds. */
#define EEP_ANY_MANUFACTURER 0xFFFF

#define EEP_NAME_SIZE sizeof "A5-02-05"

/* As a model: all that the teach-in of Eltako's FRGBW and FWWKW tells. */
#define EEP_COLOUR_DIMMER "colour dimmer"

/* How to read one kind of telegram from one kind of device. */
typedef struct eep_decoder {
    uint32_t code; /* The profile: R-ORG, FUNC and TYPE, a byte each. */
    uint8_t rorg;  /* Of the telegrams. An actuator may confirm in another R-ORG than its profile's. */
    char name[EEP_NAME_SIZE];
    const char *title;
    const char *maker; /* Whose variant this is; NULL for the catalogue's reading. */
    const char *hint;  /* What naming a model would settle, or NULL. */
    const struct eep_message *messages;
    const struct eep_decoder *companion; /* For what the device also sends, without a teach-in for it; or NULL. */
} eep_decoder_t;

/* What a profile may need to know besides the payload. */
typedef struct {
    bool to_device;  /* The profile is the destination's, and not the sender's. */
    bool has_status; /* ERP2 has no status byte. */
    uint8_t status;
    bool erp2;
    bool is_report; /* The values are the sender's own, and no command or echo. */
    uint32_t sender;
    const char *sender_name; /* Or NULL. */
} eep_telegram_t;

/* The maker's variant of a profile if there is one, else the catalogue's reading, else NULL. */
const eep_decoder_t *eep_find(uint32_t code, uint16_t manufacturer);

/* The same, but a variant for the model comes first. `model` may be empty. */
const eep_decoder_t *eep_find_model(uint32_t code, uint16_t manufacturer, const char *model);

/* Writes "A5-02-05", and returns `text`. */
const char *eep_format_name(char text[EEP_NAME_SIZE], uint32_t code);

/* Adds the `eep` item, and appends "A5-04-01: 23.7 °C, 42.4 %" to the Info line. Not for a teach-in. */
void eep_dissect(frame_t *frame, tvbuff_t *payload, const eep_decoder_t *decoder, const eep_telegram_t *telegram);

#endif
