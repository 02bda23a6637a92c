/* Finds the stretches of a line that spell bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_HEX_RUNS_H
#define FIELDTAP_IMPORT_HEX_RUNS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Of an AES-128 key. */
#define KEY_LENGTH 16
#define KEY_DIGITS 32

typedef struct {
    const char *start;
    const char *end;
    const uint8_t *bytes; /* They last as long as the scan. */
    size_t length;
    const uint8_t *as_decimal; /* The other reading of a list such as [85, 0, 1], which is as long. Else NULL. */
    bool is_decimal;           /* A list that can be nothing else, as it has a number of three digits. */
    bool like_key;             /* One word of 32 digits. Such a word is always a run of its own. */
} hex_run_t;

typedef struct {
    const char *line;
    const char *at;
    const char *no_list_before; /* A list that begins before this is known not to be decimal. */
    uint8_t *store;
    uint8_t *free;
} hex_scan_t;

/* The byte that two hex digits spell. */
uint8_t hex_pair(const char *digits);

/* The byte that a backslash and what follows it, which must not be the end, stand for. Sets `end` behind them. */
uint8_t python_unescape(const char *at, const char **end);

/* How many hex digits the text begins with. */
size_t hex_digit_count(const char *text);

void hex_scan_init(hex_scan_t *scan, const char *line);
void hex_scan_clear(hex_scan_t *scan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(hex_scan_t, hex_scan_clear)

/* Finds the next run. A whole line takes linear time. */
bool hex_scan_next(hex_scan_t *scan, hex_run_t *run);

/* Whether the text is bytes between spaces, and so has no stamp, no direction and no word of any program. */
bool hex_is_bare(const char *text);

/* A quick test: whether the text has enough hex digits in one stretch for a frame. */
bool hex_may_be_frame(const char *text, size_t length);

#endif
