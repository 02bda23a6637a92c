/* DolphinView's XML. The Telegram element around a Packet repeats it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

/* The attributes may come in any order. */
#define ATTRIBUTE(name, value) "(?=(?:[^<>]*? )?" name "=\"" value "\")"
#define PACKET                                                                                                         \
    ATTRIBUTE("Timestamp", "(?<time>[^\"<>]*+)")                                                                       \
    "?" ATTRIBUTE("Type", WORD("type")) ATTRIBUTE("Data", SPACED("data"))                                              \
        ATTRIBUTE("OptionalData", SPACED("optional")) "[^<>]*+"

static const row_t rows[] = {
    {.words = "<Packet ",
     .regex = ATTRIBUTE("Direction", "Outgoing") PACKET,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_packet,
     .sample = "<Packet Direction=\"Outgoing\" Port=\"COM3\" Type=\"05\" Data=\"08\" OptionalData=\"\" />",
     .frame = SAMPLE_COMMAND},
    {.words = "<Packet ",
     .regex = PACKET,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .is_sure = true,
     .sample = "<Packet Timestamp=\"2026-03-14 09:26:56.100\" Direction=\"Incoming\" Port=\"COM3\" Type=\"01\" "
               "Data=\"F6 30 01 02 03 04 30\" OptionalData=\"01 FF FF FF FF 4A 00\" />",
     .frame = SAMPLE_HEARD},
    {0},
};

const format_t dolphinview_format = {
    .name = "dolphinview",
    .description = "DolphinView XML",
    .rows = rows,
    .is_oldest_first = true,
};
