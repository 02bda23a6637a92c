/* rtl_wmbus: mode; CRC is right; code is right; time; two levels; ID; packet. Old builds print the packet twice, first
 * with CRCs. Only ESPHome's imitation of the line has its level in dBm.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

/* Where a byte had no 3-of-6 code it became FF, and the CRC may pass all the same. */
static skip_t read_packet(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bool is_damaged = !part_is(match_part(match, "checks"), "1;1");

    return meters_add_match(line, (reception_t){.detail = DETAIL_RECEIVER, .is_damaged = is_damaged}, match);
}

static const row_t rows[] = {
    /* Behind a quote, it is a decoder's copy. */
    {.words = "1;",
     .regex = "(?<=[TCS]1;)(?<!\"...)(?<checks>\\d;\\d);(?<time>[^;]{0,40}+);(?<rssi>[^;]{0,9}+);(?:[^;]{0,9}+;){2}"
              "(?:0x[[:xdigit:]]++;(?=0x))?0x" PACKED("packet"),
     .read = read_packet,
     .sample = "T1;1;1;2026-03-14 09:26:53.000;97;148;12345678;0x" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {0},
};

const format_t rtl_wmbus_format = {.name = "rtl_wmbus", .description = "rtl_wmbus output", .rows = rows};
