/* Every place where the plugin goes round Wireshark's API for speed. Each gives the result of the plain call that it
 * names, and stays only while it saves 3 % of the instructions or more, by callgrind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_SHORTCUTS_H
#define FIELDTAP_KIT_SHORTCUTS_H

#include "kit/compat.h"

void shortcuts_register(void);

/* What the registration of a field says about its values. */
typedef struct {
    const header_field_info *info;
    int hf;
    bool is_integer : 1; /* Of up to 32 bits, or a boolean. */
    bool is_signed : 1;
    bool is_plain : 1; /* An unsigned integer without a bit mask. */
    bool is_string : 1;
    bool has_names : 1; /* For its values. */
    bool is_closed : 1; /* It has names for its values, and a value without one is unknown. */
} cached_field_t;

/* Wireshark has some 300,000 field ids. As long as ours are one run of fewer than this, each has a slot of its own. A
 * field that finds its slot taken is only slower. */
#define FIELD_CACHE_SLOTS 8192

/* For field_cache_get(). */
extern cached_field_t field_cache[FIELD_CACHE_SLOTS];
const cached_field_t *field_cache_miss(int hf);

/* As proto_registrar_get_nth(), and valid for good. With the next, it saves 6 % of listing ESP3. */
static inline const cached_field_t *field_cache_get(int hf)
{
    const cached_field_t *field = &field_cache[(unsigned)hf % FIELD_CACHE_SLOTS];

    return G_LIKELY(field->hf == hf) ? field : field_cache_miss(hf);
}

/* As try_val_to_str() and its like: the name that a field gives to a value, or NULL. Its names must not change. */
const char *field_cache_value_name(int hf, uint32_t value);

/* Whether the tree is shown. One that only serves a filter has no labels, and proto_item_set_text() would drop them. */
static inline bool shows_labels(const proto_tree *tree)
{
    return tree && PTREE_DATA(tree)->visible;
}

/* As proto_field_is_referenced(): whether the tree is shown, or a filter or a column names the field. If not, Wireshark
 * would hand back the tree in place of a new item. Asking first saves 9 % of filtering ESP3. */
static inline bool field_is_wanted(const proto_tree *tree, int hf)
{
    return tree && (shows_labels(tree) || field_cache_get(hf)->info->ref_type != HF_REF_TYPE_NONE);
}

/* As col_add_str(), for text in pinfo->pool. col_set_str() is meant for constants, but a column may point into that
 * pool, as those of addresses do. col_add_str() copies a byte at a time, which is 4 % of listing OpenMotics. */
static inline void column_set_from_pool(const packet_info *pinfo, int column, const char *text)
{
    col_set_str(pinfo->cinfo, column, text);
}

#endif
