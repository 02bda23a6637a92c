/* The dates of M-Bus records. They are the meter's local time and name no zone, so they stay text.
 *
 *     G    yyyddddd YYYYmmmm         the year is YYYYyyy
 *     F    minute, hour, G           bit 7 of the minute: invalid; bits 6-5 of the hour: centuries since 1900
 *     I    second, minute, hour, G, week
 *     J    second, minute, hour
 *
 * 32 37 1F 15 is 2008-05-31 23:50.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-date.h"

enum {
    TYPE_G = 2,
    TYPE_J = 3,
    TYPE_F = 4,
    TYPE_I = 6,
};

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    PART_COUNT,
};

/* Without a century, two-digit years wrap behind this one. */
#define LAST_YEAR_OF_2000S 80
#define EVERY_YEAR 127
#define MINUTE_INVALID 0x80

/* One part of a date or a time. */
typedef struct {
    bool is_present;
    unsigned value;
    unsigned least, most;
    unsigned every;
} part_t;

/* What stands before each part. */
static const char *const separators[PART_COUNT] = {"", "-", "-", " ", ":", ":"};

static void say_part(info_line_t *text, const char *before, const part_t *part)
{
    if (part->value == part->every) {
        info_add(text, before, "*");
    } else {
        info_add(text, before, part->value < 10 ? "0" : "");
        info_uint(text, "", part->value);
    }
}

static bool is_all(const uint8_t *bytes, int size, uint8_t value)
{
    while (size > 0 && bytes[size - 1] == value)
        size--;
    return size == 0;
}

static part_t make_part(unsigned value, unsigned least, unsigned most, unsigned every)
{
    return (part_t){.is_present = true, .value = value, .least = least, .most = most, .every = every};
}

static part_t read_year(const uint8_t *type_g, unsigned centuries)
{
    unsigned year = (type_g[0] >> 5) + 8 * (type_g[1] >> 4);
    unsigned base = 1900 + 100 * centuries;

    if (centuries == 0 && year <= LAST_YEAR_OF_2000S)
        base = 2000;
    return make_part(base + year, base, base + 99, base + EVERY_YEAR);
}

/* Returns why the bytes are no date, or NULL. */
static const char *split_date(const uint8_t *bytes, int size, part_t parts[PART_COUNT])
{
    if (size != TYPE_G && size != TYPE_J && size != TYPE_F && size != TYPE_I)
        return "unknown date format";
    if (is_all(bytes, size, 0xFF) || (size != TYPE_J && is_all(bytes, size, 0x00)))
        return "not set";

    const uint8_t *minute = size == TYPE_F ? bytes : bytes + 1;

    if (size != TYPE_J) {
        const uint8_t *date = size == TYPE_G ? bytes : minute + 2;

        parts[YEAR] = read_year(date, size == TYPE_F ? minute[1] >> 5 & 0x03 : 0);
        parts[MONTH] = make_part(date[1] & 0x0F, 1, 12, 15);
        parts[DAY] = make_part(date[0] & 0x1F, 1, 31, 0);
    }
    if (size != TYPE_G) {
        parts[HOUR] = make_part(minute[1] & 0x1F, 0, 23, 31);
        parts[MINUTE] = make_part(minute[0] & 0x3F, 0, 59, 63);
    }
    if (size == TYPE_J || size == TYPE_I)
        parts[SECOND] = make_part(bytes[0] & 0x3F, 0, 59, 63);
    for (const part_t *part = parts; part < parts + PART_COUNT; part++) {
        if (part->value != part->every && (part->value < part->least || part->value > part->most))
            return "invalid";
    }
    return size == TYPE_F && (minute[0] & MINUTE_INVALID) ? "invalid" : NULL;
}

bool wm_bus_say_date(info_line_t *text, const uint8_t *bytes, int size)
{
    part_t parts[PART_COUNT] = {0};
    const char *refusal = split_date(bytes, size, parts);

    if (refusal) {
        info_add(text, "", refusal);
        return false;
    }
    for (int i = 0; i < PART_COUNT; i++) {
        if (parts[i].is_present)
            say_part(text, i > 0 && parts[i - 1].is_present ? separators[i] : "", &parts[i]);
    }
    return true;
}

bool wm_bus_read_date(const uint8_t *bytes, int size, civil_date_t *date)
{
    part_t parts[PART_COUNT] = {0};

    if (split_date(bytes, size, parts))
        return false;
    for (const part_t *part = parts; part < parts + PART_COUNT; part++) {
        if (part->is_present && part->value == part->every)
            return false;
    }
    *date = (civil_date_t){
        .year = (int)parts[YEAR].value,
        .month = (int)parts[MONTH].value,
        .day = (int)parts[DAY].value,
        .has_time = parts[HOUR].is_present,
        .second = (int)(parts[HOUR].value * 3600 + parts[MINUTE].value * 60 + parts[SECOND].value),
    };
    return wm_bus_is_date(*date);
}

bool wm_bus_is_date(civil_date_t date)
{
    return date.year >= 1900 && date.year <= 2400 && date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= g_date_get_days_in_month(date.month, date.year) && date.second >= 0 &&
           date.second < SECONDS_PER_DAY;
}

date_text_t wm_bus_date_text(civil_date_t date)
{
    const int parts[PART_COUNT] = {date.year,       date.month, date.day, date.second / 3600, date.second / 60 % 60,
                                   date.second % 60};
    int count = HOUR;
    date_text_t result;
    info_line_t text;

    if (date.has_time)
        count = parts[SECOND] ? PART_COUNT : SECOND;
    info_init(&text, true);
    for (int i = 0; i < count; i++) {
        info_put(&text, separators[i]);
        info_put_decimal(&text, (unsigned)parts[i], 2);
    }
    g_strlcpy(result.text, text.chars, sizeof result.text);
    return result;
}

bool wm_bus_is_month_end(civil_date_t date)
{
    return date.day == g_date_get_days_in_month(date.month, date.year);
}

civil_date_t wm_bus_add_months(civil_date_t date, int months)
{
    int day = wm_bus_is_month_end(date) ? 31 : date.day;
    int month = date.year * 12 + date.month - 1 + months;

    date.year = month / 12;
    date.month = month % 12 + 1;
    date.day = MIN(day, g_date_get_days_in_month(date.month, date.year));
    return date;
}

civil_date_t wm_bus_add_seconds(civil_date_t date, int64_t seconds)
{
    GDate day;

    g_date_clear(&day, 1);
    g_date_set_dmy(&day, date.day, date.month, date.year);
    seconds += (int64_t)g_date_get_julian(&day) * SECONDS_PER_DAY + date.second;
    g_date_set_julian(&day, (uint32_t)(seconds / SECONDS_PER_DAY));
    date.year = g_date_get_year(&day);
    date.month = g_date_get_month(&day);
    date.day = g_date_get_day(&day);
    date.second = (int)(seconds % SECONDS_PER_DAY);
    date.has_time = date.has_time || date.second != 0;
    return date;
}
