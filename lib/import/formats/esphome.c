/* The wmbus component of ESPHome. Up to version 4, level VERBOSE prints a reception in its 3-of-6 code, with CRCs and
 * without. In version 5 the user's own action prints it, and a link follows if no meter has taken it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

#define PACKET PACKED("packet") " \\((?<length>\\d++)\\)"
#define RSSI NUMBER("rssi") " ?dBm"

/* The radio's own line gives it first. */
static skip_t read_level(void *level, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    *(int *)level = meters_rssi(match_part(match, "rssi"));
    return SKIP_NONE;
}

#define READ(how_much) .read = meters_read_packet, .detail = (how_much)

static const row_t rows[] = {
    {.words = "]: Have ", .regex = "(?:\\d++ bytes|data)" GAP "RSSI: " NUMBER("rssi"), .read = read_level},
    {.words = "]: Frame: ", .regex = "[[:xdigit:]]++(?: \\(\\d++\\))? \\[RAW\\]"},
    {.words = "]: Frame: ",
     .regex = PACKET " \\[with CRC\\]",
     READ(DETAIL_WITH_CRCS),
     .sample = "[09:26:53][V][mbus:052]: Frame: " SAMPLE_FORMAT_A " (25) [with CRC]",
     .frame = SAMPLE_FORMAT_A},
    {.words = "]: Frame: ",
     .regex = PACKET "(?: \\[without CRC\\]|$)",
     READ(DETAIL_RECEIVER),
     .sample = "[09:26:53][V][mbus:062]: Frame: " SAMPLE_PACKET " (21) [without CRC]",
     .frame = SAMPLE_PACKET},
    {.words = "RSSI: ",
     .regex = RSSI GAP " T: " PACKET,
     READ(DETAIL_RECEIVER),
     .sample =
         "[09:26:53][D][wmbus:176]: Meter ID [0x12345678] RSSI: -86 dBm LQI: 128 Frame: T1 A T: " SAMPLE_PACKET " (21)",
     .frame = SAMPLE_PACKET},
    {.words = "Frame received: RSSI=",
     .regex = RSSI ", Mode=\\w++, Data=" PACKED("packet"),
     READ(DETAIL_RECEIVER),
     .sample = "[09:26:53.120][D][main:412]: Frame received: RSSI=-71dBm, Mode=T1, Data=" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {.words = "Decrypted T : ",
     .regex = PACKET,
     READ(DETAIL_DECRYPTED),
     .sample = "[09:26:53][D][wmbus:104]: Decrypted T : " SAMPLE_PACKET " (21)",
     .frame = SAMPLE_PACKET},
    {.words = "]: https://wmbusmeters.org/analyze/",
     .regex = PACKED("packet"),
     READ(DETAIL_RECEIVER),
     .sample = "[09:26:53.131][W][wmbus:073]: https://wmbusmeters.org/analyze/" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {0},
};

const format_t esphome_format = {
    .name = "esphome",
    .description = "an ESPHome log",
    .rows = rows,
    .state_size = sizeof(int),
};
