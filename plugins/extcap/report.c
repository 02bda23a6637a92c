/* Messages to the user.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report.h"

#include <stdio.h>

#include "toolbar.h"

static bool quiet;

static void print(const char *message)
{
    fprintf(stderr, "fieldtap: %s\n", message);
}

void report(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *message = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    print(message);
}

void report_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *message = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    if (!toolbar_say(message, true))
        print(message);
}

void inform(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *message = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    toolbar_say(message, false);
    if (!quiet)
        print(message);
}

void report_only_problems(void)
{
    quiet = true;
}
