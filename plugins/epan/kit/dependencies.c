/* The packets that a packet depends on, for those that depend on it in turn.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/dependencies.h"

/* Bounds the work for each frame, whatever the capture. Only the latest marks count. */
#define MAX_PIECES 512

/* By packet number: an array of packet numbers that ends with 0. Only packets that came in pieces are in it.
 * Unlike a wmem_map_t, a GHashTable keeps neighbouring numbers close in memory. */
static GHashTable *pieces_by_packet;

static void begin_capture(void)
{
    pieces_by_packet = g_hash_table_new(NULL, NULL);
}

static void end_capture(void)
{
    g_clear_pointer(&pieces_by_packet, g_hash_table_unref);
}

void dependencies_register(void)
{
    register_init_routine(begin_capture);
    register_cleanup_routine(end_capture);
}

static bool is_among(uint32_t packet, const uint32_t *packets, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (packets[i] == packet)
            return true;
    }
    return false;
}

void dependencies_keep(const frame_t *frame)
{
    const GSList *mark = frame->learn ? compat_unfollowed_marks(frame->pinfo) : NULL;
    uint32_t pieces[MAX_PIECES + 1];
    size_t count = 0;

    for (unsigned seen = 0; mark && seen < MAX_PIECES; mark = mark->next, seen++) {
        if (!is_among(GPOINTER_TO_UINT(mark->data), pieces, count))
            pieces[count++] = GPOINTER_TO_UINT(mark->data);
    }
    if (count == 0)
        return;
    pieces[count++] = 0;
    g_hash_table_insert(pieces_by_packet, GUINT_TO_POINTER(frame->pinfo->num),
                        wmem_memdup(wmem_file_scope(), pieces, count * sizeof *pieces));
}

void dependencies_mark(const frame_t *frame, uint32_t packet)
{
    if (packet == frame->pinfo->num)
        return;

    const uint32_t *piece = g_hash_table_lookup(pieces_by_packet, GUINT_TO_POINTER(packet));

    compat_depend_on_frame(frame->pinfo, packet);
    for (; piece && *piece; piece++)
        compat_depend_on_frame(frame->pinfo, *piece);
}
