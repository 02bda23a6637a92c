/* Wireless M-Bus packets in any text. Only the packet is taken, so an ID or a key beside it stays behind.
 *
 *   0f442d2c785634121b167a2a0000002f
 *   wmbusmeters 0f442d2c785634121b167a2a0000002f Tap auto 12345678 00112233445566778899AABBCCDDEEFF
 *   https://wmbusmeters.org/analyze/0f442d2c785634121b167a2a0000002f:auto:00112233445566778899AABBCCDDEEFF
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/packets.h"

#include <string.h>

#include "framing/weighing.h"
#include "import/keys.h"
#include "import/meters.h"

/* One packet alone needs this much, */
#define BITS_TO_BE_SURE 17
/* and this much where it has the length of a key. */
#define BITS_TO_BE_NO_KEY 19

/* Takes the bars and underscores out of 0F442D2C785634121B16|7A2A_000000, but does not join a key to a packet. */
static void join_parts(char *text)
{
    char *to = text;
    size_t digits_before = 0;

    if (!strpbrk(text, "|_"))
        return;
    for (const char *at = text; *at;) {
        size_t gap = strspn(at, "|_");
        size_t digits = hex_digit_count(at + gap);
        bool joins = digits_before >= 2 * (size_t)WM_BUS_HEADER_LENGTH && digits_before != KEY_DIGITS && digits > 0;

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

static wm_bus_found_t packet_in(const hex_run_t *run, const char *text)
{
    wm_bus_found_t found = wm_bus_find_packet(run->bytes, run->length);

    if (found.bits == 0 || run->length != KEY_LENGTH)
        return found;

    bool is_doubtful = found.offset > 0 || found.bits < BITS_TO_BE_NO_KEY || (found.is_short && run->like_key);

    return is_doubtful || keys_are_named(text) ? (wm_bus_found_t){0} : found;
}

/* Further inside than behind an id or a key, it is rather the payload of a frame. */
static bool is_sure(wm_bus_found_t found)
{
    return found.bits >= BITS_TO_BE_SURE &&
           (found.offset == 0 || found.offset == WM_BUS_ID_LENGTH || found.offset == KEY_LENGTH);
}

/* Whether the text has a packet that no other would have by chance. */
static bool recognises(const char *line)
{
    if (!hex_may_be_frame(line, strlen(line)))
        return false;

    g_autofree char *text = g_strdup(line);
    g_auto(hex_scan_t) scan = {0};
    hex_run_t run;
    size_t frame_length;

    join_parts(text);
    hex_scan_init(&scan, text);
    while (hex_scan_next(&scan, &run)) {
        if (is_sure(packet_in(&run, text)) && !weighing_marked_frame(run.bytes, run.length, &frame_length))
            return true;
    }
    return false;
}

/* Appends a line of bare hex that can go on with the packet. The lines of a wrapped one are no longer than its first.
 */
static bool append_line(bytes_t *packet, const char *text, size_t first_length)
{
    g_auto(hex_scan_t) scan = {0};
    hex_run_t run;

    hex_scan_init(&scan, text);
    if (!hex_scan_next(&scan, &run) || run.start != text || *run.end || run.length > first_length)
        return false;
    if (wm_bus_packet_at(run.bytes, run.length).bits > 0 || (keys_have_shape(&run) && first_length != KEY_LENGTH))
        return false;
    memcpy(packet->data + packet->length, run.bytes, run.length);
    packet->length += run.length;
    return true;
}

/* A packet that ends early takes the next lines, but only if they complete it exactly. */
static skip_t add_short_packet(line_t *line, reception_t reception, const uint8_t *bytes, size_t length)
{
    bytes_t packet = {.length = length};

    memcpy(packet.data, bytes, length);
    for (unsigned count = 1; append_line(&packet, line_ahead(line, count - 1), length); count++) {
        wm_bus_found_t found = wm_bus_packet_at(packet.data, packet.length);

        if (found.length < packet.length)
            break;
        if (!found.is_short) {
            line->taken_ahead = count;
            return meters_add(line, reception, packet.data, packet.length);
        }
    }
    return meters_add(line, reception, bytes, length);
}

static skip_t take_packet(packets_state_t *state, line_t *line, reception_t reception, const uint8_t *bytes,
                          wm_bus_found_t found)
{
    state->found++;

    int rarity_bits = (int)g_bit_storage(MIN(state->tried, G_MAXUINT32) / state->found) - 1;

    /* A table of numbers has a header's traits far more often than random bytes do, but not its length. */
    state->bits += found.bits - (found.fits ? rarity_bits : 3 * rarity_bits);
    if (state->bits < WEIGHING_ENOUGH && !line->settings->line_dissector && !line->is_among_known)
        return SKIP_CHANCE;
    if (found.is_short)
        return add_short_packet(line, reception, bytes + found.offset, found.length);
    return meters_add(line, reception, bytes + found.offset, found.length);
}

static skip_t read_run(packets_state_t *state, line_t *line, reception_t reception, hex_run_t rest, bool with_frames)
{
    bool is_told = line->settings->line_dissector != NULL;
    skip_t skip = SKIP_FOREIGN;
    size_t length = 0;

    state->tried += rest.length > WM_BUS_HEADER_LENGTH;
    while (rest.length > 0) {
        wm_bus_found_t found = packet_in(&rest, line->text);

        if (weighing_marked_frame(rest.bytes, rest.length, &length)) {
            if (!with_frames)
                break;
            skip = meters_add(line, reception, rest.bytes, length);
        } else if (found.bits > 0 && (is_sure(found) || state->has_sure_packet || is_told)) {
            state->has_sure_packet = state->has_sure_packet || is_sure(found);
            skip = take_packet(state, line, reception, rest.bytes, found);
            length = found.offset + found.length;
        } else {
            break;
        }
        rest.bytes += length;
        rest.length -= length;
    }

    /* The user has said that each line is a packet, whatever it looks like. */
    bool has_packets_length = rest.length >= WM_BUS_HEADER_LENGTH && !keys_have_shape(&rest) &&
                              rest.length <= wm_bus_whole_length(UINT8_MAX, WM_BUS_FORM_A);

    if (skip == SKIP_FOREIGN && is_told && has_packets_length && !keys_are_named(line->text))
        return meters_add(line, reception, rest.bytes, rest.length);
    return skip;
}

/* "... -71 dBm ..." */
static int find_rssi(const char *text)
{
    const char *unit = strstr(text, "dBm");
    const char *start = unit;

    while (start && start > text && strchr(" ." G_CSET_DIGITS, start[-1]))
        start--;
    return start && start > text && start[-1] == '-' ? meters_rssi((part_t){start - 1, (size_t)(unit - start)}) : 0;
}

skip_t packets_read(packets_state_t *state, line_t *line, bool with_frames)
{
    if (!hex_may_be_frame(line->text, strlen(line->text)))
        return SKIP_FOREIGN;

    g_autofree char *text = g_strdup(line->text);
    const reception_t reception = {.detail = DETAIL_DATA, .rssi_tenths = find_rssi(text)};
    timestamp_clock_t clock_before = line->clock;
    int64_t time_before = line->time_us;
    g_auto(hex_scan_t) scan = {0};
    skip_t skip = SKIP_FOREIGN;
    hex_run_t run;

    timestamp_take(&line->clock, text, &line->time_us);
    join_parts(text);
    hex_scan_init(&scan, text);
    while (hex_scan_next(&scan, &run)) {
        skip_t own = read_run(state, line, reception, run, with_frames);

        skip = MAX(skip, own);
    }
    if (skip == SKIP_FOREIGN) {
        line->clock = clock_before;
        line->time_us = time_before;
    }
    return skip;
}

static void survey(void *data, const char *text)
{
    packets_state_t *state = data;

    state->has_sure_packet = state->has_sure_packet || recognises(text);
}

static skip_t read_line(void *state, line_t *line)
{
    return packets_read(state, line, true);
}

const format_t packets_format = {
    .name = "packets",
    .description = "meters' packets in hex",
    .recognises = recognises,
    .read = read_line,
    .state_size = sizeof(packets_state_t),
    .survey = survey,
};
