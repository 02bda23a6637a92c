/* A CUL stick's lines, also inside FHEM's log. b is format A and bY format B, with all CRCs. Then come the bytes LQI
 * and RSSI, or neither; FHEM keeps the LQI, and writes the level in dBm.
 *
 *   b0F442D2C785634121B16....7A2A0000002F....8127                                             (.... is a CRC)
 *   2026-03-14 09:26:53 Global global UNDEFINED WMBUS_KAM_12345678_27_22 WMBUS b0F442D2C78...80::-85.5
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/meters.h"

#define LEVEL_BYTES 2

/* The radio gives half decibels from here. */
#define RSSI_OFFSET_TENTHS (-740)

typedef struct {
    bool format_b;
    const char *end;
    bytes_t bytes;
    size_t due; /* The packet's length, by its L field. */
} entry_t;

/* A stick with a small buffer cuts long lines, even inside a byte. */
static bool read_word(const char *word, entry_t *entry)
{
    entry->format_b = word[1] == 'Y';

    const char *digits = word + 1 + entry->format_b;
    size_t count = hex_digit_count(digits);
    const bytes_t *bytes = &entry->bytes;

    entry->end = digits + count;
    if (count < 2 * (size_t)(LINK_HEADER_LENGTH + LINK_CRC_LENGTH) || g_ascii_isalnum(*entry->end) ||
        !part_bytes((part_t){digits, count - count % 2}, &entry->bytes))
        return false;
    entry->due = entry->format_b ? bytes->data[0] + 1U : meters_format_a_length(bytes->data[0]);
    if (!entry->format_b && meters_crc_holds(bytes->data, LINK_HEADER_LENGTH) &&
        bytes->data[0] >= LINK_HEADER_LENGTH - 1)
        return entry->due + LEVEL_BYTES >= bytes->length;
    /* Without that CRC, only an even number of digits tells it from hex that begins with a b. */
    return (entry->format_b || count % 2 == 0) &&
           meters_packet_at(bytes->data, MIN(bytes->length, entry->due)).bits > 0;
}

static bool find_entry(const char *line, entry_t *entry)
{
    for (const char *at = strchr(line, 'b'); at; at = strchr(at + 1, 'b')) {
        if ((at == line || at[-1] == ' ') && read_word(at, entry))
            return true;
    }
    return false;
}

/* CRCs are known by the packet's length, which a cut one lacks. So they are taken out here, as far as they hold. */
static void keep_intact_blocks(bytes_t *bytes)
{
    size_t kept = LINK_HEADER_LENGTH;
    size_t at = LINK_HEADER_LENGTH + LINK_CRC_LENGTH;

    while (at + LINK_BLOCK_LENGTH + LINK_CRC_LENGTH <= bytes->length &&
           meters_crc_holds(bytes->data + at, LINK_BLOCK_LENGTH)) {
        memmove(bytes->data + kept, bytes->data + at, LINK_BLOCK_LENGTH);
        kept += LINK_BLOCK_LENGTH;
        at += LINK_BLOCK_LENGTH + LINK_CRC_LENGTH;
    }
    bytes->length = kept;
}

static bool recognises(const char *line)
{
    entry_t entry;

    return find_entry(line, &entry);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    reception_t reception = {.form = METER_FORM_RECEIVER};
    entry_t entry;
    match_t level;

    if (!find_entry(line, &entry))
        return no_packet;
    if (pattern_find(entry.end, "::%d", &level) && level.start == entry.end) {
        meters_set_rssi(&reception, level.part[0]);
    } else if (entry.bytes.length == entry.due + LEVEL_BYTES) {
        reception.has_rssi = true;
        reception.rssi_tenths = (int8_t)entry.bytes.data[entry.due + 1] * 5 + RSSI_OFFSET_TENTHS;
    }
    if (entry.bytes.length < entry.due) {
        reception.comment = "Packet cut short by the stick or the log";
        reception.damaged = !entry.format_b && !meters_crc_holds(entry.bytes.data, LINK_HEADER_LENGTH);
        if (!entry.format_b && !reception.damaged)
            keep_intact_blocks(&entry.bytes);
    }
    sink_set_time_from(sink, line);
    meters_add(sink, reception, entry.bytes.data, MIN(entry.bytes.length, entry.due));
    return NULL;
}

const format_t cul_format = {
    .name = "cul",
    .description = "a CUL stick's output",
    .family = FAMILY_METERS,
    .recognises = recognises,
    .read = read_line,
};
