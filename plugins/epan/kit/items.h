/* Adds items to a tree that may be absent, or only serve a filter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_ITEMS_H
#define FIELDTAP_KIT_ITEMS_H

#include "kit/shortcuts.h"
#include "kit/units.h"

/* As proto_tree_add_uint() and its like, asking field_is_wanted() first. */
static inline proto_item *tree_add_uint(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, uint32_t value)
{
    return field_is_wanted(tree, hf) ? proto_tree_add_uint(tree, hf, tvb, offset, length, value) : tree;
}

static inline proto_item *tree_add_double(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, double value)
{
    return field_is_wanted(tree, hf) ? proto_tree_add_double(tree, hf, tvb, offset, length, value) : tree;
}

static inline proto_item *tree_add_string(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length,
                                          const char *value)
{
    return field_is_wanted(tree, hf) ? proto_tree_add_string(tree, hf, tvb, offset, length, value) : tree;
}

/* Labels the item of a floating-point field as "Voltage: 0.553902 V". Wireshark's own label has 15 digits, and on 4.0
 * no unit. Returns the item. */
proto_item *with_unit(proto_item *item, int hf, double value);

static inline proto_item *as_generated(proto_item *item)
{
    proto_item_set_generated(item);
    return item;
}

/* Generated fields, which stand over the bytes they come from. */
static inline proto_item *add_generated_uint(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length,
                                             uint32_t value)
{
    return as_generated(tree_add_uint(tree, hf, tvb, offset, length, value));
}

static inline proto_item *add_generated_int(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length,
                                            int32_t value)
{
    return field_is_wanted(tree, hf) ? as_generated(proto_tree_add_int(tree, hf, tvb, offset, length, value)) : tree;
}

static inline proto_item *add_generated_double(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length,
                                               double value)
{
    return as_generated(with_unit(tree_add_double(tree, hf, tvb, offset, length, value), hf, value));
}

static inline proto_item *add_generated_string(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length,
                                               const char *value)
{
    return as_generated(tree_add_string(tree, hf, tvb, offset, length, value));
}

#endif
