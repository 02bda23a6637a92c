/* enocean-mqtt and HA_enoceanmqtt: the file of devices, and the line that is logged for each.
 *
 *     [hall]
 *     address = 0x05A1B2C3
 *     rorg = 0xA5
 *     func = 0x02
 *     type = 0x05
 *
 *     DEBUG: Created sensor: {'name': 'enocean/hall', 'address': 94483139, 'rorg': 165, 'func': 2, 'type': 5}
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/entry.h"
#include "devices/settings.h"

/* `state` has a bit for each part of the profile that was given. */
#define ALL_PARTS 7

/* `model = eltako/fsb14` stands for the three numbers. */
static void take_model(entry_t *entry, const char *model)
{
    static const char *const models[][2] = {
        {"eltako/fsb", "A5-3F-7F/00D"}, {"eltako/fj62", "A5-3F-7F/00D"}, {"eltako/fsr", "A5-38-08/00D"},
        {"eltako/fud", "A5-38-08/00D"}, {"eltako/fl62", "A5-38-08/00D"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        if (g_ascii_strncasecmp(model, models[i][0], strlen(models[i][0])) == 0)
            entry_add_profiles(entry, models[i][1]);
    }
    device_maker_parse(model, &entry->maker);
}

/* Without `0x` a number is decimal. */
static void take_id(entry_t *entry, const char *text, void (*set)(entry_t *entry, const char *text))
{
    uint32_t id = 0;
    bool is_good = entry_check(entry, settings_parse_uint(text, "address", UINT32_MAX, &id));
    g_autofree char *hex = g_strdup_printf("%08X", id);

    set(entry, is_good ? hex : "");
}

static void take(entry_t *entry, const pair_t *pair)
{
    static const char *const parts[] = {"rorg", "func", "type"};

    for (unsigned i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (pair_is(pair, parts[i]) &&
            entry_check(entry, settings_parse_uint(pair->value, parts[i], UINT8_MAX, &entry->parts[i])))
            entry->state |= 1U << i;
    }
    if (pair_is(pair, "address"))
        take_id(entry, pair->value, entry_set_id);
    else if (pair_is(pair, "sender"))
        take_id(entry, pair->value, entry_set_sender);
    else if (pair_is(pair, "name"))
        entry_set_name(entry, pair->value);
    else if (pair_is(pair, "model"))
        take_model(entry, pair->value);
}

static void end(entry_t *entry)
{
    known_device_t *device = &entry->device;

    /* Eltako's actuators are told by a broadcast from the sender that they have learned. */
    if (device->profile_count > 0)
        entry_list_sender(entry, device->profiles);
    else if (entry->state == ALL_PARTS)
        entry_add_profile_of(entry, entry->parts);
    /* A switch that exists only in the program. */
    if (device->id == DEVICE_BROADCAST && entry->has_sender) {
        device->id = entry->sender;
        device->is_sender = true;
    }
}

static bool is_section(const char *line)
{
    const char *end = line[0] == '[' ? strchr(line, ']') : NULL;

    return end && strchr("#;", end[1 + strspn(end + 1, " \t")]);
}

static void read_line(entry_t *entry, const char *line)
{
    const char *at = text_behind(line, "Created sensor: {");
    pair_t pair;

    if (at) {
        entry_begin(entry, DEVICE_ENOCEAN);
        while (pair_next(&at, &pair))
            take(entry, &pair);
        entry_end(entry);
    } else if (is_section(line)) {
        g_autofree char *name = g_strndup(line + 1, strcspn(line + 1, "]"));

        entry_begin(entry, DEVICE_ENOCEAN);
        entry_set_name(entry, name);
    } else if (entry->is_open && pair_of_line(line, &pair)) {
        pair.value[strcspn(pair.value, "#;")] = '\0';
        take(entry, &pair);
    } else if (entry->is_open && !strchr(line, '=')) {
        entry_end(entry);
    }
}

const device_source_t enocean_mqtt_source = {.read = read_line, .end = end};
