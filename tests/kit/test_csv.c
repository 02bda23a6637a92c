/* Text stays text in a spreadsheet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/csv.h"

static void test_text(void)
{
    static const char *const cells[][2] = {
        {"Porch, \"left\"", "\"Porch, \"\"left\"\"\""},
        {"=1+1", "\"'=1+1\""},
        {"+1", "\"'+1\""},
        {"-1", "\"'-1\""},
        {"@A1", "\"'@A1\""},
        {"\t\r=A1", "\"'  =A1\""},
        {"two\nlines", "\"two lines\""},
        {"\xFF°C", "\"\xEF\xBF\xBD°C\""},
        {" ", "\" \""},
        {"", ""},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cells); i++) {
        g_autoptr(GString) row = g_string_new(NULL);

        csv_append_text(row, cells[i][0]);
        g_assert_cmpstr(row->str, ==, cells[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/csv/text", test_text);
    return g_test_run();
}
