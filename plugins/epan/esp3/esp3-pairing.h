/* Finds the request that an ESP3 response belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP3_PAIRING_H
#define FIELDTAP_ESP3_PAIRING_H

#include "esp3/esp3-message.h"

/* All a response tells about its request. */
typedef struct {
    uint8_t return_code;
    int data_length; /* After the return code. */
    int optional_length;
} esp3_shape_t;

/* Whether a response of this shape can be the one to `message`. */
bool esp3_reply_fits(const esp3_message_t *message, const esp3_shape_t *shape);

/* Call these in every pass. `message` must be static. `asked` is handed to the response. */
void esp3_pair_request(frame_t *frame, const esp3_message_t *message, uint32_t asked, bool optional);

/* Both return the request's description, or NULL. */
const esp3_message_t *esp3_pair_response(frame_t *frame, const esp3_shape_t *shape, uint32_t *asked);
const esp3_message_t *esp3_pair_acceptance(frame_t *frame, bool blocking, unsigned estimate_ms);

#endif
