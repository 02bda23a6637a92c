/* Gives a stick's frames to the serial line, and its text to the readers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/stick.h"

#include <string.h>

#include "framing/weighing.h"

/* A shorter read may be printable by chance: a wired frame can begin with "h$$h". */
#define MIN_EVIDENT_TEXT 20

static bool is_text(const bytes_t *bytes)
{
    for (size_t i = 0; i < bytes->length; i++) {
        if (!g_ascii_isprint(bytes->data[i]) && !g_ascii_isspace(bytes->data[i]))
            return false;
    }
    return true;
}

static skip_t add_text(line_t *line, const uint8_t *text, size_t length)
{
    length -= length > 0 && text[length - 1] == '\r';
    return line_add(line, &(sighting_t){.kind = SIGHTING_TEXT, .bytes = text, .length = length});
}

void stick_finish(void *state, line_t *line)
{
    stick_t *stick = state;

    if (stick->line_length > 0)
        add_text(line, stick->line, stick->line_length);
    stick->line_length = 0;
}

static void take_text(stick_t *stick, line_t *line, const bytes_t *text)
{
    for (size_t i = 0; i < text->length; i++) {
        bool ends_line = text->data[i] == '\r' || text->data[i] == '\n';

        if (ends_line || stick->line_length == sizeof stick->line)
            stick_finish(stick, line);
        if (!ends_line)
            stick->line[stick->line_length++] = text->data[i];
    }
}

/* A write is one whole frame, and in a decoder's log even a frame without a checksum tells the protocol. That matters
 * where nothing answers. */
static const framer_t *protocol_of_write(const bytes_t *bytes)
{
    for (const framer_t *const *framer = all_framers; *framer && bytes->length > 1; framer++) {
        piece_t found = (*framer)->cut(bytes->data, bytes->length, DIRECTION_TO_DEVICE);

        if ((*framer)->marked && found.kind == PIECE_FRAME && found.length == bytes->length)
            return *framer;
    }
    return NULL;
}

skip_t stick_transfer(stick_t *stick, line_t *line, direction_t direction, const bytes_t *bytes)
{
    bool may_be_frames = stick->sends_frames && bytes->length < MIN_EVIDENT_TEXT && stick->line_length == 0;

    if (is_text(bytes) && !may_be_frames) {
        if (direction == DIRECTION_TO_HOST)
            take_text(stick, line, bytes);
        return SKIP_NONE;
    }

    const framer_t *framer = direction == DIRECTION_TO_DEVICE ? protocol_of_write(bytes) : NULL;

    /* The decoder tries each kind of stick on a port before it knows which one is there. */
    stick->sends_frames = stick->sends_frames || framer || direction == DIRECTION_TO_HOST;
    return line_add_bytes(line, direction, bytes, framer);
}

/* The decoder prints its buffer again after each read and each frame, so only the first whole frame or line counts. */
skip_t stick_buffer(line_t *line, const bytes_t *bytes)
{
    const reception_t reception = {.detail = DETAIL_DECODER};
    const uint8_t *line_end = memchr(bytes->data, '\n', bytes->length);
    wm_bus_found_t bare = wm_bus_packet_at(bytes->data, bytes->length);
    size_t length;

    if (line_end && is_text(bytes))
        return add_text(line, bytes->data, (size_t)(line_end - bytes->data));
    if (weighing_marked_frame(bytes->data, bytes->length, &length))
        return meters_add(line, reception, bytes->data, length);
    return bare.bits > 0 && !bare.is_short ? meters_add(line, reception, bytes->data, bare.length) : SKIP_NO_FRAME;
}
