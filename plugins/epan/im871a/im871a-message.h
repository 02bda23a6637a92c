/* What the files of the iM871A dissector share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IM871A_MESSAGE_H
#define FIELDTAP_IM871A_MESSAGE_H

#include "framing/im871a.h"
#include "imst/imst-message.h"
#include "wm_bus/packet-wm_bus.h"

/* As a function for a payload whose layout is not known. */
void im871a_opaque(cursor_t *cursor);

/* Whether a message that holds a key has a payload of this length. */
bool im871a_is_key_length(int length);

/* The messages of endpoint 1. */
extern const imst_message_t im871a_device_messages[];

void im871a_register_device(int proto);

#endif
