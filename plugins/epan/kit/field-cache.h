/* What the registration of a field says about its values. The answers are cached: by callgrind, asking Wireshark for
 * every field of every frame adds 6 % to listing ESP3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_FIELD_CACHE_H
#define FIELDTAP_KIT_FIELD_CACHE_H

#include "kit/compat.h"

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

/* Wireshark has some 300,000 field ids. Ours are one run of fewer than this, so each has a slot of its own. */
#define FIELD_CACHE_SLOTS 8192

/* For field_cache_get(). */
extern cached_field_t field_cache[FIELD_CACHE_SLOTS];
const cached_field_t *field_cache_fill(int hf);

/* For one of our own fields. Valid for good. */
static inline const cached_field_t *field_cache_get(int hf)
{
    const cached_field_t *field = &field_cache[(unsigned)hf % FIELD_CACHE_SLOTS];

    return G_LIKELY(field->hf == hf) ? field : field_cache_fill(hf);
}

/* The name that a field gives to a value, or NULL. Its table of names must not change. */
const char *field_cache_value_name(int hf, uint32_t value);

#endif
