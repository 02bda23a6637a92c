/* A link is one host talking to one device or bus. All state belongs to a link, so two ports in a file never mix.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_LINK_H
#define FIELDTAP_KIT_LINK_H

#include "framing/framer.h"
#include "kit/compat.h"

typedef struct link link_t;

#define LINK_SIDES 3

/* Where a record comes from, as its carrier knows it. */
typedef struct {
    link_t *link;
    direction_t direction;
    /* Tells the link's byte streams apart, even where it is unknown which is the host's. Below LINK_SIDES. */
    unsigned side;
    /* The carrier adds delays of its own, so a silence says nothing about the serial line. */
    bool delayed;
    /* The carrier has addresses that its statistics and Follow Stream depend on: the columns stay its own. */
    bool has_addresses;
    /* Bytes were lost just before this record. */
    bool gap;
} link_origin_t;

void link_register(void);

/* The link on the packet's capture interface that `carrier` (a protocol id) knows by `id`. Made on first use. */
link_t *link_get(const packet_info *pinfo, int carrier, uint64_t id);

/* As link_get(), for a connection whose packets may be captured on several interfaces. */
link_t *link_get_anywhere(int carrier, uint64_t id);

/* The links that show frames count from 1, in the order in which they first ask. */
unsigned link_number(link_t *link);

/* Names one kind of state that every link can hold. Define it outside any function:
 *
 *     static const link_slot_t pace_slot = LINK_SLOT(pace_t);
 *     pace_t *pace = link_state(frame->link, &pace_slot);
 */
typedef struct {
    const char *type; /* For the debugger. */
    size_t size;
    unsigned *place; /* Among a link's states, from 1. It is given out on first use. */
} link_slot_t;

/* clang-format off */
#define LINK_SLOT(state_type) {.type = #state_type, .size = sizeof(state_type), .place = &(unsigned){0}}
/* clang-format on */

/* A link's state of that kind: zeroed at first, in file scope. */
void *link_state(link_t *link, const link_slot_t *slot);

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

/* The packet's time. The seconds wrap at 32 bits, so that no difference of two times overflows. */
static inline int64_t link_time_ns(const packet_info *pinfo)
{
    return (uint32_t)pinfo->abs_ts.secs * NS_PER_S + pinfo->abs_ts.nsecs;
}

#endif
