/* Domoticz: from 2021 on, with a word for the R-ORG; and before, with the type and both lengths. Counts are hex.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define PACKET                                                                                                         \
    WORD("type")                                                                                                       \
    " DATA \\(" WORD("length") "\\) ?(?:(?<=ERP1 DATA \\(..\\) )" WORD("rorg") " ?)?" SPACED(                          \
        "data") "(?: *+OPTDATA \\(" WORD("optional_length") "\\) ?" SPACED("optional") ")?"

static const row_t rows[] = {
    {.words = "Send: ",
     .regex = PACKET,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_packet,
     .sample = "2026-03-14 09:26:53.100  Debug: EnOcean: Send: COMMON_COMMAND DATA (01) 08",
     .frame = SAMPLE_COMMAND},
    {.words = "Read: ",
     .regex = PACKET,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample = "EnOcean: Read: RADIO_ERP1 DATA (07) RPS 30 01 02 03 04 30 OPTDATA (07) 01 FF FF FF FF 4A 00",
     .frame = SAMPLE_HEARD},
    {.words = "EnOcean: ",
     .regex = "(?<type>\\w\\w) \\(" WORD("length") "/" WORD("optional_length") "\\) ?" SPACED("data"),
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample = "2020-03-14 09:26:56.100  Status: EnOcean: 01 (07/07) F6 30 01 02 03 04 30 01 FF FF FF FF 4A 00",
     .frame = SAMPLE_HEARD},
    {.words = "EnOcean: ",
     .regex = "(?<rorg>RPS) data: Sender id: 0x" PACKED("id") " Status: " PACKED("status") " Data: (?<data>\\w\\w)\\b",
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample = "2020-03-14 09:26:56.100  EnOcean: RPS data: Sender id: 0x01020304 Status: 30 Data: 30",
     .frame = SAMPLE_HEARD_BARE},
    {0},
};

const format_t domoticz_format = {.name = "domoticz", .description = "a Domoticz log", .rows = rows};
