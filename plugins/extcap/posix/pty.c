/* The proxy's pseudo-terminal, and the link to it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "posix/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

/* The detour in the target marks a link as ours. A stale link cannot be told by dangling, because the number of its
 * pseudo-terminal is soon given to another. */
#define TARGET_PREFIX "/dev/pts/../pts/./"

/* Others get no more than the port gives them. */
static bool copy_access(const char *name, const char *port)
{
    struct stat status;

    if (stat(port, &status) != 0)
        return false;

    mode_t group = posix_group_rights(port, status.st_mode);
    mode_t others = status.st_mode & 6;

    if (chown(name, status.st_uid, status.st_gid) != 0 && chown(name, (uid_t)-1, status.st_gid) != 0)
        group = others = group & others;
    return chmod(name, S_IRUSR | S_IWUSR | group << 3 | others) == 0;
}

/* inotify merges equal events that follow each other. Watching the folder too puts another between any two. */
static void watch_users(pty_t *pty, const char *name)
{
    pty->notices = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    pty->watch = inotify_add_watch(pty->notices, name, IN_OPEN | IN_CLOSE);
    if (pty->watch >= 0 && inotify_add_watch(pty->notices, "/dev/pts", IN_OPEN | IN_CLOSE) >= 0)
        return;
    if (pty->notices >= 0)
        close(pty->notices);
    pty->notices = -1;
    pty->users = 1;
}

static bool claim_link(pty_t *pty)
{
    g_autoptr(GError) error = NULL;

    pty->lock = os_lock(pty->link, &error);
    if (g_error_matches(error, OS_ERROR, OS_ERROR_EXISTS))
        return fail("another fieldtap proxy is using the link %s. Stop it, or choose another --link", pty->link);
    return pty->lock || fail("cannot make the link %s: %s", pty->link, error->message);
}

static bool make_link(pty_t *pty, const char *name)
{
    g_autofree char *old = g_file_read_link(pty->link, NULL);
    g_autofree char *target = g_strconcat(TARGET_PREFIX, strrchr(name, '/') + 1, NULL);

    if (old && g_str_has_prefix(old, TARGET_PREFIX) && unlink(pty->link) != 0)
        return fail("cannot replace the stale link %s: %s", pty->link, g_strerror(errno));
    if (symlink(target, pty->link) == 0) {
        pty->target = g_steal_pointer(&target);
        return true;
    }
    if (errno == EEXIST)
        return fail("%s exists, and is not a link that fieldtap has left. Remove it, or choose another --link",
                    pty->link);
    return fail("cannot make the link %s: %s. Choose a folder that you can write", pty->link, g_strerror(errno));
}

bool pty_open(pty_t *pty, const char *link, const char *port, const os_line_t *line)
{
    char name[64];

    *pty = (pty_t){.slave = -1, .notices = -1, .link = link};
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    /* Nobody can open it before unlockpt(). */
    if (pty->master >= 0 && ptsname_r(pty->master, name, sizeof name) == 0 && copy_access(name, port) &&
        unlockpt(pty->master) == 0)
        pty->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (pty->slave < 0 || !serial_set_line(pty->slave, line))
        return fail("cannot make a pseudo-terminal: %s", g_strerror(errno));
    watch_users(pty, name);
    return claim_link(pty) && make_link(pty, name);
}

bool pty_count_users(pty_t *pty)
{
    _Alignas(struct inotify_event) char events[4096];
    bool left = false;

    for (ssize_t length; pty->notices >= 0 && (length = read(pty->notices, events, sizeof events)) > 0;) {
        for (ssize_t at = 0; at < length;) {
            const struct inotify_event *event = (const struct inotify_event *)(events + at);

            /* Once the count is lost, there always seems to be a user. */
            if ((event->mask & IN_Q_OVERFLOW) || (event->wd == pty->watch && (event->mask & IN_OPEN)))
                pty->users++;
            else if (event->wd == pty->watch && (event->mask & IN_CLOSE) && pty->users > 0)
                left |= --pty->users == 0;
            at += (ssize_t)(sizeof *event + event->len);
        }
    }
    /* A real port forgets its unread bytes and its exclusive mode when it is closed. */
    if (left) {
        ioctl(pty->slave, TCFLSH, TCIFLUSH);
        if (pty->users == 0)
            ioctl(pty->slave, TIOCNXCL);
    }
    return left;
}

void pty_close(pty_t *pty)
{
    g_autofree char *current = pty->target ? g_file_read_link(pty->link, NULL) : NULL;
    const int fds[] = {pty->master, pty->slave, pty->notices};

    if (current && g_str_equal(current, pty->target))
        unlink(pty->link);
    g_free(pty->target);
    g_clear_pointer(&pty->lock, os_unlock);
    for (size_t i = 0; i < G_N_ELEMENTS(fds); i++) {
        if (fds[i] >= 0)
            close(fds[i]);
    }
}
