/* The wmbus component of ESPHome. Up to version 4, level VERBOSE prints a reception in its 3-of-6 code, with CRCs and
 * without. In version 5 the user's own action prints it, and a link follows if no meter has taken it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

#define PACKET PACKED("packet") " \\((?<length>\\d++)\\)"
#define RSSI NUMBER("rssi") " ?dBm"

typedef struct {
    int rssi_tenths; /* The radio's own line gives it first. */
} esphome_state_t;

static skip_t read_level(void *state, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    ((esphome_state_t *)state)->rssi_tenths = meters_rssi(match_part(match, "rssi"));
    return SKIP_NONE;
}

static skip_t add(esphome_state_t *state, const match_t *match, line_t *line, reception_t reception)
{
    reception.rssi_tenths = state->rssi_tenths;
    state->rssi_tenths = 0;
    return meters_add_match(line, reception, match);
}

static skip_t read_packet(void *state, const match_t *match, line_t *line)
{
    return add(state, match, line, (reception_t){.detail = DETAIL_RECEIVER});
}

static skip_t read_decrypted(void *state, const match_t *match, line_t *line)
{
    return add(state, match, line, (reception_t){.detail = DETAIL_DECRYPTED});
}

/* Format A is longer than its L says. */
static skip_t read_with_crcs(void *state, const match_t *match, line_t *line)
{
    reception_t reception = {.detail = DETAIL_WITH_CRCS};
    bytes_t packet;

    if (part_bytes(match_part(match, "packet"), &packet) && packet.length > 0)
        reception.is_damaged = meters_hides_damage(packet.data, packet.length,
                                                   packet.length > packet.data[0] + 1U ? WM_BUS_FORM_A : WM_BUS_FORM_B);
    return add(state, match, line, reception);
}

static const row_t rows[] = {
    {.words = "]: Have ", .regex = "(?:\\d++ bytes|data)" GAP "RSSI: " NUMBER("rssi"), .read = read_level},
    {.words = "]: Frame: ", .regex = "[[:xdigit:]]++(?: \\(\\d++\\))? \\[RAW\\]"},
    {.words = "]: Frame: ",
     .regex = PACKET " \\[with CRC\\]",
     .read = read_with_crcs,
     .sample = "[09:26:53][V][mbus:052]: Frame: " SAMPLE_FORMAT_A " (25) [with CRC]",
     .frame = SAMPLE_FORMAT_A},
    {.words = "]: Frame: ",
     .regex = PACKET "(?: \\[without CRC\\]|$)",
     .read = read_packet,
     .sample = "[09:26:53][V][mbus:062]: Frame: " SAMPLE_PACKET " (21) [without CRC]",
     .frame = SAMPLE_PACKET},
    {.words = "RSSI: ",
     .regex = RSSI GAP " T: " PACKET,
     .read = read_packet,
     .sample =
         "[09:26:53][D][wmbus:176]: Meter ID [0x12345678] RSSI: -86 dBm LQI: 128 Frame: T1 A T: " SAMPLE_PACKET " (21)",
     .frame = SAMPLE_PACKET},
    {.words = "Frame received: RSSI=",
     .regex = RSSI ", Mode=\\w++, Data=" PACKED("packet"),
     .read = read_packet,
     .sample = "[09:26:53.120][D][main:412]: Frame received: RSSI=-71dBm, Mode=T1, Data=" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {.words = "Decrypted T : ",
     .regex = PACKET,
     .read = read_decrypted,
     .sample = "[09:26:53][D][wmbus:104]: Decrypted T : " SAMPLE_PACKET " (21)",
     .frame = SAMPLE_PACKET},
    {.words = "]: https://wmbusmeters.org/analyze/",
     .regex = PACKED("packet"),
     .read = read_packet,
     .sample = "[09:26:53.131][W][wmbus:073]: https://wmbusmeters.org/analyze/" SAMPLE_PACKET,
     .frame = SAMPLE_PACKET},
    {0},
};

const format_t esphome_format = {
    .name = "esphome",
    .description = "an ESPHome log",
    .rows = rows,
    .state_size = sizeof(esphome_state_t),
};
