/* A value through the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/history.h"

typedef struct {
    message_key_t key;
    uint32_t value;
} change_t;

uint32_t history_get(const history_t *history, const frame_t *frame)
{
    if (!history->changes)
        return 0;

    const change_t *changes = wmem_array_get_raw(history->changes);
    unsigned count = wmem_array_get_count(history->changes);
    message_key_t next = {frame->key.packet, frame->key.ordinal + 1};

    /* The first pass has not seen the later changes yet. */
    if (PINFO_FD_VISITED(frame->pinfo))
        count = message_keys_before(next, changes, count, sizeof *changes);
    return count > 0 ? changes[count - 1].value : 0;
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
