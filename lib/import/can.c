/* Reads a CAN frame from a row's groups.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/can.h"

#include <stdlib.h>
#include <string.h>

#define MAX_DLC 15

bool can_begins_with_number(const char *text)
{
    char behind = text[strspn(text, G_CSET_DIGITS " ")];

    return g_ascii_isdigit(text[0]) && (behind == '.' || behind == ',' || behind == ')');
}

/* Moves past the next word, if that is a byte. */
static bool read_byte(const char **text, unsigned base, uint8_t *byte)
{
    const char *word = *text + strspn(*text, " ");
    char *end;
    unsigned long value = strtoul(word, &end, (int)base);

    if (!g_ascii_isxdigit(*word) || (*end && *end != ' ') || value > UINT8_MAX)
        return false;
    *byte = (uint8_t)value;
    *text = end;
    return true;
}

skip_t can_parse_data(const match_t *match, unsigned base, can_entry_t *entry)
{
    const char *at = match_part(match, "data").start;
    unsigned singles = 0; /* Bytes of one digit. */
    uint8_t further;

    for (size_t i = 0; i < entry->frame.length; i++) {
        if (!read_byte(&at, base, &entry->frame.data[i]))
            return SKIP_CAN_DATA;
        singles += at[-2] == ' ';
    }
    entry->rest = at;

    /* Where all other bytes have two digits, one digit at the end of the line is a byte that is cut. */
    bool is_cut = base == 16 && singles == 1 && at[-2] == ' ' && !*at;

    return is_cut || (read_byte(&at, base, &further) && !match_part(match, "more").start) ? SKIP_CAN_DATA : SKIP_NONE;
}

static bool has(const match_t *match, const char *group)
{
    return match_part(match, group).start != NULL;
}

skip_t can_parse(const match_t *match, unsigned base, can_entry_t *entry)
{
    part_t direction = match_part(match, "direction");
    part_t id = match_part(match, "id");
    part_t length = match_part(match, "length");
    part_t count = length.start ? length : match_part(match, "dlc");
    int number = part_number(count, length.start ? 10 : base);
    can_frame_t *frame = &entry->frame;

    *entry = (can_entry_t){.channel = match_part(match, "channel"), .rest = ""};
    if (direction.start)
        entry->direction = g_ascii_toupper(direction.start[0]) == 'T' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    frame->id = id.start ? (uint32_t)MIN(g_ascii_strtoull(id.start, NULL, base), UINT32_MAX) : 0;
    frame->extended = has(match, "extended");
    frame->remote = has(match, "remote");
    frame->error = has(match, "error");
    frame->fd = has(match, "fd");
    frame->fd_flags = (uint8_t)(has(match, "brs") | has(match, "esi") << 1);
    if (!count.start)
        return frame->remote || frame->error ? SKIP_NONE : SKIP_CAN_DATA;
    if (number > (length.start ? CAN_MAX_DATA : MAX_DLC))
        return SKIP_CAN_DATA;
    frame->length = (uint8_t)(length.start ? (unsigned)number : can_length_of((unsigned)number, false));
    return frame->remote ? SKIP_NONE : can_parse_data(match, base, entry);
}

skip_t can_add(line_t *line, const can_entry_t *entry)
{
    static const can_frame_t any_error = {.id = CAN_ERROR_ON_BUS, .error = true, .length = CAN_ERROR_LENGTH};
    g_autofree char *channel = g_strndup(entry->channel.start, entry->channel.length);
    const can_frame_t *frame = &entry->frame;
    uint8_t bytes[SOCKETCAN_MAX_LENGTH];

    /* Only SocketCAN gives an error a class, in place of the ID. */
    if (frame->error && frame->id == 0)
        frame = &any_error;
    if (!can_is_valid(frame))
        return SKIP_CAN_INVALID;
    return line_add(line, &(sighting_t){
                              .kind = SIGHTING_CAN,
                              .direction = entry->direction,
                              .bytes = bytes,
                              .length = can_encode(frame, bytes),
                              .comment = entry->comment,
                              .piece = PIECE_FRAME,
                              .channel = channel ? channel : "can",
                              .is_error_frame = frame->error,
                          });
}
