/* Writes a live capture. Records wait in memory while the reader is slow or the disk is full. Those that find no room
 * there are dropped, and the next one that does says how many.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/output.h"

#include <inttypes.h>
#include <string.h>

#include "live/capture-file.h"
#include "report.h"

/* As much again may be on its way out. */
#define MAX_WAITING (4 << 20)
#define MAX_COMMENT 4096

/* Small writes tell a slow reader from a stuck one, and use the last room on a disk. */
#define WRITE_SIZE 4096

#define RETRY_US 250000
#define PROGRESS_MS 500

/* A disk that is nearly full fails and recovers over and over. This much quiet makes the next failure news. */
#define SAME_FAILURE_US (60 * (int64_t)G_USEC_PER_SEC)

/* At the end, a reader that takes nothing for this long is left behind. */
#define PATIENCE_US G_USEC_PER_SEC

struct output {
    const char *path;
    bool is_pipe;
    GThread *thread;

    /* The main loop's. */
    output_ended_fn ended;
    void *context;
    guint reader_watch;
    guint progress_timer;
    uint64_t seen_records, seen_dropped; /* At the last check. */
    bool dropping;

    /* The thread's. */
    capture_file_t *capture;
    bool recovery_due; /* A failure has been reported, and its end has not. */
    int64_t failed_us; /* When a write last failed; 0 if none has. */

    GMutex lock; /* Guards the rest. */
    GCond changed;
    GByteArray *waiting; /* A block for each record. */
    GString *comment;
    uint64_t queued, written, dropped, dropped_since; /* Records. */
    bool reader_gone;
    bool closing, closed;
};

static void add_comment(output_t *output, const char *comment)
{
    if (output->comment->len < MAX_COMMENT)
        g_string_append_printf(output->comment, "%s%s", output->comment->len ? "\n" : "", comment);
}

/* Joins the notes that have waited, the gap if there is one, and `own`. Returns NULL if there is nothing to say. */
static char *take_comment(output_t *output, const char *own)
{
    if (!output->comment->len && !output->dropped_since && !own)
        return NULL;

    GString *text = g_string_new(output->comment->str);

    if (output->dropped_since)
        g_string_append_printf(text, "%s%" PRIu64 " records were dropped before this point", text->len ? "\n" : "",
                               output->dropped_since);
    if (own)
        g_string_append_printf(text, "%s%s", text->len ? "\n" : "", own);
    g_string_truncate(output->comment, 0);
    output->dropped_since = 0;
    return g_string_free(text, FALSE);
}

void output_count_dropped(output_t *output, uint64_t records)
{
    g_mutex_lock(&output->lock);
    output->dropped += records;
    output->dropped_since += records;
    g_mutex_unlock(&output->lock);
}

void output_record(output_t *output, const record_t *record)
{
    g_mutex_lock(&output->lock);
    /* The limit is on what waits already: else short records would slip in between the long ones that are dropped. */
    if (output->waiting->len >= MAX_WAITING) {
        output->dropped++;
        output->dropped_since++;
    } else {
        record_t own = *record;

        own.dropped_before = output->dropped_since;

        g_autofree char *comment = take_comment(output, record->comment);

        own.comment = comment;
        pcapng_record(output->waiting, &own);
        output->queued++;
        g_cond_broadcast(&output->changed);
    }
    g_mutex_unlock(&output->lock);
}

void output_comment(output_t *output, const char *comment)
{
    g_mutex_lock(&output->lock);
    add_comment(output, comment);
    g_mutex_unlock(&output->lock);
}

static void note_failure(output_t *output, const GError *error)
{
    int64_t now = g_get_monotonic_time();
    bool is_news = !output->failed_us || now - output->failed_us > SAME_FAILURE_US;

    if (g_error_matches(error, OS_ERROR, OS_ERROR_READER_GONE)) {
        output->reader_gone = true;
        return;
    }
    output->failed_us = now;
    if (output->is_pipe) {
        report("cannot write %s: %s. Nothing more is recorded", output->path, error->message);
    } else if (is_news) {
        report_warning("cannot write %s: %s. Records wait in memory until that works again", output->path,
                       error->message);
        output->recovery_due = true;
    }
}

/* Waits before the next try. False if there is to be none. */
static bool wait_to_retry(output_t *output)
{
    int64_t deadline = g_get_monotonic_time() + RETRY_US;

    g_mutex_lock(&output->lock);

    bool was_last_try = output->closing;

    while (!output->closing && g_cond_wait_until(&output->changed, &output->lock, deadline))
        continue;
    g_mutex_unlock(&output->lock);
    return !was_last_try;
}

/* Takes blocks until they make up `enough` bytes, or there are no more. Returns their length. */
static size_t measure_blocks(const uint8_t *blocks, size_t available, size_t enough, uint64_t *count)
{
    size_t length = 0;

    for (*count = 0; length < available && (length == 0 || length < enough); ++*count) {
        uint32_t block_length;

        memcpy(&block_length, blocks + length + 4, sizeof block_length);
        length += block_length;
    }
    return length;
}

/* False if it has given up. */
static bool write_records(output_t *output, const GByteArray *blocks)
{
    size_t at = 0;

    for (;;) {
        g_autoptr(GError) error = NULL;
        uint64_t count;

        capture_file_rotate_if_due(output->capture);

        const uint8_t *next = at ? blocks->data + at : blocks->data;
        size_t length =
            measure_blocks(next, blocks->len - at, MIN(WRITE_SIZE, capture_file_room(output->capture)), &count);

        if (!capture_file_write(output->capture, next, length, &error)) {
            if (g_error_matches(error, OS_ERROR, OS_ERROR_FULL) && capture_file_make_room(output->capture, length))
                continue;
            note_failure(output, error);
            if (output->is_pipe || !wait_to_retry(output))
                return false;
            continue;
        }
        g_mutex_lock(&output->lock);
        output->written += count;
        g_mutex_unlock(&output->lock);
        at += length;
        if (at == blocks->len)
            break;
    }
    if (output->recovery_due)
        report_warning("writing %s works again", output->path);
    output->recovery_due = false;
    return true;
}

/* Exchanges `blocks` for those that wait. False when the capture ends and none is left. */
static bool take_waiting(output_t *output, GByteArray **blocks)
{
    GByteArray *emptied = g_byte_array_set_size(*blocks, 0);

    g_mutex_lock(&output->lock);
    while (!output->waiting->len && !output->closing)
        g_cond_wait(&output->changed, &output->lock);
    *blocks = output->waiting;
    output->waiting = emptied;
    g_mutex_unlock(&output->lock);
    return (*blocks)->len > 0;
}

/* What could not be written counts as dropped. */
static void write_statistics(output_t *output)
{
    g_autoptr(GByteArray) block = g_byte_array_new();
    g_autoptr(GError) error = NULL;

    g_mutex_lock(&output->lock);
    output->dropped += output->queued - output->written;
    output->dropped_since += output->queued - output->written;
    output->queued = output->written;

    g_autofree char *comment = take_comment(output, NULL);

    pcapng_statistics(block, g_get_real_time(), output->written + output->dropped, output->dropped, comment);
    g_mutex_unlock(&output->lock);
    if (!capture_file_write(output->capture, block->data, block->len, &error))
        note_failure(output, error);
}

static void *write_until_closed(void *data)
{
    output_t *output = data;
    g_autoptr(GByteArray) blocks = g_byte_array_new();
    bool works = write_records(output, blocks);

    while (works && take_waiting(output, &blocks))
        works = write_records(output, blocks);
    if (works || !output->is_pipe)
        write_statistics(output);
    g_mutex_lock(&output->lock);
    output->closed = true;
    g_cond_broadcast(&output->changed);
    g_mutex_unlock(&output->lock);
    return NULL;
}

static gboolean on_reader_gone(void *data)
{
    output_t *output = data;

    output->reader_watch = 0;
    output->ended(output->context, true);
    return G_SOURCE_REMOVE;
}

static gboolean check_progress(void *data)
{
    output_t *output = data;

    g_mutex_lock(&output->lock);

    uint64_t records = output->queued;
    uint64_t dropped = output->dropped;
    bool closed = output->closed;

    g_mutex_unlock(&output->lock);
    if (closed) {
        output->progress_timer = 0;
        output->ended(output->context, output->reader_gone);
        return G_SOURCE_REMOVE;
    }
    if (dropped != output->seen_dropped && !output->dropping) {
        report_warning("records are being dropped, because %s",
                       output->is_pipe ? "the capture is not read fast enough" : "they cannot be written in time");
        output->dropping = true;
    } else if (dropped == output->seen_dropped && records != output->seen_records && output->dropping) {
        report_warning("records are kept again; %" PRIu64 " have been dropped so far", dropped);
        output->dropping = false;
    }
    output->seen_records = records;
    output->seen_dropped = dropped;
    return G_SOURCE_CONTINUE;
}

output_t *output_open(const options_t *options, link_type_t type, const char *interface, output_ended_fn ended,
                      void *context)
{
    capture_file_t *capture = capture_file_open(options, type, interface);

    if (!capture)
        return NULL;

    output_t *output = g_new(output_t, 1);

    *output = (output_t){
        .path = options->values[OPTION_OUTPUT],
        .is_pipe = capture_file_pipe(capture) != NULL,
        .ended = ended,
        .context = context,
        .capture = capture,
        .waiting = g_byte_array_new(),
        .comment = g_string_new(NULL),
    };
    g_mutex_init(&output->lock);
    g_cond_init(&output->changed);
    if (output->is_pipe)
        output->reader_watch = os_file_watch_reader(capture_file_pipe(capture), on_reader_gone, output);
    output->progress_timer = g_timeout_add(PROGRESS_MS, check_progress, output);
    output->thread = g_thread_new("output", write_until_closed, output);
    return output;
}

/* Has the thread write what is left. False if it is stuck in a pipe. */
static bool drain(output_t *output)
{
    g_mutex_lock(&output->lock);
    output->closing = true;
    g_cond_broadcast(&output->changed);
    for (uint64_t before = UINT64_MAX; !output->closed && (!output->is_pipe || output->written != before);) {
        int64_t deadline = g_get_monotonic_time() + PATIENCE_US;

        before = output->written;
        while (!output->closed && g_cond_wait_until(&output->changed, &output->lock, deadline))
            continue;
    }

    bool closed = output->closed;

    g_mutex_unlock(&output->lock);
    return closed;
}

bool output_close(output_t *output)
{
    g_autoptr(GError) error = NULL;

    g_clear_handle_id(&output->reader_watch, g_source_remove);
    g_clear_handle_id(&output->progress_timer, g_source_remove);
    if (!drain(output)) {
        /* The thread ends with the process. */
        report_warning("the capture's reader has stopped reading, and the last records did not reach it");
        return true;
    }
    g_thread_join(output->thread);

    bool done =
        capture_file_close(output->capture, &error) || fail("cannot write %s: %s", output->path, error->message);

    if (output->dropped)
        report_warning("%" PRIu64 " records were dropped", output->dropped);
    inform("%" PRIu64 " records captured", output->written);
    if (output->failed_us)
        done = fail("writing %s has failed during this capture", output->path);
    g_byte_array_unref(output->waiting);
    g_string_free(output->comment, TRUE);
    g_mutex_clear(&output->lock);
    g_cond_clear(&output->changed);
    g_free(output);
    return done;
}
