/* Pairs OpenMotics requests with their replies, and with the errors that refuse them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_PAIRING_H
#define FIELDTAP_OPENMOTICS_PAIRING_H

#include "kit/frame.h"

/* The CIDs of what the master sends unasked. Requests use the others. */
enum {
    OM_CID_UNASKED = 0,
    OM_CID_FROM_UCAN = 1,
    OM_CID_FROM_SLAVE = 2,
};

/* How long a request waits. It is longer than the gateway does, so that a late reply can be shown as that. */
#define OM_WAIT_MS 10000

/* What an ER says about the request that caused it. */
typedef struct {
    uint8_t cid;
    uint16_t code;     /* The instruction; 0 if it names none. */
    bool certain;      /* It takes the place of the reply. */
    bool for_checksum; /* The request was damaged. */
} om_refusal_t;

void om_register_pairing(int proto);

/* Whether a frame from the master with this CID and instruction can be the reply to a request. */
bool om_can_be_reply(uint8_t cid, uint16_t code);

/* Takes `frame->outcome.command` as the request's name. */
void om_pair_request(frame_t *frame, uint8_t cid, uint16_t code, bool optional);
void om_pair_reply(frame_t *frame, uint8_t cid, uint16_t code);

/* Returns whether a request was found. */
bool om_pair_refusal(frame_t *frame, const om_refusal_t *refusal);

#endif
