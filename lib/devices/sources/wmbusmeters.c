/* wmbusmeters' files, of which each has one meter.
 *
 *     name=Kitchen
 *     id=12345678
 *     key=00112233445566778899AABBCCDDEEFF
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"

static void read_line(entry_t *entry, const char *line)
{
    static const char *const names[] = {"name", "id", "key"};
    pair_t pair;
    unsigned index = 0;

    if (!pair_of_line(line, &pair) || line[strcspn(line, ":=")] != '=')
        return;
    while (index < G_N_ELEMENTS(names) && !pair_is(&pair, names[index]))
        index++;
    if (index == G_N_ELEMENTS(names))
        return;
    /* The files may have been joined. */
    if (!entry->is_open || entry->state & 1U << index)
        entry_begin(entry, DEVICE_METER);
    entry->state |= 1U << index;
    if (pair_is(&pair, "name")) {
        entry_set_name(entry, pair.value);
    } else if (pair_is(&pair, "key")) {
        entry_set_key(entry, pair.value);
    } else {
        /* The maker, version and type may follow: 12345678.M=KAM.V=1b */
        pair.value[strcspn(pair.value, ".")] = '\0';
        entry_set_id(entry, pair.value);
    }
}

const device_source_t wmbusmeters_source = {.read = read_line, .only_in_lists = true};
