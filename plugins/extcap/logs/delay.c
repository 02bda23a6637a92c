/* Only records wait. An interface may come any time before its first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/delay.h"

#include "devices/note.h"

static void pass_source(void *context, const char *source)
{
    const import_callbacks_t *receiver = &((delay_t *)context)->receiver;

    receiver->begin(receiver->context, source);
}

static void pass_interface(void *context, link_type_t type, const char *name)
{
    const import_callbacks_t *receiver = &((delay_t *)context)->receiver;

    receiver->interface(receiver->context, type, name);
}

static void take_record(void *context, const record_t *record, GError **error)
{
    delay_t *delay = context;

    if (!delay->spool.file && !device_note_may_apply(record->dissector)) {
        delay->receiver.record(delay->receiver.context, record, error);
        return;
    }
    if (!delay->spool.file) {
        if (!spool_open(&delay->spool, error))
            return;
        delay->spooler = spool_add(&delay->spool, NULL);
    }

    /* Each interface is its own link. */
    GArray *tracks = ((spooled_log_t *)delay->spool.logs->pdata[0])->tracks;

    while (tracks->len <= record->interface)
        g_array_append_vals(tracks, &(track_t){.link = tracks->len}, 1);
    delay->spooler.record(delay->spooler.context, record, error);
}

import_callbacks_t delay_begin(delay_t *delay, import_callbacks_t receiver)
{
    *delay = (delay_t){.receiver = receiver};
    return (import_callbacks_t){
        .context = delay, .begin = pass_source, .interface = pass_interface, .record = take_record};
}

bool delay_end(delay_t *delay, bool keep, GError **error)
{
    if (!delay->spool.file)
        return true;

    bool is_done = !keep || spool_merge(&delay->spool, &delay->receiver, error);

    spool_close(&delay->spool);
    return is_done;
}
