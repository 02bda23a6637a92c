/* A link is one host talking to one device or bus. All state belongs to a link, so two ports in a file never mix.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_LINK_H
#define FIELDTAP_KIT_LINK_H

#include "framing/framer.h"
#include "kit/compat.h"

#include <string.h>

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
    /* Bytes were lost just before this record. */
    bool gap;
} origin_t;

void link_register(void);

/* The link on the packet's capture interface that `carrier` (a protocol id) knows by `id`. Made on first use. */
link_t *link_get(const packet_info *pinfo, int carrier, uint64_t id);

/* The state that `owner` (any address of the caller's own) keeps for a link: zeroed at first, in file scope. */
void *link_state(link_t *link, const void *owner, size_t size);

/* Names the two ends in the Source and Destination columns. The strings must outlive the packet's dissection. TCP and
 * UDP keep their addresses, which Follow Stream depends on. */
G_ALWAYS_INLINE static inline void link_name_ends(packet_info *pinfo, const char *source, const char *destination)
{
    if (pinfo->ptype == PT_TCP || pinfo->ptype == PT_UDP)
        return;
    set_address(&pinfo->src, AT_STRINGZ, (int)strlen(source) + 1, source);
    set_address(&pinfo->dst, AT_STRINGZ, (int)strlen(destination) + 1, destination);
}

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

/* The packet's time. The seconds wrap at 32 bits, so that no difference of two times overflows. */
static inline int64_t link_time_ns(const packet_info *pinfo)
{
    return (uint32_t)pinfo->abs_ts.secs * NS_PER_S + pinfo->abs_ts.nsecs;
}

#endif
