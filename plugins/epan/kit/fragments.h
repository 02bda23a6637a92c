/* Stores, joins and shows the fragments of a message. Which fragments belong together is for the protocol to say:
 *
 *     first pass    fragments_insert(&message->fragments, fragment_keep(cursor, length, number));
 *     every pass    is_last ? fragments_show(cursor, &message->fragments, &fields) : fragments_show_waiting(...)
 *
 * Wireshark's reassembly tables find a message by its packet, but one serial read may hold several fragments. Nor do
 * they allow for repeaters, which deliver fragments twice and out of order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_FRAGMENTS_H
#define FIELDTAP_KIT_FRAGMENTS_H

#include "kit/layout.h"

typedef struct fragment {
    struct fragment *next; /* The one with the next higher number. */
    void *detail;          /* The protocol's own. */
    uint32_t packet;
    unsigned number; /* Its place in the message. */
    int length;
    uint8_t bytes[];
} fragment_t;

/* The `count` fragments from `first` on, which have `length` bytes in all. Zeroed, it is empty. */
typedef struct {
    fragment_t *first;
    unsigned count;
    int length;
} fragments_t;

/* How a protocol shows its fragments. It registers the fields itself, so each keeps its name. */
typedef struct {
    const char *source_name;      /* Of the tab under the packet bytes. */
    const int *hf_fragment;       /* FT_FRAMENUM: a packet that holds a fragment. */
    const int *hf_reassembled_in; /* FT_FRAMENUM */
    const int *hf_length;         /* FT_UINT32, with the fragments under it. May be NULL. */
    expert_field *ei_unfinished;  /* May be NULL. */
    bool lists_only_earlier;      /* `hf_fragment` is left out for the last fragment. */
} fragment_fields_t;

/* First pass only. Copies `length` bytes at the cursor, which stays, for as long as the capture lasts. */
fragment_t *fragment_keep(const cursor_t *cursor, int length, unsigned number);

bool fragment_has_same_bytes(const fragment_t *fragment, const fragment_t *other);

/* NULL if there is none with that number. */
fragment_t *fragments_find(const fragments_t *fragments, unsigned number);

/* Puts a fragment in its place. False, and nothing changes, if that is taken. */
bool fragments_insert(fragments_t *fragments, fragment_t *fragment);

/* The message's `fragments->length` bytes, in packet scope. */
const uint8_t *fragments_join(const fragments_t *fragments, packet_info *pinfo);

/* For the frame that completes a message: lists the packets that it came in, marks them as depended upon, and returns
 * a cursor over the joined bytes, which adds to the tree of `parent`. */
cursor_t fragments_show(const cursor_t *parent, const fragments_t *fragments, const fragment_fields_t *fields);

/* For any other frame: names the packet that shows the message. If that is 0, a later pass warns at `item`. */
void fragments_show_waiting(const cursor_t *cursor, proto_item *item, uint32_t reassembled_in,
                            const fragment_fields_t *fields);

#endif
