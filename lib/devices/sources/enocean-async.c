/* enocean-async announces each device.
 *
 *     Added device with address 05:A1:B2:C3, EEP A5-08-01.ELTAKO and sender FF:9A:42:01
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#include "devices/entry.h"

static void read_line(entry_t *entry, const char *line)
{
    const char *at = text_behind(line, "Added device with address ");
    char id[16];
    char profile[32];

    if (!at || sscanf(at, "%15[^,], EEP %31s", id, profile) != 2)
        return;
    entry_begin(entry, DEVICE_ENOCEAN);
    entry_set_id(entry, id);
    entry_add_profiles(entry, profile);
    entry_end(entry);
}

const device_source_t enocean_async_source = {.read = read_line};
