/* Gives a stick's frames to the serial line, and its text to the reader of that text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/stick.h"

#include <string.h>

#include "import/echoes.h"

/* A shorter read may be printable by chance: a wired frame can begin with "h$$h". */
#define MIN_EVIDENT_TEXT 20

enum {
    WIRED_ID_AT = 7,
    SLIP_END = 0xC0,
    SLIP_ESCAPE = 0xDB,
};

static bool is_text(const bytes_t *bytes)
{
    for (size_t i = 0; i < bytes->length; i++) {
        if (!g_ascii_isprint(bytes->data[i]) && !g_ascii_isspace(bytes->data[i]))
            return false;
    }
    return true;
}

void stick_finish(stick_t *stick, sink_t *sink)
{
    stick->line[stick->line_length] = '\0';
    if (stick->line_length > 0 && rtl_wmbus_format.read(NULL, sink, stick->line) == no_packet)
        cul_format.read(NULL, sink, stick->line);
    stick->line_length = 0;
}

static void take_text(stick_t *stick, sink_t *sink, const uint8_t *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\r' || text[i] == '\n')
            stick_finish(stick, sink);
        else if (stick->line_length + 1 < sizeof stick->line)
            stick->line[stick->line_length++] = (char)text[i];
    }
}

static void remember(stick_t *stick, const uint8_t *bytes, size_t length)
{
    size_t added = MIN(length, sizeof stick->recent);
    size_t kept = MIN(stick->recent_length, sizeof stick->recent - added);

    memmove(stick->recent, stick->recent + stick->recent_length - kept, kept);
    memcpy(stick->recent + kept, bytes + length - added, added);
    stick->recent_length = kept + added;
}

/* A write is one whole frame, and in a decoder's log even a frame without a checksum tells the protocol. That matters
 * where nothing answers. */
static void learn_from_write(sink_t *sink, const bytes_t *bytes)
{
    for (const framer_t *const *framer = all_framers; *framer && !sink->framer; framer++) {
        piece_t found = (*framer)->cut(bytes->data, bytes->length, DIRECTION_TO_DEVICE);

        if ((*framer)->marked && found.kind == PIECE_FRAME && found.length == bytes->length && found.length > 1)
            sink_use_framer(sink, *framer);
    }
}

const char *stick_transfer(stick_t *stick, sink_t *sink, direction_t direction, const bytes_t *bytes)
{
    if (direction == DIRECTION_TO_DEVICE && bytes->length > 0 && !sink->trial)
        learn_from_write(sink, bytes);

    bool may_be_frames = (sink->framer || sink->trial) && bytes->length < MIN_EVIDENT_TEXT && stick->line_length == 0;

    stick->has_reads = stick->has_reads || direction == DIRECTION_TO_HOST;
    if (is_text(bytes) && !may_be_frames) {
        if (direction == DIRECTION_TO_HOST)
            take_text(stick, sink, bytes->data, bytes->length);
        return NULL;
    }
    if (sink->framer) {
        echoes_flush(sink);
        if (direction == DIRECTION_TO_HOST)
            remember(stick, bytes->data, bytes->length);
    }
    return sink_serial(sink, direction, bytes->data, bytes->length);
}

/* The decoder prints its buffer again after each read and each frame, so only the first whole frame or line counts. */
void stick_buffer(stick_t *stick, sink_t *sink, const bytes_t *bytes)
{
    const uint8_t *line_end = memchr(bytes->data, '\n', bytes->length);
    size_t length;

    if (stick->has_reads) {
        remarks_count(&sink->remarks, ECHO_REMARK, 1);
    } else if (line_end && is_text(bytes)) {
        take_text(stick, sink, bytes->data, (size_t)(line_end - bytes->data) + 1);
    } else if (weighing_marked_frame(bytes->data, bytes->length, &length)) {
        meters_add(sink, (reception_t){.form = METER_FORM_RECEIVER}, bytes->data, length);
        remember(stick, bytes->data, length);
    }
}

/* Looks for the packet's ID in the latest reads, and wipes it there, so that one read answers for one packet. */
static bool was_read(stick_t *stick, const uint8_t *bytes, size_t length)
{
    size_t id_at = meters_is_wired(bytes, length) ? WIRED_ID_AT : LINK_ID_AT;

    if (length < id_at + LINK_ID_LENGTH)
        return stick->recent_length > 0;
    for (size_t at = 0; at + LINK_ID_LENGTH <= stick->recent_length; at++) {
        if (memcmp(stick->recent + at, bytes + id_at, LINK_ID_LENGTH) == 0) {
            stick->recent[at] ^= 0xFF;
            return true;
        }
    }
    /* SLIP sends these two in other bytes. */
    return stick->recent_length > 0 &&
           (memchr(bytes + id_at, SLIP_END, LINK_ID_LENGTH) || memchr(bytes + id_at, SLIP_ESCAPE, LINK_ID_LENGTH));
}

void stick_packet(stick_t *stick, sink_t *sink, reception_t reception, const uint8_t *bytes, size_t length)
{
    if (was_read(stick, bytes, length))
        remarks_count(&sink->remarks, ECHO_REMARK, 1);
    else
        meters_add(sink, reception, bytes, length);
}
