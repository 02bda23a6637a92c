/* The devices' quantities, and the histories that the page plots.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "report/evidence.h"

#define FIRST_SLOT_NS NS_PER_MS
#define MAX_SLOT_NS (100 * 24 * NS_PER_HOUR) /* Beyond this, the sum of the slots might overflow. */

static const value_range_t no_range = {NAN, NAN};

static void widen(value_range_t *range, value_range_t other)
{
    range->lowest = fmin(range->lowest, other.lowest);
    range->highest = fmax(range->highest, other.highest);
}

static value_range_t *new_ranges(void)
{
    value_range_t *ranges = g_new(value_range_t, HISTORY_SLOTS);

    for (unsigned i = 0; i < HISTORY_SLOTS; i++)
        ranges[i] = no_range;
    return ranges;
}

/* Squeezes a device's histories into the half of the slots that begins at `first`. */
static void squeeze(surveyed_device_t *device, unsigned first)
{
    if (device->history) {
        uint32_t *counts = g_new0(uint32_t, HISTORY_SLOTS);

        for (unsigned i = 0; i < HISTORY_SLOTS; i++)
            counts[first + i / 2] += device->history[i];
        g_free(device->history);
        device->history = counts;
    }
    for (unsigned k = 0; k < device->quantities->len; k++) {
        quantity_t *quantity = device->quantities->pdata[k];
        value_range_t *ranges = quantity->history ? new_ranges() : NULL;

        for (unsigned i = 0; ranges && i < HISTORY_SLOTS; i++)
            widen(&ranges[first + i / 2], quantity->history[i]);
        g_free(quantity->history);
        quantity->history = ranges;
    }
}

static bool has_slot(const survey_t *survey, int64_t ns)
{
    return ns >= survey->start_ns && ns - survey->start_ns < survey->slot_ns * HISTORY_SLOTS;
}

void history_note_time(survey_t *survey, int64_t now)
{
    if (!survey->slot_ns) {
        survey->start_ns = now;
        survey->slot_ns = FIRST_SLOT_NS;
    }
    while (!has_slot(survey, now) && survey->slot_ns < MAX_SLOT_NS) {
        bool is_earlier = now < survey->start_ns;

        for (unsigned i = 0; i < survey->devices->len; i++)
            squeeze(survey->devices->pdata[i], is_earlier ? HISTORY_SLOTS / 2 : 0);
        if (is_earlier)
            survey->start_ns -= survey->slot_ns * HISTORY_SLOTS;
        survey->slot_ns *= 2;
    }
}

void history_note_heard(const survey_t *survey, surveyed_device_t *device, int64_t now)
{
    if (survey->state->depth < SURVEY_HISTORIES)
        return;
    if (!device->history)
        device->history = g_new0(uint32_t, HISTORY_SLOTS);
    device->history[slot_of(survey, now)]++;
}

/* The first of the main quantities are shown, or without any the first of all. */
static void choose_shown(const survey_t *survey, const surveyed_device_t *device, quantity_t *newest)
{
    unsigned shown = 0;

    for (unsigned i = 0; i < device->quantities->len; i++) {
        quantity_t *other = device->quantities->pdata[i];

        if (other->main && !newest->main)
            return;
        if (newest->main && !other->main) {
            other->shown = false;
            g_free(other->history);
            other->history = NULL;
        }
        shown += other->shown;
    }
    newest->shown = shown < MAX_PLOTTED_QUANTITIES;
    if (newest->shown && survey->state->depth == SURVEY_HISTORIES)
        newest->history = new_ranges();
}

/* A device sends its quantities in the same order each time, so the search begins behind the last one. */
static quantity_t *quantity_of(const survey_t *survey, surveyed_device_t *device, const reading_row_t *reading)
{
    GPtrArray *quantities = device->quantities;

    for (unsigned tried = 0; tried < quantities->len; tried++) {
        quantity_t *quantity = quantities->pdata[device->evidence->next_quantity++ % quantities->len];

        if (g_strcmp0(quantity->name, reading->quantity) == 0 && g_strcmp0(quantity->unit, reading->unit) == 0)
            return quantity;
    }

    quantity_t *quantity = g_new(quantity_t, 1);

    *quantity = (quantity_t){
        .name = g_strdup(reading->quantity),
        .unit = g_strdup(reading->unit),
        .range = no_range,
        .main = reading->main,
    };
    if (!reading->date)
        choose_shown(survey, device, quantity);
    g_ptr_array_add(quantities, quantity);
    return quantity;
}

void history_note_reading(const survey_t *survey, surveyed_device_t *device, const reading_row_t *reading, int64_t now)
{
    quantity_t *quantity = quantity_of(survey, device, reading);
    value_range_t value = {reading->value, reading->value};

    if (!quantity->readings.count || now < quantity->readings.first_ns)
        quantity->first = reading->value;
    if (!quantity->readings.count || now >= quantity->readings.last_ns)
        quantity->last = reading->value;
    period_add(&quantity->readings, now);
    widen(&quantity->range, value);
    if (quantity->history)
        widen(&quantity->history[slot_of(survey, now)], value);
}
