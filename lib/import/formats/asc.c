/* Vector's ASCII logs, with classic and CAN FD frames, also as python-can and BUSMASTER write them. They begin with:
 *
 *   date Sat Mar 14 09:26:53.000 am 2026
 *   base hex  timestamps absolute
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/can.h"

#define FD_FLAG_EXTENDED_LENGTH 0x1000
#define FD_FLAG_REMOTE 0x10

#define TIME "(?i)" DECIMAL("seconds") " ++"
#define CHANNEL "(?<channel>\\S++) ++"
/* Where a database's name stands for the identifier, the line ends with it in decimal: ID = 16777295x */
#define ID "(?:(?=.*? ID ++= ++(?<decimal_id>\\d++)(?<extended>x)?)\\S++|(?<id>[[:xdigit:]]++)(?<extended>x)?) ++"
#define BRS_ESI "(?:(?<brs>1)|\\d) ++(?:(?<esi>1)|\\d) ++"
#define DLC "(?: ++(?<dlc>[[:xdigit:]]{1,2})\\b)?"
#define FD_DATA "\\S++ ++(?<length>\\d++)(?<more>)" CAN_DATA

typedef struct {
    bool is_decimal;
    bool is_relative;
    bool from_midnight;      /* BUSMASTER's stamps may be times of day. */
    bool has_started;        /* A frame or the start of the measurement has been seen. */
    timestamp_t date;        /* Of the date line. */
    timestamp_t block_start; /* Of the first trigger block. */
    int64_t start_us;
    int64_t elapsed_us;
} asc_state_t;

static skip_t read_base(void *data, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    asc_state_t *state = data;

    state->is_decimal = part_is(match_part(match, "base"), "dec");
    state->is_relative = part_is(match_part(match, "stamps"), "relative");
    state->from_midnight = !match_part(match, "stamps").start;
    return SKIP_NONE;
}

static skip_t read_heading(void *data, line_t *line)
{
    asc_state_t *state = data;
    timestamp_clock_t clock = {.date_order = line->clock.date_order};

    if (g_str_has_prefix(line->text, "date ")) {
        state->date = timestamp_find(&clock, line->text);
        state->has_started = false;
        if (state->date.kind != TIMESTAMP_DATED)
            return SKIP_BAD_DATE;
        state->start_us = state->date.time_us;
    } else if (g_ascii_strncasecmp(line->text + strcspn(line->text, " "), " triggerblock", strlen(" triggerblock")) ==
               0) {
        state->block_start = timestamp_find(&clock, line->text);
    } else if (!g_str_has_prefix(line->text, "//") && !strstr(line->text, "internal events logged")) {
        return SKIP_FOREIGN;
    }
    return SKIP_NONE;
}

/* python-can's date line says when the file was opened. Offsets count from the trigger block, if the measurement starts
 * with that. */
static skip_t read_event(void *data, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    asc_state_t *state = data;

    state->elapsed_us = state->is_relative ? state->elapsed_us % (INT64_MAX / 4) : 0;
    state->elapsed_us += part_millionths(match_part(match, "seconds"));
    if (!match_part(match, "start").start)
        return SKIP_FOREIGN;
    if (!state->has_started && state->elapsed_us == 0 && state->block_start.kind == TIMESTAMP_DATED)
        state->start_us = state->block_start.time_us;
    state->has_started = true;
    return SKIP_NONE;
}

/* Classic frames on an FD channel are written as FD frames are. The third word behind the data tells them apart. */
static void read_fd_flags(const char *at, can_frame_t *frame)
{
    for (int i = 0; i < 2; i++) {
        at += strspn(at, " ");
        at += strcspn(at, " ");
    }

    char *end;
    uint64_t flags = g_ascii_strtoull(at, &end, 16);

    frame->fd = end == at || flags & FD_FLAG_EXTENDED_LENGTH || frame->length > 8;
    frame->remote = !frame->fd && flags & FD_FLAG_REMOTE;
}

static skip_t read_frame(void *data, const match_t *match, line_t *line)
{
    asc_state_t *state = data;
    int64_t time_of_day_us = state->date.time_of_day_s * G_USEC_PER_SEC;
    part_t decimal_id = match_part(match, "decimal_id");
    can_entry_t entry;
    skip_t skip = can_parse(match, state->is_decimal ? 10 : 16, &entry);

    read_event(state, match, line);
    if (skip != SKIP_NONE)
        return skip;
    if (decimal_id.start)
        entry.frame.id = (uint32_t)MIN(g_ascii_strtoull(decimal_id.start, NULL, 10), UINT32_MAX);
    if (match_part(match, "flags_follow").start)
        read_fd_flags(entry.rest, &entry.frame);

    /* A first stamp before the date line's time of day is an offset after all. */
    bool is_time_of_day = state->from_midnight && state->elapsed_us >= time_of_day_us;

    if (!state->has_started && is_time_of_day && state->date.kind == TIMESTAMP_DATED)
        state->start_us = state->date.time_us - state->date.time_us % G_USEC_PER_SEC - time_of_day_us;
    state->has_started = true;
    line->time_us = state->start_us + state->elapsed_us;
    return can_add(line, &entry);
}

#define FRAME_ROW .words = "", .may_match = can_begins_with_number, .read = read_frame

static const row_t rows[] = {
    {.words = "base ",
     .regex = "(?<base>hex|dec)(?: ++timestamps ++(?<stamps>\\w++)|$|(?= .{0,20}events logged))",
     .read = read_base},
    {FRAME_ROW, .regex = TIME CHANNEL ID CAN_DIRECTION " ++(?:(?<remote>r)|d)\\b" DLC CAN_DATA,
     .sample = "0.020000 1  100004Fx        Rx   d 3 A2 08 92", .frame = SAMPLE_CAN},
    {FRAME_ROW,
     .regex = TIME "CANFD ++" CHANNEL CAN_DIRECTION " ++" ID "(?:[^\\d ]\\S*+ ++)?" BRS_ESI "(?<flags_follow>)" FD_DATA,
     .sample = "0.020000 CANFD 1 Rx 100004Fx Name 0 0 3 3 A2 08 92 130000 130 200000", .frame = SAMPLE_CAN},
    /* The older form. */
    {FRAME_ROW,
     .regex = TIME "CANFD ++" CHANNEL ID CAN_DIRECTION " ++" BRS_ESI "(?:(?<remote>r)" DLC "|(?<fd>d) ++" FD_DATA ")"},
    {FRAME_ROW, .regex = TIME "(?:CANFD ++)?" CHANNEL "(?:" CAN_DIRECTION " ++)?(?<error>ErrorFrame)\\b.*+"},
    {.words = "",
     .regex = TIME "(?<start>Start of measurement|Start der Messung)?",
     .read = read_event,
     .is_common = true},
    {0},
};

const format_t asc_format = {
    .name = "asc",
    .description = "Vector ASCII log",
    .rows = rows,
    .read = read_heading,
    .state_size = sizeof(asc_state_t),
    .is_oldest_first = true,
};
