/* Reads a text in batches, so that memory stays constant. Each batch is looked over before it is read: for the formats
 * that it has and, where a log begins, for its order, its dates and whether it is a quotation.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/text.h"

#include <string.h>

#include "import/hex-runs.h"
#include "import/joints.h"
#include "import/readers.h"

#define BATCH_SIZE (64 << 10)

/* A log that has its newest line first must be held whole. Web pages show some thousands of lines; this is 250,000. */
#define MAX_REVERSED_MB 32

/* Further down in a file, only a long line is searched for lost line ends, and none is named as an example. */
#define LINES_OF_PASTE 1000
#define LONG_LINE 250

typedef struct {
    lines_t *input;
    serial_t *serial;
    output_t *output;
    text_example_t *example;
    readers_t readers;
    GPtrArray *batch; /* Of log_line_t. */
    GString *buffer;
    bool has_ended;
    bool is_quoted;
    bool has_news; /* A format has woken in this batch. */
} text_t;

static const char *unquoted(const char *text)
{
    return text + strspn(text, "> ");
}

static log_line_t *line_at(const text_t *text, guint index)
{
    return text->batch->pdata[index];
}

static void hold(text_t *text, const char *words)
{
    size_t size = strlen(words) + 1;

    if (size == 1 && !text->input->too_long)
        return;

    log_line_t *line = g_malloc(sizeof *line + size);

    line->number = text->input->line_number;
    line->is_too_long = text->input->too_long;
    memcpy(line->text, words, size);
    g_ptr_array_add(text->batch, line);
    if (hex_is_bare(words))
        return;
    if (text->output->settings->devices)
        device_reader_line(text->output->settings->devices, line->number, unquoted(words));
    text->has_news = readers_wake(&text->readers, unquoted(words)) || text->has_news;
}

/* Adds about `size` bytes of lines to the batch. */
static void fill(text_t *text, size_t size)
{
    for (size_t held = 0; held < size && !text->has_ended;) {
        text->has_ended = !lines_next(text->input, text->buffer);
        if (text->has_ended)
            return;

        bool may_be_joined = text->input->line_number <= LINES_OF_PASTE || text->buffer->len > LONG_LINE;
        g_auto(GStrv) parts = may_be_joined ? joints_split(text->buffer->str) : NULL;

        for (char **part = parts; part && *part; part++)
            hold(text, g_strstrip(*part));
        if (!parts)
            hold(text, text->buffer->str);
        held += text->input->too_long ? MAX_LINE : text->buffer->len + sizeof(log_line_t);
    }
}

/* "> 55 00 01" and socat's "> 2026/01/02 12:34:56  length=8" may be what the host has sent. */
static bool must_be_quotation(const char *rest)
{
    timestamp_clock_t clock = {0};
    timestamp_t stamp = timestamp_find(&clock, rest);
    bool has_own_arrow = (rest[0] == '<' || rest[0] == '>') && rest[1] == ' ';
    size_t letters = strspn(rest, G_CSET_a_2_z G_CSET_A_2_Z);

    if (rest[0] == '\0' || has_own_arrow || g_str_has_prefix(rest, "```"))
        return true;
    if (stamp.kind != TIMESTAMP_NONE && stamp.start <= 1)
        return !strstr(rest, " length=");
    return letters >= 2 && letters > strspn(rest, "abcdefABCDEF");
}

/* Whether "> " before a line is Markdown's mark for a quotation, rather than a direction. */
static bool is_quotation(const text_t *text)
{
    bool is_quoted = false;

    for (guint i = 0; i < text->batch->len; i++) {
        const char *line = line_at(text, i)->text;
        bool is_tag = line[0] == '<' && (g_ascii_isalpha(line[1]) || line[1] == '/' || line[1] == '!');

        if (line[0] == '<' && !is_tag)
            return false;
        if (line[0] == '>' && (line[1] == ' ' || line[1] == '\0'))
            is_quoted = is_quoted || must_be_quotation(line + 1 + strspn(line + 1, " "));
    }
    return is_quoted;
}

/* Whether day or month comes first in a date such as 01/02/2026, if another date shows it. */
static void find_date_order(text_t *text)
{
    timestamp_clock_t clock = {.date_order = text->readers.line.clock.date_order};

    for (guint i = 0; i < text->batch->len && clock.date_order == DATE_ORDER_UNKNOWN; i++)
        timestamp_find(&clock, line_at(text, i)->text);
    text->readers.line.clock.date_order = clock.date_order;
}

typedef struct {
    bool any;
    int64_t latest_us;
    unsigned rises, falls;
} trend_t;

static void follow(trend_t *trend, int64_t time_us)
{
    trend->rises += trend->any && time_us > trend->latest_us;
    trend->falls += trend->any && time_us < trend->latest_us;
    trend->any = true;
    trend->latest_us = time_us;
}

/* Among other lines one fall proves nothing: a title may give the time at which the log was saved. */
static bool is_newest_first(const text_t *text)
{
    timestamp_clock_t clock = {.date_order = text->readers.line.clock.date_order};
    trend_t all = {0};
    trend_t own = {0};
    bool any_own = false;

    for (guint i = 0; i < text->batch->len; i++) {
        const char *line = unquoted(line_at(text, i)->text);
        timestamp_t stamp = timestamp_find(&clock, line);
        bool is_own = readers_recognise(&text->readers, line);

        any_own = any_own || is_own;
        /* Small numbers of seconds may be the distances between the lines. */
        if (stamp.kind == TIMESTAMP_NONE || stamp.kind == TIMESTAMP_SECONDS)
            continue;
        follow(&all, stamp.time_us);
        if (is_own)
            follow(&own, stamp.time_us);
    }
    if (own.falls + own.rises > 0)
        return own.falls > 2 * own.rises && all.falls > all.rises;
    return any_own && all.falls >= 3 && all.falls > 4 * all.rises;
}

static void reverse(text_t *text)
{
    GPtrArray *batch = text->batch;

    fill(text, MAX_REVERSED_MB << 20);
    if (!text->has_ended) {
        g_set_error(&text->output->error, IMPORT_ERROR, IMPORT_ERROR_TOO_LARGE,
                    "%s has its newest line first, and more than the %d MB that can be turned round in memory. Reverse "
                    "it first, as with tac",
                    text->output->settings->name, MAX_REVERSED_MB);
        return;
    }
    for (guint early = 0, late = batch->len - 1; early < late; early++, late--) {
        void *line = batch->pdata[early];

        batch->pdata[early] = batch->pdata[late];
        batch->pdata[late] = line;
    }
    text->output->accounts.counts[COUNT_REVERSED] = batch->len;
}

/* A log may begin behind any amount of other lines. A further batch shows more of it than the end of this one does. */
static void look_over(text_t *text)
{
    if (!text->serial->has_frames) {
        fill(text, BATCH_SIZE);
        text->is_quoted = is_quotation(text);
        find_date_order(text);
        if (!text->readers.is_oldest_first && is_newest_first(text))
            reverse(text);
    }
    readers_survey(&text->readers, (log_line_t *const *)text->batch->pdata, text->batch->len);
    text->has_news = false;
}

static void pass_on_sightings(text_t *text)
{
    GPtrArray *sightings = text->readers.line.sightings;

    for (guint i = 0; i < sightings->len; i++) {
        sighting_t *sighting = sightings->pdata[i];

        if (sighting->kind == SIGHTING_TEXT)
            g_free(sighting);
        else
            serial_add(text->serial, sighting);
    }
    g_ptr_array_set_size(sightings, 0);
}

/* Returns how many lines it has used up. */
static guint read_line(text_t *text, guint index)
{
    const log_line_t *own = line_at(text, index);
    line_t *line = &text->readers.line;
    accounts_t *accounts = &text->output->accounts;
    bool has_quote_mark = text->is_quoted && own->text[0] == '>';
    skip_t skip = own->is_too_long ? SKIP_TOO_LONG : SKIP_NONE;

    line->text = unquoted(own->text);
    line->marked = has_quote_mark ? own->text + 1 + strspn(own->text + 1, " ") : own->text;
    line->ahead = (log_line_t *const *)text->batch->pdata + index + 1;
    line->ahead_count = text->batch->len - index - 1;
    line->taken_ahead = 0;
    line->from =
        (provenance_t){.line = own->number, .lost_lines = accounts->lost_lines, .lost_line = accounts->lost_line};
    if (line->marked[0])
        skip = readers_read(&text->readers);
    if (skip != SKIP_NONE)
        accounts_skip(accounts, skip, own->number);
    if (!text->example->line && own->number <= LINES_OF_PASTE && hex_may_be_frame(own->text, strlen(own->text)))
        text->example->line = own->number;
    pass_on_sightings(text);
    return 1 + line->taken_ahead;
}

/* The last lines wait for the next batch, so that each is read with those that follow it in sight. */
static void read_batch(text_t *text)
{
    guint waiting = text->has_ended ? 0 : MIN(LINES_AHEAD, text->batch->len / 2);
    guint done = 0;

    while (done + waiting < text->batch->len && !text->output->error)
        done += read_line(text, done);
    if (done > 0)
        g_ptr_array_remove_range(text->batch, 0, done);
}

void text_read(lines_t *lines, serial_t *serial, text_example_t *example)
{
    text_t text = {
        .input = lines,
        .serial = serial,
        .output = serial->merger->output,
        .example = example,
        .batch = g_ptr_array_new_with_free_func(g_free),
        .buffer = g_string_new(NULL),
        .has_news = true,
    };

    readers_init(&text.readers, text.output->settings);
    do {
        fill(&text, BATCH_SIZE);
        if (text.has_news)
            look_over(&text);
        read_batch(&text);
    } while (!text.has_ended && !serial_gives_up(serial, lines->bytes_read));
    example->format = text.readers.first_format;
    readers_finish(&text.readers);
    pass_on_sightings(&text);
    text.output->accounts.counts[COUNT_AMBIGUOUS_DATES] = text.readers.line.clock.ambiguous_dates;
    g_ptr_array_unref(text.readers.line.sightings);
    g_ptr_array_unref(text.batch);
    g_string_free(text.buffer, TRUE);
}
