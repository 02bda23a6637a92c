/* Builds the blocks of a pcapng file. Each function appends one to `out`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_RECORDS_PCAPNG_H
#define FIELDTAP_RECORDS_PCAPNG_H

#include <glib.h>

#include "framing/framer.h"

typedef enum {
    LINK_SOCKETCAN = 227,
    LINK_EXPORTED_PDU = 252,
} link_type_t;

#define PCAPNG_MAX_RECORD 262144

typedef struct {
    unsigned interface;
    int64_t time_us; /* Since 1970. */
    direction_t direction;
    const char *dissector; /* Makes it an exported PDU. NULL for SocketCAN. */
    const uint8_t *bytes;
    size_t length;
    uint64_t dropped_before;
    const char *comment; /* May be NULL. */

    /* From the recorder, and not written: what it has found the bytes to be, and which of them the comment is about. */
    piece_kind_t piece;
    size_t marked_start, marked_end;
} record_t;

typedef void (*record_fn)(void *context, const record_t *record);

void pcapng_section(GByteArray *out, const char *comment);
void pcapng_interface(GByteArray *out, link_type_t type, const char *name);
void pcapng_record(GByteArray *out, const record_t *record);
void pcapng_statistics(GByteArray *out, int64_t time_us, uint64_t received, uint64_t dropped, const char *comment);

/* Appends what a packet block holds as the packet: the record's bytes, behind the tags of an exported PDU. */
void pcapng_packet_data(GByteArray *out, const record_t *record);

#endif
