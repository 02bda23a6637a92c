/* A log continues an earlier one of the same source and protocol that has ended when it begins. Logs that overlap
 * in time are of different gateways. Where several links could go on, the names decide:
 *
 *   attic.log.1   |--------|                 link 0
 *   cellar.log.1     |-------|               link 1
 *   cellar.log                 |-------|     link 1
 *   attic.log                    |------|    link 0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/rotation.h"

#include <string.h>

typedef struct {
    const track_t *track; /* Of `first`. */
    const spooled_log_t *first;
    const spooled_log_t *latest;
    unsigned log_count;
} chain_t;

static int compare_logs(const void *first, const void *second)
{
    const spooled_log_t *a = *(spooled_log_t *const *)first;
    const spooled_log_t *b = *(spooled_log_t *const *)second;

    if (a->first_us != b->first_us)
        return a->first_us < b->first_us ? -1 : 1;
    return (a->last_us > b->last_us) - (a->last_us < b->last_us);
}

/* A log may be rotated within one tick of its clock. Logs without any times all begin at 0, and so stay apart. */
static bool may_continue(const chain_t *chain, const spooled_log_t *log, const track_t *track)
{
    const spooled_log_t *before = chain->latest;
    bool follows = log->first_us >= before->last_us && log->first_us > before->first_us;
    bool same_source = log->source == before->source && log->has_dates == before->has_dates;

    return follows && same_source && track->type == chain->track->type && track->carries == chain->track->carries;
}

/* How many characters two names share at their start and at their end. A date or a number may stand anywhere. */
static size_t likeness(const char *a, const char *b)
{
    size_t a_length = strlen(a);
    size_t b_length = strlen(b);
    size_t shorter = MIN(a_length, b_length);
    size_t start = 0;
    size_t end = 0;

    while (start < shorter && a[start] == b[start])
        start++;
    while (start + end < shorter && a[a_length - 1 - end] == b[b_length - 1 - end])
        end++;
    return start + end;
}

/* The number of the chain that the track continues, or `chains->len` if there is none. */
static guint choose_chain(const GArray *chains, const spooled_log_t *log, const track_t *track)
{
    guint best = chains->len;
    size_t best_likeness = 0;

    for (guint i = 0; i < chains->len; i++) {
        const chain_t *chain = &g_array_index(chains, chain_t, i);

        if (!may_continue(chain, log, track))
            continue;

        size_t alike = likeness(chain->latest->file->name, log->file->name);

        if (best == chains->len || alike > best_likeness) {
            best = i;
            best_likeness = alike;
        }
    }
    return best;
}

static void link_track(GArray *chains, const spooled_log_t *log, track_t *track)
{
    track->link = choose_chain(chains, log, track);
    if (track->link == chains->len)
        g_array_append_vals(chains, &(chain_t){.track = track, .first = log}, 1);

    chain_t *chain = &g_array_index(chains, chain_t, track->link);

    chain->latest = log;
    chain->log_count++;
}

static void announce_sources(const GPtrArray *logs, const import_callbacks_t *receiver)
{
    g_autoptr(GHashTable) named = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%u file%s", logs->len, logs->len == 1 ? "" : "s");
    for (guint i = 0; i < logs->len; i++) {
        const spooled_log_t *log = logs->pdata[i];

        if (g_hash_table_add(named, (char *)log->source))
            g_string_append_printf(text, "%s%s", i ? ", " : ": ", log->source);
    }
    receiver->begin(receiver->context, text->str);
}

/* As in "can.log.3 to can.log (can0)". */
static void announce_link(const chain_t *chain, const import_callbacks_t *receiver)
{
    g_autoptr(GString) name = g_string_new(chain->first->file->name);

    if (chain->log_count > 1)
        g_string_append_printf(name, " to %s", chain->latest->file->name);
    if (chain->track->carries)
        g_string_append_printf(name, " (%s)", chain->track->carries);
    receiver->interface(receiver->context, chain->track->type, name->str);
}

unsigned rotation_make_links(GPtrArray *logs, const import_callbacks_t *receiver)
{
    g_autoptr(GArray) chains = g_array_new(FALSE, FALSE, sizeof(chain_t));

    g_ptr_array_sort(logs, compare_logs);
    for (guint i = 0; i < logs->len; i++) {
        const spooled_log_t *log = logs->pdata[i];

        for (guint n = 0; n < log->tracks->len; n++)
            link_track(chains, log, &g_array_index(log->tracks, track_t, n));
    }
    announce_sources(logs, receiver);
    for (guint i = 0; i < chains->len; i++)
        announce_link(&g_array_index(chains, chain_t, i), receiver);
    return chains->len;
}
