/* PEAK's PCAN trace files, versions 1.0 to 3.0. Offsets are in milliseconds.
 *
 *   ;$STARTTIME=46095.393668981
 *   ;$COLUMNS=N,O,T,B,I,d,R,L,D
 *         1        20.000 DT 1  0100004F Rx -  3    A2 08 92
 *        1)        20.0  Rx     0100004F  3  A2 08 92                     (version 1.1)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

/* $STARTTIME counts days from 30 December 1899. */
#define DAYS_TO_1970 25569
#define DAY_US 86400e6

#define MAX_ERROR_BYTES 5

typedef struct {
    int64_t start_us;
    bool has_start_days; /* From $STARTTIME, which is more exact than the comment. */
    char columns[24];    /* A letter for each, from $COLUMNS. */
} trc_state_t;

typedef struct {
    words_t words;
    int64_t offset_ns;
    const char *bus;
    direction_t direction;
    can_frame_t frame;
} trc_entry_t;

static bool read_id(const char *word, can_frame_t *frame)
{
    bool valid = word_number(word, 16, 0x1FFFFFFF, &frame->id);

    frame->extended = strlen(word) > 4 || frame->id > CAN_MAX_STANDARD_ID;
    return valid;
}

/* The column holds either the length or its code. */
static skip_t read_data(trc_entry_t *entry, size_t at)
{
    can_frame_t *frame = &entry->frame;
    uint32_t length;

    while (g_str_equal(entry->words.word[at], "-"))
        at++;
    if (!word_number(entry->words.word[at], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    frame->length = (uint8_t)length;
    frame->remote = frame->remote || g_str_equal(entry->words.word[at + 1], "RTR");
    if (frame->remote || words_data(&entry->words, at + 1, 16, true, frame))
        return SKIP_NONE;
    frame->length = (uint8_t)can_length_of(length, frame->fd);
    return words_data(&entry->words, at + 1, 16, true, frame) ? SKIP_NONE : SKIP_CAN_DATA;
}

/* 2)  10.0  [bus]  [Rx]  0100004F  [-]  8  A2 08 ... */
static skip_t parse_version_1(trc_entry_t *entry)
{
    char **word = entry->words.word;
    size_t at = 2;

    if (word_rx_tx(word[at + 1]) || g_str_equal(word[at + 1], "Error") || g_str_equal(word[at + 1], "Warng"))
        entry->bus = word[at++];
    if (g_str_equal(word[at], "Warng"))
        return SKIP_CAN_STATUS;
    entry->frame.error = g_str_equal(word[at], "Error") || g_str_equal(word[at + 2], "ERROR");
    if (entry->frame.error)
        return SKIP_NONE;
    entry->direction = word_rx_tx(word[at]);
    at += entry->direction != DIRECTION_UNKNOWN;
    if (strlen(word[at]) < 3 || !read_id(word[at], &entry->frame))
        return SKIP_FOREIGN;
    return read_data(entry, at + 1);
}

static skip_t read_type(const char *type, can_frame_t *frame)
{
    static const char *const fd_types[] = {"FD", "FB", "FE", "BI"};

    for (size_t flags = 0; flags < G_N_ELEMENTS(fd_types); flags++) {
        if (g_str_equal(type, fd_types[flags]))
            *frame = (can_frame_t){.fd = true, .fd_flags = (uint8_t)flags};
    }
    frame->remote = g_str_equal(type, "RR");
    frame->error = g_str_equal(type, "ER");
    if (frame->fd || frame->remote || frame->error || g_str_equal(type, "DT"))
        return SKIP_NONE;
    if (g_str_equal(type, "XL"))
        return SKIP_CAN_XL;
    return g_str_equal(type, "ST") || g_str_equal(type, "EC") || g_str_equal(type, "EV") ? SKIP_CAN_STATUS
                                                                                         : SKIP_FOREIGN;
}

/* "" if there is no such column. */
static const char *column(const trc_entry_t *entry, const char *columns, char letter)
{
    const char *found = strchr(columns, letter);

    return found ? entry->words.word[found - columns] : "";
}

static skip_t parse_version_2(trc_entry_t *entry, const char *columns)
{
    const char *length = strpbrk(columns, "lL");

    if (!length || !word_decimal(column(entry, columns, 'O'), &entry->offset_ns))
        return SKIP_FOREIGN;

    skip_t skip = read_type(column(entry, columns, 'T'), &entry->frame);

    if (strchr(columns, 'B'))
        entry->bus = column(entry, columns, 'B');
    /* An error's line leaves out columns. */
    for (size_t i = 0; i < entry->words.count && entry->frame.error && !entry->direction; i++)
        entry->direction = word_rx_tx(entry->words.word[i]);
    if (skip != SKIP_NONE || entry->frame.error)
        return skip;
    entry->direction = word_rx_tx(column(entry, columns, 'd'));
    if (!entry->direction || !read_id(column(entry, columns, 'I'), &entry->frame))
        return SKIP_FOREIGN;
    return read_data(entry, (size_t)(length - columns));
}

static skip_t parse(const char *text, const char *columns, trc_entry_t *entry)
{
    size_t number = strspn(text, G_CSET_DIGITS ".,");
    bool has_direction = text[number] == ' ' && (strchr(text, 'x') || strchr(text, 'X'));

    if (number == 0 || (text[number] != ')' && !has_direction && !columns[0]))
        return SKIP_FOREIGN;
    words_split(&entry->words, text, " ");
    entry->bus = "1";
    entry->direction = DIRECTION_UNKNOWN;
    entry->frame = (can_frame_t){0};

    char **word = entry->words.word;

    if (g_str_equal(word[0] + strspn(word[0], G_CSET_DIGITS), ")"))
        return word_decimal(word[1], &entry->offset_ns) ? parse_version_1(entry) : SKIP_FOREIGN;
    /* Without $COLUMNS, a bus is known by its short number. Dashes before the length are passed over. */
    if (!columns[0])
        columns = strlen(word[3]) <= 2 && !word_rx_tx(word[3]) ? "NOTBIdL" : "NOTIdL";
    return parse_version_2(entry, columns);
}

static bool recognises(const char *text)
{
    trc_entry_t entry;

    return g_str_has_prefix(text, ";$FILEVERSION") || g_str_has_prefix(text, ";$COLUMNS") ||
           (parse(text, "", &entry) == SKIP_NONE && !entry.frame.error);
}

static void read_comment(trc_state_t *state, line_t *line, const char *text)
{
    if (g_str_has_prefix(text, ";$STARTTIME=")) {
        g_autofree char *number = g_strdup(strchr(text, '=') + 1);
        double days = g_ascii_strtod(g_strdelimit(number, ",", '.'), NULL) - DAYS_TO_1970;

        state->has_start_days = days > 0 && days < 1e5;
        state->start_us = state->has_start_days ? (int64_t)(days * DAY_US + 0.5) : 0;
    } else if (g_str_has_prefix(text, ";$COLUMNS=")) {
        size_t count = 0;

        for (const char *at = strchr(text, '='); *at && count + 1 < sizeof state->columns; at++) {
            if (g_ascii_isalpha(*at))
                state->columns[count++] = *at;
        }
        state->columns[count] = '\0';
    } else if (strstr(text, "Start time:") && !state->has_start_days) {
        state->start_us = timestamp_find(&line->clock, text).time_us;
    }
}

/* The line ends with some bytes that say what went wrong. */
static skip_t add_error(line_t *line, const trc_entry_t *entry)
{
    g_autoptr(GString) comment = g_string_new("Error frame. PCAN's details:");
    const words_t *words = &entry->words;
    size_t first = words->count;
    uint32_t value;

    while (first > 0 && words->count - first < MAX_ERROR_BYTES && strlen(words->word[first - 1]) == 2 &&
           word_number(words->word[first - 1], 16, UINT8_MAX, &value))
        first--;
    for (size_t i = first; i < words->count; i++)
        g_string_append_printf(comment, " %s", words->word[i]);
    return can_add_error(line, entry->bus, entry->direction, first < words->count ? comment->str : NULL);
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    trc_state_t *state = data;
    trc_entry_t entry;

    if (text[0] == ';') {
        read_comment(state, line, text);
        return SKIP_NONE;
    }

    skip_t skip = parse(text, state->columns, &entry);

    if (skip != SKIP_NONE)
        return skip;
    line->time_us = state->start_us + entry.offset_ns / 1000;
    return entry.frame.error ? add_error(line, &entry) : can_add(line, entry.bus, entry.direction, &entry.frame);
}

const format_t trc_format = {
    .name = "trc",
    .description = "PCAN trace",
    .is_oldest_first = true,
    .state_size = sizeof(trc_state_t),
    .recognises = recognises,
    .read = read_line,
};
