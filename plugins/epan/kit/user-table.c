/* The callbacks that Wireshark needs for a table of text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/user-table.h"

#include <epan/uat-int.h>
#include <string.h>
#include <wsutil/report_message.h>

static void set_cell(void *record, const char *text, unsigned length, const void *table, const void *column)
{
    user_row_t *row = record;
    char **cell = &row->cells[((const user_column_t *)column)->cell];
    char *copy = g_strndup(text, length);

    g_free(*cell);
    *cell = copy;
    row->table = table;
}

static void get_cell(void *record, char **text, unsigned *length, const void *data _U_, const void *column)
{
    const char *cell = ((const user_row_t *)record)->cells[((const user_column_t *)column)->cell];

    *text = g_strdup(cell ? cell : "");
    *length = (unsigned)strlen(*text);
}

static void *copy_row(void *destination, const void *source, size_t size _U_)
{
    user_row_t *row = destination;

    *row = *(const user_row_t *)source;
    for (size_t i = 0; i < USER_TABLE_MAX_CELLS; i++)
        row->cells[i] = g_strdup(row->cells[i]);
    return row;
}

static void free_row(void *record)
{
    user_row_t *row = record;

    for (size_t i = 0; i < USER_TABLE_MAX_CELLS; i++)
        g_free(row->cells[i]);
}

/* Not so for a row from the dialog or from `-o uat:`, which its user can mend at once. */
static bool is_reading_file(uat_t *uat)
{
    g_autofree char *file = uat->loaded ? NULL : compat_uat_file(uat);

    return file != NULL;
}

static compat_uat_bool check_row(void *record, char **error)
{
    const user_row_t *row = record;
    const user_table_t *table = row->table;

    /* A row in which no cell was ever set does not know its table. */
    *error = table ? table->check(row) : g_strdup("The row is empty");
    if (!*error || !table || !is_reading_file(table->uat))
        return *error == NULL;

    /* Wireshark would read no further. So the row stays, for the dialog to show and for the protocol to pass over. */
    report_warning("%s, row %u: %s. The row is not used.", table->file, table->uat->raw_data->len, *error);
    g_clear_pointer(error, g_free);
    return true;
}

static uat_field_t *fields_of(const user_table_t *table)
{
    size_t count = 0;

    while (table->columns[count].title)
        count++;

    /* The one more is UAT_END_FIELDS. */
    uat_field_t *fields = wmem_alloc0_array(wmem_epan_scope(), uat_field_t, count + 1);

    for (size_t i = 0; i < count; i++) {
        const user_column_t *column = &table->columns[i];

        fields[i] = (uat_field_t){
            .name = column->title,
            .title = column->title,
            .mode = PT_TXTMOD_STRING,
            .cb = {.chk = uat_fld_chk_str, .set = set_cell, .tostr = get_cell},
            /* The dialog hands set_cell() the data for `set`, but the reader of files and options that for `chk`. */
            .cbdata = {.chk = table, .set = table},
            .fld_data = column,
            .desc = column->description,
        };
    }
    return fields;
}

void user_table_register(user_table_t *table, module_t *preferences, const char *name, const char *title,
                         const char *description)
{
    table->uat =
        uat_new(table->name, sizeof(user_row_t), table->file, true, &table->rows, &table->count, UAT_AFFECTS_DISSECTION,
                NULL, copy_row, check_row, free_row, table->load, table->forget, fields_of(table));
    prefs_register_uat_preference(preferences, name, title, description, table->uat);
}
