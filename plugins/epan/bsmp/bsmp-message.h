/* One BSMP message, as the files of this folder pass it to each other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_MESSAGE_H
#define FIELDTAP_BSMP_MESSAGE_H

#include "bsmp/bsmp-node.h"
#include "bsmp/supplies/signs.h"

#define BSMP_ABSENT (-1)

/* A curve's id and a block's index. */
#define BSMP_BLOCK_IDS_LENGTH 3

/* Of the eth-bridge, and of devices that take serial packets on TCP. Wireshark gives it to gsm_ipa. */
#define BSMP_TCP_PORT 5000

#define BSMP_ASSUMED_FIRMWARE "firmware 0.45 assumed"

/* What the form says about the message in it. */
typedef struct {
    int address;           /* Or BSMP_ABSENT. */
    direction_t direction; /* Only where the form has no doubt of it. */
    bool ordered;          /* Every request is answered, and in turn. */
    bool relayed;          /* A gateway stands between master and node, and takes its time. */
    unsigned tag;          /* An answer has the same as its request. */
} bsmp_envelope_t;

typedef struct bsmp_transfer bsmp_transfer_t;
typedef struct bsmp_news bsmp_news_t;
typedef struct bsmp_fault bsmp_fault_t;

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
    uint16_t parameter; /* With `has_parameter`. */
    uint16_t index;
    uint8_t command;
    uint8_t id;      /* Of the variable, group, curve or function. For a group that is created, the answer sets it. */
    uint8_t read_id; /* BSMP_WRITE_READ names a second variable. */
    bool has_ids;    /* It is long enough for them. */
    bool has_parameter; /* It would name one if the node were a supply. */
    bool intact;
    bool trusted; /* It is intact, and as long as its command needs. */
} bsmp_request_t;

typedef struct {
    frame_t *frame;
    cursor_t payload;
    proto_item *command_item;
    uint8_t command;
    bool answer;
    bool readable; /* It is intact, and so is the request that says what its bytes are. */
    bool doubtful; /* It may be the late answer to another request. */
    unsigned node;
    const bsmp_facts_t *facts;
    const bsmp_supply_t *supply; /* Or NULL. */
    /* A request's own record; for an answer, that of the request if the answer fits it. Else NULL. */
    const bsmp_request_t *request;
    bsmp_news_t *news;    /* What the node had not shown before, or NULL. */
    bsmp_fault_t *faults; /* The fault words so far that have a bit set. */
    bsmp_fault_t *last_fault;
    bool is_interlocked; /* By a status word. */
} bsmp_message_t;

/* One value in a message: a variable, a member of a group, an argument or a result. */
typedef struct {
    const bsmp_datum_t *datum; /* Or NULL. */
    int variable;              /* Its id, or BSMP_ABSENT. */
    const char *function;      /* The name of the function that it belongs to, or NULL. */
    cursor_t at;
    int size;
    proto_item *item; /* Of its own subtree. */
    info_line_t text; /* The value as the Info line and the subtree's label give it. */
    bool in_words;    /* That text is no number. */
} bsmp_part_t;

/* The standard groups (table 7). */
enum {
    BSMP_GROUP_ALL,
    BSMP_GROUP_READ_ONLY,
    BSMP_GROUP_WRITABLE,
};

/* The variables of a group. */
typedef struct {
    unsigned count;
    uint8_t ids[BSMP_MAX_ENTITIES];
    uint8_t sizes[BSMP_MAX_ENTITIES];
    int total;
    int unsized;  /* The first id whose size is unknown, or BSMP_ABSENT. */
    bool assumed; /* The node has listed neither the group nor its variables. */
} bsmp_members_t;

static inline bool bsmp_members_fill(const bsmp_members_t *members, int size)
{
    return members->unsized == BSMP_ABSENT && members->total == size;
}

/* The id of what an answer with data is about. */
static inline uint8_t bsmp_answered_id(const bsmp_request_t *request)
{
    return request->command == BSMP_WRITE_READ ? request->read_id : request->id;
}

/* What stands before the first value in the Info line. An answer has its arrow. */
static inline const char *bsmp_separator(const bsmp_message_t *message)
{
    return message->answer ? "" : ", ";
}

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

void bsmp_register_message(int proto);

/* The code of the answer that carries out a request. BSMP_ABSENT for an unknown request. */
int bsmp_expected_answer(uint8_t command);

/* NULL for an unknown command. */
const char *bsmp_command_name(uint8_t command);

/* "node 3", "multicast 250", "broadcast", or "node" without an address. A constant. */
const char *bsmp_node_name(unsigned node);

/* As requests_error_reply(). A doubtful answer blames no node. */
void bsmp_warn_error_reply(const bsmp_message_t *message, proto_item *item, const char *reason);

/* Sets the message's facts and supply. */
void bsmp_use_facts(bsmp_message_t *message, const bsmp_facts_t *facts);

/* From the user's tables, else from the supply; else NULL. */
const bsmp_datum_t *bsmp_variable(const bsmp_message_t *message, uint8_t id);
const bsmp_function_t *bsmp_function(const bsmp_message_t *message, uint8_t id);

/* Whether bsmp_variable() is the supply's. */
bool bsmp_is_supply_variable(const bsmp_message_t *message, uint8_t id);
bool bsmp_is_read_only(const bsmp_message_t *message, uint8_t id);

/* "1 byte", "385 bytes". */
void bsmp_say_size(info_line_t *text, const char *before, int size);

/* The first bytes at the cursor in hex, or only their number if the message is not readable. */
void bsmp_say_bytes(const bsmp_message_t *message, info_line_t *text, const cursor_t *at, int size);
void bsmp_say_number(info_line_t *text, const char *before, double number);

/* Who says what size something should have. */
typedef enum {
    BSMP_AS_LISTED,
    BSMP_AS_DESCRIBED,
    BSMP_AS_SPECIFIED,
} bsmp_authority_t;

/* Warnings about a request that the node will refuse, or an answer that it should not give. */
void bsmp_warn_read_only(const bsmp_message_t *message, const char *entity, unsigned id);
void bsmp_warn_size(const bsmp_message_t *message, proto_item *item, const char *what, int size, int expected,
                    bsmp_authority_t authority);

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

/* Whether the message is an answer. Its code does not always tell. */
bool bsmp_comes_from_node(const bsmp_message_t *message, const bsmp_envelope_t *envelope);

/* By its code, and for a block by its ids. */
bool bsmp_answer_fits(const bsmp_request_t *request, const bsmp_message_t *answer);

/* Both set the message's node, facts and request. The second returns the request even if the answer does not fit. */
void bsmp_pair_request(bsmp_message_t *message, const bsmp_envelope_t *envelope, bsmp_request_t *request);
const bsmp_request_t *bsmp_pair_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope);

/* A gateway says that no packet came. Returns the request, or NULL. */
const bsmp_request_t *bsmp_pair_silence(frame_t *frame, const bsmp_envelope_t *envelope);

/* bsmp-doubt.c */

void bsmp_register_doubt(int proto);

/* First pass only: the master has stopped waiting for the answer to a request. */
void bsmp_note_silence(const frame_t *frame, const bsmp_request_t *request);

/* For each answer, once it has its node and request. Sets `doubtful`. */
void bsmp_judge_answer(bsmp_message_t *message);

/* bsmp-learning.c */

void bsmp_register_learning(int proto);

/* First pass only, for intact messages, with the cursor at the start of the payload. */
void bsmp_learn_call(bsmp_message_t *message, uint8_t function);
void bsmp_learn_answer(bsmp_message_t *message);

/* Names the supply in the tree, and recalls the message's news. */
void bsmp_show_supply(bsmp_message_t *message);

/* The bits of a fault word that it did not have when it was last read. For a status word, 1 is the state Interlock. */
uint32_t bsmp_new_faults(const bsmp_message_t *message, int variable);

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

/* A part is the `size` bytes at the payload's cursor, which stays. `said` tells whether the Info line wants its text.
 */
void bsmp_part_init(bsmp_part_t *part, const bsmp_message_t *message, int size, bool said);
void bsmp_part_begin_subtree(bsmp_part_t *part);
void bsmp_part_label_subtree(const bsmp_part_t *part, const char *name);
void bsmp_part_say(const bsmp_part_t *part, info_line_t *info, const char *before, const char *label);

/* Adds what the part's datum makes of its bytes. */
void bsmp_dissect_datum(bsmp_message_t *message, bsmp_part_t *part);

/* Adds the part as the value or mask of its variable. */
void bsmp_dissect_variable(bsmp_message_t *message, bsmp_part_t *part, bsmp_access_t access);

/* Takes the rest of the payload. `id` may be BSMP_ABSENT. */
void bsmp_dissect_value(bsmp_message_t *message, int id, bsmp_access_t access);

/* One element of a datum that is a number. */
double bsmp_read_number(const uint8_t *bytes, const bsmp_datum_t *datum);

/* For exports: the number with the fewest digits that is the same float, as 0.1 for 0.100000001490116. */
double bsmp_shorten_number(double number, const bsmp_datum_t *datum);

/* Labels an item with the name that `label` holds, the number and the unit, which may be NULL: "Sample 7: 0.25 A". */
void bsmp_label_number(proto_item *item, info_line_t *label, double number, const bsmp_datum_t *datum,
                       const char *unit);

/* bsmp-members.c */

/* 0 if it is unknown. */
int bsmp_variable_size(const bsmp_message_t *message, uint8_t id);

/* False if they are unknown. `group` may be BSMP_ABSENT. */
bool bsmp_find_members(const bsmp_message_t *message, int group, bsmp_members_t *members);

/* bsmp-groups.c: `group` may be BSMP_ABSENT. */

void bsmp_register_groups(int proto);

/* Takes the rest of the payload. */
void bsmp_dissect_group_values(bsmp_message_t *message, int group, bsmp_access_t access);

/* bsmp-functions.c: each takes the rest of the payload. `id` may be BSMP_ABSENT. */

void bsmp_register_functions(int proto);
void bsmp_dissect_arguments(bsmp_message_t *message, int id);
void bsmp_dissect_function_error(bsmp_message_t *message);

/* supplies/codes.c */

void bsmp_register_codes(int proto);
void bsmp_dissect_code(bsmp_message_t *message, bsmp_part_t *part, double number);

/* For an answer: adds and says the parameter that its request has named, if any. */
void bsmp_repeat_parameter(const bsmp_message_t *message, const bsmp_request_t *request);

/* supplies/faults.c */

void bsmp_register_faults(int proto);
void bsmp_dissect_faults(bsmp_message_t *message, bsmp_part_t *part, uint32_t bits);
void bsmp_warn_new_interlock(const bsmp_message_t *message, proto_item *item, const char *what);

/* Says all of the message's faults: "new interlock: Contactor welded, alarm: Humidity (board 2)". */
void bsmp_say_faults(const bsmp_message_t *message, const char *before);

/* For the end of an answer: one warning for all its interlocks, and one for its alarms. */
void bsmp_warn_of_faults(const bsmp_message_t *message);

/* supplies/password.c */

/* Call it with the cursor at the start of the payload. */
void bsmp_check_password(const bsmp_message_t *message);

/* bsmp-export.c */

void bsmp_register_export(int proto);

/* The block is the rest of the payload. */
void bsmp_export_block(const bsmp_message_t *message, uint8_t curve, uint16_t block_index,
                       const bsmp_curve_t *description);

/* For the answer to a written block. */
void bsmp_export_write_result(const bsmp_message_t *message);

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
