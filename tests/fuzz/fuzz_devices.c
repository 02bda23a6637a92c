/* A libFuzzer target for the readers of devices: it gives the input as a list, as a log, as a frame and as a comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "devices/note.h"
#include "devices/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What a note carries comes back as it was. */
static void check_note(const device_list_t *list, const known_device_t *device)
{
    uint8_t frame[14] = {0xA5, 0x5A, 0x0B, 0x07};
    known_device_t read;
    char name[DEVICE_NAME_SIZE];

    memcpy(frame + 8, &(uint32_t){GUINT32_TO_BE(device->id)}, 4);

    g_autofree char *comment = device_note_add(list, frame, sizeof frame, NULL);

    g_assert_true(!device->key && (comment != NULL) == (device->name || device->profile_count));
    if (!comment)
        return;
    g_assert_true(device_note_read(comment, device->id, &read, name) && read.profile_count == device->profile_count);
    g_assert_true(!read.name || g_str_equal(read.name, device->name));
    for (unsigned i = 0; i < read.profile_count; i++)
        g_assert_true(read.profiles[i].code == device->profiles[i].code &&
                      read.profiles[i].maker == device->profiles[i].maker);
}

static void check_list(const device_list_t *list)
{
    for (unsigned i = 0; device_list_nth(list, i); i++) {
        const known_device_t *device = device_list_nth(list, i);

        g_assert_true(device_list_find(list, device->kind, device->id) == device);
        g_assert_true(!device->name || (g_utf8_validate(device->name, -1, NULL) && !strchr(device->name, '\n')));
        if (device->from_log)
            check_note(list, device);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(device_reader_t) list = device_reader_new(false);
    g_autoptr(device_reader_t) log = device_reader_new(true);
    g_autoptr(GString) problems = g_string_new(NULL);
    g_autoptr(GString) text = g_string_new_len((const char *)data, (gssize)size);
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", 0);
    known_device_t device;
    char name[DEVICE_NAME_SIZE];

    device_reader_file(list, (const char *)data, size, problems);
    for (size_t i = 0; lines[i]; i++)
        device_reader_line(log, i + 1, g_strstrip(lines[i]));
    device_reader_end(log, problems);
    g_assert_true(g_utf8_validate(problems->str, -1, NULL));
    check_list(device_reader_list(list));
    check_list(device_reader_list(log));
    g_free(device_note_add(device_reader_list(log), data, size, NULL));
    device_note_read(text->str, 0x05A1B2C3, &device, name);
    return 0;
}
