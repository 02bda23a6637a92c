/* Reads time stamps such as these:
 *
 *   2026-03-14T09:30:00.5+01:00     14.03.2026 09:30:00,500     3/14/2026 9:30:00 AM
 *   14 Mar 2026 09:30:00            Sat Mar 14 09:30:00 2026    09:30:00.500            [12.345]
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/timestamp.h"

#include <glib.h>
#include <string.h>

#define JULIAN_1970 719163

/* How far into a line a stamp may begin. A table may have it behind the bytes. */
#define SEARCH_LENGTH 700

/* Zones and their changes keep to quarters of an hour. */
#define QUARTER_S 900

/* A number of seconds from here on, which is September 2001, counts from 1970. */
#define EARLIEST_EPOCH_S 1000000000

/* The functions that take `text` by its address move it past what they accept.
 *
 * Reads from `least` to `most` digits, which no further one may follow. */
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
    while (*characters && *characters != **text)
        characters++;
    *text += *characters != '\0';
    return *characters != '\0';
}

static int64_t fraction_us(const char **text)
{
    int64_t value = 0;

    for (int weight = 100000; g_ascii_isdigit(**text); weight /= 10) {
        value += weight * (**text - '0');
        ++*text;
    }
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
    if (clock->cached_quarter != local / QUARTER_S + 1) {
        g_autoptr(GTimeZone) zone = g_time_zone_new_local();
        gint64 adjusted = local;

        clock->cached_offset_s =
            g_time_zone_get_offset(zone, g_time_zone_adjust_time(zone, G_TIME_TYPE_DAYLIGHT, &adjusted));
        clock->cached_quarter = local / QUARTER_S + 1;
    }
    return MAX(local - clock->cached_offset_s, 0) * G_USEC_PER_SEC;
}

typedef struct {
    int year, month, day; /* A year of 0: none is given. A month of 0: no date is. */
    bool ambiguous;
    bool year_may_follow;
    int64_t seconds;
    int64_t microseconds;
    bool has_zone;
    int zone_s;
} parts_t;

/* In English and German; March also in UTF-8 and Windows-1252. */
static bool read_month(const char **text, int *month)
{
    static const char *const names[] = {
        " jan january januar ",
        " feb february februar ",
        " mar march mrz m\xC3\xA4r m\xE4r m\xC3\xA4rz m\xE4rz ",
        " apr april ",
        " may mai ",
        " jun june juni ",
        " jul july juli ",
        " aug august ",
        " sep sept september ",
        " oct october okt oktober ",
        " nov november ",
        " dec december dez dezember ",
    };
    char word[sizeof " september "] = " ";
    size_t length = 0;

    while (length < strlen("september") && (g_ascii_isalpha((*text)[length]) || (uint8_t)(*text)[length] >= 0x80)) {
        word[length + 1] = g_ascii_tolower((*text)[length]);
        length++;
    }
    word[length + 1] = ' ';
    for (size_t i = 0; i < G_N_ELEMENTS(names) && length >= 3; i++) {
        if (strstr(names[i], word)) {
            *month = (int)i + 1;
            *text += length;
            return true;
        }
    }
    return false;
}

/* 2026-03-14 */
static bool read_year_first(const char **text, parts_t *parts)
{
    return digits(text, 4, 4, &parts->year) && one_of(text, "-/.") &&
           (digits(text, 1, 2, &parts->month) || read_month(text, &parts->month)) && one_of(text, "-/.") &&
           digits(text, 1, 2, &parts->day);
}

/* 14 Mar 2026, 14. März 2026 or 14/Mar/2026 */
static bool read_day_and_name(const char **text, parts_t *parts)
{
    if (!digits(text, 1, 2, &parts->day))
        return false;
    one_of(text, ".");
    return one_of(text, " -/") && read_month(text, &parts->month) && one_of(text, " -/") &&
           digits(text, 4, 4, &parts->year);
}

/* Mar 14, 2026. Or Mar 14 before a time, which a year may follow. */
static bool read_name_and_day(const char **text, parts_t *parts)
{
    if (!read_month(text, &parts->month) || !one_of(text, " "))
        return false;
    one_of(text, " ");
    if (!digits(text, 1, 2, &parts->day))
        return false;

    const char *at = *text + strspn(*text, ", ");

    if (digits(&at, 4, 4, &parts->year) && *at != ':') {
        *text = at;
        return true;
    }
    at = *text + strspn(*text, ", ");
    parts->year = 0;
    parts->year_may_follow = true;
    return at[strspn(at, G_CSET_DIGITS)] == ':';
}

/* 14.03.2026, 14/03/2026 or 03/14/2026. With a year of two digits, even the year's place is uncertain. */
static bool read_year_last(timestamp_clock_t *clock, const char **text, parts_t *parts)
{
    int first;
    int second;

    if (!(digits(text, 1, 2, &first) && one_of(text, "-/.") && digits(text, 1, 2, &second) && one_of(text, "-/.")))
        return false;

    char separator = (*text)[-1];
    bool short_year = !digits(text, 4, 4, &parts->year);
    date_order_t order = separator == '.' || first == second ? DATE_ORDER_DAY_FIRST : clock->date_order;

    if ((short_year && (separator == '-' || !digits(text, 2, 2, &parts->year))) || MIN(first, second) > 12)
        return false;
    if (!short_year && (parts->year < 1970 || parts->year > 2200))
        return false;
    if (MAX(first, second) > 12 && MAX(first, second) <= 31 && !short_year) {
        order = first > 12 ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
        if (separator != '.')
            clock->date_order = order;
    }
    parts->day = order == DATE_ORDER_MONTH_FIRST ? second : first;
    parts->month = order == DATE_ORDER_MONTH_FIRST ? first : second;
    parts->ambiguous = short_year || order == DATE_ORDER_UNKNOWN;
    return true;
}

static bool read_date(timestamp_clock_t *clock, const char **text, parts_t *parts)
{
    const char *at = *text;
    size_t count = strspn(at, G_CSET_DIGITS);
    bool found;

    if (count == 0)
        found = read_name_and_day(&at, parts);
    else if (count == 4)
        found = read_year_first(&at, parts) && parts->year >= 1970 && parts->year <= 2200;
    else if (at[count] && g_ascii_isdigit(at[count + 1]))
        found = read_year_last(clock, &at, parts);
    else
        found = read_day_and_name(&at, parts);
    if (!found || parts->month < 1 || parts->month > 31 || parts->day < 1 || parts->day > 31) {
        *parts = (parts_t){0};
        return false;
    }
    *text = at;
    return true;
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
    } else if ((g_str_has_prefix(at, "UTC") || g_str_has_prefix(at, "GMT")) && !strchr("+-", at[3] ? at[3] : ' ')) {
        parts->has_zone = true;
        *text = at + strlen("UTC");
    } else if (one_of(&at, "+-")) {
        int sign = at[-1] == '-' ? -1 : 1;

        if (digits(&at, 4, 4, &minutes))
            hours = minutes / 100;
        else if (!(digits(&at, 2, 2, &hours) && one_of(&at, ":") && digits(&at, 2, 2, &minutes)))
            return;
        if (hours > 14)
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

/* Sat Mar 14 09:30:00 2026, where `date` has a zone's name before the year. */
static void read_trailing_year(const char **text, parts_t *parts)
{
    const char *at = *text + strspn(*text, " ");
    size_t letters = strspn(at, G_CSET_A_2_Z);
    int year;

    if (letters >= 3 && letters <= 4 && at[letters] == ' ')
        at += letters + 1;
    if (digits(&at, 4, 4, &year) && year >= 1990 && year <= 2100 && !g_ascii_isalpha(*at)) {
        parts->year = year;
        *text = at;
    }
}

static int64_t resolve_undated(timestamp_clock_t *clock, const parts_t *parts)
{
    int date = parts->month * 32 + parts->day;
    int64_t day_of_year = parts->year == 0 && !parts->ambiguous ? days_since_1970(1970, parts->month, parts->day) : -1;
    bool date_has_changed = date != 0 && clock->unusable_date != 0 && date != clock->unusable_date;

    if (day_of_year >= 0) {
        /* A step back of half a year or more is a step into the next year. */
        clock->days += (day_of_year - clock->days % 365 + 365) % 365;
        if (date_has_changed && date < clock->unusable_date && clock->unusable_date - date < 6 * 32)
            clock->days = MAX(clock->days - 365, 0);
    } else if (date_has_changed || parts->seconds < clock->time_of_day_s - DAY_S / 2) {
        clock->days++;
    }
    clock->days %= 50000;
    clock->ambiguous_dates += parts->ambiguous;
    clock->unusable_date = date ? date : clock->unusable_date;
    clock->time_of_day_s = parts->seconds;
    return (clock->days * DAY_S + parts->seconds) * G_USEC_PER_SEC;
}

static void resolve(timestamp_clock_t *clock, const parts_t *parts, timestamp_t *stamp)
{
    int64_t days = parts->ambiguous ? -1 : days_since_1970(parts->year, parts->month, parts->day);

    if (days < 0)
        stamp->time_us = resolve_undated(clock, parts);
    else if (parts->has_zone)
        stamp->time_us = (days * DAY_S + parts->seconds - parts->zone_s) * G_USEC_PER_SEC;
    else
        stamp->time_us = timestamp_local(clock, parts->year, parts->month, parts->day, parts->seconds);
    stamp->time_us += parts->microseconds;
    stamp->time_of_day_s = parts->seconds;
    stamp->kind = days < 0 ? TIMESTAMP_TIME_OF_DAY : TIMESTAMP_DATED;
}

/* A line may also begin with seconds, as in "[12.345]", or with the 13 digits of milliseconds since 1970. With a comma
 * for the point, seconds could be two bytes. */
static void find_seconds(const char *line, timestamp_t *stamp)
{
    const char *start = line + strspn(line, "[(+ ");
    const char *end = start;
    size_t whole = strspn(start, G_CSET_DIGITS);
    int64_t time_us;

    if (whole == 13 && start[0] == '1') {
        time_us = g_ascii_strtoll(start, NULL, 10) * 1000;
        end += whole;
    } else if (start[whole] != '.' || !timestamp_decimal(&end, &time_us) || end == start + whole || *end == '.') {
        return;
    } else if (end[0] == 'm' && end[1] == 's') {
        time_us /= 1000;
        end += 2;
    }
    end += *end == 's';
    if (g_ascii_isalnum(*end))
        return;
    *stamp = (timestamp_t){
        .kind = time_us / G_USEC_PER_SEC >= EARLIEST_EPOCH_S ? TIMESTAMP_DATED : TIMESTAMP_SECONDS,
        .time_us = time_us,
        .start = (size_t)(start - line),
        .end = (size_t)(end - line),
    };
}

/* Whether a date or a time can begin here. Spaced bytes fail at once, which matters in a file of a million lines. */
static bool may_begin_stamp(const char *line, const char *at)
{
    if (at > line && (g_ascii_isalnum(at[-1]) || at[-1] == ':' || at[-1] == '.'))
        return false;
    if (!g_ascii_isdigit(at[0]))
        return g_ascii_isupper(at[0]) && at[1] && !g_ascii_isdigit(at[1]) && at[2] != ' ';
    if (g_ascii_isdigit(at[1]) && at[2] == ' ')
        return g_ascii_isalpha(at[3]) && at[4] && at[5] != ' ';
    return true;
}

timestamp_t timestamp_find(timestamp_clock_t *clock, const char *line)
{
    timestamp_t stamp = {0};

    for (const char *start = line; *start && start < line + SEARCH_LENGTH; start++) {
        if (!may_begin_stamp(line, start))
            continue;

        parts_t parts = {0};
        const char *end = start;

        if (read_date(clock, &end, &parts)) {
            stamp = (timestamp_t){.start = (size_t)(start - line), .end = (size_t)(end - line)};
            end += strspn(end, "T_,;:-\" ");
        }
        if (read_time(clock, &end, &parts)) {
            if (parts.year_may_follow)
                read_trailing_year(&end, &parts);
            stamp = (timestamp_t){.start = (size_t)(start - line), .end = (size_t)(end - line)};
            resolve(clock, &parts, &stamp);
            return stamp;
        }
        if (stamp.end > (size_t)(start - line))
            start = line + stamp.end - 1;
    }
    find_seconds(line, &stamp);
    return stamp;
}

bool timestamp_take(timestamp_clock_t *clock, char *line, int64_t *time_us)
{
    timestamp_t stamp = timestamp_find(clock, line);

    memset(line + stamp.start, ' ', stamp.end - stamp.start);
    *time_us = stamp.time_us;
    return stamp.kind != TIMESTAMP_NONE;
}
