/* The records of an opened log. They are held in memory, as Wireshark visits them in any order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_STORE_H
#define FIELDTAP_WIRETAP_STORE_H

#include "records/pcapng.h"

/* About three million frames of a gateway or a CAN bus. */
#define STORE_MAX_MB 256

typedef struct {
    uint8_t *memory;
    size_t used, size;
    GStringChunk *comments; /* Each text once. */
    GByteArray *packet;     /* For building one. */
} store_t;

/* The packet follows it. */
typedef struct {
    int64_t time_us;
    uint64_t dropped_before;
    const char *comment;
    uint32_t length;
    uint16_t enocean_length; /* Of the EnOcean frame at the packet's end, or 0. */
    uint8_t interface;
    uint8_t direction : 7;
    bool is_can : 1;
} stored_t;

void store_init(store_t *store);
void store_clear(store_t *store);

/* False at the limit, or where memory runs out before it. */
bool store_add(store_t *store, const record_t *record);

/* NULL at the end. The first record's offset is 0. */
const stored_t *store_at(const store_t *store, int64_t offset);
int64_t store_next_offset(const stored_t *stored, int64_t offset);

#endif
