/* Messages that wait for a thread of their own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "outbox.h"

#define MAX_WAITING (64 << 10)
#define PATIENCE_US G_USEC_PER_SEC

void outbox_open(outbox_t *outbox, GThreadFunc writer, void *data)
{
    outbox->waiting = g_byte_array_new();
    g_thread_unref(g_thread_new("messages", writer, data));
}

void outbox_close(outbox_t *outbox)
{
    g_mutex_lock(&outbox->lock);
    g_clear_pointer(&outbox->waiting, g_byte_array_unref);
    g_cond_broadcast(&outbox->changed);
    g_mutex_unlock(&outbox->lock);
}

bool outbox_put(outbox_t *outbox, const void *message, size_t length)
{
    g_autoptr(GMutexLocker) locked G_GNUC_UNUSED = g_mutex_locker_new(&outbox->lock);

    if (!outbox->waiting)
        return false;
    if (outbox->waiting->len >= MAX_WAITING) {
        outbox->dropped++;
        return false;
    }
    g_byte_array_append(outbox->waiting, message, (guint)length);
    g_cond_broadcast(&outbox->changed);
    return true;
}

GByteArray *outbox_take(outbox_t *outbox, void (*say)(const char *message))
{
    g_mutex_lock(&outbox->lock);
    outbox->writing = false;
    g_cond_broadcast(&outbox->changed);
    while (!outbox->waiting->len)
        g_cond_wait(&outbox->changed, &outbox->lock);

    GByteArray *taken = outbox->waiting;
    unsigned dropped = outbox->dropped;

    outbox->waiting = g_byte_array_new();
    outbox->dropped = 0;
    outbox->writing = true;
    g_mutex_unlock(&outbox->lock);
    if (dropped) {
        g_autofree char *message = g_strdup_printf("%u messages were dropped, because nothing read them", dropped);

        say(message);
    }
    return taken;
}

void outbox_flush(outbox_t *outbox)
{
    g_autoptr(GMutexLocker) locked G_GNUC_UNUSED = g_mutex_locker_new(&outbox->lock);
    int64_t deadline = g_get_monotonic_time() + PATIENCE_US;

    while (outbox->waiting && (outbox->waiting->len || outbox->writing)) {
        if (!g_cond_wait_until(&outbox->changed, &outbox->lock, deadline))
            break;
    }
}
