/* CSV and TSV, as spreadsheets and suppliers save them. The first rows tell the separator and the columns.
 *
 *     Keys for Mill Lane 4
 *     Location;Manufacturer;Serial number;AES key
 *     Flat 1 heat;EFE;4960271;00112233445566778899AABBCCDDEEFF
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/columns.h"
#include "devices/settings.h"

#define SAMPLE_ROWS 200

typedef struct {
    const char *at;
    uint64_t line; /* Of `at`. */
    char separator;
} rows_t;

/* Returns what is behind the closing quote. Where there is none, the opening one is only a character. */
static const char *read_quoted(rows_t *rows, const char *start, GString *cell)
{
    const char *end = strchr(start + 1, '"');

    while (end && end[1] == '"')
        end = strchr(end + 2, '"');
    if (!end || !strchr("\n \t,;|", end[1]))
        return start;
    for (const char *at = start + 1; at < end; at += *at == '"' ? 2 : 1) {
        g_string_append_c(cell, *at);
        rows->line += *at == '\n';
    }
    return end + 1;
}

/* The cells of the next row without their quotes, or NULL at the end. */
static GPtrArray *next_row(rows_t *rows)
{
    const char ends[] = {'\n', rows->separator, '\0'};

    if (!*rows->at)
        return NULL;

    GPtrArray *row = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) cell = g_string_new(NULL);

    do {
        const char *at = rows->at + strspn(rows->at, " ");

        g_string_truncate(cell, 0);
        /* ="01234567" keeps a spreadsheet from dropping the zero. */
        if (at[0] == '"' || text_behind_start(at, "=\""))
            at = read_quoted(rows, strchr(at, '"'), cell);

        size_t length = strcspn(at, ends);

        if (row->len < MAX_COLUMNS)
            g_ptr_array_add(row, g_strdup(g_strstrip(g_string_append_len(cell, at, (gssize)length)->str)));
        rows->at = at + length + (at[length] != '\0');
    } while (rows->at[-1] == rows->separator && *rows->at);
    rows->line++;
    return row;
}

static GPtrArray *take_sample(rows_t rows)
{
    GPtrArray *sample = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

    for (GPtrArray *row = next_row(&rows); row; row = sample->len < SAMPLE_ROWS ? next_row(&rows) : NULL)
        g_ptr_array_add(sample, row);
    return sample;
}

/* The one that sets the most ids, keys, profiles and headings apart. Names are full of blanks, so that comes last. */
static char find_separator(const char *text)
{
    unsigned most = 0;
    char best = ',';

    for (const char *separator = "\t;|, "; *separator && (*separator != ' ' || most == 0); separator++) {
        g_autoptr(GPtrArray) sample = take_sample((rows_t){.at = text, .separator = *separator});
        unsigned count = columns_count_known(sample);

        if (count > most) {
            most = count;
            best = *separator;
        }
    }
    return best;
}

static const char *cell_for(const columns_t *columns, const GPtrArray *row, role_t role)
{
    return columns_cell(row, columns->of[role]);
}

static bool take_hex(entry_t *entry, const char *text, const char *what, unsigned size, uint32_t *value)
{
    return text[0] && entry_check(entry, settings_parse_hex(text, what, size, value));
}

static void read_row(entry_t *entry, const columns_t *columns, const GPtrArray *row)
{
    known_device_t *device = &entry->device;

    entry_begin(entry, columns->kind);
    entry_set_id(entry, cell_for(columns, row, ROLE_ID));
    entry_set_name(entry, cell_for(columns, row, ROLE_NAME));
    entry_add_profiles(entry, cell_for(columns, row, ROLE_PROFILE));
    entry_set_key(entry, cell_for(columns, row, ROLE_KEY));
    device->has_slf = take_hex(entry, cell_for(columns, row, ROLE_SLF), "SLF", 1, &device->slf);
    device->has_rlc = take_hex(entry, cell_for(columns, row, ROLE_RLC), "rolling code", 4, &device->rlc);
    if (device->profile_count > 0) {
        device->kind = DEVICE_ENOCEAN;
        device_maker_parse(cell_for(columns, row, ROLE_MAKER), &entry->maker);
    }
    entry_end(entry);
}

/* A remark, a sum or the headings again have neither digits where the id belongs, nor a key or a profile. */
static bool is_device(const columns_t *columns, const GPtrArray *row)
{
    const char *id = cell_for(columns, row, ROLE_ID);

    if (columns_cell(row, 0)[0] == '#' && columns->of[ROLE_ID] == 0)
        return false;
    if (strpbrk(id, G_CSET_DIGITS) && (row->len > 1 || !strchr(id, ' ')))
        return true;
    for (guint i = 0; i < row->len; i++) {
        if (columns_role_of_content(row->pdata[i]) != ROLE_NONE)
            return true;
    }
    return false;
}

void spreadsheet_read(entry_t *entry, const char *text)
{
    rows_t rows = {.at = text, .line = 1, .separator = find_separator(text)};
    g_autoptr(GPtrArray) sample = take_sample(rows);
    columns_t columns;

    if (!columns_find(entry, sample, &columns))
        return;
    /* Between blanks, a name cannot be told from its first word. */
    if (rows.separator == ' ')
        columns.of[ROLE_NAME] = NO_COLUMN;
    for (unsigned index = 0; *rows.at && !device_reader_is_full(entry->reader); index++) {
        entry->line = rows.line;

        g_autoptr(GPtrArray) row = next_row(&rows);

        if (index >= columns.first_row && is_device(&columns, row))
            read_row(entry, &columns, row);
    }
}
