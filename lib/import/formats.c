/* What a reader may ask of its line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/formats.h"

#include <string.h>

skip_t line_add(line_t *line, const sighting_t *sighting)
{
    sighting_t *copy = sighting_copy(sighting);

    copy->from = line->from;
    copy->time_us = line->time_us;
    g_ptr_array_add(line->sightings, copy);
    return SKIP_NONE;
}

skip_t line_add_bytes(line_t *line, direction_t direction, const bytes_t *bytes, const framer_t *framer)
{
    sighting_t added = {.kind = SIGHTING_BYTES, .direction = direction, .bytes = bytes->data, .length = bytes->length};

    added.framer = framer;
    return line_add(line, &added);
}

bool line_find_time(line_t *line, const char *text)
{
    timestamp_t stamp = timestamp_find(&line->clock, text);

    if (stamp.kind != TIMESTAMP_NONE)
        line->time_us = stamp.time_us;
    return stamp.kind != TIMESTAMP_NONE;
}

const char *line_ahead(const line_t *line, unsigned index)
{
    const char *text = index < line->ahead_count ? line->ahead[index]->text : "";

    return text + strspn(text, "> ");
}

part_t match_part(const match_t *match, const char *group)
{
    int start = -1;
    int end = -1;

    if (!g_match_info_fetch_named_pos(match->groups, group, &start, &end) || start < 0)
        return (part_t){0};
    return (part_t){.start = g_match_info_get_string(match->groups) + start, .length = (size_t)(end - start)};
}
