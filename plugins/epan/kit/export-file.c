/* An exported object that grows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/export-file.h"

#include <string.h>

#define FIRST_CAPACITY 256

export_file_t export_file_new(uint32_t packet, const char *device, const char *content_type)
{
    export_object_entry_t *entry = g_new0(export_object_entry_t, 1);

    entry->pkt_num = packet;
    entry->hostname = g_strdup(device);
    entry->content_type = g_strdup(content_type);
    entry->payload_data = g_malloc(FIRST_CAPACITY);
    return (export_file_t){.entry = entry, .capacity = FIRST_CAPACITY};
}

void export_file_name(const export_file_t *file, const char *stem, const char *extension)
{
    g_free(file->entry->filename);
    file->entry->filename = g_strconcat(stem, ".", extension, NULL);
}

void export_file_publish(const export_file_t *file, const export_object_list_t *list)
{
    list->add_entry(list->gui_data, file->entry);
}

uint8_t *export_file_extend(export_file_t *file, size_t length)
{
    export_object_entry_t *entry = file->entry;
    size_t used = export_file_length(file);

    if (used + length > file->capacity) {
        file->capacity = used + used / 2 + length;
        entry->payload_data = g_realloc(entry->payload_data, file->capacity);
    }
    entry->payload_len = used + length;
    return entry->payload_data + used;
}

void export_file_append(export_file_t *file, const void *bytes, size_t length)
{
    if (length > 0)
        memcpy(export_file_extend(file, length), bytes, length);
}

void export_file_truncate(const export_file_t *file, size_t length)
{
    file->entry->payload_len = MIN(export_file_length(file), length);
}
