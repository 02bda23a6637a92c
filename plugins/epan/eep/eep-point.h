/* Reads one data point from a payload, and shows it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_POINT_H
#define FIELDTAP_EEP_POINT_H

#include "eep/eep-table.h"
#include "eep/eep.h"

typedef struct {
    frame_t *frame;
    tvbuff_t *tvb;
    const uint8_t *bytes;
    int length;
    const eep_telegram_t *telegram;
    const eep_message_t *message;
    uint8_t type;  /* The profile's. */
    bool exported; /* Its readings go to the export. */
    bool said;     /* The Info line has something after the profile. */
} eep_payload_t;

void eep_point_register(int proto);

/* A test of bits that the payload lacks fails. */
bool eep_both_hold(const eep_payload_t *payload, const eep_test_t tests[2]);

/* How many bytes a payload needs to hold the point. */
int eep_point_end(const eep_point_t *point);

/* Adds a point that the payload holds to the tree, the Info line and the export, with its expert items. Of a
 * damaged frame it adds only the raw value. */
void eep_point_dissect(eep_payload_t *payload, const eep_point_t *point);

/* For data that the profile does not allow. */
extern const trouble_t eep_misfit;

#endif
