/* Keeps records one after the other in one block of memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "store.h"

#include <string.h>

#include "devices/note.h"

#define FIRST_SIZE (1 << 16)

void store_init(store_t *store)
{
    *store = (store_t){.comments = g_string_chunk_new(1024), .packet = g_byte_array_new()};
}

void store_clear(store_t *store)
{
    g_free(store->memory);
    g_string_chunk_free(store->comments);
    g_byte_array_unref(store->packet);
}

static size_t round_up(size_t size, size_t multiple)
{
    return (size + multiple - 1) / multiple * multiple;
}

/* With the padding that aligns the next record. */
static size_t size_with(size_t packet_length)
{
    return round_up(sizeof(stored_t) + packet_length, _Alignof(stored_t));
}

static bool make_room(store_t *store, size_t needed)
{
    size_t size = MAX(store->size, FIRST_SIZE);

    while (size < store->used + needed)
        size *= 2;
    if (size == store->size)
        return true;

    uint8_t *memory = size <= (size_t)STORE_MAX_MB << 20 ? g_try_realloc(store->memory, size) : NULL;

    if (!memory)
        return false;
    store->memory = memory;
    store->size = size;
    return true;
}

bool store_add(store_t *store, const record_t *record)
{
    GByteArray *packet = g_byte_array_set_size(store->packet, 0);

    pcapng_packet_data(packet, record);
    if (!make_room(store, size_with(packet->len)))
        return false;

    stored_t *stored = (stored_t *)(store->memory + store->used);

    *stored = (stored_t){
        .time_us = MAX(record->time_us, 0),
        .dropped_before = record->dropped_before,
        .comment = record->comment ? g_string_chunk_insert_const(store->comments, record->comment) : NULL,
        .length = packet->len,
        .enocean_length = device_note_may_apply(record->dissector) && record->length <= UINT16_MAX ? record->length : 0,
        .interface = (uint8_t)record->interface,
        .direction = (uint8_t)record->direction,
        .is_can = !record->dissector,
    };
    memcpy(stored + 1, packet->data, packet->len);
    store->used += size_with(packet->len);
    return true;
}

const stored_t *store_at(const store_t *store, int64_t offset)
{
    return offset >= 0 && (uint64_t)offset < store->used ? (const stored_t *)(store->memory + offset) : NULL;
}

int64_t store_next_offset(const stored_t *stored, int64_t offset)
{
    return offset + (int64_t)size_with(stored->length);
}
