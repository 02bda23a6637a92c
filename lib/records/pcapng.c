/* Builds pcapng blocks, in the machine's byte order. libwiretap is not used, so that the program runs without
 * Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "records/pcapng.h"

#include <string.h>

enum {
    BLOCK_SECTION = 0x0A0D0D0A,
    BLOCK_INTERFACE = 1,
    BLOCK_STATISTICS = 5,
    BLOCK_PACKET = 6
};
enum {
    OPT_COMMENT = 1,
    SHB_USERAPPL = 4,
    IF_NAME = 2,
    EPB_FLAGS = 2,
    EPB_DROPCOUNT = 4,
    ISB_IFRECV = 4,
    ISB_IFDROP = 5
};
enum {
    FLAG_INBOUND = 1,
    FLAG_OUTBOUND = 2
};
enum {
    PDU_DISSECTOR_NAME = 12,
    PDU_DIRECTION = 35
};

static void put(GByteArray *out, const void *bytes, size_t length)
{
    g_byte_array_append(out, bytes, (guint)length);
}

static void put_padding(GByteArray *out, size_t length)
{
    put(out, "\0\0\0", -length % 4);
}

static void put_padded(GByteArray *out, const void *bytes, size_t length)
{
    put(out, bytes, length);
    put_padding(out, length);
}

static void put_32(GByteArray *out, uint32_t value)
{
    put(out, &value, sizeof value);
}

static void put_pair(GByteArray *out, uint16_t first, uint16_t second)
{
    put(out, (uint16_t[]){first, second}, 4);
}

static void set_32(GByteArray *out, guint offset, uint32_t value)
{
    memcpy(out->data + offset, &value, sizeof value);
}

static void put_time(GByteArray *out, int64_t time_us)
{
    uint64_t time = (uint64_t)MAX(time_us, 0);

    put_32(out, (uint32_t)(time >> 32));
    put_32(out, (uint32_t)time);
}

static void put_option(GByteArray *out, uint16_t code, const void *value, size_t length)
{
    put_pair(out, code, (uint16_t)length);
    put_padded(out, value, length);
}

static void put_text(GByteArray *out, uint16_t code, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid(text, (gssize)MIN(strlen(text), 16000)) : NULL;

    if (valid)
        put_option(out, code, valid, strlen(valid));
}

static guint begin_block(GByteArray *out, uint32_t type)
{
    guint start = out->len;

    put_32(out, type);
    put_32(out, 0);
    return start;
}

static void end_block(GByteArray *out, guint start)
{
    put_32(out, 0); /* The end of the options. */
    put_32(out, out->len + 4 - start);
    set_32(out, start + 4, out->len - start);
}

void pcapng_section(GByteArray *out, const char *comment)
{
    guint start = begin_block(out, BLOCK_SECTION);

    put_32(out, 0x1A2B3C4D);
    put_pair(out, 1, 0);
    put(out, &(int64_t){-1}, 8);
    put_text(out, OPT_COMMENT, comment);
    put_text(out, SHB_USERAPPL, "fieldtap " FIELDTAP_VERSION);
    end_block(out, start);
}

void pcapng_interface(GByteArray *out, link_type_t type, const char *name)
{
    guint start = begin_block(out, BLOCK_INTERFACE);

    put_pair(out, type, 0);
    put_32(out, PCAPNG_MAX_RECORD);
    put_text(out, IF_NAME, name);
    end_block(out, start);
}

/* These tags are big-endian, and a name's length includes its padding. */
static void put_pdu_tags(GByteArray *out, const record_t *record)
{
    size_t length = strlen(record->dissector);

    put_pair(out, g_htons(PDU_DISSECTOR_NAME), g_htons((uint16_t)(length + -length % 4)));
    put_padded(out, record->dissector, length);
    if (record->direction != DIRECTION_UNKNOWN) {
        put_pair(out, g_htons(PDU_DIRECTION), g_htons(4));
        put_32(out, g_htonl(record->direction == DIRECTION_TO_HOST));
    }
    put_32(out, 0);
}

void pcapng_packet_data(GByteArray *out, const record_t *record)
{
    if (record->dissector)
        put_pdu_tags(out, record);
    put(out, record->bytes, record->length);
}

void pcapng_record(GByteArray *out, const record_t *record)
{
    guint start = begin_block(out, BLOCK_PACKET);

    put_32(out, record->interface);
    put_time(out, record->time_us);
    put_32(out, 0);
    put_32(out, 0);

    guint data = out->len;

    pcapng_packet_data(out, record);

    uint32_t length = out->len - data;

    set_32(out, data - 8, length);
    set_32(out, data - 4, length);
    put_padding(out, length);
    put_text(out, OPT_COMMENT, record->comment);
    if (record->direction != DIRECTION_UNKNOWN)
        put_option(out, EPB_FLAGS, &(uint32_t){record->direction == DIRECTION_TO_HOST ? FLAG_INBOUND : FLAG_OUTBOUND},
                   4);
    if (record->dropped_before)
        put_option(out, EPB_DROPCOUNT, &record->dropped_before, 8);
    end_block(out, start);
}

void pcapng_statistics(GByteArray *out, int64_t time_us, uint64_t received, uint64_t dropped, const char *comment)
{
    guint start = begin_block(out, BLOCK_STATISTICS);

    put_32(out, 0);
    put_time(out, time_us);
    put_text(out, OPT_COMMENT, comment);
    put_option(out, ISB_IFRECV, &received, 8);
    put_option(out, ISB_IFDROP, &dropped, 8);
    end_block(out, start);
}
