/* Messages that wait for a thread of their own, so that no sender ever waits for their reader.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_OUTBOX_H
#define FIELDTAP_EXTCAP_OUTBOX_H

#include <glib.h>
#include <stdbool.h>

/* Give it static storage: its thread may be stuck in a pipe when the process ends. */
typedef struct {
    GMutex lock; /* Guards the rest. */
    GCond changed;
    GByteArray *waiting; /* NULL unless it is open. */
    unsigned dropped;
    bool writing;
} outbox_t;

/* Starts the thread, which calls outbox_take() over and over. It closes the outbox if it gives up. */
void outbox_open(outbox_t *outbox, GThreadFunc writer, void *data);
void outbox_close(outbox_t *outbox);

/* False if the outbox is closed, or so full that the message is dropped. */
bool outbox_put(outbox_t *outbox, const void *message, size_t length);

/* Waits for messages, and returns them joined. If others were dropped behind them, it has `say` tell how many. */
GByteArray *outbox_take(outbox_t *outbox, void (*say)(const char *message));

/* Gives the last messages a moment to leave. */
void outbox_flush(outbox_t *outbox);

#endif
