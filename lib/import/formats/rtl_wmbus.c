/* rtl_wmbus: mode; CRC is right; code is right; time; two levels; ID; packet. Old builds print the packet twice, first
 * with CRCs. Only ESPHome's imitation of the line has its level in dBm.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

static const row_t rows[] = {
    /* Behind a quote, it is a decoder's copy. A byte that had no 3-of-6 code became FF, and the CRC may still pass. */
    {.words = "1;",
     .regex =
         "(?<=[TCS]1;)(?<!\"...)(?:1;1|(?<damaged>\\d;\\d));(?<time>[^;]{0,40}+);(?<rssi>[^;]{0,9}+);(?:[^;]{0,9}+;){2}"
         "(?:0x[[:xdigit:]]++;(?=0x))?0x" PACKED("packet"),
     .read = meters_read_packet,
     .detail = DETAIL_RECEIVER,
     .sample = "T1;1;1;2026-03-14 09:26:53.000;97;148;12345678;0x" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {0},
};

const format_t rtl_wmbus_format = {.name = "rtl_wmbus", .description = "rtl_wmbus output", .rows = rows};
