/* Time stamps in logs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/timestamp.h"

#include <glib.h>
#include <string.h>

#define DAY_S 86400
#define JULIAN_1970 719163

/* How far into a line a stamp may begin. */
#define SEARCH_LENGTH 80

/* Reads from `least` to `most` digits, which no further one may follow. */
static bool digits(const char **text, int least, int most, int *value)
{
    int count = 0;

    for (*value = 0; count < most && g_ascii_isdigit((*text)[count]); count++)
        *value = *value * 10 + (*text)[count] - '0';
    if (count < least || g_ascii_isdigit((*text)[count]))
        return false;
    *text += count;
    return true;
}

static bool one_of(const char **text, const char *characters)
{
    bool found = **text && strchr(characters, **text);

    *text += found;
    return found;
}

static int64_t fraction_us(const char **text)
{
    int64_t value = 0;

    for (int weight = 100000; g_ascii_isdigit(**text); weight /= 10)
        value += weight * (*(*text)++ - '0');
    return value;
}

bool timestamp_decimal(const char **text, int64_t *millionths)
{
    size_t count = strspn(*text, G_CSET_DIGITS);

    if (count == 0 || count > 11)
        return false;
    *millionths = g_ascii_strtoll(*text, NULL, 10) * G_USEC_PER_SEC;
    *text += count;
    if ((**text == '.' || **text == ',') && g_ascii_isdigit((*text)[1])) {
        ++*text;
        *millionths += fraction_us(text);
    }
    return true;
}

static int64_t days_since_1970(int year, int month, int day)
{
    GDate date;

    if (year < 1970 || year > 2200 || day < 1 || day > 31 || !g_date_valid_dmy((GDateDay)day, month, (GDateYear)year))
        return -1;
    g_date_clear(&date, 1);
    g_date_set_dmy(&date, (GDateDay)day, month, (GDateYear)year);
    return g_date_get_julian(&date) - JULIAN_1970;
}

int64_t timestamp_local(timestamp_clock_t *clock, int year, int month, int day, int64_t seconds)
{
    int64_t days = days_since_1970(year, month, day);
    int64_t local = days * DAY_S + seconds;

    if (days < 0)
        return -1;
    if (clock->cached_minute != local / 60 + 1) {
        g_autoptr(GTimeZone) zone = g_time_zone_new_local();
        gint64 adjusted = local;

        clock->cached_offset_s =
            g_time_zone_get_offset(zone, g_time_zone_adjust_time(zone, G_TIME_TYPE_DAYLIGHT, &adjusted));
        clock->cached_minute = local / 60 + 1;
    }
    return MAX(local - clock->cached_offset_s, 0) * G_USEC_PER_SEC;
}

typedef struct {
    int year, month, day; /* A year of 0: no usable date. */
    int64_t seconds;
    int64_t microseconds;
    bool has_zone;
    int zone_s;
} parts_t;

static bool read_date(const char **text, parts_t *parts)
{
    const char *at = *text;

    if (!(digits(&at, 4, 4, &parts->year) && one_of(&at, "-/.") && digits(&at, 1, 2, &parts->month) &&
          one_of(&at, "-/.") && digits(&at, 1, 2, &parts->day))) {
        at = *text;
        if (!(digits(&at, 1, 2, &parts->day) && one_of(&at, "-/.") && digits(&at, 1, 2, &parts->month) &&
              one_of(&at, "-/.")))
            return false;

        char separator = at[-1];

        if (!digits(&at, 4, 4, &parts->year) && !(separator != '-' && digits(&at, 2, 2, &parts->year)))
            return false;
        if (separator != '.' || parts->year < 100)
            parts->year = 0;
    }
    *text = at;
    return parts->month >= 1 && parts->month <= 31 && parts->day >= 1 && parts->day <= 31 &&
           (!parts->year || (parts->year >= 1970 && parts->year <= 2200));
}

static void read_suffix(const char **text, parts_t *parts)
{
    const char *at = *text + (**text == ' ');
    int hours;
    int minutes = 0;

    if (*at && strchr("aApP", *at) && g_ascii_tolower(at[1]) == 'm' && !g_ascii_isalnum(at[2])) {
        parts->seconds = parts->seconds % (DAY_S / 2) + (g_ascii_tolower(*at) == 'p' ? DAY_S / 2 : 0);
        *text = at + 2;
    } else if (**text == 'Z') {
        parts->has_zone = true;
        ++*text;
    } else if (one_of(&at, "+-")) {
        int sign = at[-1] == '-' ? -1 : 1;

        if (digits(&at, 4, 4, &minutes))
            hours = minutes / 100;
        else if (!(digits(&at, 2, 2, &hours) && one_of(&at, ":") && digits(&at, 2, 2, &minutes)))
            return;
        parts->has_zone = true;
        parts->zone_s = sign * (hours * 3600 + minutes % 100 * 60);
        *text = at;
    }
}

/* 12:34:56 is a time, but 12:34:56:78 is bytes. */
static bool read_time(const timestamp_clock_t *clock, const char **text, parts_t *parts)
{
    const char *at = *text;
    int hour;
    int minute;
    int second;

    if (!(digits(&at, 1, 2, &hour) && one_of(&at, ":") && digits(&at, 2, 2, &minute) && one_of(&at, ":") &&
          digits(&at, 2, 2, &second)) ||
        hour > 23 || minute > 59 || second > 60)
        return false;

    size_t decimals = *at ? strspn(at + 1, G_CSET_DIGITS) : 0;

    if ((*at == '.' && decimals > 0) || ((*at == ',' || *at == ':') && (decimals == 3 || decimals == 6))) {
        at += clock->padded_microseconds && decimals == 9 ? 4 : 1;
        parts->microseconds = fraction_us(&at);
    } else if (*at == ':' && g_ascii_isxdigit(at[1])) {
        return false;
    }
    parts->seconds = hour * 3600 + minute * 60 + second;
    read_suffix(&at, parts);
    *text = at;
    return true;
}

static int64_t resolve(timestamp_clock_t *clock, const parts_t *parts)
{
    int64_t days = days_since_1970(parts->year, parts->month, parts->day);

    if (days >= 0 && parts->has_zone)
        return (days * DAY_S + parts->seconds - parts->zone_s) * G_USEC_PER_SEC + parts->microseconds;
    if (days >= 0)
        return timestamp_local(clock, parts->year, parts->month, parts->day, parts->seconds) + parts->microseconds;
    clock->days += parts->seconds < clock->time_of_day_s - DAY_S / 2;
    clock->time_of_day_s = parts->seconds;
    return (clock->days % 50000 * DAY_S + parts->seconds) * G_USEC_PER_SEC + parts->microseconds;
}

/* A line may also begin with seconds, as in "[12.345]". With a comma they could be two bytes. */
static bool take_seconds(char *line, int64_t *time_us)
{
    char *start = line + strspn(line, "[(+ ");
    const char *end = start;
    size_t whole = strspn(start, G_CSET_DIGITS);

    if (start[whole] != '.' || !timestamp_decimal(&end, time_us) || end == start + whole || *end == '.')
        return false;
    if (end[0] == 'm' && end[1] == 's') {
        *time_us /= 1000;
        end += 2;
    }
    end += *end == 's';
    if (g_ascii_isalnum(*end))
        return false;
    memset(start, ' ', (size_t)(end - start));
    return true;
}

bool timestamp_take(timestamp_clock_t *clock, char *line, int64_t *time_us)
{
    for (char *start = line; *start && start < line + SEARCH_LENGTH; start++) {
        if (!g_ascii_isdigit(*start) || (start > line && (g_ascii_isalnum(start[-1]) || strchr(":.", start[-1]))))
            continue;

        parts_t parts = {0};
        const char *end = start;

        if (read_date(&end, &parts)) {
            end += strspn(end, "T_,;- ");
        } else {
            end = start;
            parts.year = 0;
        }

        bool has_time = read_time(clock, &end, &parts);

        /* Even without a time, a date must not be read as bytes. */
        memset(start, ' ', (size_t)(end - start));
        if (has_time) {
            *time_us = resolve(clock, &parts);
            return true;
        }
    }
    return take_seconds(line, time_us);
}
