/* Home Assistant's Eltako integration: its YAML, and the same tree as it logs it at its start.
 *
 *     - id: 00-00-00-0B
 *       eep: G5-3F-7F
 *       name: Blind
 *       sender:
 *         id: 00-00-B0-0B
 *         eep: H5-3F-7F
 *
 *     [eltako] config: {'gateway': [{'id': 1, 'devices': {'cover': [{'id': '00-00-00-0B', 'sender': {'id': ...
 *
 * A paste may have lost the indentation, so a nested part owns just the next `id` and the next `eep`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"

enum {
    NESTED_ID = 1 << 0,
    NESTED_EEP = 1 << 1,
};

/* The gateway's `id: 1` is no device. A rocker's id may go on with "left" or "right". */
static bool take_id(pair_t *pair)
{
    pair->value[strcspn(pair->value, " ")] = '\0';
    return strlen(pair->value) > 2 && pair->value[2] == '-';
}

static void take_nested(entry_t *entry, pair_t *pair, unsigned part)
{
    entry->state &= ~part;
    if (part == NESTED_EEP)
        g_strlcpy(entry->word, pair->value, sizeof entry->word);
    else if (take_id(pair))
        entry_set_sender(entry, pair->value);
    if (entry->state != 0)
        return;

    device_profile_t profile;

    if (entry_check(entry, device_profile_parse(entry->word, &profile)))
        entry_list_sender(entry, &profile);
}

static void take(entry_t *entry, pair_t *pair)
{
    bool is_id = pair_is(pair, "id");
    bool is_profile = pair_is(pair, "eep");

    /* It has no letter of its own for this one, but reads it as Eltako's heating actuators do. */
    if (is_profile && g_ascii_strcasecmp(pair->value, "A5-10-06") == 0)
        g_strlcat(pair->value, "/00D", sizeof pair->value);
    if (pair_is(pair, "sender") || pair_is(pair, "thermostat"))
        entry->state = NESTED_ID | NESTED_EEP;
    else if (is_id && entry->state & NESTED_ID)
        take_nested(entry, pair, NESTED_ID);
    else if (is_profile && entry->state & NESTED_EEP)
        take_nested(entry, pair, NESTED_EEP);
    else if (is_id && !entry->id_line && take_id(pair))
        entry_set_id(entry, pair->value);
    else if (is_profile && entry->device.profile_count == 0)
        entry_add_profiles(entry, pair->value);
    else if (pair_is(pair, "name"))
        entry_set_name(entry, pair->value);
}

static void read_objects(entry_t *entry, const char *at)
{
    for (pair_t pair; pair_next(&at, &pair);) {
        if (pair.bracket == '{' && !pair.name[0])
            entry_begin(entry, DEVICE_ENOCEAN);
        else if (pair.bracket == '}')
            entry->state = 0;
        else if (entry->is_open)
            take(entry, &pair);
    }
}

static void read_line(entry_t *entry, const char *line)
{
    const char *objects = text_behind(line, "config: {'");
    pair_t pair;

    if (objects) {
        read_objects(entry, objects - strlen("{'"));
        entry_end(entry);
        return;
    }
    if (line[0] == '-' && (line[1] == ' ' || line[1] == '\t' || line[1] == '\0')) {
        entry_begin(entry, DEVICE_ENOCEAN);
        line += 1 + strspn(line + 1, " \t");
    }
    if (!entry->is_open || !line[0])
        return;

    bool is_pair = line[0] != '{' && pair_of_line(line, &pair);

    if (line[0] == '{' || (is_pair && pair.value[0] == '{'))
        read_objects(entry, line);
    else if (is_pair)
        take(entry, &pair);
    else
        entry_end(entry);
}

const device_source_t eltako_source = {.read = read_line};
