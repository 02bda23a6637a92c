/* Sirius's programs print only the BSMP packets of exchanges that have failed, and as Python does:
 *
 *   siriuspy's IOC, a damaged answer    ... Checksum does not check (stream: ['\x00', '\x11', 'P', "'", 'é']).. it took
 *   the eth-bridge, a lost request      ... ERROR - Received empty response for b'\x04\x12\x00\x01\x00\xe9'
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "framing/bsmp.h"
#include "framing/log-notes.h"
#include "import/formats.h"
#include "import/hex-runs.h"

/* One string of one character. */
#define CHARACTER "(?:'(?:\\\\.|[^'\\\\]){1,3}+'|\"'\")"

/* The line says that this was one packet, however little it looks like one. */
static skip_t add_packet(const match_t *match, line_t *line, const bytes_t *bytes, const char *comment)
{
    piece_t found = bsmp_serial_framer.cut(bytes->data, bytes->length, match->row->direction);
    bool is_intact = found.kind == PIECE_FRAME && found.length == bytes->length;

    return line_add(line, &(sighting_t){
                              .direction = match->row->direction,
                              .bytes = bytes->data,
                              .length = bytes->length,
                              .comment = comment,
                              .protocol = bsmp_serial_framer.name,
                              .piece = is_intact ? PIECE_FRAME : PIECE_BAD_FRAME,
                              .detail = DETAIL_WIRE,
                          });
}

/* Adds the byte that the string at `at` stands for. Returns where that ends, or NULL. */
static const char *read_character(const char *at, bytes_t *bytes)
{
    const char *inside = at + 1;
    gunichar character = (uint8_t)inside[0];
    const char *end = inside + 1;

    if (inside[0] == '\\') {
        character = python_unescape(inside, &end);
    } else if (inside[1] != at[0]) { /* Else it is ASCII, or the log is in Latin-1. */
        character = g_utf8_get_char_validated(inside, 2);
        end++;
    }
    return character <= UINT8_MAX && *end == at[0] && bytes_add(bytes, (uint8_t)character) ? end + 1 : NULL;
}

static skip_t read_stream(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    part_t list = match_part(match, "list");
    const char *at = list.start;
    bytes_t bytes = {0};

    if (list.length == 0 || match->after[0] != ']')
        return SKIP_CUT;
    while (at < list.start + list.length) {
        at = read_character(at, &bytes);
        if (!at)
            return SKIP_CUT;
        at += strspn(at, ", ");
    }
    return add_packet(match, line, &bytes, NULL);
}

static const row_t ioc_rows[] = {
    {.words = "(stream: [",
     .regex = "(?=['\"])(?<list>(?:" CHARACTER ",? ?)*+)",
     .direction = DIRECTION_TO_HOST,
     .read = read_stream,
     .sample = "Checksum does not check (stream: ['\\x00', '\\x11', '\\x00', '\\x02', \"'\", 'é', '\\n']).",
     .frame = "0011000227E90A"},
    {0},
};

const format_t siriuspy_format = {.name = "siriuspy", .description = "a siriuspy IOC's log", .rows = ioc_rows};

static skip_t read_request(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t bytes;

    if (!part_literal(match_part(match, "bytes"), &bytes))
        return SKIP_CUT;
    return bytes.length > 0 ? add_packet(match, line, &bytes, LOG_NOTE_UNANSWERED) : SKIP_NO_FRAME;
}

static const row_t bridge_rows[] = {
    {.words = "ERROR - Received empty response for ",
     .regex = "(?=b['\"])" LITERAL("bytes") "?",
     .direction = DIRECTION_TO_DEVICE,
     .read = read_request,
     .sample =
         "03/04/2026 09:26:50 - (eth-bridge) ERROR - Received empty response for b'\\x04\\x12\\x00\\x01\\x00\\xe9'",
     .frame = "0412000100E9"},
    {0},
};

const format_t eth_bridge_format = {
    .name = "eth-bridge",
    .description = "an eth-bridge's log",
    .rows = bridge_rows,
    .date_order = DATE_ORDER_DAY_FIRST,
};
