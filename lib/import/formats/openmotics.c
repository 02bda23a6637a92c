/* The OpenMotics gateway: its debug log, and the frames of the last five minutes that it keeps in any case.
 *
 * It prints a frame as decimal bytes, each three columns wide, and then again with a character for each:
 *
 *   ... - Writing to Core serial:    83  84  82   3  83  84   0   1   1  67 172  13  10  13  10    STR.ST...C.....
 *
 * The watchdog's dump and get_master_debug_buffer map the time to that text, all reads before all writes:
 *
 *   {"read": {"1773480413.0061": " 82  84  82   3 ..."}, "write": {"1773480413.0001": " 83  84  82   3 ..."}}
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "framing/openmotics.h"
#include "import/formats.h"
#include "import/json.h"

/* The characters may spell hex, which is no other reader's to take. They end where a line may have been joined on. */
#define REST "(?<rest>(?:(?!\\d{4}-\\d\\d-\\d\\d |Writing to |Reading from ).)*+)"
#define DECIMALS "(?<bytes>[\\d ]*+)" REST
#define START_LENGTH 3

/* Over 150,000 frames, where five minutes have some thousands. Past it, what is held is recorded, and the sorting
 * starts anew. */
#define MAX_HELD_BYTES (32 << 20)

/* False for a number that is no byte, and for too many. */
static bool read_decimals(part_t text, bytes_t *bytes)
{
    const char *end = text.start + text.length;
    const char *at = text.start;

    bytes->length = 0;
    while (at < end && (*at == ' ' || g_ascii_isdigit(*at))) {
        size_t digits = strspn(at, G_CSET_DIGITS);
        int number = part_number((part_t){at, digits}, 10);

        if (digits > 0 && (number > UINT8_MAX || !bytes_add(bytes, (uint8_t)number)))
            return false;
        at += MAX(digits, 1);
    }
    return true;
}

static bool has_at(const bytes_t *bytes, size_t offset, const char *text)
{
    return offset + strlen(text) <= bytes->length && memcmp(bytes->data + offset, text, strlen(text)) == 0;
}

/* Where a reply does not end as its length says, the gateway goes back to the next "RTR", and prints that again. */
static size_t length_of_broken_reply(const bytes_t *bytes)
{
    size_t length = START_LENGTH;

    while (length < bytes->length && !has_at(bytes, length, "RTR"))
        length++;
    return length;
}

/* `is_whole` says that the text has all that the gateway printed. False if the bytes are nothing of the Core's. */
static bool make_sighting(const bytes_t *bytes, bool is_whole, sighting_t *sighting)
{
    bool is_reply = has_at(bytes, 0, "RTR");

    if (!is_reply && !has_at(bytes, 0, "STR"))
        return false;

    direction_t direction = is_reply ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE;
    piece_t found = openmotics_framer.cut(bytes->data, bytes->length, direction);

    *sighting = (sighting_t){
        .direction = direction,
        .bytes = bytes->data,
        .protocol = openmotics_framer.name,
        .piece = found.kind,
        .detail = DETAIL_WIRE,
    };
    if (sighting_is_frame(sighting)) {
        sighting->length = found.length + (has_at(bytes, found.length, "\r\n") ? strlen("\r\n") : 0);
        return true;
    }
    sighting->piece = PIECE_NOISE;
    sighting->length = length_of_broken_reply(bytes);
    return is_reply && is_whole;
}

/* The log */

static skip_t read_frame(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bool is_whole = g_str_has_prefix(match_part(match, "rest").start, "RTR");
    sighting_t sighting;
    bytes_t bytes;

    if (!read_decimals(match_part(match, "bytes"), &bytes) || !make_sighting(&bytes, is_whole, &sighting))
        return SKIP_CUT;
    return line_add(line, &sighting);
}

static skip_t refuse_classic(void *state G_GNUC_UNUSED, const match_t *match G_GNUC_UNUSED, line_t *line G_GNUC_UNUSED)
{
    return SKIP_CLASSIC_MASTER;
}

static const row_t rows[] = {
    {.words = "Writing to Core serial:",
     .regex = DECIMALS,
     .read = read_frame,
     .sample =
         "Writing to Core serial:    83  84  82   3  83  84   0   1   1  67 172  13  10  13  10    STR.ST...C.....",
     .frame = "53545203535400010143AC0D0A0D0A"},
    {.words = "Reading from Core serial:",
     .regex = DECIMALS,
     .read = read_frame,
     .sample = "Reading from Core serial:  82  84  82   3  83  84   0   1   1  67 172  13  10    RTR.ST...C...",
     .frame = "52545203535400010143AC0D0A"},
    {.words = "Writing to Master serial:", .regex = REST, .read = refuse_classic},
    {.words = "Reading from Master serial:", .regex = REST, .read = refuse_classic},
    /* These repeat bytes of a frame. */
    {.words = "Delivering payload to consumer", .regex = REST},
    {.words = " uCAN transport:", .regex = REST},
    {.words = " slave transport:", .regex = REST},
    {.words = "Unexpected boundaries:", .regex = REST, .is_common = true},
    {.words = "Unexpected CRC (", .regex = REST, .is_common = true},
    {0},
};

const format_t openmotics_format = {.name = "openmotics", .description = "an OpenMotics gateway's log", .rows = rows};

/* The dump */

typedef struct {
    GPtrArray *held; /* Of sightings. */
    size_t held_bytes;
    line_t *line;
    skip_t skip;
} dump_state_t;

static int compare_times(const void *first, const void *second)
{
    const sighting_t *a = *(sighting_t *const *)first;
    const sighting_t *b = *(sighting_t *const *)second;

    if (a->time_us != b->time_us)
        return a->time_us < b->time_us ? -1 : 1;
    return (a->direction == DIRECTION_TO_HOST) - (b->direction == DIRECTION_TO_HOST);
}

/* Dumps that were fetched one after the other share frames. */
static bool is_same_entry(const sighting_t *a, const sighting_t *b)
{
    return a->time_us == b->time_us && a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

static void finish(void *data, line_t *line)
{
    dump_state_t *state = data;
    g_autoptr(GPtrArray) held = g_steal_pointer(&state->held);

    if (!held)
        return;
    g_ptr_array_sort(held, compare_times);
    for (guint i = 0; i < held->len; i++) {
        const sighting_t *sighting = held->pdata[i];

        line->time_us = sighting->time_us;
        if (i == 0 || !is_same_entry(held->pdata[i - 1], sighting))
            line_add(line, sighting);
    }
    state->held_bytes = 0;
}

static skip_t hold(dump_state_t *state, part_t stamp, part_t text, bool is_whole)
{
    double seconds = g_ascii_strtod(stamp.start, NULL);
    sighting_t sighting;
    bytes_t bytes;

    if (!read_decimals(text, &bytes))
        return SKIP_CUT;
    if (!make_sighting(&bytes, is_whole, &sighting))
        return is_whole ? SKIP_CLASSIC_MASTER : SKIP_CUT;
    if (seconds > LATEST_S)
        return SKIP_BAD_TIME;
    sighting.time_us = (int64_t)(seconds * G_USEC_PER_SEC + 0.5);
    if (!state->held)
        state->held = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(state->held, sighting_copy(&sighting));
    state->held_bytes += sizeof sighting + sighting.length;
    if (state->held_bytes > MAX_HELD_BYTES)
        finish(state, state->line);
    return SKIP_NONE;
}

static void visit(void *context, json_event_t event, part_t name, part_t value)
{
    dump_state_t *state = context;
    bool has_text = event == JSON_MEMBER || event == JSON_CUT;
    bool is_time = name.length > 0 && part_has(name, ".") && strspn(name.start, G_CSET_DIGITS ".") >= name.length;

    if (!has_text || !is_time)
        return;

    skip_t skip = hold(state, name, value, event == JSON_MEMBER);

    state->skip = MAX(state->skip, skip);
}

static skip_t read_line(void *data, line_t *line)
{
    dump_state_t *state = data;

    state->line = line;
    state->skip = SKIP_FOREIGN;
    json_walk(line->text, visit, state);
    return state->skip;
}

const format_t openmotics_dump_format = {
    .name = "openmotics-dump",
    .description = "an OpenMotics gateway's dump",
    .clues = {"\" 82  84  82 ", "\" 83  84  82 "}, /* A string that begins with RTR or STR. */
    .read = read_line,
    .state_size = sizeof(dump_state_t),
    .finish = finish,
    .is_oldest_first = true,
};
