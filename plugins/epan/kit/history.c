/* A value through the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/history.h"

typedef struct {
    message_key_t key;
    uint32_t value;
} change_t;

static bool is_after(message_key_t key, message_key_t other)
{
    return key.packet != other.packet ? key.packet > other.packet : key.ordinal > other.ordinal;
}

uint32_t history_get(const history_t *history, const frame_t *frame)
{
    if (!history->changes)
        return 0;

    const change_t *changes = wmem_array_get_raw(history->changes);
    unsigned high = wmem_array_get_count(history->changes);
    unsigned low = PINFO_FD_VISITED(frame->pinfo) ? 0 : high;

    while (low < high) {
        unsigned middle = low + (high - low) / 2;

        if (is_after(changes[middle].key, frame->key))
            high = middle;
        else
            low = middle + 1;
    }
    return low ? changes[low - 1].value : 0;
}

void history_set(history_t *history, const frame_t *frame, uint32_t value)
{
    change_t change = {.key = frame->key, .value = value};

    if (value == history_get(history, frame))
        return;
    if (!history->changes)
        history->changes = wmem_array_new(wmem_file_scope(), sizeof change);
    wmem_array_append_one(history->changes, change);
}
