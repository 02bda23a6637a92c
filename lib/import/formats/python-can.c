/* python-can's messages as it prints them. Older versions write DLC, and no direction.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/can.h"

#define ID " ++ID: ++(?<id>(?<extended>[[:xdigit:]]{8})|[[:xdigit:]]++)"
#define FLAG "(?<extended>X)|(?<error>E)|(?<remote>R)|(?<fd>F)|(?<brs>BS)|(?<esi>EI)|" CAN_DIRECTION "|(?!DL)\\S++"
#define DATA " ++DLC?: ++(?<length>\\d++)(?=.*? Channel: (?<channel>.++))?" CAN_DATA

static skip_t read_frame(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    can_entry_t entry;
    skip_t skip = can_parse(match, 16, &entry);

    /* Other adapters' errors may have an ID too, but only SocketCAN's, with eight bytes, is a class. */
    if (entry.frame.error && entry.frame.length != CAN_ERROR_LENGTH)
        entry.frame.id = 0;
    line->time_us = part_millionths(match_part(match, "seconds"));
    return skip == SKIP_NONE ? can_add(line, &entry) : skip;
}

static const row_t rows[] = {
    {.words = "Timestamp: ",
     .regex = " *+" DECIMAL("seconds") ID "(?: ++(?:" FLAG ")\\b){0,8}+" DATA,
     .read = read_frame,
     .sample = "Timestamp: 1773480413.020000    ID: 0100004f    X Rx        DL:  3    a2 08 92     Channel: can0",
     .frame = SAMPLE_CAN},
    {0},
};

const format_t python_can_format = {.name = "python-can", .description = "python-can's printed messages", .rows = rows};
