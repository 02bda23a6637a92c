/* FHEM's fhem.cfg, and its "raw definition" of one device.
 *
 *     define hall EnOcean 05A1B2C3
 *     attr hall eep A5-08-01
 *     attr hall manufID 00D
 *     attr hall model Eltako_FBH55SB
 *     attr hall subDef FF800001
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>

#include "devices/entry.h"

/* An old definition has no `eep`. Where a subType ends in a dot, the profile's last byte follows. */
static void add_sub_type(entry_t *entry, const char *sub_type)
{
    static const char *const types[][2] = {
        {"tempSensor.", "A5-02-"}, {"tempHumiSensor.", "A5-04-"}, {"autoMeterReading.", "A5-12-"},
        {"contact", "D5-00-01"},   {"windowHandle", "F6-10-00"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        const char *rest = text_behind_start(sub_type, types[i][0]);
        g_autofree char *profile = rest ? g_strconcat(types[i][1], rest, NULL) : NULL;

        if (profile && strlen(profile) == strlen("A5-02-05"))
            entry_add_profiles(entry, profile);
    }
}

static void end(entry_t *entry)
{
    if (entry->device.profile_count == 0)
        add_sub_type(entry, entry->word);
    if (entry->device.profile_count > 0)
        entry_list_sender(entry, entry->device.profiles);
}

static void read_attribute(entry_t *entry, const char *name, const char *value)
{
    if (g_str_equal(name, "eep")) {
        entry->device.profile_count = 0;
        entry_add_profiles(entry, value);
    } else if (g_str_equal(name, "subType")) {
        g_strlcpy(entry->word, value, sizeof entry->word);
    } else if (g_str_equal(name, "manufID") || g_str_equal(name, "model")) {
        device_maker_parse(value, &entry->maker);
    } else if (g_str_equal(name, "subDef")) {
        entry_set_sender(entry, value);
    }
}

static void read_line(entry_t *entry, const char *line)
{
    bool defines = text_behind_start(line, "define") || text_behind_start(line, "defmod");

    if (!defines && !text_behind_start(line, "attr"))
        return;

    char device[DEVICE_NAME_SIZE];
    char word[32];
    char value[32];
    char profile[32] = "";

    if (sscanf(line, "%*s %256s %31s %31s %31s", device, word, value, profile) < 3)
        return;
    /* In the place of the id, "getNextID" or a profile has FHEM choose one. */
    if (defines && g_str_equal(word, "EnOcean") && value[0] != 'g' && !strchr(value, '-')) {
        entry_begin(entry, DEVICE_ENOCEAN);
        entry_set_name(entry, device);
        entry_set_id(entry, value);
        entry_add_profiles(entry, profile[0] == '#' ? "" : profile);
    } else if (!defines && entry->is_open && g_str_equal(device, entry->name)) {
        read_attribute(entry, word, value);
    }
}

const device_source_t fhem_source = {.read = read_line, .end = end};
