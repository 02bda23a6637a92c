/* Holds lines that have been read ahead.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/backlog.h"

void backlog_init(backlog_t *backlog, lines_t *lines)
{
    *backlog = (backlog_t){
        .lines = lines,
        .text = g_string_new(NULL),
        .held = g_array_new(FALSE, FALSE, sizeof(held_line_t)),
        .line = g_string_new(NULL),
    };
}

void backlog_clear(backlog_t *backlog)
{
    g_string_free(backlog->text, TRUE);
    g_array_unref(backlog->held);
    g_string_free(backlog->line, TRUE);
}

static held_line_t *held_at(const backlog_t *backlog, guint index)
{
    return &g_array_index(backlog->held, held_line_t, backlog->first + index);
}

guint backlog_count(const backlog_t *backlog)
{
    return backlog->held->len - backlog->first;
}

const char *backlog_line(const backlog_t *backlog, guint index)
{
    return backlog->text->str + held_at(backlog, index)->offset;
}

static void forget_taken(backlog_t *backlog)
{
    uint32_t offset = backlog_count(backlog) ? held_at(backlog, 0)->offset : (uint32_t)backlog->text->len;

    g_string_erase(backlog->text, 0, offset);
    g_array_remove_range(backlog->held, 0, backlog->first);
    backlog->first = 0;
    for (guint i = 0; i < backlog->held->len; i++)
        held_at(backlog, i)->offset -= offset;
}

static bool read_line(backlog_t *backlog)
{
    if (!backlog->ended)
        backlog->ended = !lines_next(backlog->lines, backlog->line);
    backlog->taken = (held_line_t){.number = backlog->lines->line_number, .too_long = backlog->lines->too_long};
    return !backlog->ended;
}

void backlog_fill(backlog_t *backlog, size_t size)
{
    /* The caller gets its turn also where the input is nothing but blank or endless lines. */
    uint64_t stop = backlog->lines->bytes_read + 8 * (uint64_t)size;

    if (backlog->ended)
        return;
    if (backlog->first > 0)
        forget_taken(backlog);
    while (backlog->text->len + backlog->held->len * sizeof(held_line_t) < size && backlog->lines->bytes_read <= stop) {
        if (!read_line(backlog))
            return;
        if (backlog->line->len == 0 && !backlog->taken.too_long)
            continue;
        backlog->taken.offset = (uint32_t)backlog->text->len;
        g_array_append_val(backlog->held, backlog->taken);
        g_string_append_len(backlog->text, backlog->line->str, (gssize)backlog->line->len + 1);
    }
}

void backlog_reverse(backlog_t *backlog)
{
    guint count = backlog_count(backlog);

    for (guint i = 0; i < count / 2; i++) {
        held_line_t early = *held_at(backlog, i);

        *held_at(backlog, i) = *held_at(backlog, count - 1 - i);
        *held_at(backlog, count - 1 - i) = early;
    }
}

bool backlog_take(backlog_t *backlog)
{
    if (backlog_count(backlog) == 0)
        return read_line(backlog);
    g_string_assign(backlog->line, backlog_line(backlog, 0));
    backlog->taken = *held_at(backlog, 0);
    backlog->first++;
    return true;
}
