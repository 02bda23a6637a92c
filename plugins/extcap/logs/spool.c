/* Each log is read once, and closed before the next is opened. Merging takes no buffer for a log, only its place in
 * the file, so thousands of logs need neither descriptors nor memory to speak of. A record is kept as:
 *
 *   | header_t | dissector, with its NUL | comment, with its NUL | bytes |
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/spool.h"

#include <errno.h>
#include <string.h>

#include "os.h"

#define END_OF_1970_US (INT64_C(365) * 24 * 60 * 60 * G_USEC_PER_SEC)

/* The dissector of bytes whose protocol is not yet known. */
#define ANY_PROTOCOL "fieldtap"

typedef struct {
    int64_t time_us;
    uint64_t dropped_before;
    uint32_t length;
    uint32_t comment_size; /* 0 for NULL, as is the next. */
    uint16_t dissector_size;
    uint16_t direction;
    uint32_t track;
} header_t;

static void free_log(void *data)
{
    spooled_log_t *log = data;

    g_array_unref(log->tracks);
    g_free(log);
}

bool spool_open(spool_t *spool, GError **error)
{
    *spool = (spool_t){.file = os_temporary_file(error)};
    if (!spool->file) {
        g_prefix_error(error, "cannot make a temporary file: ");
        return false;
    }
    spool->logs = g_ptr_array_new_with_free_func(free_log);
    return true;
}

void spool_close(spool_t *spool)
{
    fclose(spool->file);
    g_ptr_array_unref(spool->logs);
}

static bool spool_fail(spool_t *spool, GError **error)
{
    spool->has_failed = true;
    g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, "cannot write the frames to a temporary file: %s",
                g_strerror(errno));
    return false;
}

/* Writing */

static spooled_log_t *latest_log(const spool_t *spool)
{
    return spool->logs->pdata[spool->logs->len - 1];
}

static void take_source(void *context, const char *source)
{
    latest_log(context)->source = g_intern_string(source);
}

static void take_interface(void *context, link_type_t type, const char *name)
{
    track_t track = {.type = type, .carries = type == LINK_SOCKETCAN ? g_intern_string(name) : NULL};

    g_array_append_val(latest_log(context)->tracks, track);
}

/* "wm_bus" and "wm_bus.received" are forms of one protocol. */
static void note_protocol(track_t *track, const char *dissector)
{
    if (track->carries || !dissector || g_str_equal(dissector, ANY_PROTOCOL))
        return;

    g_autofree char *protocol = g_strndup(dissector, strcspn(dissector, "."));

    track->carries = g_intern_string(protocol);
}

/* A few lines without a date must not make a log overlap all that came before it. */
static void note_time(spooled_log_t *log, int64_t time_us)
{
    bool has_date = time_us >= END_OF_1970_US;

    if (log->records == 0)
        log->next_us = time_us;
    if (log->records == 0 || (has_date && !log->has_dates)) {
        log->has_dates = has_date;
        log->first_us = time_us;
        log->last_us = time_us;
    } else if (has_date == log->has_dates) {
        log->first_us = MIN(log->first_us, time_us);
        log->last_us = MAX(log->last_us, time_us);
    }
}

static size_t size_of_text(const char *text)
{
    return text ? strlen(text) + 1 : 0;
}

static bool put(spool_t *spool, const void *bytes, size_t length)
{
    spool->size += (int64_t)length;
    return length == 0 || fwrite(bytes, length, 1, spool->file) == 1;
}

static void take_record(void *context, const record_t *record, GError **error)
{
    spool_t *spool = context;
    spooled_log_t *log = latest_log(spool);
    const header_t header = {
        .time_us = record->time_us,
        .dropped_before = record->dropped_before,
        .length = (uint32_t)record->length,
        .comment_size = (uint32_t)size_of_text(record->comment),
        .dissector_size = (uint16_t)size_of_text(record->dissector),
        .direction = (uint16_t)record->direction,
        .track = record->interface,
    };
    bool written = put(spool, &header, sizeof header) && put(spool, record->dissector, header.dissector_size) &&
                   put(spool, record->comment, header.comment_size) && put(spool, record->bytes, header.length);

    if (!written)
        spool_fail(spool, error);
    note_protocol(&g_array_index(log->tracks, track_t, record->interface), record->dissector);
    note_time(log, record->time_us);
    log->records++;
}

import_callbacks_t spool_add(spool_t *spool, const listed_t *file)
{
    spooled_log_t *log = g_new(spooled_log_t, 1);

    *log = (spooled_log_t){.file = file, .tracks = g_array_new(FALSE, FALSE, sizeof(track_t)), .offset = spool->size};
    g_ptr_array_add(spool->logs, log);
    return (import_callbacks_t){
        .context = spool,
        .begin = take_source,
        .interface = take_interface,
        .record = take_record,
    };
}

void spool_drop(spool_t *spool)
{
    g_ptr_array_remove_index(spool->logs, spool->logs->len - 1);
}

/* Merging. The queue holds pointers into `logs`, so that their order there can break a tie. */

static int compare_turns(const void *first, const void *second, void *context G_GNUC_UNUSED)
{
    spooled_log_t *const *a = first;
    spooled_log_t *const *b = second;

    if ((*a)->next_us != (*b)->next_us)
        return (*a)->next_us < (*b)->next_us ? -1 : 1;
    return (a > b) - (a < b);
}

/* Reads the rest of the record behind `header`, into `body`. */
static bool read_record(FILE *file, const header_t *header, GByteArray *body, record_t *record)
{
    g_byte_array_set_size(body, header->dissector_size + header->comment_size + header->length);
    *record = (record_t){
        .time_us = header->time_us,
        .direction = header->direction,
        .dissector = header->dissector_size ? (char *)body->data : NULL,
        .comment = header->comment_size ? (char *)body->data + header->dissector_size : NULL,
        .bytes = body->data + header->dissector_size + header->comment_size,
        .length = header->length,
        .dropped_before = header->dropped_before,
    };
    return fread(body->data, 1, body->len, file) == body->len;
}

/* Delivers a log's records until it is the turn of `rival`, which is NULL if no other log is left. */
static bool take_turn(spool_t *spool, spooled_log_t **turn, spooled_log_t **rival, const import_callbacks_t *receiver,
                      GError **error)
{
    spooled_log_t *log = *turn;
    g_autoptr(GByteArray) body = g_byte_array_new();

    if (fseeko(spool->file, log->offset, SEEK_SET) != 0)
        return spool_fail(spool, error);
    while (log->records > 0 && !*error) {
        header_t header;
        record_t record;

        if (fread(&header, sizeof header, 1, spool->file) != 1)
            return spool_fail(spool, error);
        log->next_us = header.time_us;
        if (rival && compare_turns(turn, rival, NULL) > 0)
            break;
        if (!read_record(spool->file, &header, body, &record))
            return spool_fail(spool, error);
        record.interface = g_array_index(log->tracks, track_t, header.track).link;
        receiver->record(receiver->context, &record, error);
        log->offset += (int64_t)(sizeof header + body->len);
        log->records--;
    }
    return !*error;
}

bool spool_merge(spool_t *spool, const import_callbacks_t *receiver, GError **error)
{
    g_autoptr(GSequence) queue = g_sequence_new(NULL);

    for (guint i = 0; i < spool->logs->len; i++)
        g_sequence_insert_sorted(queue, &spool->logs->pdata[i], compare_turns, NULL);
    while (!g_sequence_is_empty(queue)) {
        GSequenceIter *first = g_sequence_get_begin_iter(queue);
        GSequenceIter *second = g_sequence_iter_next(first);
        spooled_log_t **turn = g_sequence_get(first);
        spooled_log_t **rival = g_sequence_iter_is_end(second) ? NULL : g_sequence_get(second);

        if (!take_turn(spool, turn, rival, receiver, error))
            return false;
        if ((*turn)->records > 0)
            g_sequence_sort_changed(first, compare_turns, NULL);
        else
            g_sequence_remove(first);
    }
    return true;
}
