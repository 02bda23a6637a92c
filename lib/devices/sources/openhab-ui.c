/* A thing as openHAB's user interface shows its code.
 *
 *     UID: enocean:temperatureSensor:usb300:hall
 *     label: Hall
 *     configuration:
 *       enoceanId: 05a1b2c3
 *       receivingEEPId:
 *         - A5_02_05
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"

#define IN_PROFILES 1

static void read_line(entry_t *entry, const char *line)
{
    /* People also paste the configuration alone. */
    bool is_first_id = text_behind_start(line, "enoceanId:") && (!entry->is_open || entry->id_line);
    bool is_first_profile = text_behind_start(line, "receivingEEPId:") && !entry->is_open;
    pair_t pair;

    if (text_behind_start(line, "UID:") || is_first_id || is_first_profile)
        entry_begin(entry, DEVICE_ENOCEAN);
    if (!entry->is_open)
        return;
    if (line[0] == '-' && entry->state == IN_PROFILES) {
        line++;
        if (pair_next(&line, &pair))
            entry_add_profiles(entry, pair.value);
        return;
    }
    /* A channel has a label too. */
    if (!pair_of_line(line, &pair) || pair_is(&pair, "channels")) {
        entry_end(entry);
        return;
    }
    entry->state = pair_is(&pair, "receivingEEPId") ? IN_PROFILES : 0;
    if (entry->state == IN_PROFILES)
        entry_add_profiles(entry, g_strdelimit(pair.value, "[]\"'", ' '));
    else if (pair_is(&pair, "enoceanId"))
        entry_set_id(entry, pair.value);
    else if (pair_is(&pair, "label"))
        entry_set_name(entry, pair.value);
}

const device_source_t openhab_ui_source = {.read = read_line};
