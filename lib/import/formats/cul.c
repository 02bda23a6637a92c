/* A CUL stick's lines, also inside FHEM's log. b is format A and bY format B, with all CRCs. Then come the bytes LQI
 * and RSSI, or neither; FHEM keeps the LQI, and writes the level in dBm.
 *
 *   b0F442D2C785634121B16....7A2A0000002F....8127                                             (.... is a CRC)
 *   2026-03-14 09:26:53 Global global UNDEFINED WMBUS_KAM_12345678_27_22 WMBUS b0F442D2C78...80::-85.5
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/meters.h"

#define LEVEL_BYTES 2

/* The radio gives half decibels from here. */
#define RSSI_OFFSET_TENTHS (-740)

typedef struct {
    wm_bus_form_t form;
    const char *end;
    bytes_t bytes;
    size_t due; /* The packet's length, by its L field. */
} cul_word_t;

/* A stick with a small buffer cuts long lines, even inside a byte. */
static bool read_word(const char *start, cul_word_t *word)
{
    bool is_format_b = start[1] == 'Y';
    const char *digits = start + 1 + is_format_b;
    size_t count = hex_digit_count(digits);
    const uint8_t *data = word->bytes.data;

    word->form = is_format_b ? WM_BUS_FORM_B : WM_BUS_FORM_A;
    word->end = digits + count;
    if (count < 2 * (size_t)(WM_BUS_HEADER_LENGTH + WM_BUS_CRC_LENGTH) || g_ascii_isalnum(*word->end) ||
        !part_bytes((part_t){digits, count - count % 2}, &word->bytes))
        return false;
    word->due = wm_bus_whole_length(data[0], word->form);
    if (!is_format_b && wm_bus_crc_holds(data, WM_BUS_HEADER_LENGTH) && data[0] >= WM_BUS_HEADER_LENGTH - 1)
        return word->due + LEVEL_BYTES >= word->bytes.length;
    /* Without that CRC, only an even number of digits tells it from hex that begins with a b. */
    return (is_format_b || count % 2 == 0) && wm_bus_packet_at(data, MIN(word->bytes.length, word->due)).bits > 0;
}

static bool find_word(const char *text, const char *from, cul_word_t *word)
{
    for (const char *at = strchr(from, 'b'); at; at = strchr(at + 1, 'b')) {
        if ((at == text || at[-1] == ' ') && read_word(at, word))
            return true;
    }
    return false;
}

static bool recognises(const char *text)
{
    cul_word_t word;

    return find_word(text, text, &word);
}

static skip_t add_word(line_t *line, const cul_word_t *word)
{
    size_t length = MIN(word->bytes.length, word->due);
    reception_t reception = {.detail = DETAIL_RECEIVER};

    if (g_str_has_prefix(word->end, "::"))
        reception.rssi_tenths = meters_rssi((part_t){word->end + 2, strspn(word->end + 2, "-." G_CSET_DIGITS)});
    else if (word->bytes.length == word->due + LEVEL_BYTES)
        reception.rssi_tenths = (int8_t)word->bytes.data[word->due + 1] * 5 + RSSI_OFFSET_TENTHS;
    if (length < word->due)
        reception.comment = "Packet cut short by the stick or the log";
    reception.is_damaged = meters_hides_damage(word->bytes.data, length, word->form);
    return meters_add(line, reception, word->bytes.data, length);
}

static skip_t read_line(void *state G_GNUC_UNUSED, line_t *line)
{
    skip_t skip = SKIP_FOREIGN;
    cul_word_t word = {.end = line->text};

    while (find_word(line->text, word.end, &word)) {
        if (skip == SKIP_FOREIGN)
            line_find_time(line, line->text);
        skip = add_word(line, &word);
    }
    return skip;
}

const format_t cul_format = {
    .name = "cul",
    .description = "a CUL stick's output",
    .recognises = recognises,
    .read = read_line,
};
