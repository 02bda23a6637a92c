/* The dates of M-Bus records. They are the meter's local time and name no zone, so they stay text.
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

/* One part of a date or a time. */
typedef struct {
    const char *before;
    unsigned value;
    unsigned least, most;
    unsigned every;
} part_t;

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

static bool refuse(info_line_t *text, const char *reason)
{
    info_add(text, "", reason);
    return false;
}

bool wm_bus_say_date(info_line_t *text, const uint8_t *bytes, int size)
{
    part_t parts[6];
    int count = 0;

    if (size != TYPE_G && size != TYPE_J && size != TYPE_F && size != TYPE_I)
        return refuse(text, "unknown date format");
    if (is_all(bytes, size, 0xFF) || (size != TYPE_J && is_all(bytes, size, 0x00)))
        return refuse(text, "not set");

    const uint8_t *minute = size == TYPE_F ? bytes : bytes + 1;

    if (size != TYPE_J) {
        const uint8_t *date = size == TYPE_G ? bytes : minute + 2;
        unsigned hundreds = size == TYPE_F ? minute[1] >> 5 & 0x03 : 0;
        /* Most meters leave the century at 0. */
        unsigned base = 1900 + 100 * MAX(hundreds, 1);

        parts[count++] = (part_t){"", base + (date[0] >> 5) + 8 * (date[1] >> 4), base, base + 99, base + 127};
        parts[count++] = (part_t){"-", date[1] & 0x0F, 1, 12, 15};
        parts[count++] = (part_t){"-", date[0] & 0x1F, 1, 31, 0};
    }
    if (size != TYPE_G) {
        parts[count++] = (part_t){" ", minute[1] & 0x1F, 0, 23, 31};
        parts[count++] = (part_t){":", minute[0] & 0x3F, 0, 59, 63};
    }
    if (size == TYPE_J || size == TYPE_I)
        parts[count++] = (part_t){":", bytes[0] & 0x3F, 0, 59, 63};

    bool valid = !(size == TYPE_F && (minute[0] & 0x80));

    for (const part_t *part = parts; part < parts + count; part++)
        valid = valid && (part->value == part->every || (part->value >= part->least && part->value <= part->most));
    if (!valid)
        return refuse(text, "invalid");
    for (int i = 0; i < count; i++)
        say_part(text, i ? parts[i].before : "", &parts[i]);
    return true;
}
