/* Jeedom's daemon announces each device, with one profile or two. The numbers are hex.
 *
 *     Add device : {'id': '05A1B2C3', 'profils': [{'func': '02', 'type': '05', 'rorg': 'a5'}]}
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"
#include "devices/settings.h"

static void read_line(entry_t *entry, const char *line)
{
    static const char *const names[] = {"rorg", "func", "type"};
    const char *at = text_behind(line, "Add device : {");
    unsigned given = 0;

    if (!at)
        return;
    entry_begin(entry, DEVICE_ENOCEAN);
    for (pair_t pair; pair_next(&at, &pair);) {
        if (pair_is(&pair, "id"))
            entry_set_id(entry, pair.value);
        for (unsigned i = 0; i < G_N_ELEMENTS(names); i++) {
            if (pair_is(&pair, names[i]))
                given += entry_check(entry, settings_parse_hex(pair.value, names[i], 1, &entry->parts[i]));
        }
        if (pair.bracket == '}' && given == G_N_ELEMENTS(names))
            entry_add_profile_of(entry, entry->parts);
        if (pair.bracket == '}')
            given = 0;
    }
    entry_end(entry);
}

const device_source_t jeedom_source = {.read = read_line};
