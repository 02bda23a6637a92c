/* What the whole capture says: its devices, their quantities, and the findings. Its size grows with the devices, and
 * not with the packets. Any text in it may come from the capture or the user's list, and need not be valid UTF-8.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REPORT_SURVEY_H
#define FIELDTAP_REPORT_SURVEY_H

#include "kit/news.h"

/* A history cuts the capture into slots of equal length. When they are used up, each two become one. */
#define HISTORY_SLOTS 256
#define MAX_PLOTTED_QUANTITIES 3 /* For each device. */

typedef enum {
    SEVERITY_NONE,
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR
} severity_t;

/* Times are nanoseconds since 1970, and mean nothing while `count` is 0. */
typedef struct {
    uint64_t count;
    int64_t first_ns;
    int64_t last_ns;
} period_t;

/* Both are NAN for a slot without a reading. */
typedef struct {
    double lowest;
    double highest;
} value_range_t;

typedef struct {
    char *name;
    char *unit; /* Or NULL. */
    period_t readings;
    double first;
    double last;
    value_range_t range;
    bool main;              /* See reading_row_t. */
    bool shown;             /* It is among the few that stand for the device. */
    value_range_t *history; /* HISTORY_SLOTS of them for a quantity that is shown, else NULL. */
} quantity_t;

typedef struct {
    const char *protocol;
    const struct bus *bus; /* Where `id` is an address on one, else NULL. */
    bool has_namesake;     /* On another bus. */
    char *id;              /* "gateway" for the module or adapter at the other end of the line. */
    char *name;            /* These three may be NULL. */
    char *kind;
    char *filter;
    bool listed;
    period_t heard; /* Without a repeater's copies. */
    uint64_t copies;
    double rssi; /* The mean of the direct frames, or NAN. */
    double lowest_rssi;
    int64_t interval_ns;   /* At which it sends by the clock, or 0. */
    GPtrArray *quantities; /* Of quantity_t, in the order of their first readings. */
    uint32_t *history;     /* How often it was heard in each of HISTORY_SLOTS; NULL if never. */
    severity_t severity;   /* Of its worst finding, */
    const char *state;     /* and that one's kind, or NULL. */
    struct evidence *evidence;
} surveyed_device_t;

typedef struct {
    severity_t severity;
    const char *kind;                /* "silent", "alarm", ... A capture with nothing wrong has a note of kind "ok". */
    const surveyed_device_t *device; /* NULL where it is about several, or the capture. */
    const char *protocol;            /* NULL where it is about the capture. */
    period_t packets;                /* The evidence. For a silence, the last packet before it. */
    char *filter;                    /* NULL where no packet shows it. */
    char *text;                      /* What is wrong and what to do, in whole sentences, without the device's name. */
} finding_t;

typedef struct {
    period_t frames;
    int64_t start_ns; /* Of the first slot. */
    int64_t slot_ns;
    GPtrArray *devices;  /* Of surveyed_device_t, heard or listed, by protocol and id. */
    GPtrArray *findings; /* Of finding_t, the worst first. */
    struct survey_state *state;
} survey_t;

static inline int slot_of(const survey_t *survey, int64_t ns)
{
    return survey->slot_ns ? (int)CLAMP((ns - survey->start_ns) / survey->slot_ns, 0, HISTORY_SLOTS - 1) : 0;
}

const char *severity_name(severity_t severity);

/* Appends the survey to `out` in some form. */
typedef void (*survey_writer_fn)(const survey_t *survey, GString *out);

/* Makes `tshark -z fieldtap,NAME[,FILTER]` print what `write` makes of the survey, which then has histories. With a
 * `menu_title`, the window gets that entry under Tools, which saves the same to a file, by default `file_name`. Call it
 * from proto_register_...(), with constant strings. */
void survey_offer(const char *name, const char *menu_title, const char *file_name, survey_writer_fn write);

#endif
