/* A source of logs. Each is one file in formats/, which the build finds. docs/adding-a-log.md shows how to write one.
 *
 * A reader turns a line into sightings. It sees the line and its own state, and nothing of what becomes of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_FORMATS_H
#define FIELDTAP_IMPORT_FORMATS_H

#include "import/accounts.h"
#include "import/import.h"
#include "import/parts.h"
#include "import/sighting.h"
#include "import/timestamp.h"

/* How many of the next lines a reader can count on seeing, unless the log ends. */
#define LINES_AHEAD 256

#define MAX_CLUES 3

typedef struct {
    uint64_t number;
    bool is_too_long; /* Then it is empty. */
    char text[];
} log_line_t;

/* The line that is being read. */
typedef struct {
    const char *text;   /* Without any "> " before it. */
    const char *marked; /* With those that are not Markdown's, and so may be a direction. */
    log_line_t *const *ahead;
    unsigned ahead_count;
    unsigned taken_ahead; /* A reader sets this if it has used up some of the next lines. */
    const import_settings_t *settings;
    bool is_among_known; /* The log has lines of a program that we know. */
    timestamp_clock_t clock;
    int64_t time_us; /* That of the latest line that had one. */
    provenance_t from;
    GPtrArray *sightings;
} line_t;

/* Adds a copy of the sighting, with the line's time. Returns SKIP_NONE. */
skip_t line_add(line_t *line, const sighting_t *sighting);

/* The same for bytes of a serial line. `framer` is NULL unless the line's words tell their protocol. */
skip_t line_add_bytes(line_t *line, direction_t direction, const bytes_t *bytes, const framer_t *framer);

/* Takes the time from the first stamp in the text. False if it has none. */
bool line_find_time(line_t *line, const char *text);

/* The text of the next line for 0, and so on. "" past the end. */
const char *line_ahead(const line_t *line, unsigned index);

typedef struct row row_t;

typedef struct {
    const row_t *row;
    GMatchInfo *groups;
    part_t before;     /* The line up to the words, or from the end of the match before. */
    const char *after; /* The rest of the line. */
    bool has_time;     /* The line's time is from a stamp of its own. */
} match_t;

/* A named group. Its `start` is NULL if it has no part in the match, or the row has no such group. */
part_t match_part(const match_t *match, const char *group);

/* One kind of line. It may stand anywhere in a line, and any number of times. The time is that of its group `time`, or
 * else of a stamp beside it. */
struct row {
    /* What it begins with: two characters or more, taken literally. With "", the row is a whole line that no other has
     * taken. Unless it is common, it is tried on the lines of any file, and so needs a quick test in `may_match`. */
    const char *words;
    bool (*may_match)(const char *text);
    const char *regex; /* What follows them. Repeats are possessive or bounded, so that it takes linear time. */
    direction_t direction;
    detail_t detail;                                                 /* Of a meter's packet. */
    skip_t (*read)(void *state, const match_t *match, line_t *line); /* NULL for hex that is no frame. */
    bool is_sure;       /* The words always announce a frame, so that it is cut short where the rest does not match. */
    bool is_common;     /* Other programs say this too. It counts only in a log that has other lines of this format. */
    bool may_recur;     /* The program prints it any number of times for one frame. */
    const char *sample; /* The tests read this, */
    const char *frame;  /* and expect these bytes. */
};

/* Groups for a row. They match slips and masks too, which part_bytes() then finds. */
#define PACKED(name) "(?<" name ">[\\w*]*+)"
#define SPACED(name) "(?<" name ">(?:(?:[[:xdigit:]xX]{2})++\\b[ -]?)*+)"
#define LISTED(name) "\\[(?<" name ">[\\w'.*, ]*+)\\]"
#define LITERAL(name) "(?<" name ">b'(?:[^'\\\\]|\\\\.)*+'|b\"(?:[^\"\\\\]|\\\\.)*+\")"
#define WORD(name) "(?<" name ">\\w++)"
#define NUMBER(name) "(?<" name ">-?\\d++(?:\\.\\d++)?)"
#define GAP ".{0,120}?"

typedef struct format {
    const char *name; /* For --format. */
    const char *description;
    const row_t *rows; /* Ends with zeros. */

    /* For lines that rows cannot describe. Once a line has been recognised, `read` is offered all that no row takes.
     * That takes one of the clues, and a yes from `recognises`; either may be absent. Clues cost a line no time. */
    const char *clues[MAX_CLUES];
    bool (*recognises)(const char *text);
    skip_t (*read)(void *state, line_t *line);

    /* All of these are optional. */
    size_t state_size;                             /* The state starts as zeros. */
    void (*survey)(void *state, const char *text); /* Sees the lines around the format's first, before any is read. */
    void (*finish)(void *state, line_t *line);     /* Comes after the last line, and frees what the state holds. */
    date_order_t date_order;                       /* Of a date such as 01/02/2026, if the program always has one. */
    bool is_oldest_first;                          /* Its lines hang together, so it is never read from its end. */
} format_t;

/* Ends with NULL. */
extern const format_t *const all_formats[];

/* These two know bytes by their content, not lines by their words. They get what all others leave. */
extern const format_t hex_format, packets_format;

#endif
