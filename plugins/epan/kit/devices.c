/* Opens the files of the list, and tells the user what is wrong with them. lib/devices reads their text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/devices.h"

#include <wiretap/wtap.h>
#include <wsutil/report_message.h>

#include "devices/note.h"
#include "devices/settings.h"

static const char *path;
static device_list_t *list; /* NULL until it is needed. */

bool known_list_is_set(void)
{
    return path && path[0];
}

/* Rows of "id,name,profile,key", in which the last two may change places or be left out. */
static void read_row(const char *row)
{
    char **cells = g_strsplit_set(row, ",;", 0);
    known_device_t entry = {.kind = DEVICE_EITHER};
    device_key_t key;
    char name[DEVICE_NAME_SIZE];
    char *error = settings_parse_hex(cells[0], "id", sizeof entry.id, &entry.id);

    for (size_t i = 1; !error && cells[i]; i++) {
        device_profile_t profile;
        char *no_profile = device_profile_parse(cells[i], &profile);
        char *no_key = settings_parse_bytes(cells[i], "key", key.bytes, sizeof key.bytes);

        if (!no_profile) {
            entry.kind = DEVICE_ENOCEAN;
            entry.profiles[0] = profile;
            entry.profile_count = 1;
        } else if (!no_key) {
            entry.key = &key;
        } else if (!entry.name) {
            entry.name = device_name_tidy(cells[i], strlen(cells[i]), name);
        }
        g_free(no_profile);
        g_free(no_key);
    }
    if (!error)
        device_list_add(list, &entry);
    g_free(error);
    g_strfreev(cells);
}

static void load(void)
{
    char *text;

    if (list || !known_list_is_set())
        return;
    list = device_list_new();
    if (!g_file_get_contents(path, &text, NULL, NULL)) {
        report_failure("fieldtap.devices: %s cannot be read", path);
        return;
    }

    char **rows = g_strsplit(text, "\n", 0);

    for (char **row = rows; *row; row++)
        read_row(*row);
    g_strfreev(rows);
    g_free(text);
}

static void forget(void)
{
    g_clear_pointer(&list, device_list_free);
}

const known_device_t *known_from_list(device_kind_t kind, uint32_t id)
{
    load();
    return list ? device_list_find(list, kind, id) : NULL;
}

const known_device_t *known_nth_listed(unsigned index)
{
    load();
    return list ? device_list_nth(list, index) : NULL;
}

const known_device_t *known_from_log(packet_info *pinfo, device_kind_t kind, uint32_t id)
{
    wtap_block_t block = kind == DEVICE_ENOCEAN ? pinfo->rec->block : NULL;
    unsigned count = block ? wtap_block_count_option(block, OPT_COMMENT) : 0;

    for (unsigned i = 0; i < count; i++) {
        known_device_t device;
        char name[DEVICE_NAME_SIZE];
        char *comment;
        bool is_there = wtap_block_get_nth_string_option_value(block, OPT_COMMENT, i, &comment) == WTAP_OPTTYPE_SUCCESS;

        if (is_there && comment && device_note_read(comment, id, &device, name)) {
            device.name = device.name ? wmem_strdup(pinfo->pool, name) : NULL;
            return wmem_memdup(pinfo->pool, &device, sizeof device);
        }
    }
    return NULL;
}

const char *known_name(packet_info *pinfo, device_kind_t kind, uint32_t id)
{
    const known_device_t *device = known_from_list(kind, id);

    if (!device || !device->name)
        device = known_from_log(pinfo, kind, id);
    return device ? device->name : NULL;
}

void known_devices_register(module_t *preferences)
{
    prefs_register_filename_preference(preferences, "devices", "List of devices",
                                       "A file or a folder with the ids, names, profiles and keys of your devices: a "
                                       "CSV file, or the configuration of openHAB, FHEM, enocean-mqtt, the Eltako "
                                       "integration or wmbusmeters. It is read again when the capture is reloaded.",
                                       &path, false);
    register_init_routine(load);
    register_cleanup_routine(forget);
}
