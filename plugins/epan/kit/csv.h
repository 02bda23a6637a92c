/* Cells for CSV files that people open in spreadsheets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_CSV_H
#define FIELDTAP_KIT_CSV_H

#include <glib.h>
#include <stdbool.h>

/* Whether a spreadsheet would run the text. */
bool csv_is_formula(const char *text);

/* Appends text in quotes. Text that a spreadsheet would run as a formula gets an apostrophe in front, and control
 * characters become spaces. NULL is an empty cell. */
void csv_append_text(GString *row, const char *text);

/* Appends a number with up to 12 significant digits, and a point in every locale. What is no finite number leaves the
 * cell empty. */
void csv_append_number(GString *row, double value);

#endif
