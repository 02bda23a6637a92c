/* Looks at a sample of lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/sample.h"

#include <string.h>

/* A line that a format knows by its words outweighs this many that a generic one knows by their bytes. */
#define SPECIFIC_WEIGHT 4

typedef struct {
    bool any;
    int64_t latest_us;
    unsigned rises, falls;
} trend_t;

const char *sample_unquote(const format_t *format, bool is_quoted, const char *line)
{
    if (format->family != FAMILY_SERIAL)
        return line + strspn(line, "> ");
    if (is_quoted && line[0] == '>')
        return line + 1 + strspn(line + 1, " ");
    return line;
}

/* "> 55 00 01" and socat's "> 2026/01/02 12:34:56  length=8" may be what the host has sent. */
static bool must_be_quotation(const char *text)
{
    timestamp_clock_t clock = {0};
    timestamp_t stamp = timestamp_find(&clock, text);

    if (text[0] == '\0' || ((text[0] == '<' || text[0] == '>') && text[1] == ' '))
        return true;
    if (stamp.kind != TIMESTAMP_NONE && stamp.start <= 1)
        return !strstr(text, " length=");
    if (g_str_has_prefix(text, "```"))
        return true;

    size_t letters = strspn(text, G_CSET_a_2_z G_CSET_A_2_Z);

    return letters >= 2 && letters > strspn(text, "abcdefABCDEF");
}

bool sample_is_quoted(const backlog_t *sample)
{
    bool quoted = false;

    for (guint i = 0; i < backlog_count(sample); i++) {
        const char *line = backlog_line(sample, i);

        if (line[0] == '<' && !g_ascii_isalpha(line[1]) && line[1] != '/' && line[1] != '!')
            return false;
        if (line[0] == '>' && (line[1] == ' ' || line[1] == '\0'))
            quoted = quoted || must_be_quotation(line + 1 + strspn(line + 1, " "));
    }
    return quoted;
}

static bool is_allowed(const format_t *format, const import_settings_t *settings)
{
    if (settings->format && !g_str_equal(settings->format, "auto")) {
        bool means_packets = settings->line_dissector && g_str_equal(settings->format, hex_format.name);

        return means_packets ? format == &packets_format : g_str_equal(settings->format, format->name);
    }
    if (settings->line_dissector)
        return format->family == FAMILY_METERS || format->family == FAMILY_CAN;
    if (settings->framer && format->family == FAMILY_ENOCEAN)
        return g_str_has_prefix(settings->framer->name, "esp");
    return !settings->framer || format != &packets_format;
}

vote_t sample_vote(const backlog_t *sample, const import_settings_t *settings)
{
    const format_t *fallback = settings->line_dissector ? &packets_format : &hex_format;
    bool is_quoted = sample_is_quoted(sample);
    vote_t best = {.format = is_allowed(fallback, settings) ? fallback : NULL};
    unsigned best_weight = 0;

    for (const format_t *const *each = all_formats; *each; each++) {
        vote_t vote = {.format = *each};

        if (!is_allowed(vote.format, settings))
            continue;
        for (guint i = 0; i < backlog_count(sample); i++)
            vote.lines += vote.format->recognises(sample_unquote(vote.format, is_quoted, backlog_line(sample, i)));

        unsigned weight = vote.format->generic ? vote.lines : vote.lines * SPECIFIC_WEIGHT;

        if (weight > best_weight || !best.format) {
            best = vote;
            best_weight = weight;
        }
    }
    if (!best.format)
        best.format = fallback;
    return best;
}

date_order_t sample_date_order(const backlog_t *sample)
{
    timestamp_clock_t clock = {0};

    for (guint i = 0; i < backlog_count(sample) && clock.date_order == DATE_ORDER_UNKNOWN; i++)
        timestamp_find(&clock, backlog_line(sample, i));
    return clock.date_order;
}

static void follow(trend_t *trend, int64_t time_us)
{
    trend->rises += trend->any && time_us > trend->latest_us;
    trend->falls += trend->any && time_us < trend->latest_us;
    trend->any = true;
    trend->latest_us = time_us;
}

/* Among other lines one fall proves nothing: a title may give the time at which the log was saved. */
bool sample_is_newest_first(const backlog_t *sample, const format_t *format, date_order_t date_order)
{
    timestamp_clock_t clock = {.date_order = date_order};
    trend_t all = {0};
    trend_t own = {0};

    for (guint i = 0; i < backlog_count(sample) && !format->oldest_first; i++) {
        const char *line = sample_unquote(format, true, backlog_line(sample, i));
        timestamp_t stamp = timestamp_find(&clock, line);

        /* Small numbers of seconds may be the distances between the lines. */
        if (stamp.kind == TIMESTAMP_NONE || stamp.kind == TIMESTAMP_SECONDS)
            continue;
        follow(&all, stamp.time_us);
        if (format->recognises(line))
            follow(&own, stamp.time_us);
    }
    if (own.falls + own.rises > 0)
        return own.falls > 2 * own.rises && all.falls > all.rises;
    return all.falls >= 3 && all.falls > 4 * all.rises;
}
