/* What ESP3's commands and responses tell the radio dissector: the gateway's IDs, keys and Smart Ack profiles.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP3_LEARN_H
#define FIELDTAP_ESP3_LEARN_H

#include "esp3/esp3-message.h"

/* Call these where `frame->learn` is set, with the cursors after the code. The first returns what the second needs to
 * know of the request. */
uint32_t esp3_learn_request(const esp3_message_t *message, const cursor_t *data, const cursor_t *optional);
void esp3_learn_success(const esp3_message_t *request, uint32_t asked, const cursor_t *data, const cursor_t *optional);

#endif
