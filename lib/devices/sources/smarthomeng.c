/* SmartHomeNG announces each item. A device gets the name of its first.
 *
 *     Item hall.temperature listens to id 05A1B2C3 with eep A5_02_05 key TMP
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#include "devices/entry.h"

static void read_line(entry_t *entry, const char *line)
{
    const char *at = text_behind(line, " with eep ") ? text_behind(line, "Item ") : NULL;
    char name[DEVICE_NAME_SIZE];
    char id[16];
    char profile[32];

    if (!at || sscanf(at, "%256s listens to id %15s with eep %31s", name, id, profile) != 3)
        return;
    entry_begin(entry, DEVICE_ENOCEAN);
    entry_set_name(entry, name);
    entry_set_id(entry, id);
    entry_add_profiles(entry, profile);
    entry_end(entry);
}

const device_source_t smarthomeng_source = {.read = read_line};
