/* One BSMP message, as the files of this folder pass it to each other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_MESSAGE_H
#define FIELDTAP_BSMP_MESSAGE_H

#include "bsmp/bsmp-node.h"

#define BSMP_ABSENT (-1)

/* Of the eth-bridge, and of devices that take serial packets on TCP. Wireshark gives it to gsm_ipa. */
#define BSMP_TCP_PORT 5000

/* What the form says about the message in it. */
typedef struct {
    int address;           /* Or BSMP_ABSENT. */
    direction_t direction; /* Only where the form has no doubt of it. */
    bool ordered;          /* Every request is answered, and in turn. */
    unsigned tag;          /* An answer has the same as its request. */
} bsmp_envelope_t;

typedef struct bsmp_transfer bsmp_transfer_t;

/* What an answer needs to know of its request. */
typedef struct {
    const bsmp_facts_t *facts; /* As they were when it was sent. */
    union {
        const bsmp_list_t *members; /* BSMP_CREATE_GROUP */
        bsmp_transfer_t *transfer;  /* BSMP_BLOCK */
    };
    uint32_t overtaken; /* The packet of a request that was still waiting, or 0. */
    uint16_t node;
    uint16_t block;
    uint8_t command;
    uint8_t id;      /* Of the variable, group, curve or function. For a group that is created, the answer sets it. */
    uint8_t read_id; /* BSMP_WRITE_READ names a second variable. */
    bool has_ids;    /* It is long enough for them. */
    bool trusted;    /* It is intact. */
} bsmp_request_t;

typedef struct {
    frame_t *frame;
    cursor_t payload;
    proto_item *command_item;
    uint8_t command;
    bool answer;
    unsigned node;
    const bsmp_facts_t *facts;
    /* A request's own record; for an answer, that of the request if the answer fits it. Else NULL. */
    const bsmp_request_t *request;
} bsmp_message_t;

static inline bool bsmp_is_multicast(unsigned node)
{
    return node >= BSMP_FIRST_MULTICAST && node <= BSMP_BROADCAST;
}

/* The payload from the cursor on. NULL if that is empty. */
static inline const uint8_t *bsmp_rest(const cursor_t *cursor)
{
    return cursor_left(cursor) > 0 ? tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor)) : NULL;
}

/* bsmp-message.c */

/* The code of the answer that carries out a request. BSMP_ABSENT for an unknown request. */
int bsmp_expected_answer(uint8_t command);

/* NULL for an unknown command. */
const char *bsmp_command_name(uint8_t command);

/* Adds an id from the byte at `offset`, or with BSMP_ABSENT as a generated field, and its name if it has one. */
proto_item *bsmp_add_id(const bsmp_message_t *message, proto_tree *tree, int offset, int hf, uint8_t id, int hf_name,
                        const char *name);

/* Adds a number from the bytes at `offset`, or with BSMP_ABSENT as a generated field. */
proto_item *bsmp_add_uint(const bsmp_message_t *message, proto_tree *tree, int hf, int offset, int size,
                          uint32_t value);

/* bsmp-serial.c */

void bsmp_register_serial(int proto);

/* The serial packet from `offset` to the end. */
void bsmp_dissect_packet(tvbuff_t *tvb, int offset, frame_t *frame, bsmp_envelope_t envelope);

/* bsmp-bridge.c */

void bsmp_register_bridge(shared_fields_t *fields);

/* bsmp-commands.c */

void bsmp_register_commands(int proto);
void bsmp_dissect_message(cursor_t *cursor, const bsmp_envelope_t *envelope);

/* For a gateway's own answer: repeats the request's ids, and begins the Info line with it. */
void bsmp_name_request(frame_t *frame, const bsmp_request_t *request);

/* bsmp-pairing.c */

void bsmp_register_pairing(int proto, module_t *preferences);

/* Decides which way a curve block goes where the envelope does not. */
bool bsmp_block_is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope);

/* Both set the message's node, facts and request. The second returns the request even if the answer does not fit. */
void bsmp_pair_request(bsmp_message_t *message, const bsmp_envelope_t *envelope, bsmp_request_t *request);
const bsmp_request_t *bsmp_pair_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope);

/* A gateway says that no packet came. Returns the request, or NULL. */
const bsmp_request_t *bsmp_pair_silence(frame_t *frame, const bsmp_envelope_t *envelope);

/* bsmp-lists.c: each takes the whole payload. */

void bsmp_register_lists(int proto);
void bsmp_dissect_version(bsmp_message_t *message);
void bsmp_dissect_variable_list(bsmp_message_t *message);
void bsmp_dissect_group_list(bsmp_message_t *message);
void bsmp_dissect_curve_list(bsmp_message_t *message);
void bsmp_dissect_function_list(bsmp_message_t *message);

/* bsmp-values.c */

typedef enum {
    BSMP_AS_READ,
    BSMP_AS_WRITTEN,
    BSMP_AS_MASK,
} bsmp_access_t;

void bsmp_register_values(int proto);

/* As bsmp_add_id(). */
proto_item *bsmp_add_variable(const bsmp_message_t *message, proto_tree *tree, int offset, uint8_t id);
void bsmp_say_variable(const bsmp_message_t *message, info_line_t *text, uint8_t id);

/* These take the rest of the payload. `id` may be BSMP_ABSENT. */
void bsmp_dissect_value(bsmp_message_t *message, int id, bsmp_access_t access);
void bsmp_dissect_group_values(bsmp_message_t *message, int group, bsmp_access_t access);
void bsmp_dissect_arguments(bsmp_message_t *message, int id);

/* One element of a datum that is a number. */
double bsmp_read_number(tvbuff_t *tvb, int offset, const bsmp_datum_t *datum);

/* Warnings about a request that the node will refuse, or an answer that it should not give. */
void bsmp_warn_read_only(const bsmp_message_t *message, const char *entity, unsigned id);
void bsmp_warn_size(const bsmp_message_t *message, proto_item *item, const char *what, int size, int expected,
                    bool listed);

/* bsmp-curves.c */

void bsmp_register_curves(int proto);

/* These take the rest of the payload. */
void bsmp_dissect_block(bsmp_message_t *message, uint8_t curve, uint16_t block);
void bsmp_dissect_digest(bsmp_message_t *message);

/* Warns if the node has listed fewer blocks. */
void bsmp_check_block(const bsmp_message_t *message, proto_item *item, uint8_t curve, uint16_t block);

/* First pass only. Until a write ends, its block is unknown. `data` is NULL for a write that will never end. */
bsmp_transfer_t *bsmp_write_begin(bsmp_node_t *node, uint8_t curve, uint16_t block, const cursor_t *data);

typedef enum {
    BSMP_DONE,
    BSMP_REFUSED,
    BSMP_IN_DOUBT
} bsmp_result_t;

void bsmp_write_end(bsmp_transfer_t *transfer, bsmp_result_t result);

#endif
