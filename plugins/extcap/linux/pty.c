/* The proxy's pseudo-terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "linux/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

/* Others get no more than the port gives them. */
static bool copy_access(const char *name, const char *port)
{
    struct stat status;

    if (stat(port, &status) != 0)
        return false;

    mode_t group = system_group_rights(port, status.st_mode);
    mode_t others = status.st_mode & 6;

    if (chown(name, status.st_uid, status.st_gid) != 0 && chown(name, (uid_t)-1, status.st_gid) != 0) {
        others &= group;
        group = others;
    }
    return chmod(name, S_IRUSR | S_IWUSR | group << 3 | others) == 0;
}

/* inotify merges equal events that follow each other. Watching the folder too puts another between any two. */
static void watch_users(pty_t *pty, const char *name)
{
    pty->openings = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    pty->watch = inotify_add_watch(pty->openings, name, IN_OPEN | IN_CLOSE);
    if (pty->watch >= 0 && inotify_add_watch(pty->openings, "/dev/pts", IN_OPEN | IN_CLOSE) >= 0)
        return;
    posix_release(&pty->openings);
    pty->users = 1;
}

/* A pseudo-terminal drops the parity bit, and Debian's tcsetattr() then fails unless the same call has changed
 * something else. So this leaves a flag that means nothing here, and that every raw mode clears. */
static void let_parity_be_set(const pty_t *pty)
{
    struct termios2 settings;

    if (pty->has_parity && ioctl(pty->slave, TCGETS2, &settings) == 0) {
        settings.c_iflag |= IGNBRK;
        ioctl(pty->slave, TCSETS2, &settings);
    }
}

bool pty_open(pty_t *pty, const char *link, const char *port, const os_line_t *line)
{
    char name[64];

    *pty = (pty_t){.slave = -1, .openings = -1, .order = ORDER_CLOSED};
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    /* Nobody can open it before unlockpt(). */
    if (pty->master >= 0 && ptsname_r(pty->master, name, sizeof name) == 0 && copy_access(name, port) &&
        unlockpt(pty->master) == 0)
        pty->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (pty->slave < 0 || !serial_set_line(pty->slave, line))
        return fail("cannot make a pseudo-terminal: %s", g_strerror(errno));
    pty->has_parity = line->parity != OS_PARITY_NONE;
    let_parity_be_set(pty);
    watch_users(pty, name);
    order_open(&pty->order, pty->slave, name);
    return link_make(&pty->link, link, pty->master, name);
}

/* Returns whether the last user has left. */
static bool count_event(pty_t *pty, const struct inotify_event *event)
{
    bool ours = event->wd == pty->watch;

    /* Once the count is lost, there always seems to be a user. */
    if ((event->mask & IN_Q_OVERFLOW) || (ours && (event->mask & IN_OPEN))) {
        pty->users++;
    } else if (ours && (event->mask & IN_CLOSE) && pty->users > 0) {
        pty->users--;
        return pty->users == 0;
    }
    return false;
}

bool pty_count_users(pty_t *pty)
{
    _Alignas(struct inotify_event) char events[4096];
    bool left = false;

    while (pty->openings >= 0) {
        ssize_t length = read(pty->openings, events, sizeof events);

        if (length <= 0)
            break;
        for (ssize_t at = 0; at < length;) {
            const struct inotify_event *event = (const struct inotify_event *)(events + at);

            left |= count_event(pty, event);
            at += (ssize_t)(sizeof *event + event->len);
        }
    }
    /* A real port forgets its unread bytes and its exclusive mode when it is closed. */
    if (left) {
        ioctl(pty->slave, TCFLSH, TCIFLUSH);
        if (pty->users == 0) {
            ioctl(pty->slave, TIOCNXCL);
            let_parity_be_set(pty);
        }
    }
    return left;
}

void pty_close(pty_t *pty)
{
    link_remove(&pty->link);
    order_close(&pty->order);
    posix_release(&pty->master);
    posix_release(&pty->slave);
    posix_release(&pty->openings);
}
