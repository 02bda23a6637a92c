/* BUSMASTER's logs. A frame's time of day ends with tenths of a millisecond.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/can.h"

#define TICK_US 100
#define FIGURE(name) "(?<" name ">\\d{1,4}+)"
#define TIME FIGURE("hour") ":" FIGURE("minute") ":" FIGURE("second") ":" FIGURE("tick")
#define ID " ++(?<channel>\\S++) ++(?<id>(?:0[xX])?[[:xdigit:]]++) ++(?:(?<extended>x)|s)(?<remote>r)?\\S*+"

typedef struct {
    bool is_decimal;
    int day, month, year;
    int64_t seconds; /* Of the latest frame, from the first day's midnight. */
} busmaster_state_t;

static int figure(const match_t *match, const char *group)
{
    return part_number(match_part(match, group), 10);
}

static skip_t read_heading(void *data, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    busmaster_state_t *state = data;
    part_t base = match_part(match, "base");

    if (base.start)
        state->is_decimal = part_is(base, "DEC");
    if (figure(match, "day"))
        *state = (busmaster_state_t){state->is_decimal, figure(match, "day"), figure(match, "month"),
                                     figure(match, "year"), 0};
    return SKIP_NONE;
}

static skip_t read_frame(void *data, const match_t *match, line_t *line)
{
    busmaster_state_t *state = data;
    int64_t midnight = state->seconds - state->seconds % DAY_S;
    int64_t seconds = midnight + (figure(match, "hour") * 60 + figure(match, "minute")) * 60 + figure(match, "second");
    can_entry_t entry;
    skip_t skip = can_parse(match, state->is_decimal ? 10 : 16, &entry);

    state->seconds = (seconds < state->seconds - DAY_S / 2 ? seconds + DAY_S : seconds) % INT32_MAX;

    int64_t time_us = timestamp_local(&line->clock, state->year, state->month, state->day, state->seconds);

    line->time_us = (time_us < 0 ? state->seconds * G_USEC_PER_SEC : time_us) + figure(match, "tick") * TICK_US;
    entry.frame.fd = entry.frame.length > 8;
    return skip == SKIP_NONE ? can_add(line, &entry) : skip;
}

static const row_t rows[] = {
    {.words = "***START DATE AND TIME ",
     .regex = FIGURE("day") ":" FIGURE("month") ":" FIGURE("year") "[\\d: ]*+\\*{0,3}",
     .read = read_heading},
    {.words = "***BUSMASTER Ver", .regex = "[^*]*+\\*{0,3}", .read = read_heading},
    {.words = "***", .regex = "(?:(?<base>HEX|DEC)|[^*]*+)\\*{3}", .read = read_heading, .is_common = true},
    {.words = "",
     .regex = TIME " ++" CAN_DIRECTION ID " ++(?<length>\\d++)" CAN_DATA,
     .read = read_frame,
     .is_common = true,
     .sample = "9:26:53:0200 Rx 1 0x100004F x 3 A2 08 92",
     .frame = SAMPLE_CAN},
    {0},
};

const format_t busmaster_format = {
    .name = "busmaster",
    .description = "a BUSMASTER log",
    .rows = rows,
    .state_size = sizeof(busmaster_state_t),
    .is_oldest_first = true,
};
