/* PEAK's PCAN trace files, versions 1.0 to 3.0. Offsets are in milliseconds. Versions leave out columns, or fill them
 * with a dash, but keep their order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/can.h"

/* $STARTTIME counts days from 30 December 1899. */
#define DAYS_TO_1970 25569
#define DAY_US 86400e6

#define VERSION_1 "\\d++\\) ++" DECIMAL("offset") " ++(?:(?<channel>\\d{1,2}) ++)?"
#define VERSION_2(types) "(?:\\d++ ++)?" DECIMAL("offset") " ++(?:" types ") ++(?:(?<channel>\\d{1,2}) ++(?![RT]x))?"
#define FD_TYPES "(?<fd>FD|(?<brs>FB|(?<esi>BI))|(?<esi>FE))"
#define ID(digits) "(?<id>[[:xdigit:]]{" digits "}) ++"
#define DATA "(?:- ++)*+(?<length>\\d++)(?<remote> ++RTR)?" CAN_DATA
/* The line of an error ends with some bytes that say what went wrong. */
#define DETAILS "(?=.*?\\b" CAN_DIRECTION "\\b)?.*?(?<details>(?: [[:xdigit:]]{2}){1,5})?$"

typedef struct {
    int64_t start_us;
    bool has_start_days; /* From $STARTTIME, which is more exact than the comment. */
} trc_state_t;

static skip_t read_comment(void *data, line_t *line)
{
    trc_state_t *state = data;
    const char *text = line->text;

    if (g_str_has_prefix(text, ";$STARTTIME=")) {
        g_autofree char *number = g_strdup(strchr(text, '=') + 1);
        double days = g_ascii_strtod(g_strdelimit(number, ",", '.'), NULL) - DAYS_TO_1970;

        state->has_start_days = days > 0 && days < 1e5;
        state->start_us = state->has_start_days ? (int64_t)(days * DAY_US + 0.5) : 0;
    } else if (text[0] == ';' && strstr(text, "Start time:") && !state->has_start_days) {
        state->start_us = timestamp_find(&line->clock, text).time_us;
    }
    return text[0] == ';' ? SKIP_NONE : SKIP_FOREIGN;
}

static skip_t read_frame(void *state, const match_t *match, line_t *line)
{
    part_t details = match_part(match, "details");
    g_autofree char *comment = details.start ? g_strconcat("Error frame. PCAN's details:", details.start, NULL) : NULL;
    can_entry_t entry;
    can_frame_t *frame = &entry.frame;
    skip_t skip = can_parse(match, 16, &entry);

    if (match_part(match, "status").start || match_part(match, "xl").start)
        return match_part(match, "xl").start ? SKIP_CAN_XL : SKIP_CAN_STATUS;
    /* The column holds either the length or its code. */
    if (skip != SKIP_NONE && frame->length > 0) {
        frame->length = (uint8_t)can_length_of(frame->length, frame->fd);
        skip = can_parse_data(match, 16, &entry);
    }
    frame->extended = match_part(match, "id").length > 4 || frame->id > CAN_MAX_STANDARD_ID;
    entry.channel = entry.channel.start ? entry.channel : (part_t){"1", 1};
    entry.comment = comment;
    line->time_us = ((trc_state_t *)state)->start_us + part_millionths(match_part(match, "offset")) / 1000;
    return skip == SKIP_NONE ? can_add(line, &entry) : skip;
}

#define SURE_ROW .words = "", .may_match = can_begins_with_number, .read = read_frame
#define COMMON_ROW .words = "", .is_common = true, .read = read_frame

static const row_t rows[] = {
    {COMMON_ROW, .regex = VERSION_1 "(?:(?<status>Warng|F{8} )|(?<error>Error|\\S++ ++\\S++ ++ERROR))" DETAILS},
    {SURE_ROW, .regex = VERSION_1 "(?:" CAN_DIRECTION " ++)?" ID("3,8") DATA,
     .sample = "1)        20.0  Rx     0100004F  3  A2 08 92", .frame = SAMPLE_CAN},
    {SURE_ROW, .regex = VERSION_2("DT|(?<remote>RR)|" FD_TYPES) ID("1,8") CAN_DIRECTION " ++" DATA,
     .sample = "1        20.000 DT 1  0100004F Rx -  3    A2 08 92", .frame = SAMPLE_CAN},
    {COMMON_ROW, .regex = VERSION_2("(?<error>ER)|(?<status>ST|EC|EV)|(?<xl>XL)") DETAILS},
    {0},
};

const format_t trc_format = {
    .name = "trc",
    .description = "PCAN trace",
    .rows = rows,
    .clues = {";$FILEVERSION", ";$COLUMNS"},
    .read = read_comment,
    .state_size = sizeof(trc_state_t),
    .is_oldest_first = true,
};
