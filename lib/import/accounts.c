/* Keeps an import's accounts, and puts them into words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/accounts.h"

#include <inttypes.h>

static const struct {
    const char *text; /* It follows "skipped 3 lines with". */
    bool is_loss;     /* Such a line seems to hold a frame, so the capture itself warns of it. */
} reasons[SKIP_REASONS] = {
    [SKIP_NO_FRAME] = {"no frame", false},
    [SKIP_NO_BYTES] = {"a message whose bytes the log does not give", false},
    [SKIP_UNKNOWN_BYTES] = {"bytes of no known protocol", false},
    [SKIP_CHANCE] = {"hex that is like a meter's packet only as chance would have it (--protocol wm_bus takes it)",
                     false},
    [SKIP_CLASSIC_MASTER] = {"a message of OpenMotics' classic master, whose protocol is another than the Core's",
                             false},
    [SKIP_CUT] = {"a frame that is cut short or miscopied", true},
    [SKIP_SLIP] = {"a slip in its digits", true},
    [SKIP_INCOMPLETE] = {"too little of a frame to rebuild it", true},
    [SKIP_NEEDS_TRACE] = {"a packet that failed its CRC, and whose type only level TRACE gives", true},
    [SKIP_DUMP_REPEATS] = {"a dump's mark for repeated lines (make the dump with -v)", true},
    [SKIP_TOO_LONG] = {"more than 1 MB", true},
    [SKIP_BAD_DATE] = {"a date that cannot be read, so times start at 0", false},
    [SKIP_BAD_TIME] = {"a time that is no number", true},
    [SKIP_CAN_COLUMNS] = {"other columns than python-can writes", false},
    [SKIP_CAN_DATA] = {"data that does not match its length", true},
    [SKIP_CAN_INVALID] = {"an identifier or a length that CAN does not allow", true},
    [SKIP_CAN_STATUS] = {"a status or an event, which is no frame", false},
    [SKIP_CAN_XL] = {"a CAN XL frame", true},
    [SKIP_CHANNELS] = {"one channel more than a capture may have", true},
};

static const char *const counted[COUNT_KINDS] = {
    [COUNT_REVERSED] = "lines read from the last to the first, as the newest is on top",
    [COUNT_AMBIGUOUS_DATES] = "lines whose date is ambiguous, as 01/02/2026 is, and whose time is put in January 1970",
    [COUNT_ECHOES] = "lines that only print a frame again",
    [COUNT_REBUILT] = "frames whose checksums were rebuilt, and so prove nothing",
    [COUNT_KEY_BYTES] = "bytes left out because they may be a key",
    [COUNT_ERROR_FRAMES] = "error frames",
    [COUNT_DROPPED] = "frames that the logging host dropped",
};

void accounts_skip(accounts_t *accounts, skip_t reason, uint64_t line)
{
    skipped_lines_t *lines = &accounts->skipped[reason];
    line_range_t *latest = &lines->ranges[MAX(lines->range_count, 1) - 1];

    if (reasons[reason].is_loss && line != accounts->lost_line) {
        accounts->lost_lines++;
        accounts->lost_line = line;
    }
    /* The numbers fall in a log that is read from its end. A line with several frames may come twice. */
    lines->count += line < latest->first || line > latest->last;
    if (lines->range_count > 0 && line + 1 >= latest->first && line <= latest->last + 1)
        *latest = (line_range_t){MIN(latest->first, line), MAX(latest->last, line)};
    else if (lines->range_count < MAX_LINE_RANGES)
        lines->ranges[lines->range_count++] = (line_range_t){line, line};
    else
        lines->has_more = true;
}

static void list_skipped(const skipped_lines_t *lines, const char *reason, GString *summary)
{
    const char *plural = lines->count == 1 ? "" : "s";

    g_string_append_printf(summary, "skipped %" PRIu64 " line%s with %s: line%s ", lines->count, plural, reason,
                           plural);
    for (unsigned i = 0; i < lines->range_count; i++) {
        g_string_append_printf(summary, "%s%" PRIu64, i ? ", " : "", lines->ranges[i].first);
        if (lines->ranges[i].last > lines->ranges[i].first)
            g_string_append_printf(summary, "-%" PRIu64, lines->ranges[i].last);
    }
    g_string_append(summary, lines->has_more ? ", ...\n" : "\n");
}

void accounts_list(const accounts_t *accounts, GString *summary)
{
    for (skip_t reason = 0; reason < SKIP_REASONS; reason++) {
        if (accounts->skipped[reason].count > 0)
            list_skipped(&accounts->skipped[reason], reasons[reason].text, summary);
    }
    for (count_kind_t kind = 0; kind < COUNT_KINDS; kind++) {
        if (accounts->counts[kind] > 0)
            g_string_append_printf(summary, "%s: %" PRIu64 "\n", counted[kind], accounts->counts[kind]);
    }
}
