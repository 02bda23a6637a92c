/* The tables that describe ESP3's commands and events, each with its response.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ESP3_MESSAGE_H
#define FIELDTAP_ESP3_MESSAGE_H

#include "framing/esp3.h"
#include "kit/layout.h"

enum {
    RET_OK = 0x00,
    RET_ERROR = 0x01,
    RET_WRONG_PARAM = 0x03,
    RET_OPERATION_DENIED = 0x04,
};

typedef enum {
    ESP3_ANSWERED,
    ESP3_UNANSWERED,
    ESP3_MAYBE_ANSWERED,
    ESP3_ANSWERED_TWICE,
} esp3_answer_t;

/* Any layout may be NULL. A table of these ends with {0}. */
typedef struct {
    uint8_t type;
    uint8_t code;
    const char *name;
    const layout_t *data; /* What follows the code. */
    const layout_t *optional;
    const layout_t *reply; /* What follows RET_OK. */
    const layout_t *reply_optional;
    const char *reply_record;   /* Where `reply` repeats: what one repetition is called. */
    const value_string *errors; /* What the return codes mean for this command, where it says more than their names. */
    esp3_answer_t answer;
    bool may_hold_key; /* It or its response has bytes of unknown meaning, such as the module's memory. */
} esp3_message_t;

/* Each registers the fields of its part of the specification, and returns its table. */
const esp3_message_t *esp3_register_module_messages(int proto);
const esp3_message_t *esp3_register_secure_messages(int proto);
const esp3_message_t *esp3_register_smart_ack_messages(int proto);

extern const value_string esp3_off_on[];

#endif
