/* Most messages are a fixed list of fields. A layout is that list, and one function walks them all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_LAYOUT_H
#define FIELDTAP_KIT_LAYOUT_H

#include "kit/shortcuts.h"
#include "kit/warnings.h"

/* A position in a part of a frame. */
typedef struct {
    frame_t *frame;
    tvbuff_t *tvb;
    captured_t captured;
    proto_tree *tree;
    int offset;
    int end;
    unsigned encoding; /* ENC_BIG_ENDIAN or ENC_LITTLE_ENDIAN */
    bool exhausted;    /* A field did not fit, and that has been reported. */
} cursor_t;

/* value = raw * factor + offset, added beside the raw field as a generated FT_DOUBLE if the frame is intact. */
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

/* One field, written as {.hf = &hf_mode, .size = 1, .say = "mode"}. A layout is an array of them that ends with {0}. */
typedef struct layout {
    const int *hf;
    int size;
    /* Puts the value in the Info line after this label, as in ", base ID FF800000". With "", the value alone. Integers
     * read as their field displays them: by name (", mode: Idle"), in hex, with a unit, or as a duration. */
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
static inline cursor_t cursor_over(frame_t *frame, tvbuff_t *tvb, int offset, int length, unsigned encoding)
{
    captured_t captured = tvb == frame->tvb ? frame->captured : captured_of(tvb);

    return (cursor_t){frame, tvb, captured, frame->tree, offset, offset + length, encoding, false};
}

static inline int cursor_left(const cursor_t *cursor)
{
    return cursor->end - cursor->offset;
}

static inline bool cursor_is_captured(const cursor_t *cursor, int offset, int size)
{
    return offset >= 0 && size > 0 && size <= cursor->captured.length - offset;
}

/* As tvb_get_ptr() on the cursor's tvb: throws unless the bytes are there. */
static inline const uint8_t *cursor_bytes(const cursor_t *cursor, int offset, int size)
{
    return cursor_is_captured(cursor, offset, size) ? cursor->captured.bytes + offset
                                                    : tvb_get_ptr(cursor->tvb, offset, size);
}

static inline uint32_t read_unsigned(const uint8_t *bytes, int size, unsigned encoding)
{
    uint32_t value = 0;

    if (size == 1)
        return bytes[0];
    if (size == 2)
        return encoding == ENC_LITTLE_ENDIAN ? bytes[1] << 8 | bytes[0] : bytes[0] << 8 | bytes[1];
    if (size == 4)
        return encoding == ENC_LITTLE_ENDIAN ? (uint32_t)bytes[3] << 24 | bytes[2] << 16 | bytes[1] << 8 | bytes[0]
                                             : (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[encoding == ENC_LITTLE_ENDIAN ? size - 1 - i : i];
    return value;
}

/* The unsigned integer of 1 to 4 bytes at the cursor, which stays. */
static inline uint32_t cursor_peek(const cursor_t *cursor, int size)
{
    return read_unsigned(cursor_bytes(cursor, cursor->offset, size), size, cursor->encoding);
}

/* For cursor_need(). Returns false. */
bool cursor_report_missing(cursor_t *cursor, int size, const char *what);

/* Whether `size` bytes are left. If not, reports that `what` is missing, and consumes the rest. */
static inline bool cursor_need(cursor_t *cursor, int size, const char *what)
{
    return !cursor->exhausted && (size <= cursor_left(cursor) || cursor_report_missing(cursor, size, what));
}

/* Adds one field and moves on. False if it is not there. `value` (integers up to 4 bytes) and `item` may be NULL. */
bool layout_field(cursor_t *cursor, const layout_t *field, uint32_t *value, proto_item **item);

/* The same for a field that has only a size. */
bool cursor_add_field(cursor_t *cursor, int hf, int size, uint32_t *value, proto_item **item);

static inline bool cursor_add(cursor_t *cursor, int hf, int size)
{
    return cursor_add_field(cursor, hf, size, NULL, NULL);
}

/* The item is NULL if the field is not there, and also without a tree. */
static inline proto_item *cursor_add_item(cursor_t *cursor, int hf, int size)
{
    proto_item *item;

    cursor_add_field(cursor, hf, size, NULL, &item);
    return item;
}

/* For an integer. `value` is 0 if the field is not there. */
static inline bool cursor_add_uint(cursor_t *cursor, int hf, int size, uint32_t *value)
{
    return cursor_add_field(cursor, hf, size, value, NULL);
}

/* For an integer with bit fields under it. `bits` ends with NULL, and `value` may be NULL. */
static inline bool cursor_add_bits(cursor_t *cursor, int hf, int size, int *const *bits, uint32_t *value)
{
    return layout_field(cursor, &(layout_t){.hf = &hf, .size = size, .bits = bits}, value, NULL);
}

/* For a field that also goes into the Info line, after `label` as with a layout's `say`. `value` may be NULL. */
static inline bool cursor_add_said(cursor_t *cursor, int hf, int size, const char *label, uint32_t *value)
{
    return layout_field(cursor, &(layout_t){.hf = &hf, .size = size, .say = label}, value, NULL);
}

/* Adds the fields of a layout, which may be NULL for none. False if the message is too short for them. */
bool layout_walk(cursor_t *cursor, const layout_t *layout);

/* Adds as many of a layout's fields as are there, whole. */
void layout_walk_present(cursor_t *cursor, const layout_t *layout);

/* Repeats a layout to the end, each time in a subtree named "<label> <n>". Returns how many were whole. */
unsigned layout_repeat(cursor_t *cursor, const layout_t *layout, const char *label);

/* The size of a layout's fields, without those that may be absent and with them. LAYOUT_REST counts as 0 and INT_MAX.
 */
void layout_measure(const layout_t *layout, int *least, int *most);

/* As frame_nest(), for what is left of a cursor, which stays. `dissect` gets a cursor of its own. */
void cursor_nest(const cursor_t *outer, shared_fields_t *fields, void (*dissect)(cursor_t *, void *), void *context);

/* A cursor over bytes in packet or file scope, which become a data source of their own: a tab under the packet bytes.
 */
cursor_t cursor_new_source(const cursor_t *parent, const uint8_t *bytes, int length, const char *name);

/* Shows the rest of the cursor as one field, if there is a rest. */
proto_item *cursor_add_rest(cursor_t *cursor, int hf);

/* Ends a message: what is left is surplus, and gets a warning. */
void cursor_finish(cursor_t *cursor);

/* Ends a message whose rest has no known layout: shows it as bytes. */
proto_item *cursor_undecoded(cursor_t *cursor);

#endif
