/* Writes and reads the notes. Anyone can edit a comment, so it is read with the care that a list gets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/note.h"

#include <string.h>

#include "framing/esp2.h"
#include "framing/esp3.h"

#define NOTE "The log names the device "
#define ID_LENGTH 4
#define MAX_ENDS 2
#define RORG_ADDRESSED 0xA6

typedef struct {
    const device_list_t *list;
    const known_device_t *found[MAX_ENDS];
    unsigned count;
} ends_t;

static void look_up(ends_t *ends, const uint8_t *bytes)
{
    uint32_t id = (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
    const known_device_t *device = device_list_find(ends->list, DEVICE_ENOCEAN, id);

    if (device && (device->name || device->profile_count) && device != ends->found[0] && ends->count < MAX_ENDS)
        ends->found[ends->count++] = device;
}

/*  RADIO_ERP1    | R-ORG | payload | destination, if addressed | sender | status |   | count | destination | ...
 *                  data                                                                optional data
 */
static void find_in_esp3(ends_t *ends, const uint8_t *frame, size_t length)
{
    const uint8_t *data = frame + ESP3_HEADER_LENGTH;
    size_t data_length = (size_t)frame[ESP3_AT_DATA_LENGTH] << 8 | frame[ESP3_AT_DATA_LENGTH + 1];
    size_t whole = data_length + frame[ESP3_AT_OPTIONAL_LENGTH];
    uint8_t type = frame[ESP3_AT_TYPE];

    if (ESP3_HEADER_LENGTH + whole > length)
        return;
    if ((type == ESP3_RADIO_ERP1 || type == ESP3_RADIO_SUB_TEL) && data_length > 1 + ID_LENGTH) {
        const uint8_t *sender = data + data_length - 1 - ID_LENGTH;

        look_up(ends, sender);
        if (data[0] == RORG_ADDRESSED && sender - data > ID_LENGTH)
            look_up(ends, sender - ID_LENGTH);
        if (whole > data_length + ID_LENGTH)
            look_up(ends, data + data_length + 1);
    } else if (type == ESP3_RADIO_ERP2 || type == ESP3_RADIO_MESSAGE || type == ESP3_REMOTE_MAN_COMMAND) {
        /* Their ids have no one place. A line too many does no harm, as each names its id. */
        for (size_t at = 0; at + ID_LENGTH <= whole; at++)
            look_up(ends, data + at);
    }
}

static void write_note(GString *text, const known_device_t *device)
{
    g_string_append_printf(text, "%s" NOTE "%08X (", text->len ? "\n" : "", device->id);
    for (unsigned i = 0; i < device->profile_count; i++) {
        device_profile_t profile = device->profiles[i];

        g_string_append_printf(text, "%s%02X-%02X-%02X", i ? ", " : "", profile.code >> 16, profile.code >> 8 & 0xFF,
                               profile.code & 0xFF);
        if (profile.model[0] && profile.maker == DEVICE_MAKER_ELTAKO)
            g_string_append_printf(text, "/%s", profile.model);
        else if (profile.maker != DEVICE_ANY_MAKER)
            g_string_append_printf(text, "/%03X", profile.maker);
    }
    g_string_append_c(text, ')');
    /* A name must not pass for a note. All notes are found by their words, and each has these. */
    if (device->name && !strstr(device->name, "he log ") && !strstr(device->name, "he log:"))
        g_string_append_printf(text, ": %s", device->name);
}

bool device_note_may_apply(const char *dissector)
{
    return g_strcmp0(dissector, esp3_framer.name) == 0 || g_strcmp0(dissector, esp2_framer.name) == 0;
}

char *device_note_add(const device_list_t *list, const uint8_t *frame, size_t length, const char *comment)
{
    ends_t ends = {.list = list};

    if (length > ESP3_HEADER_LENGTH && frame[0] == ESP3_SYNC)
        find_in_esp3(&ends, frame, length);
    else if (length == ESP2_FRAME_LENGTH && esp2_is_telegram_org(frame[ESP2_AT_ORG]))
        look_up(&ends, frame + ESP2_AT_CHECKSUM - 1 - ID_LENGTH);
    if (ends.count == 0)
        return NULL;

    GString *text = g_string_new(comment);

    for (unsigned i = 0; i < ends.count; i++)
        write_note(text, ends.found[i]);
    return g_string_free(text, FALSE);
}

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
