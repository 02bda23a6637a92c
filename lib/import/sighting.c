/* Copies a sighting.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/sighting.h"

#include <string.h>

static size_t size_of(const char *text)
{
    return text ? strlen(text) + 1 : 0;
}

sighting_t *sighting_copy(const sighting_t *sighting)
{
    size_t comment_size = size_of(sighting->comment);
    size_t channel_size = size_of(sighting->channel);
    sighting_t *copy = g_malloc(sizeof *copy + comment_size + channel_size + sighting->length + 1);
    char *comment = (char *)(copy + 1);
    char *channel = comment + comment_size;
    uint8_t *bytes = (uint8_t *)channel + channel_size;

    *copy = *sighting;
    if (sighting->comment)
        copy->comment = memcpy(comment, sighting->comment, comment_size);
    if (sighting->channel)
        copy->channel = memcpy(channel, sighting->channel, channel_size);
    if (sighting->length > 0)
        memcpy(bytes, sighting->bytes, sighting->length);
    bytes[sighting->length] = '\0';
    copy->bytes = bytes;
    return copy;
}
