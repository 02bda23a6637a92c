/* candump's screen output and its log, and python-can's log, which adds R or T to that. A journal's or a container's
 * prefix may stand before a line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/can.h"
#include "import/hex-runs.h"

#define ERROR_FLAG 0x20000000U

/* A time below this is no time of day. */
#define ZERO_BASED_US (1000 * (int64_t)G_USEC_PER_SEC)

#define PREFIX "(?:\\S++ ++){0,40}?"
#define CHANNEL "\\K(?:\\((?:" DECIMAL("seconds") "|(?<time>[^()]++))\\) ++)?(?<channel>\\S++) ++"
#define EXTRAS "(?:" CAN_DIRECTION " ++(?:(?<brs>B)|\\S) ++(?:(?<esi>E)|\\S) ++)?" /* With -x: TX B E, or RX - - */
#define ID "(?<id>(?<extended>[[:xdigit:]]{8})|[[:xdigit:]]{3})"
/* 123#A208, 123#R2 or 123##1A208 */
#define COMPACT "#(?:(?<remote>[Rr])(?<length>\\d)?|#(?<fd>[[:xdigit:]]))?(?<hex>\\S*+)(?: ++(?<direction>[RT])\\b)?.*+"
/* A length of two digits means CAN FD. With -8, {8} is the length's code. */
#define SPACED_OUT " ++(?:\\[(?<length>(?<fd>\\d\\d)|\\d)\\]|\\{(?<dlc>[[:xdigit:]])\\})(?<remote> ++remote)?" CAN_DATA
#define FRAME PREFIX CHANNEL EXTRAS ID "(?:" COMPACT "|" SPACED_OUT ")"

/* A word and a number with a hash or a bracket occur in other texts too. So a log is known by a time before them, by a
 * channel with "can" in its name, or by bytes in a line that has nothing else. */
#define ANY_ID " ++(?:[RT]X ++\\S ++\\S ++)?[[:xdigit:]]{3,8}+"
#define BYTES "(?:#(?:#\\w)?(?:[[:xdigit:]]{2}\\.?)++(?![^ _])| ++[[{]\\w++[]}] ++[[:xdigit:]]{1,2}\\b)"
#define NO_BYTES "(?:#R?\\d?(?!\\S)| ++\\[0++\\]| ++\\[\\d\\] ++remote)"
#define TIMED PREFIX "\\(\\d++[.,]\\d++\\) ++\\S++" ANY_ID
#define NAMED "(?!.*cansend)" PREFIX "\\S{0,20}?can\\S*+" ANY_ID "(?:" BYTES "|" NO_BYTES ")"
#define ALONE "(?:\\([^()]++\\) ++)?\\S++" ANY_ID BYTES

typedef struct {
    int64_t previous_us; /* In the sample. */
    unsigned rises, falls;
    int64_t elapsed_us; /* The sum of the distances. */
} candump_state_t;

static bool has_hash_or_length(const char *text)
{
    for (const char *at = strpbrk(text, "#[{"); at; at = strpbrk(at + 1, "#[{")) {
        if (*at == '#' || (g_ascii_isxdigit(at[1]) && at[2] && (strchr("]}", at[2]) || at[3] == ']')))
            return true;
    }
    return false;
}

/* -td and -tz look alike, but only the distances of -td often fall. */
static void survey(void *data, const char *text)
{
    candump_state_t *state = data;
    const char *at = text + strcspn(text, "(");
    int64_t time_us;

    at += *at == '(';
    if (timestamp_decimal(&at, &time_us) && *at == ')' && time_us < ZERO_BASED_US && has_hash_or_length(at)) {
        state->falls += time_us < state->previous_us;
        state->rises += time_us >= state->previous_us;
        state->previous_us = time_us;
    }
}

static skip_t read_compact(const char *hex, can_frame_t *frame)
{
    for (; hex_digit_count(hex) >= 2 && frame->length < CAN_MAX_DATA; hex += 2 + (hex[2] == '.'))
        frame->data[frame->length++] = hex_pair(hex);
    return strchr(" _", *hex) ? SKIP_NONE : SKIP_SLIP;
}

static skip_t read_frame(void *data, const match_t *match, line_t *line)
{
    candump_state_t *state = data;
    part_t seconds = match_part(match, "seconds");
    part_t hex = match_part(match, "hex");
    can_entry_t entry;
    skip_t skip = can_parse(match, 16, &entry);

    if (hex.start && !entry.frame.remote) {
        entry.frame.fd_flags = entry.frame.fd ? (uint8_t)g_ascii_xdigit_value(hex.start[-1]) : 0;
        skip = read_compact(hex.start, &entry.frame);
    }
    state->elapsed_us = state->elapsed_us % (INT64_MAX / 2) + part_millionths(seconds);
    if (seconds.start)
        line->time_us = state->falls * 10 > state->rises ? state->elapsed_us : part_millionths(seconds);
    entry.frame.error = entry.frame.id & ERROR_FLAG;
    entry.frame.id &= ~ERROR_FLAG;
    return skip == SKIP_NONE ? can_add(line, &entry) : skip;
}

static skip_t read_drops(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    part_t name = match_part(match, "channel");
    g_autofree char *channel = g_strndup(name.start, name.length);
    int count = part_number(match_part(match, "count"), 10);

    return line_add(line, &(sighting_t){.kind = SIGHTING_DROPS, .channel = channel, .dropped = (uint64_t)count});
}

static const row_t rows[] = {
    {.words = "",
     .regex = FRAME,
     .read = read_frame,
     .is_common = true,
     .sample = "can0  0100004F   [3]  A2 08 92",
     .frame = SAMPLE_CAN},
    {.words = "",
     .may_match = has_hash_or_length,
     .regex = "(?=" TIMED "|" NAMED "|" ALONE ")" FRAME,
     .read = read_frame,
     .sample = "(1773480413.020000) can0 0100004F#A20892",
     .frame = SAMPLE_CAN},
    {.words = "DROPCOUNT: dropped ",
     .regex = "(?<count>\\d++) CAN frames? on '(?<channel>[^' ]*+)'",
     .read = read_drops},
    {0},
};

const format_t candump_format = {
    .name = "candump",
    .description = "candump or python-can log",
    .rows = rows,
    .state_size = sizeof(candump_state_t),
    .survey = survey,
};
