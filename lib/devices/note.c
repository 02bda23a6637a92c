/* Anyone can edit a comment, so it is read with the care that a list gets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/note.h"

#include <string.h>

#define NOTE "The log names the device "

static void read_profiles(const char *text, size_t length, known_device_t *device)
{
    char *copy = g_strndup(text, length);
    char **words = g_strsplit(copy, ",", DEVICE_MAX_PROFILES);

    for (char **word = words; *word; word++) {
        char *error = device_profile_parse(*word, &device->profiles[device->profile_count]);

        if (!error)
            device->profile_count++;
        g_free(error);
    }
    g_strfreev(words);
    g_free(copy);
}

bool device_note_read(const char *comment, uint32_t id, known_device_t *device, char name[DEVICE_NAME_SIZE])
{
    char start[sizeof NOTE "FFFFFFFF ("];

    g_snprintf(start, sizeof start, NOTE "%08X (", id);

    const char *at = strstr(comment, start);

    if (!at)
        return false;
    at += strlen(start);

    size_t length = strcspn(at, ")\n");

    *device = (known_device_t){.kind = DEVICE_ENOCEAN, .id = id, .from_log = true};
    read_profiles(at, length, device);
    if (g_str_has_prefix(at + length, "): ")) {
        at += length + strlen("): ");
        device->name = device_name_tidy(at, strcspn(at, "\n"), name);
    }
    return true;
}
