/* Messages to the user.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report.h"

#include <string.h>

#include "os.h"
#include "outbox.h"
#include "toolbar.h"

static bool quiet;
static bool in_background;
static outbox_t outbox;

static void print(const char *message)
{
    g_autofree char *line = g_strdup_printf("fieldtap: %s\n", message);

    if (in_background)
        outbox_put(&outbox, line, strlen(line));
    else
        os_write_stderr(line, strlen(line));
}

static void *write_messages(void *data G_GNUC_UNUSED)
{
    for (;;) {
        g_autoptr(GByteArray) lines = outbox_take(&outbox, print);

        os_write_stderr(lines->data, lines->len);
    }
    return NULL;
}

void report_in_background(void)
{
    in_background = true;
    outbox_open(&outbox, write_messages, NULL);
}

void report_flush(void)
{
    outbox_flush(&outbox);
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
