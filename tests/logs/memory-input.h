/* The import's read callback for bytes in memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_TESTS_MEMORY_INPUT_H
#define FIELDTAP_TESTS_MEMORY_INPUT_H

#include <glib.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t left;
} input_t;

static inline size_t read_input(void *context, uint8_t *buffer, size_t size, GError **error G_GNUC_UNUSED)
{
    input_t *input = context;
    size_t length = MIN(size, input->left);

    memcpy(buffer, input->bytes, length);
    input->bytes += length;
    input->left -= length;
    return length;
}

#endif
