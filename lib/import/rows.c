/* Trying each of some eighty regular expressions on each line would take 10 µs. So the rows are indexed by the first
 * two characters of their words, and a regex is tried only where its words stand, and only there.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/rows.h"

#include <string.h>

#define BUCKETS 4096

typedef struct row_entry {
    const char *words;
    const row_t *row; /* NULL for a clue. */
    unsigned format;
    size_t words_length;
    GRegex *regex;          /* Compiled when it is first needed. */
    struct row_entry *next; /* In its bucket, in the order of the rows. */
} row_entry_t;

/* Made once, and kept. The last has the rows without words. */
static row_entry_t *buckets[BUCKETS + 1];

static row_entry_t **bucket_of(const char *text)
{
    return &buckets[text[0] ? ((uint8_t)text[0] << 5 ^ (uint8_t)text[1]) % BUCKETS : BUCKETS];
}

static void add_entry(unsigned format, const char *words, const row_t *row)
{
    row_entry_t **last = bucket_of(words);

    while (*last)
        last = &(*last)->next;
    *last = g_new(row_entry_t, 1);
    **last = (row_entry_t){.words = words, .words_length = strlen(words), .row = row, .format = format};
}

static void make_index(void)
{
    static bool is_made;

    for (unsigned format = 0; !is_made && all_formats[format]; format++) {
        for (const row_t *row = all_formats[format]->rows; row && row->words; row++)
            add_entry(format, row->words, row);
        for (size_t i = 0; i < MAX_CLUES && all_formats[format]->clues[i]; i++)
            add_entry(format, all_formats[format]->clues[i], NULL);
    }
    is_made = true;
}

bool rows_next(row_search_t *search)
{
    if (!search->at) {
        make_index();
        search->at = search->text;
        search->length = strlen(search->text);
    }

    const char *at = search->at;

    for (row_entry_t *entry = search->entry ? search->entry->next : *bucket_of(at);; entry = *bucket_of(++at)) {
        for (; entry && (*at || !search->has_passed); entry = entry->next) {
            if (!*at || (at[1] == entry->words[1] && strncmp(at, entry->words, entry->words_length) == 0)) {
                search->at = at;
                search->entry = entry;
                search->format = entry->format;
                search->match.row = entry->row;
                return true;
            }
        }
        if (!*at)
            return false;
    }
}

bool rows_match(row_search_t *search)
{
    row_entry_t *entry = search->entry;
    int start = entry->words_length ? (int)(search->at - search->text + entry->words_length) : 0;
    int end;

    /* Each try would go through the rest of the line: to check its UTF-8, and to find a character that a match needs.
     */
    if (!entry->regex) {
        g_autofree char *pattern = g_strconcat("(*NO_START_OPT)", entry->row->regex, NULL);

        entry->regex =
            g_regex_new(pattern, G_REGEX_RAW | G_REGEX_ANCHORED | G_REGEX_DUPNAMES | G_REGEX_OPTIMIZE, 0, NULL);
    }
    rows_clear(search);
    if (!g_regex_match_full(entry->regex, search->text, (gssize)search->length, start, 0, &search->match.groups, NULL))
        return false;
    g_match_info_fetch_pos(search->match.groups, 0, &start, &end);
    search->start = entry->words_length ? search->at : search->text + start;
    search->match.after = search->text + end;
    return true;
}

void rows_pass(row_search_t *search)
{
    search->at = search->match.after;
    search->entry = NULL;
    search->has_passed = true;
}

void rows_clear(row_search_t *search)
{
    g_clear_pointer(&search->match.groups, g_match_info_free);
}
