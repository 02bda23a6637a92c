/* Wireless M-Bus packets in any text. Only the packet is taken, so an ID or a key beside it stays behind.
 *
 *   0f442d2c785634121b167a2a0000002f
 *   wmbusmeters 0f442d2c785634121b167a2a0000002f Tap auto 12345678 00112233445566778899AABBCCDDEEFF
 *   https://wmbusmeters.org/analyze/0f442d2c785634121b167a2a0000002f:auto:00112233445566778899AABBCCDDEEFF
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/meters.h"

/* One packet alone needs this much, */
#define BITS_TO_RECOGNISE 17
/* and this much where it has the length of a key. */
#define BITS_TO_BE_NO_KEY 19

typedef struct {
    /* A packet that ends early waits for lines that complete it. It keeps them only if they do so exactly. */
    bytes_t waiting;
    size_t first_length;
    reception_t reception;
    /* The weight of evidence for the whole file, which may be a list of hashes. */
    uint64_t tried;
    uint64_t found;
    int64_t bits;
} state_t;

/* Takes the bars and underscores out of 0F442D2C785634121B16|7A2A_000000, but does not join a key to a packet. */
static void join_parts(char *line)
{
    char *to = line;
    size_t digits_before = 0;

    for (const char *at = line; *at;) {
        size_t gap = strspn(at, "|_");
        size_t digits = hex_digit_count(at + gap);
        bool joins = digits_before >= 2 * (size_t)LINK_HEADER_LENGTH && digits_before != KEY_DIGITS && digits > 0;

        if (gap > 0 && !joins)
            *to++ = ' ';
        at += gap;
        digits_before = joins && gap > 0 ? digits_before + digits : digits;
        if (gap == 0 && digits == 0)
            digits = 1;
        memmove(to, at, digits);
        to += digits;
        at += digits;
    }
    *to = '\0';
}

static found_packet_t packet_in(const hex_run_t *run, const char *line)
{
    found_packet_t found = meters_find_packet(run->bytes, run->length);

    if (found.bits > 0 && run->length == KEY_LENGTH &&
        (found.offset > 0 || found.bits < BITS_TO_BE_NO_KEY || (found.is_short && run->like_key) ||
         text_names_key(line)))
        return (found_packet_t){0};
    return found;
}

static bool recognises(const char *text)
{
    g_autofree char *line = g_strdup(text);
    g_auto(hex_scan_t) scan = {0};
    hex_run_t run;
    size_t frame_length;

    if (strpbrk(line, "|_"))
        join_parts(line);
    hex_scan_init(&scan, line);
    while (hex_scan_next(&scan, &run)) {
        found_packet_t found = packet_in(&run, line);

        /* Further inside, it is rather the payload of a frame. */
        if (found.bits >= BITS_TO_RECOGNISE && !weighing_marked_frame(run.bytes, run.length, &frame_length) &&
            (found.offset == 0 || found.offset == LINK_ID_LENGTH || found.offset == KEY_LENGTH))
            return true;
    }
    return false;
}

static void record_waiting(state_t *state, sink_t *sink, size_t length)
{
    if (length > 0)
        meters_add(sink, state->reception, state->waiting.data, length);
    state->waiting.length = 0;
    state->first_length = 0;
}

/* Whether the run goes on with the packet that waits. */
static bool continue_waiting(state_t *state, sink_t *sink, const hex_run_t *run)
{
    bytes_t *waiting = &state->waiting;
    size_t length = waiting->length + run->length;

    if (waiting->length == 0 || length > sizeof waiting->data || meters_packet_at(run->bytes, run->length).bits > 0)
        return false;
    /* The lines of a wrapped packet are no longer than its first. */
    if (run->length > state->first_length || (run->like_key && state->first_length != KEY_LENGTH))
        return false;
    memcpy(waiting->data + waiting->length, run->bytes, run->length);

    found_packet_t found = meters_packet_at(waiting->data, length);

    if (found.length < length)
        return false;
    waiting->length = length;
    if (!found.is_short)
        record_waiting(state, sink, length);
    return true;
}

static void take_packet(state_t *state, sink_t *sink, const hex_run_t *run, found_packet_t found)
{
    state->found++;

    int rarity_bits = (int)g_bit_storage(MIN(state->tried, G_MAXUINT32) / state->found) - 1;

    /* A table of numbers has a header's traits far more often than random bytes do, but not its length. */
    state->bits += found.bits - (found.fits ? rarity_bits : 3 * rarity_bits);
    if (!found.is_short) {
        meters_add(sink, state->reception, run->bytes + found.offset, found.length);
        return;
    }
    memcpy(state->waiting.data, run->bytes + found.offset, found.length);
    state->waiting.length = found.length;
    state->first_length = found.length;
}

/* Whether the run had anything. */
static bool read_run(state_t *state, sink_t *sink, const hex_run_t *run, const char *line)
{
    size_t frame_length = 0;
    hex_run_t rest = *run;

    state->tried += run->length > LINK_HEADER_LENGTH;
    if (weighing_marked_frame(run->bytes, run->length, &frame_length) && frame_length <= MAX_LOGGED_BYTES) {
        meters_add(sink, state->reception, run->bytes, frame_length);
        return true;
    }
    for (found_packet_t found = packet_in(&rest, line); found.bits > 0; found = packet_in(&rest, line)) {
        take_packet(state, sink, &rest, found);
        rest.bytes += found.offset + found.length;
        rest.length -= found.offset + found.length;
    }
    if (rest.length < run->length)
        return true;

    /* The user has said that each line is a packet, whatever it looks like. */
    bool is_told = sink->settings->line_dissector && run->length >= LINK_HEADER_LENGTH && run->length != KEY_LENGTH &&
                   run->length <= meters_format_a_length(UINT8_MAX) && !text_names_key(line);

    if (is_told)
        meters_add(sink, state->reception, run->bytes, run->length);
    return is_told;
}

static bool is_better_known(const char *line)
{
    for (const format_t *const *format = all_formats; *format; format++) {
        if ((*format)->family == FAMILY_METERS && !(*format)->generic && (*format)->recognises(line))
            return true;
    }
    return false;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    g_auto(hex_scan_t) scan = {0};
    bool any = false;
    hex_run_t run;
    match_t level;
    int64_t time_us;

    if (is_better_known(line)) {
        record_waiting(state, sink, state->first_length);
        return no_packet;
    }

    bool stamped = timestamp_take(&sink->clock, line, &time_us);

    join_parts(line);
    hex_scan_init(&scan, line);

    bool more = hex_scan_next(&scan, &run);

    if (more && run.start == line && !*run.end && continue_waiting(state, sink, &run))
        return NULL;
    record_waiting(state, sink, state->first_length);
    if (stamped)
        sink_set_time(sink, time_us);
    state->reception = (reception_t){.form = METER_FORM_ANY};
    if (pattern_find(line, "-%d dBm", &level))
        meters_set_rssi(&state->reception, (part_t){level.start, level.part[0].length + 1});
    for (; more; more = hex_scan_next(&scan, &run)) {
        if (run.length > LINK_HEADER_LENGTH)
            record_waiting(state, sink, state->first_length);
        any = read_run(state, sink, &run, line) || any;
    }
    return any ? NULL : no_packet;
}

static void finish(void *data, sink_t *sink)
{
    state_t *state = data;

    record_waiting(state, sink, state->first_length);
    if (sink->source == packets_format.description && !sink->settings->line_dissector && state->found > 0 &&
        state->bits < WEIGHING_ENOUGH && !sink->error)
        g_set_error(
            &sink->error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES,
            "%s has hex, of which no more looks like meters' packets than chance would have it. With --protocol "
            "wm_bus, it is imported all the same",
            sink->settings->name);
}

const format_t packets_format = {
    .name = "packets",
    .description = "meters' packets in hex",
    .family = FAMILY_METERS,
    .generic = true,
    .state_size = sizeof(state_t),
    .finish = finish,
    .recognises = recognises,
    .read = read_line,
};
