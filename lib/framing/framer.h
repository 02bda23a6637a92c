/* A framer says where one protocol's frames start and end. The dissectors and the capture program share them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_FRAMER_H
#define FIELDTAP_FRAMING_FRAMER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    DIRECTION_UNKNOWN,
    DIRECTION_TO_DEVICE,
    DIRECTION_TO_HOST,
} direction_t;

#define DIRECTIONS 3

typedef enum {
    PIECE_MORE,      /* Too few bytes to tell. The length is the least that is needed. */
    PIECE_FRAME,     /* An intact frame. */
    PIECE_BAD_FRAME, /* A whole frame whose checksum fails. */
    PIECE_FILLER,    /* Bytes that belong between frames: wake-up runs, keep-alives. */
    PIECE_NOISE,     /* Bytes at none of which a frame starts. */
    PIECE_CUT_OFF,   /* The start of a frame that was never finished. */
} piece_kind_t;

typedef struct {
    piece_kind_t kind;
    size_t length; /* Never 0. */
} piece_t;

/* Says what stands at the start of `bytes`. `length` is at least 1. It is pure, and further bytes never change its
 * answer, except from PIECE_MORE or to a longer run of noise or filler. */
typedef piece_t (*framer_fn)(const uint8_t *bytes, size_t length, direction_t direction);

typedef struct framer {
    const char *name; /* The dissector that takes this stream. */
    framer_fn cut;
    /* As `cut`, but strict enough to tell this protocol from any other traffic. NULL if nothing is. */
    framer_fn detect;
    /* The usual rate of the serial line; 0 for a form that only occurs on networks. */
    unsigned baud;
    /* The line has a parity bit, as wired M-Bus has. */
    bool even_parity;
    /* Optional: patterns, in lower case, with * and ? and parted by |, for the USB names of its own sticks. */
    const char *usb_name;
    /* Frames begin with a marker, so that they can be looked for anywhere. */
    bool marked;
    /* Optional: what a frame that `detect` accepts proves, if other bytes make one more often than weighing.h assumes.
     * With n bits they do so once in 2^n tries: a start byte and one XOR are 16 at best. */
    int proof_bits;
    /* Frames are cut by a length field and have a checksum: a damaged one may cover intact ones, and they can be told.
     */
    bool may_overlap;
    /* Optional, where some frames have no checksum, or too weak a one for their header: whether this one can be
     * trusted. One that cannot is never looked for inside another frame, whose data may well read like it. */
    bool (*is_checked)(const uint8_t *frame);
    /* Optional, where the others may begin with almost any byte: the one with which those that are checked begin. Else
     * the last byte of each damaged frame would have it wait for a frame that cannot count. */
    uint8_t checked_start;
    /* Optional: the framer for the rest of a link that has shown this intact frame, or NULL to keep this one. */
    const struct framer *(*refine)(const uint8_t *frame, size_t length, direction_t direction);
} framer_t;

/* Ends with NULL. */
extern const framer_t *const all_framers[];

static inline piece_t piece(piece_kind_t kind, size_t length)
{
    return (piece_t){kind, length};
}

#endif
