/* Bytes that wait to be recorded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "records/held.h"

#include <string.h>

void held_append(held_t *held, const uint8_t *bytes, line_read_t read)
{
    line_read_t *kept = g_new(line_read_t, 1);

    if (!held->buffer)
        held->buffer = g_byte_array_new();
    if (held->buffer->len > held->length)
        g_byte_array_remove_range(held->buffer, 0, held->buffer->len - (guint)held->length);
    g_byte_array_append(held->buffer, bytes, (guint)read.length);
    held->bytes = held->buffer->data;
    held->length = held->buffer->len;
    *kept = read;
    g_queue_push_tail(&held->reads, kept);
}

const line_read_t *held_read_at(const held_t *held, size_t offset)
{
    for (const GList *link = held->reads.head;; link = link->next) {
        const line_read_t *read = link->data;

        if (offset < read->length)
            return read;
        offset -= read->length;
    }
}

size_t held_count_until(const held_t *held, size_t length, uint64_t number)
{
    size_t count = 0;

    for (const GList *link = held->reads.head; link && count < length; link = link->next) {
        const line_read_t *read = link->data;

        if (read->number > number)
            break;
        count += read->length;
    }
    return MIN(count, length);
}

char *held_marks(const held_t *held, size_t length, size_t *start, size_t *end)
{
    GString *marks = NULL;
    size_t at = 0;

    for (const GList *link = held->reads.head; at < length; link = link->next) {
        const line_read_t *read = link->data;

        if (read->mark && !marks) {
            marks = g_string_new(read->mark);
            *start = at;
        } else if (read->mark && !strstr(marks->str, read->mark)) {
            g_string_append_printf(marks, "\n%s", read->mark);
        }
        at = MIN(at + read->length, length);
        *end = read->mark ? at : *end;
    }
    return marks ? g_string_free(marks, FALSE) : NULL;
}

void held_drop(held_t *held, size_t length)
{
    while (length > 0) {
        line_read_t *read = g_queue_peek_head(&held->reads);
        size_t share = MIN(length, read->length);

        held->bytes += share;
        held->length -= share;
        length -= share;
        read->length -= share;
        if (read->length == 0)
            g_free(g_queue_pop_head(&held->reads));
    }
}

void held_clear(held_t *held)
{
    held_drop(held, held->length);
    g_clear_pointer(&held->buffer, g_byte_array_unref);
}
