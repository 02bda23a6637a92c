/* node-red-contrib-enocean and node-enocean give the profile with each decoded telegram, in one object with the id.
 *
 *     {"payload":{...},"meta":{"senderId":"05a1b2c3","eep":"a5-02-05","raw":"55000a..."}}
 *
 *     sensor:
 *      { id: '05a1b2c3',
 *        eep: 'a5-02-05',
 *        desc: 'hall' },
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"

/* An id without a profile is only that of some telegram. */
static void end(entry_t *entry)
{
    if (entry->device.profile_count == 0) {
        entry->has_id = false;
        entry->id_line = 0;
    }
}

static void read_line(entry_t *entry, const char *line)
{
    if (!entry->is_open && !text_behind_start(line, "sensor:") && !text_behind(line, "\"senderId\""))
        return;
    if (!entry->is_open)
        entry_begin(entry, DEVICE_ENOCEAN);
    for (pair_t pair; pair_next(&line, &pair);) {
        if (pair.bracket == '{')
            entry_begin(entry, DEVICE_ENOCEAN);
        else if (pair.bracket == '}' || (!pair.name[0] && !pair.bracket))
            entry_end(entry);
        else if (!entry->is_open)
            continue;
        else if (pair_is(&pair, "senderId") || pair_is(&pair, "id"))
            entry_set_id(entry, pair.value);
        else if (pair_is(&pair, "eep"))
            entry_add_profiles(entry, pair.value);
        else if (pair_is(&pair, "desc"))
            entry_set_name(entry, pair.value);
    }
}

const device_source_t enocean_js_source = {.read = read_line, .end = end};
