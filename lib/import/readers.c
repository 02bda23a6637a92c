/* Any format may take any line, so one log can have the lines of several programs. A line goes to, in turn:
 *
 *   the rows of all formats      from left to right. What lies between two matches is searched for whole frames
 *   the formats with a `read`    until one has a sighting
 *   hex                          if none of those has claimed it
 *
 * A format sleeps until the log has shown a line that is surely its own. Only then are its headings and its common
 * phrases taken for what they seem.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/readers.h"

#include <string.h>

#include "import/hex-runs.h"
#include "import/rows.h"

/* A stamp is sought this far from its row. */
#define MAX_STAMP_DISTANCE 256

static bool is_generic(const format_t *format)
{
    return format == &hex_format || format == &packets_format;
}

static void wake(readers_t *readers, reader_t *reader)
{
    const format_t *format = reader->format;

    reader->is_awake = true;
    readers->is_oldest_first = readers->is_oldest_first || format->is_oldest_first;
    if (!is_generic(format) && !readers->line.is_among_known) {
        readers->line.is_among_known = true;
        readers->first_format = format;
    }
    if (format->date_order != DATE_ORDER_UNKNOWN)
        readers->line.clock.date_order = format->date_order;
}

void readers_init(readers_t *readers, const import_settings_t *settings)
{
    bool wants_packets = settings->line_dissector || g_strcmp0(settings->format, packets_format.name) == 0;
    size_t count = 0;

    while (all_formats[count])
        count++;
    *readers = (readers_t){
        .line = {.settings = settings, .time_us = NO_TIME, .sightings = g_ptr_array_new()},
        .readers = g_new0(reader_t, count),
        .is_hex_alone = g_strcmp0(settings->format, hex_format.name) == 0,
        .first_format = wants_packets ? &packets_format : &hex_format,
    };
    for (size_t i = 0; i < count; i++) {
        reader_t *reader = &readers->readers[i];

        reader->format = all_formats[i];
        reader->state = g_malloc0(all_formats[i]->state_size);
        if (all_formats[i] == &packets_format)
            readers->packets = reader;
        if (all_formats[i] == (wants_packets ? &packets_format : &hex_format))
            readers->last = reader;
        if (is_generic(all_formats[i]) || g_strcmp0(settings->format, all_formats[i]->name) == 0)
            wake(readers, reader);
    }
}

static void turn_to(readers_t *readers, const reader_t *reader, const row_t *row)
{
    provenance_t *from = &readers->line.from;

    from->format = reader->format;
    from->form = row ? (const void *)row : from->format;
    /* A known program may print its frame again in any number of ways that have no row. */
    from->may_recur = row ? row->may_recur : is_generic(from->format) && readers->line.is_among_known;
}

/* A format that knows the line as its own, among those that are awake or else those that sleep. NULL if none does. */
static reader_t *find_owner(const readers_t *readers, const char *text, bool is_awake)
{
    g_auto(row_search_t) search = {.text = text};
    uint64_t asked = 0; /* A bit for each format, which is not asked again at each of its clues. */

    while (rows_next(&search)) {
        const format_t *format = all_formats[search.format];
        const row_t *row = search.match.row;
        uint64_t bit = row ? 0 : UINT64_C(1) << search.format % 64;

        if (readers->readers[search.format].is_awake != is_awake || asked & bit)
            continue;
        if (row && (row->is_common || (row->may_match && !row->may_match(text))))
            continue;
        if (row ? rows_match(&search) : !format->recognises || format->recognises(text))
            return &readers->readers[search.format];
        asked |= bit;
    }
    for (size_t i = 0; all_formats[i]; i++) {
        const format_t *format = all_formats[i];

        if (format->recognises && !format->clues[0] && readers->readers[i].is_awake == is_awake &&
            format->recognises(text))
            return &readers->readers[i];
    }
    return NULL;
}

bool readers_wake(readers_t *readers, const char *text)
{
    reader_t *reader = readers->is_hex_alone ? NULL : find_owner(readers, text, false);
    bool any = reader != NULL;

    for (; reader; reader = find_owner(readers, text, false))
        wake(readers, reader);
    return any;
}

bool readers_recognise(const readers_t *readers, const char *text)
{
    return find_owner(readers, text, true) != NULL;
}

void readers_survey(readers_t *readers, log_line_t *const *lines, unsigned count)
{
    for (size_t i = 0; all_formats[i]; i++) {
        reader_t *reader = &readers->readers[i];

        if (!reader->is_awake || reader->has_surveyed || !all_formats[i]->survey)
            continue;
        for (unsigned n = 0; n < count; n++)
            all_formats[i]->survey(reader->state, lines[n]->text);
        reader->has_surveyed = true;
    }
}

static skip_t offer(readers_t *readers, const reader_t *reader)
{
    turn_to(readers, reader, NULL);
    return reader->format->read(reader->state, &readers->line);
}

/* A paste may have joined a line of bare hex to a program's. */
static void read_between_matches(readers_t *readers, part_t between)
{
    line_t *line = &readers->line;
    const char *text = line->text;

    if (!hex_may_be_frame(between.start, between.length))
        return;

    g_autofree char *copy = g_strndup(between.start, between.length);

    line->text = copy;
    offer(readers, readers->packets);
    line->text = text;
}

static bool find_time_in(line_t *line, part_t part)
{
    char text[MAX_STAMP_DISTANCE + 1];
    size_t length = MIN(part.length, MAX_STAMP_DISTANCE);

    if (length == 0)
        return false;
    memcpy(text, part.start, length);
    text[length] = '\0';
    return line_find_time(line, text);
}

static bool find_time(line_t *line, const match_t *match, const char *end)
{
    bool is_first = match->before.start == line->text;

    return find_time_in(line, match_part(match, "time")) || find_time_in(line, match->before) ||
           (is_first && find_time_in(line, (part_t){match->after, (size_t)(end - match->after)}));
}

static skip_t read_rows(readers_t *readers)
{
    line_t *line = &readers->line;
    g_auto(row_search_t) search = {.text = line->text};
    const char *rest = line->text;
    const char *sure_words = NULL; /* Where a row's words have announced a frame, and no row has matched yet. */
    skip_t skip = SKIP_FOREIGN;

    while (line->is_among_known && rows_next(&search)) {
        const reader_t *reader = &readers->readers[search.format];
        const row_t *row = search.match.row;

        if (!row || !reader->is_awake)
            continue;
        if (!rows_match(&search)) {
            sure_words = row->is_sure && !sure_words ? search.at : sure_words;
            continue;
        }
        if (sure_words == search.at)
            sure_words = NULL;
        search.match.before = (part_t){rest, (size_t)(search.start - rest)};
        read_between_matches(readers, search.match.before);
        search.match.has_time = find_time(line, &search.match, search.text + search.length);
        turn_to(readers, reader, row);

        skip_t own = row->read ? row->read(reader->state, &search.match, line) : SKIP_NO_FRAME;

        if (own == SKIP_FOREIGN)
            continue;
        skip = MAX(skip, own);
        rest = search.match.after;
        rows_pass(&search);
    }
    if (skip != SKIP_FOREIGN)
        read_between_matches(readers, (part_t){rest, strlen(rest)});
    return sure_words ? MAX(skip, SKIP_CUT) : skip;
}

static skip_t read_line(readers_t *readers, const reader_t *last)
{
    guint before = readers->line.sightings->len;
    skip_t skip = read_rows(readers);

    for (size_t i = 0; readers->line.is_among_known && all_formats[i]; i++) {
        const reader_t *reader = &readers->readers[i];
        bool has_turn = reader->is_awake && all_formats[i]->read && !is_generic(all_formats[i]);

        if (has_turn && readers->line.sightings->len == before) {
            skip_t own = offer(readers, reader);

            skip = readers->line.sightings->len > before ? own : MAX(skip, own);
        }
    }
    return skip == SKIP_FOREIGN ? offer(readers, last) : skip;
}

/* A decoder's log quotes the lines of its receiver. What they give counts as a form of the line that quotes them. */
static skip_t read_quoted_lines(readers_t *readers)
{
    line_t *line = &readers->line;
    skip_t skip = SKIP_FOREIGN;

    /* A quotation within a quotation is not followed. */
    for (guint i = 0, count = line->sightings->len; i < count; i++) {
        const sighting_t *quoted = line->sightings->pdata[i];
        guint first = line->sightings->len;

        if (quoted->kind != SIGHTING_TEXT)
            continue;
        line->text = (const char *)quoted->bytes;
        line->ahead_count = 0;
        readers_wake(readers, line->text);

        skip_t own = read_line(readers, readers->packets);

        skip = MAX(skip, own);
        for (guint n = first; n < line->sightings->len; n++) {
            sighting_t *found = line->sightings->pdata[n];

            found->from = quoted->from;
        }
    }
    return skip;
}

skip_t readers_read(readers_t *readers)
{
    skip_t skip = read_line(readers, readers->last);
    skip_t of_quoted = read_quoted_lines(readers);

    return skip == SKIP_FOREIGN ? SKIP_NO_FRAME : MAX(skip, of_quoted);
}

void readers_finish(readers_t *readers)
{
    for (size_t i = 0; all_formats[i]; i++) {
        turn_to(readers, &readers->readers[i], NULL);
        if (all_formats[i]->finish)
            all_formats[i]->finish(readers->readers[i].state, &readers->line);
    }
    read_quoted_lines(readers);
    for (size_t i = 0; all_formats[i]; i++)
        g_free(readers->readers[i].state);
    g_free(readers->readers);
}
