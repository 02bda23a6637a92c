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
    bool is_integer; /* Of up to 32 bits, or a boolean. */
    bool is_signed;
    bool is_plain; /* An unsigned integer without a bit mask. */
    bool is_string;
    bool has_names; /* For its values. */
    bool is_closed; /* It has names for its values, and a value without one is unknown. */
} cached_field_t;

/* Valid for good. */
const cached_field_t *field_cache_get(int hf);

/* The name that a field gives to a value, or NULL. Its table of names must not change. */
const char *field_cache_value_name(int hf, uint32_t value);

#endif
