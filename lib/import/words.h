/* A line of a CAN log, as words, and the sighting that comes of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_WORDS_H
#define FIELDTAP_IMPORT_WORDS_H

#include "import/formats.h"

typedef struct {
    char text[1024];
    char *word[128]; /* Past `count`, each is "". */
    size_t count;
} words_t;

/* Splits the start of a line at the separators. What is cut off is comment: no frame needs that much. */
void words_split(words_t *words, const char *line, const char *separators);

/* The same for a row of a table, where a cell may be empty or in quotes. */
void cells_split(words_t *cells, const char *line, char separator);

/* Spreadsheets that write a decimal comma part the cells with semicolons. A tab has become a space. */
char cells_separator(const char *line);

/* The place of a word, in either case. If it is absent, `count`. */
size_t words_find(const words_t *words, const char *word);

/* 1, 0, true or false. Nothing is false too. */
bool word_flag(const char *word, bool *value);

/* A whole word as a number, in base 16 with or without "0x". */
bool word_number(const char *word, unsigned base, uint32_t most, uint32_t *value);

/* A whole word as a decimal number, in millionths. */
bool word_decimal(const char *word, int64_t *millionths);

/* "Rx" or "Tx" in either case. */
direction_t word_rx_tx(const char *word);

/* Reads the frame's `length` bytes from the words at `first`. With `exact`, no further byte may follow. */
bool words_data(const words_t *words, size_t first, unsigned base, bool exact, can_frame_t *frame);

skip_t can_add(line_t *line, const char *channel, direction_t direction, const can_frame_t *frame);

/* The same with a comment for the packet, which may be NULL. */
skip_t can_add_noted(line_t *line, const char *channel, direction_t direction, const can_frame_t *frame,
                     const char *comment);

/* An error frame of which the log says no more than `comment`. */
skip_t can_add_error(line_t *line, const char *channel, direction_t direction, const char *comment);

#endif
