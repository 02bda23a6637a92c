/* openHAB's files of things. One may take any number of lines.
 *
 *     Thing temperatureSensor hall "Hall" @ "Ground floor" [ enoceanId="05A1B2C3", receivingEEPId="A5_02_05" ]
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"

enum {
    BEFORE_SETTINGS,
    IN_SETTINGS,
    IN_PROFILES, /* receivingEEPId="F6_00_00","A5_3F_7F_EltakoFSB" */
    IN_COMMENT,
};

/* The label is the first string, unless that is the room. */
static const char *read_head(entry_t *entry, const char *line)
{
    const char *at = line + strcspn(line, "\"@[");
    pair_t label;

    if (*at == '"' && pair_next(&at, &label))
        entry_set_name(entry, label.value);
    at = strchr(at, '[');
    entry->state = at ? IN_SETTINGS : BEFORE_SETTINGS;
    return at ? at + 1 : "";
}

static void read_settings(entry_t *entry, const char *at)
{
    for (pair_t pair; entry->is_open && pair_next(&at, &pair) && !text_behind_start(pair.value, "//");) {
        if (pair.name[0])
            entry->state = pair_is(&pair, "receivingEEPId") ? IN_PROFILES : IN_SETTINGS;
        if (pair.bracket == ']')
            entry_end(entry);
        else if (pair_is(&pair, "enoceanId"))
            entry_set_id(entry, pair.value);
        else if (entry->state == IN_PROFILES)
            entry_add_profiles(entry, pair.value);
    }
}

/* The word "Thing" may be left out. A channel's id is that of the rocker to which it listens. */
static bool begins_thing(const entry_t *entry, const char *line)
{
    if (text_behind_start(line, "Thing"))
        return true;
    return !entry->is_open && text_behind(line, "enoceanId=") && !text_behind_start(line, "Type");
}

static void read_line(entry_t *entry, const char *line)
{
    if (entry->state == IN_COMMENT || text_behind_start(line, "/*")) {
        entry_end(entry);
        entry->state = strstr(line, "*/") ? BEFORE_SETTINGS : IN_COMMENT;
        return;
    }
    if (begins_thing(entry, line))
        entry_begin(entry, DEVICE_ENOCEAN);
    else if (entry->is_open && entry->state == BEFORE_SETTINGS && !strchr("\"@[(", line[0]))
        entry_end(entry);
    if (entry->is_open)
        read_settings(entry, entry->state == BEFORE_SETTINGS ? read_head(entry, line) : line);
}

const device_source_t openhab_things_source = {.read = read_line};
