/* The tables that describe the instructions of the OpenMotics AIO API.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MESSAGE_H
#define FIELDTAP_OPENMOTICS_MESSAGE_H

#include "framing/openmotics.h"
#include "kit/layout.h"

/* An instruction's two letters as a number. */
#define OM_CODE(first, second) ((first) << 8 | (second))

/* One form of a request or reply. Its selector and its length tell it from the others. */
typedef struct {
    int length;             /* Of the whole payload; with `longest`, the least. */
    const layout_t *layout; /* What follows the instruction's head. May be NULL. */
    /* What follows the layout, if that was all there. The cursor is in the frame's own buffer. */
    void (*dissect)(cursor_t *cursor);
    uint32_t selectors; /* Bit n: it is for selector n. 0 for all. */
    int longest;
    bool in_words; /* It grows by two bytes at a time. */
} om_variant_t;

#define OM_FOR(selector) (1U << (selector))
#define OM_VARIANTS(...) ((const om_variant_t[]){__VA_ARGS__, {0}})

/* A table of these ends with {0}. */
typedef struct {
    const char *letters;
    const char *name; /* Begins the Info line. */
    /* The fields with which every variant begins. Where variants have selectors, its last byte is that. */
    const layout_t *head;
    const om_variant_t *requests; /* NULL if the master sends it unasked. */
    const om_variant_t *replies;
    /* Optional: whether a reply's payload says that the request has failed. */
    bool (*has_failed)(const cursor_t *payload);
} om_instruction_t;

typedef struct {
    uint16_t code;
    int head_length;
    const char *label; /* For the tree. */
    const om_instruction_t *instruction;
} om_entry_t;

void om_add_instructions(const om_instruction_t *table);

/* An unknown code gives an entry without an instruction. */
const om_entry_t *om_entry_of(uint16_t code);

/* Each registers the fields of its instructions, and returns its table. */
const om_instruction_t *om_register_actions(int proto);
const om_instruction_t *om_register_can(int proto);
const om_instruction_t *om_register_errors(int proto);
const om_instruction_t *om_register_events(int proto);
const om_instruction_t *om_register_io(int proto);
const om_instruction_t *om_register_memory(int proto);
const om_instruction_t *om_register_rs485(int proto);
const om_instruction_t *om_register_sensors(int proto);
const om_instruction_t *om_register_system(int proto);

static inline uint8_t om_cid(const cursor_t *cursor)
{
    return tvb_get_uint8(cursor->tvb, OPENMOTICS_CID_AT);
}

/* Parts of the payload that the cursor has passed. */
static inline uint8_t om_payload_byte(const cursor_t *cursor, int index)
{
    return tvb_get_uint8(cursor->tvb, OPENMOTICS_HEADER_LENGTH + index);
}

static inline uint16_t om_payload_word(const cursor_t *cursor, int index)
{
    return tvb_get_ntohs(cursor->tvb, OPENMOTICS_HEADER_LENGTH + index);
}

#endif
