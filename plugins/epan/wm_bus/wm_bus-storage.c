/* When a stored value held. The packet may say so by a date with the same storage number, or by a series:
 *
 *     81 04 FD 28  01       storage 8: the storage interval is one month
 *     82 04 6C     5F 38    storage 8: 2026-08-31
 *     C4 04 13     ...      storage 9: a volume, which is that of 2026-07-31
 *
 * People bill by these dates, so where the records contradict each other there is none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

enum {
    VIF_DATE = 0x6C,
    VIF_DATE_AND_TIME = 0x6D,
    FD_BLOCK_SIZE = 0x22,
    FD_INTERVAL_SECONDS = 0x24, /* Then minutes, hours, days, months and years. */
    FD_INTERVAL_MONTHS = 0x28,
    FD_INTERVAL_YEARS = 0x29,
};

/* Each value searches the marks. One packet has room for 61, but a reassembled message for thousands. */
#define MAX_MARKS 256U
#define MAX_YEARS_BACK 100

/* A record that says something about time. */
typedef struct {
    uint8_t code; /* VIF_DATE, or one of the table FD. */
    uint64_t storage;
    uint32_t tariff;
    uint32_t subunit;
    bool is_valid;
    civil_date_t date;
    double number;
} mark_t;

bool wm_bus_is_storage_interval(const mbus_record_t *record)
{
    unsigned code = record->bytes[record->vif] == VIF_TABLE_FD ? record->bytes[record->vife] & ~EXTENSION_BIT : 0;

    return code >= FD_INTERVAL_SECONDS && code <= FD_INTERVAL_YEARS;
}

static bool read_mark(const mbus_record_t *record, mark_t *mark)
{
    uint8_t vif = record->bytes[record->vif];
    uint8_t code = (vif == VIF_TABLE_FD ? record->bytes[record->vife] : vif) & ~EXTENSION_BIT;
    bool is_date = vif != VIF_TABLE_FD && (code == VIF_DATE || code == VIF_DATE_AND_TIME);
    bool is_of_series = wm_bus_is_storage_interval(record) || (vif == VIF_TABLE_FD && code == FD_BLOCK_SIZE);
    meaning_t meaning;

    if (record->function != FUNCTION_INSTANT || !(is_date || is_of_series))
        return false;
    wm_bus_interpret(record, &meaning);

    value_t value = wm_bus_value(record, &meaning);

    *mark = (mark_t){.code = is_date ? VIF_DATE : code,
                     .storage = record->storage,
                     .tariff = record->tariff,
                     .subunit = record->subunit,
                     .number = value.number};
    if (is_date)
        mark->is_valid = value.kind == VALUE_INTEGER &&
                         wm_bus_read_date(record->bytes + record->data, record->length - record->data, &mark->date);
    else
        mark->is_valid = wm_bus_is_numeric(&value) && value.number >= 1;
    return !meaning.qualified;
}

static wmem_array_t *collect_marks(wmem_allocator_t *pool, const records_t *records)
{
    wmem_array_t *marks = wmem_array_new(pool, sizeof(mark_t));

    for (int at = 0; at < records->length;) {
        mbus_record_t record = wm_bus_parse_record(records->bytes + at, records->length - at);
        mark_t mark;

        if (record.kind == RECORD_DATA && read_mark(&record, &mark))
            wmem_array_append_one(marks, mark);
        at += record.length;
    }
    return marks;
}

/* The marks, and the value whose date is sought. */
typedef struct {
    const mark_t *first, *end;
    const mbus_record_t *value;
} search_t;

/* How well a mark fits the value; 0 for not at all. One without a tariff or a subunit serves all that have none of
 * their own. */
static int fit(const search_t *search, const mark_t *mark)
{
    if ((mark->tariff && mark->tariff != search->value->tariff) ||
        (mark->subunit && mark->subunit != search->value->subunit))
        return 0;
    return 1 + (mark->tariff != 0) + 2 * (mark->subunit != 0);
}

static bool is_same_day(civil_date_t one, civil_date_t other)
{
    return one.year == other.year && one.month == other.month && one.day == other.day;
}

/* The mark that fits best, which is not valid if another contradicts it. Its code is 0 if there is none. */
static mark_t find_mark(const search_t *search, uint8_t code, uint64_t storage)
{
    mark_t best = {0};
    int best_fit = 0;

    for (const mark_t *mark = search->first; mark < search->end; mark++) {
        int its_fit = mark->code == code && mark->storage == storage ? fit(search, mark) : 0;

        if (its_fit > best_fit) {
            best = *mark;
            best_fit = its_fit;
        } else if (its_fit && its_fit == best_fit) {
            bool times_differ = best.date.has_time && mark->date.has_time && best.date.second != mark->date.second;

            if (!is_same_day(best.date, mark->date) || times_differ)
                best.is_valid = false;
        }
    }
    return best;
}

/* The nearest one below the value's storage. Storage 0 is the present, at which no series begins. */
static const mark_t *find_interval(const search_t *search)
{
    const mark_t *nearest = NULL;

    for (const mark_t *mark = search->first; mark < search->end; mark++) {
        bool is_interval = mark->code >= FD_INTERVAL_SECONDS && mark->code <= FD_INTERVAL_YEARS;
        bool is_below = mark->storage > 0 && mark->storage < search->value->storage;

        if (is_interval && is_below && fit(search, mark) && (!nearest || mark->storage > nearest->storage))
            nearest = mark;
    }
    return nearest;
}

/* Moves `date` from the interval's storage back to `storage`. False if that is too far to be true. */
static bool step_back(const mark_t *interval, uint64_t storage, civil_date_t *date)
{
    static const int units[] = {1, 60, 3600, SECONDS_PER_DAY, 1, 12}; /* In seconds, and the last two in months. */
    unsigned unit = interval->code - FD_INTERVAL_SECONDS;

    if (unit >= G_N_ELEMENTS(units))
        return false;

    bool in_months = interval->code >= FD_INTERVAL_MONTHS;
    double span = (double)(storage - interval->storage) * interval->number * units[unit];

    if (span > MAX_YEARS_BACK * (in_months ? 12.0 : 365.0 * SECONDS_PER_DAY))
        return false;
    *date = in_months ? wm_bus_add_months(*date, -(int)span) : wm_bus_add_seconds(*date, -(int64_t)span);
    return true;
}

static bool find_date_in_series(const search_t *search, civil_date_t *date)
{
    const mark_t *interval = find_interval(search);

    if (!interval || !interval->is_valid)
        return false;

    mark_t base = find_mark(search, VIF_DATE, interval->storage);
    mark_t size = find_mark(search, FD_BLOCK_SIZE, interval->storage);
    double end = size.is_valid ? (double)interval->storage + size.number : G_MAXDOUBLE;

    if (!base.is_valid || (double)search->value->storage >= end)
        return false;
    /* A further date shows whether the series does run backwards. */
    for (const mark_t *mark = search->first; mark < search->end; mark++) {
        bool is_in_series = mark->storage > interval->storage && (double)mark->storage < end && fit(search, mark);
        civil_date_t due = base.date;

        if (mark->code == VIF_DATE && mark->is_valid && is_in_series &&
            !(step_back(interval, mark->storage, &due) && is_same_day(due, mark->date)))
            return false;
    }
    *date = base.date;
    return step_back(interval, search->value->storage, date);
}

bool wm_bus_find_storage_date(const packet_t *packet, records_t *records, const mbus_record_t *value,
                              civil_date_t *date)
{
    if (!records->marks)
        records->marks = collect_marks(packet->frame->pinfo->pool, records);

    unsigned count = wmem_array_get_count(records->marks);

    if (count == 0 || count > MAX_MARKS)
        return false;

    const mark_t *first = wmem_array_get_raw(records->marks);
    search_t search = {.first = first, .end = first + count, .value = value};
    mark_t own = find_mark(&search, VIF_DATE, value->storage);

    *date = own.date;
    return own.code ? own.is_valid : find_date_in_series(&search, date);
}
