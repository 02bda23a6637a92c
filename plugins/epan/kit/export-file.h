/* A file for File > Export Objects. Wireshark does not tell an exporter when the capture ends, so the file goes into
 * the list at its start, and must be whole, and rightly named, after every frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_EXPORT_FILE_H
#define FIELDTAP_KIT_EXPORT_FILE_H

#include "kit/compat.h"

#include <epan/export_object.h>

typedef struct {
    export_object_entry_t *entry; /* Has the packet, the name and the bytes. The list owns and frees it. */
    size_t capacity;
} export_file_t;

/* An empty file. `device` stands in the column Hostname. */
export_file_t export_file_new(uint32_t packet, const char *device, const char *content_type);

/* Names the file "<stem>.<extension>". It may be named anew at any time. */
void export_file_name(const export_file_t *file, const char *stem, const char *extension);

/* Hands a file that has a name to the list, once. It can still be written to. */
void export_file_publish(const export_file_t *file, const export_object_list_t *list);

/* Makes the file `length` bytes longer, and returns these for the caller to fill. Earlier bytes may move. */
uint8_t *export_file_extend(export_file_t *file, size_t length);

void export_file_append(export_file_t *file, const void *bytes, size_t length);

/* Keeps at most the first `length` bytes. */
void export_file_truncate(const export_file_t *file, size_t length);

static inline size_t export_file_length(const export_file_t *file)
{
    return (size_t)file->entry->payload_len;
}

#endif
