/* Pairs MyTooliT's replies with their requests, and finds retries.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_PAIRING_H
#define FIELDTAP_MYTOOLIT_PAIRING_H

#include "kit/requests.h"
#include "mytoolit/mytoolit-message.h"

void mytoolit_register_pairing(int proto);

void mytoolit_pair_request(const mytoolit_message_t *message);

/* The waiting request that a reply answers. NULL without one, and after the first pass. */
request_t *mytoolit_find_request(const mytoolit_message_t *message);

/* Call in every pass, with what mytoolit_find_request() gave. Sets `message->asked`. */
void mytoolit_pair_reply(mytoolit_message_t *message, request_t *found);

#endif
