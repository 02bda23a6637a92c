/* A MyTooliT message, the tables of commands that decode it, and what the files of the blocks share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_MESSAGE_H
#define FIELDTAP_MYTOOLIT_MESSAGE_H

#include "kit/layout.h"
#include "mytoolit/mytoolit-node.h"

typedef struct mytoolit_command mytoolit_command_t;

/* The start of a payload, filled up with zeros. */
typedef struct {
    uint8_t bytes[MYTOOLIT_CLASSIC_PAYLOAD];
} mytoolit_head_t;

typedef struct {
    frame_t *frame;
    mytoolit_bus_t *bus;
    mytoolit_id_t id;
    const mytoolit_command_t *command;
    uint8_t device; /* The node that is asked, or that answers. */
    int length;     /* Of the payload. */
    bool roomy;     /* Its own frame could hold 64 bytes. */
    mytoolit_head_t head;
    const mytoolit_head_t *asked; /* In a reply: its request, if that was seen. */
} mytoolit_message_t;

typedef enum {
    MYTOOLIT_OPAQUE = 1 << 0,    /* Only its name is known. */
    MYTOOLIT_FORBIDDEN = 1 << 1, /* No node answers it. */
    MYTOOLIT_STREAMS = 1 << 2,   /* Most of its acknowledgements answer nothing, so `dissect` names and pairs them. */
} mytoolit_flags_t;

/* A table of these ends with {0}. */
struct mytoolit_command {
    uint8_t block;
    uint8_t number;
    const char *name;
    /* For the heuristic: how many bytes a request and an acknowledgement have before only zeros follow. */
    uint8_t request_size;
    uint8_t reply_size;
    const layout_t *request;
    const layout_t *reply;
    /* Instead of the two layouts. */
    void (*dissect)(mytoolit_message_t *message, cursor_t *payload);
    /* Optional: decodes what it can of an error's payload after the code. */
    void (*explain_error)(const mytoolit_message_t *message, cursor_t *payload);
    /* Optional: the command that the payload's first byte selects. */
    const mytoolit_command_t *(*refine)(uint8_t first);
    /* Optional, for the heuristic: the size of an acknowledgement, from its first bytes. */
    int (*measure)(const mytoolit_head_t *head);
    /* How many bytes an acknowledgement repeats from its request; and, optionally, which other first bytes will do. */
    uint8_t echo;
    bool (*tolerates)(uint8_t asked, uint8_t answered);
    unsigned flags;
};

/* mytoolit-command.c: the index of the tables. */
extern value_string mytoolit_block_names[];
/* Add every table first, and then register the fields that name their commands. */
void mytoolit_add_commands(const mytoolit_command_t *command);
void mytoolit_register_commands(int proto);
/* NULL if it is not defined. */
const mytoolit_command_t *mytoolit_command(mytoolit_id_t id);
/* The field mytoolit.command, with the names of this block. */
int mytoolit_command_field(uint8_t block);

/* Each registers its fields, and returns its table. */
const mytoolit_command_t *mytoolit_register_system(int proto);
const mytoolit_command_t *mytoolit_register_bluetooth(int proto);
const mytoolit_command_t *mytoolit_register_streaming(int proto);
const mytoolit_command_t *mytoolit_register_configuration(int proto);
const mytoolit_command_t *mytoolit_register_storage(int proto);
const mytoolit_command_t *mytoolit_register_test(int proto);

/* mytoolit-streaming.c: whether it is a frame of a stream. */
bool mytoolit_is_streamed(const mytoolit_message_t *message);

/* The payload follows `start` bytes of header, which have been captured. */
static inline mytoolit_head_t mytoolit_head(tvbuff_t *tvb, int start)
{
    mytoolit_head_t head = {{0}};

    tvb_memcpy(tvb, head.bytes, start, MIN(tvb_captured_length(tvb) - start, sizeof head.bytes));
    return head;
}

static inline mytoolit_node_t *mytoolit_device(const mytoolit_message_t *message)
{
    return mytoolit_node(message->bus, message->device);
}

#endif
