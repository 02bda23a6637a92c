/* What flows through the import: one line's view of some traffic.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SIGHTING_H
#define FIELDTAP_IMPORT_SIGHTING_H

#include "records/pcapng.h"
#include "records/socketcan.h"

/* The time of all that comes before a log's first stamp. */
#define NO_TIME (-1)

typedef enum {
    SIGHTING_FRAME, /* Whole, and with its `protocol`. */
    SIGHTING_BYTES, /* Of a serial line, cut anywhere. serial.c makes frames of them. */
    SIGHTING_TEXT,  /* A line that is quoted inside this one. readers.c has it read. */
    SIGHTING_CAN,   /* In SocketCAN's form. */
    SIGHTING_DROPS, /* The logging host has lost CAN frames. */
} sighting_kind_t;

/* How much a line tells of its frame. Of several sightings of one frame, the one that stands last here is recorded. */
typedef enum {
    DETAIL_PART,
    DETAIL_DATA,
    DETAIL_OPTIONAL_DATA,
    DETAIL_ESP2_BODY,
    DETAIL_DECODER,
    DETAIL_WITH_CRCS,
    DETAIL_RECEIVER,
    DETAIL_DECRYPTED,
    DETAIL_WIRE,
} detail_t;

/* Which line a sighting is from. readers.c fills it in. */
typedef struct {
    const struct format *format;
    const void *form; /* The kind of line: a row, or else the format. */
    bool may_recur;   /* The program prints this kind any number of times for one frame. */
    uint64_t line;
    uint64_t lost_lines; /* So far: skipped lines that seem to hold frames, */
    uint64_t lost_line;  /* and the number of the latest. */
} provenance_t;

typedef struct {
    sighting_kind_t kind;
    provenance_t from;
    int64_t time_us;
    direction_t direction;
    const uint8_t *bytes;
    size_t length;
    const char *comment; /* For the packet, or NULL. */

    const char *protocol; /* The dissector of a frame. */
    piece_kind_t piece;   /* Intact, damaged, filler or noise. Bytes are noise if they seem part of no frame. */
    detail_t detail;
    bool is_rebuilt; /* The log lacks its checksums. */
    int rssi_tenths; /* Of a dBm, for a meter's packet. 0 if the log has none. */

    const framer_t *framer;    /* Of bytes, where the line's words tell their protocol. */
    size_t key_start, key_end; /* These of the bytes may be a key. A reader marks all or none. */

    const char *channel; /* Of CAN. */
    bool is_error_frame;
    uint64_t dropped;
} sighting_t;

static inline bool sighting_is_frame(const sighting_t *sighting)
{
    return sighting->piece == PIECE_FRAME || sighting->piece == PIECE_BAD_FRAME;
}

/* A copy that holds its own bytes, comment and channel, for g_free(). A NUL follows the bytes. */
sighting_t *sighting_copy(const sighting_t *sighting);

#endif
