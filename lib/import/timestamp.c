/* Reads time stamps such as these:
 *
 *   2026-03-14T09:30:00.5+01:00     14.03.2026 09:30:00,500     3/14/2026 9:30:00 AM
 *   14 Mar 2026 09:30:00            Sat Mar 14 09:30:00 2026    09:30:00.500            [12.345]
 *   Sat Mar 14 2026 09:30:00 GMT+0100                           March 14, 2026 at 9:30:00 p.m.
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

/* The lines of two threads may be this far out of order. */
#define MAX_DISORDER_S 60

/* A spreadsheet counts days from 30 December 1899. These are the first of 1970, 2020 and 2040. */
#define SHEET_1970 25569
#define SHEET_EARLIEST 43831
#define SHEET_LATEST 51136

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

static bool word_of(const char **text, const char *word)
{
    bool found = **text == word[0] && strncmp(*text, word, strlen(word)) == 0;

    *text += found ? strlen(word) : 0;
    return found;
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

static int32_t offset_of(GTimeZone *zone, GTimeType preferred, gint64 local)
{
    return g_time_zone_get_offset(zone, g_time_zone_adjust_time(zone, preferred, &local));
}

int64_t timestamp_local(timestamp_clock_t *clock, int year, int month, int day, int64_t seconds)
{
    int64_t days = days_since_1970(year, month, day);
    int64_t local = days * DAY_S + seconds;
    int32_t *offsets = clock->cached_offsets_s;

    if (days < 0)
        return -1;
    if (clock->cached_quarter != local / QUARTER_S + 1) {
        g_autoptr(GTimeZone) zone = g_time_zone_new_local();

        offsets[0] = offset_of(zone, G_TIME_TYPE_DAYLIGHT, local);
        offsets[1] = offset_of(zone, G_TIME_TYPE_STANDARD, local);
        clock->cached_quarter = local / QUARTER_S + 1;
    }

    /* When summer time ends, an hour comes twice. It is the first, until the log's time falls. */
    int64_t first = local - MAX(offsets[0], offsets[1]);
    int64_t second = local - MIN(offsets[0], offsets[1]);
    bool has_fallen = first < clock->latest_s - MAX_DISORDER_S;

    clock->in_second_hour = first != second && (clock->in_second_hour || has_fallen);
    clock->latest_s = clock->in_second_hour ? second : first;
    return MAX(clock->latest_s, 0) * G_USEC_PER_SEC;
}

typedef struct {
    int year, month, day; /* A year of 0: none is given. A month of 0: no date is. */
    bool ambiguous;
    bool year_may_follow;
    int64_t seconds;
    int64_t microseconds;
    bool has_zone;
    int zone_s;
    const char *start, *end;
} parts_t;

/* In English and German; March also in UTF-8 and Windows-1252. */
static bool read_month(const char **text, int *month)
{
    static const char names[] = " jan=1 january=1 januar=1 feb=2 february=2 februar=2 mar=3 march=3 mrz=3 m\xC3\xA4r=3"
                                " m\xE4r=3 m\xC3\xA4rz=3 m\xE4rz=3 apr=4 april=4 may=5 mai=5 jun=6 june=6 juni=6 jul=7"
                                " july=7 juli=7 aug=8 august=8 sep=9 sept=9 september=9 oct=10 october=10 okt=10"
                                " oktober=10 nov=11 november=11 dec=12 december=12 dez=12 dezember=12";
    char word[sizeof " september "] = " ";
    size_t length = 0;

    while (length < strlen("september") && (g_ascii_isalpha((*text)[length]) || (uint8_t)(*text)[length] >= 0x80)) {
        word[length + 1] = g_ascii_tolower((*text)[length]);
        length++;
    }
    word[length + 1] = '=';

    const char *found = strstr(names, word);

    *month = found ? (int)g_ascii_strtoll(found + length + strlen(" ="), NULL, 10) : 0;
    *text += found ? length : 0;
    return found != NULL;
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
    parts->year += short_year ? 2000 : 0;
    parts->ambiguous =
        short_year ? clock->date_order == DATE_ORDER_UNKNOWN || parts->month > 12 : order == DATE_ORDER_UNKNOWN;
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

/* PM, pm, p.m. or p. m. */
static void read_half_of_day(const char **text, parts_t *parts)
{
    const char *at = *text + (**text == ' ');
    bool is_afternoon = one_of(&at, "pP");

    if (!is_afternoon && !one_of(&at, "aA"))
        return;
    if (one_of(&at, "."))
        one_of(&at, " ");
    if (!one_of(&at, "mM") || g_ascii_isalnum(*at))
        return;
    one_of(&at, ".");
    parts->seconds = parts->seconds % (DAY_S / 2) + (is_afternoon ? DAY_S / 2 : 0);
    *text = at;
}

/* Z, UTC, +0100, +05:30, +01, GMT+0100 or UTC+1. But " -12" may be a signal strength, and "-01-" the start of bytes. */
static void read_zone(const char **text, parts_t *parts)
{
    bool is_apart = **text == ' ';
    const char *at = *text + is_apart;
    bool is_named = (!is_apart && one_of(&at, "Z")) || word_of(&at, "UTC") || word_of(&at, "GMT");
    int sign = *at == '-' ? -1 : 1;
    int hours;
    int minutes = 0;

    if (is_named) {
        parts->has_zone = true;
        *text = at;
    }
    if (!one_of(&at, "+-"))
        return;
    if (digits(&at, 4, 4, &hours)) {
        minutes = hours % 100;
        hours /= 100;
    } else if (!digits(&at, is_named ? 1 : 2, 2, &hours)) {
        return;
    } else if (at[0] == ':' && g_ascii_isdigit(at[1])) {
        at++;
        if (!digits(&at, 2, 2, &minutes))
            return;
    } else if (!is_named) {
        bool goes_on = g_ascii_isalnum(*at) || *at == '-' || *at == '.';

        if (goes_on || parts->month == 0 || (is_apart && hours >= 10))
            return;
    }
    if (hours > 14 || minutes > 59)
        return;
    parts->has_zone = true;
    parts->zone_s = sign * (hours * 3600 + minutes * 60);
    *text = at;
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
    read_half_of_day(&at, parts);
    read_zone(&at, parts);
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
    bool is_leap_day = parts->year == 0 && parts->month == 2 && parts->day == 29;
    int64_t day_of_year = parts->year == 0 ? days_since_1970(1970, parts->month, parts->day - is_leap_day) : -1;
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
    clock->leap_day = is_leap_day ? clock->days : clock->leap_day;

    bool is_a_day_later = is_leap_day || (clock->leap_day > 0 && clock->days > clock->leap_day);

    return ((clock->days + is_a_day_later) * DAY_S + parts->seconds) * G_USEC_PER_SEC;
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

/* The first cell of a spreadsheet's row: "46095.393634," or "46095,393634;". */
static bool find_sheet_days(timestamp_clock_t *clock, const char *line, timestamp_t *stamp)
{
    const char *end = line;
    double seconds = 0;
    int days;

    if (clock->counts_seconds || !digits(&end, 5, 5, &days) || days < SHEET_EARLIEST || days >= SHEET_LATEST)
        return false;

    const char *separators = *end == ',' ? ";" : ",;";

    if (!one_of(&end, ".,") || !g_ascii_isdigit(*end))
        return false;
    for (double weight = DAY_S / 10.0; g_ascii_isdigit(*end); weight /= 10)
        seconds += weight * (*end++ - '0');
    if (!*end || !strchr(separators, *end))
        return false;

    int64_t ms = (int64_t)(seconds * 1000 + 0.5);

    *stamp = (timestamp_t){
        .kind = TIMESTAMP_DATED,
        .time_us =
            timestamp_local(clock, 1970, 1, 1, (int64_t)(days - SHEET_1970) * DAY_S + ms / 1000) + ms % 1000 * 1000,
        .time_of_day_s = ms / 1000,
        .end = (size_t)(end - line),
    };
    return true;
}

/* A line may also begin with seconds, as in "[12.345]", or with the 13 digits of milliseconds since 1970. With a comma
 * for the point, seconds could be two bytes. */
static void find_seconds(timestamp_clock_t *clock, const char *line, timestamp_t *stamp)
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
    clock->counts_seconds = true;
    *stamp = (timestamp_t){
        .kind = time_us / G_USEC_PER_SEC >= EARLIEST_EPOCH_S ? TIMESTAMP_DATED : TIMESTAMP_SECONDS,
        .time_us = time_us,
        .start = (size_t)(start - line),
        .end = (size_t)(end - line),
    };
}

/* Whether this m ends a colour code that has lost its escape character in a paste: [36m or [0;36m. */
static bool ends_colour(const char *line, const char *at)
{
    while (at > line && (g_ascii_isdigit(at[-1]) || at[-1] == ';'))
        at--;
    return at > line && at[-1] == '[';
}

/* No stamp begins inside a word or a number. */
static const char *next_word(const char *line, const char *at)
{
    while ((g_ascii_isalnum(*at) || *at == '.') && !(*at == 'm' && ends_colour(line, at)))
        at++;
    return *at ? at + 1 : at;
}

/* Whether a date or a time can begin here. Spaced bytes fail at once, which matters in a file of a million lines. */
static bool may_begin_stamp(const char *at)
{
    if (!g_ascii_isdigit(at[0]))
        return g_ascii_isupper(at[0]) && at[1] && !g_ascii_isdigit(at[1]) && at[2] != ' ';
    if (g_ascii_isdigit(at[1]) && at[2] == ' ')
        return g_ascii_isalpha(at[3]) && at[4] && at[5] != ' ';
    return true;
}

/* The first stamp from `from` on. Without one, `start` and `end` may still be those of a date. */
static bool find_parts(timestamp_clock_t *clock, const char *line, const char *from, parts_t *found)
{
    *found = (parts_t){.start = line, .end = line};
    for (const char *start = from; *start && start < line + SEARCH_LENGTH; start = next_word(line, start)) {
        if (!may_begin_stamp(start))
            continue;

        parts_t parts = {0};
        const char *end = start;

        if (read_date(clock, &end, &parts)) {
            *found = (parts_t){.start = start, .end = end};
            end += strspn(end, "T_,;:-\" ");
            if (!word_of(&end, "at "))
                word_of(&end, "um ");
        } else if (start > line && start[-1] == ':') {
            continue; /* grep puts a colon before a date, but ID:01:02:03 is no time. */
        }
        if (read_time(clock, &end, &parts)) {
            if (parts.year_may_follow)
                read_trailing_year(&end, &parts);
            *found = parts;
            found->start = start;
            found->end = end;
            return true;
        }
        if (found->end > start)
            start = found->end - 1;
    }
    return false;
}

/* Whether two stamps can be of one moment, written in two zones. A message may also quote a meter's clock. */
static bool is_same_moment(const parts_t *yearless, const parts_t *dated, int *year)
{
    *year = dated->year + (dated->month - yearless->month) / 11;

    int64_t days = days_since_1970(dated->year, dated->month, dated->day);
    int64_t apart_s =
        (days - days_since_1970(*year, yearless->month, yearless->day)) * DAY_S + dated->seconds - yearless->seconds;

    return days >= 0 && !dated->ambiguous && ABS(apart_s) < DAY_S &&
           (ABS(apart_s) + MAX_DISORDER_S) % QUARTER_S <= (int64_t)2 * MAX_DISORDER_S;
}

/* syslog's stamp has no year. The message's own stamp is better, and gives the year to the later lines that have none.
 */
static void complete_syslog(timestamp_clock_t *clock, const char *line, parts_t *parts, timestamp_t *stamp)
{
    parts_t own;
    int year;

    if (find_parts(clock, line, parts->end, &own) && is_same_moment(parts, &own, &year)) {
        clock->syslog_year = year;
        clock->syslog_month = parts->month;
        stamp->second_start = (size_t)(own.start - line);
        stamp->second_end = (size_t)(own.end - line);
        *parts = own;
    } else if (clock->syslog_year) {
        /* A step of more than half a year is one across New Year. */
        parts->year = clock->syslog_year + (clock->syslog_month - parts->month) / 7;
    }
}

timestamp_t timestamp_find(timestamp_clock_t *clock, const char *line)
{
    parts_t parts;
    bool found = find_parts(clock, line, line, &parts);
    timestamp_t stamp = {.start = (size_t)(parts.start - line), .end = (size_t)(parts.end - line)};

    if (found && parts.year_may_follow && parts.year == 0)
        complete_syslog(clock, line, &parts, &stamp);
    if (found)
        resolve(clock, &parts, &stamp);
    else if (!find_sheet_days(clock, line, &stamp))
        find_seconds(clock, line, &stamp);
    return stamp;
}

bool timestamp_take(timestamp_clock_t *clock, char *line, int64_t *time_us)
{
    timestamp_t stamp = timestamp_find(clock, line);

    memset(line + stamp.start, ' ', stamp.end - stamp.start);
    memset(line + stamp.second_start, ' ', stamp.second_end - stamp.second_start);
    *time_us = stamp.time_us;
    return stamp.kind != TIMESTAMP_NONE;
}
