/* Most messages are a fixed list of fields. A layout is that list, and one function walks them all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_COMMON_LAYOUT_H
#define FIELDTAP_COMMON_LAYOUT_H

#include "common/frame.h"

/* A position in a part of a frame. */
typedef struct {
    frame_t *frame;
    tvbuff_t *tvb;
    proto_tree *tree;
    int offset;
    int end;
    unsigned encoding; /* ENC_BIG_ENDIAN or ENC_LITTLE_ENDIAN */
    bool exhausted;    /* A field did not fit, and that has been reported. */
} cursor_t;

/* value = raw * factor + offset, added beside the raw field as a generated FT_DOUBLE. */
typedef struct {
    const int *hf;
    double factor;
    double offset;
} layout_scale_t;

typedef enum {
    LAYOUT_OPTIONAL = 1 << 0,     /* The message may end before this field. */
    LAYOUT_SECRET = 1 << 1,       /* A key: warn, unless it is all zeros. */
    LAYOUT_OTHER_ENDIAN = 1 << 2, /* Against the cursor's byte order. */
    LAYOUT_OPEN = 1 << 3,         /* A value without a name is ordinary, and gets no note. */
    LAYOUT_IF_IT_FITS = 1 << 4,   /* Left out, though others follow, where too few bytes are left for it. */
    LAYOUT_FAULT = 1 << 5,        /* The device's own word on its health: warn, unless the value is healthy. */
} layout_flags_t;

/* As `healthy`: every value is a fault. */
#define NEVER_HEALTHY (1U << 31)

/* As a size: all that is left, which may be nothing. */
#define LAYOUT_REST (-1)

/* One field. A layout is an array of them that ends with {0}. */
typedef struct layout {
    const int *hf;
    int size;
    /* Puts the value in the Info line after this label, as in ", base ID FF800000". With "", the value alone. Integers
     * read as their field displays them: by name, in hex or with a unit. */
    const char *say;
    unsigned flags;
    uint32_t min, max; /* With `max`: the range outside which an unsigned integer gets a warning. */
    uint32_t healthy;  /* With LAYOUT_FAULT: bit n is set if n (up to 30) is no fault. Left 0, only 0 is healthy. */
    int *const *bits;  /* The bit fields under it; ends with NULL. */
    const layout_scale_t *scale;
    /* For a field that needs logic. Called with the cursor at the field once `size` bytes are known to be there. It
     * adds the items, and leaves the cursor alone. `hf` then only names the field in messages. */
    void (*custom)(const cursor_t *at, const struct layout *field);
} layout_t;

void layout_register(void);

/* A cursor over `length` bytes of `tvb`, adding to the frame's tree. */
cursor_t cursor_over(frame_t *frame, tvbuff_t *tvb, int offset, int length, unsigned encoding);

static inline int cursor_left(const cursor_t *cursor)
{
    return cursor->end - cursor->offset;
}

/* The unsigned integer of 1 to 4 bytes at the cursor, which stays. */
uint32_t cursor_peek(const cursor_t *cursor, int size);

/* Whether `size` bytes are left. If not, reports that `what` is missing, and consumes the rest. */
bool cursor_need(cursor_t *cursor, int size, const char *what);

/* Adds one field and moves on. False if it is not there. `value` (integers up to 4 bytes) and `item` may be NULL. */
bool layout_field(cursor_t *cursor, const layout_t *field, uint32_t *value, proto_item **item);

/* Adds the fields of a layout, which may be NULL for none. False if the message is too short for them. */
bool layout_walk(cursor_t *cursor, const layout_t *layout);

/* Adds as many of a layout's fields as are there, whole. */
void layout_walk_present(cursor_t *cursor, const layout_t *layout);

/* Repeats a layout to the end, each time in a subtree named "<label> <n>". Returns how many were whole. */
unsigned layout_repeat(cursor_t *cursor, const layout_t *layout, const char *label);

/* The size of a layout's fields, without those that may be absent and with them. LAYOUT_REST counts as 0 and INT_MAX.
 */
void layout_measure(const layout_t *layout, int *least, int *most);

/* Ends a message: what is left is surplus, and gets a warning. */
void cursor_finish(cursor_t *cursor);

/* Ends a message whose rest has no known layout: shows it as bytes. */
proto_item *cursor_undecoded(cursor_t *cursor);

#endif
