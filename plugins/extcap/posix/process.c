/* Signals, and what else belongs to the process as a whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <glib-unix.h>
#include <locale.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "posix/posix.h"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
static const char *volatile doomed_path;

mode_t posix_umask;

char **os_init(char **argv)
{
    posix_umask = umask(077);
    umask(posix_umask);
    setlocale(LC_CTYPE, "");
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    return g_strdupv(argv);
}

/* Under nohup the program goes on. */
static bool asks_to_stop(int signal_number)
{
    struct sigaction action;

    if (signal_number != SIGHUP)
        return true;
    return sigaction(SIGHUP, NULL, &action) == 0 && action.sa_handler != SIG_IGN;
}

/* GLib's handlers have a system call that they interrupt start again. */
void os_watch_stop(GSourceFunc stop, void *context)
{
    for (size_t i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
        if (asks_to_stop(stop_signals[i]))
            g_unix_signal_add(stop_signals[i], stop, context);
    }
}

static void remove_and_end(int signal_number)
{
    if (doomed_path)
        unlink(doomed_path);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

void os_remove_on_stop(const char *path)
{
    doomed_path = path;
    for (size_t i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
        if (asks_to_stop(stop_signals[i]))
            signal(stop_signals[i], remove_and_end);
    }
}

bool os_is_terminal(FILE *file)
{
    return isatty(fileno(file));
}

void posix_release(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

bool posix_fail(GError **error, int number)
{
    int code = OS_ERROR_OTHER;

    if (number == EEXIST)
        code = OS_ERROR_EXISTS;
    else if (number == ENOSPC || number == EDQUOT)
        code = OS_ERROR_FULL;
    else if (number == ENOENT)
        code = OS_ERROR_ABSENT;
    else if (number == EPIPE)
        code = OS_ERROR_READER_GONE;
    g_set_error_literal(error, OS_ERROR, code, g_strerror(number));
    return false;
}
