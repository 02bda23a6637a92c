/* Domoticz: from 2021 on, with a word for the R-ORG; and before, with the type and both lengths. Counts are hex.
 *
 *   2026-03-14 09:26:53.120  Debug: EnOcean: Read: RESPONSE DATA (05) 00 FF 80 00 00 OPTDATA (01) 0A
 *   2026-03-14 09:26:56.100  Debug: EnOcean: Send: RADIO_ERP1 DATA (07) RPS 30 FF 80 00 01 30
 *   2020-03-14 09:26:56.100  Status: EnOcean: 01 (07/07) F6 30 01 02 03 04 30 01 FF FF FF FF 4A 00
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define PACKET ": %w DATA (%h) "
#define OLD_PACKET "EnOcean: %h (%h/%h) %b"

static const struct {
    const char *name;
    uint8_t rorg;
} rorgs[] = {
    {"RPS", 0xF6},        {"1BS", 0xD5},        {"4BS", 0xA5},    {"VLD", 0xD2},
    {"UTE", 0xD4},        {"MSC", 0xD1},        {"ADT", 0xA6},    {"SYS_EX", 0xC5},
    {"SM_LRN_REQ", 0xC6}, {"SM_LRN_ANS", 0xC7}, {"SM_REC", 0xA7}, {"SM_ACK_SGNL", 0xD0},
    {"GP_SD", 0xB3},      {"ST", 0x30},         {"ST_WE", 0x31},  {"STT_FW", 0x35},
};

static bool add_rorg(part_t name, bytes_t *body)
{
    for (size_t i = 0; i < G_N_ELEMENTS(rorgs); i++) {
        if (part_is(name, rorgs[i].name))
            return bytes_add(body, rorgs[i].rorg);
    }
    return false;
}

static const char *read_packet(sink_t *sink, direction_t direction, const match_t *head)
{
    enocean_packet_t packet = {.type = enocean_type(head->part[0])};
    const char *count = head->part[1].start;
    match_t data;
    match_t optional;

    if (packet.type != ESP3_RADIO_ERP1) {
        pattern_find(count, ") %b", &data);
    } else if (pattern_find(count, ") %w %b", &data) && add_rorg(data.part[0], &packet.body)) {
        data.part[0] = data.part[1];
    } else {
        return "a telegram whose R-ORG the log does not give";
    }
    if (!part_more_bytes(data.part[0], &packet.body) || (int64_t)packet.body.length != part_number(head->part[1], 16))
        return BROKEN_PACKET;
    if (pattern_find(data.end, "OPTDATA (%h) %b", &optional)) {
        size_t data_length = packet.body.length;
        bool whole = part_more_bytes(optional.part[1], &packet.body);

        packet.optional_length = packet.body.length - data_length;
        if (!whole || (int64_t)packet.optional_length != part_number(optional.part[0], 16))
            return BROKEN_PACKET;
    }
    return enocean_add_packet(sink, (origin_t){.direction = direction}, &packet);
}

static const char *read_old_packet(sink_t *sink, const match_t *match)
{
    enocean_packet_t packet = {
        .type = (int)MIN(part_number(match->part[0], 16), INT16_MAX),
        .optional_length = (size_t)MIN(part_number(match->part[2], 16), UINT16_MAX),
    };

    if (!part_bytes(match->part[3], &packet.body) ||
        (int64_t)packet.body.length - (int64_t)packet.optional_length != part_number(match->part[1], 16))
        return BROKEN_PACKET;
    return enocean_add_packet(sink, (origin_t){.direction = DIRECTION_TO_HOST}, &packet);
}

static bool recognises(const char *line)
{
    return pattern_occurs(line, "Send" PACKET) || pattern_occurs(line, "Read" PACKET) ||
           pattern_occurs(line, OLD_PACKET);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    match_t match;

    if (recognises(line))
        sink_set_time_from(sink, line);
    if (pattern_find(line, "Send" PACKET, &match))
        return read_packet(sink, DIRECTION_TO_DEVICE, &match);
    if (pattern_find(line, "Read" PACKET, &match))
        return read_packet(sink, DIRECTION_TO_HOST, &match);
    return pattern_find(line, OLD_PACKET, &match) ? read_old_packet(sink, &match) : no_packet;
}

const format_t domoticz_format = {
    .name = "domoticz",
    .description = "a Domoticz log",
    .family = FAMILY_ENOCEAN,
    .recognises = recognises,
    .read = read_line,
};
