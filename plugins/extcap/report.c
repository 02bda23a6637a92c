/* Messages to the user.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report.h"

#include <stdio.h>

static bool quiet;

G_GNUC_PRINTF(1, 0) static void print(const char *format, va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf(format, arguments);

    fprintf(stderr, "fieldtap: %s\n", message);
}

void report(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print(format, arguments);
    va_end(arguments);
}

void report_only_problems(void)
{
    quiet = true;
}

void inform(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!quiet)
        print(format, arguments);
    va_end(arguments);
}
