/* The proxy's pseudo-terminal, and the link to it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "report.h"

/* The detour in the target marks a link as ours. A stale link cannot be told by dangling, because the number of its
 * pseudo-terminal is soon given to another. */
#define TARGET_PREFIX "/dev/pts/../pts/./"

/* With an ACL, the mode's group bits are its mask, and the group's own rights are in an entry. */
static mode_t group_rights(int fd, mode_t mode)
{
    enum {
        HEADER = 4,
        ENTRY = 8,
        GROUP_OBJ = 4
    };
    uint8_t acl[1024];
    ssize_t length = fgetxattr(fd, "system.posix_acl_access", acl, sizeof acl);
    mode_t rights = length < 0 && errno == ERANGE ? 0 : mode >> 3 & 6;

    for (ssize_t at = HEADER; at + ENTRY <= length; at += ENTRY) {
        if (acl[at] == GROUP_OBJ)
            rights &= acl[at + 2];
    }
    return rights;
}

/* Others get no more than the port gives them. */
static bool copy_access(const char *name, int port)
{
    struct stat status;

    if (fstat(port, &status) != 0)
        return false;

    mode_t group = group_rights(port, status.st_mode);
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

/* A name in the abstract socket namespace is a lock that leaves no file, and ends with its process. Nothing listens. */
static bool claim_link(pty_t *pty)
{
    g_autofree char *folder = g_path_get_dirname(pty->link);
    g_autofree char *base = g_path_get_basename(pty->link);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct stat status;

    if (stat(folder, &status) != 0)
        return fail("cannot make the link %s: %s", pty->link, g_strerror(errno));

    g_autofree char *key = g_strdup_printf("%ju/%ju/%s", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino, base);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);

    g_snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "fieldtap-link-%s", hash);
    pty->claim = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (pty->claim >= 0 && bind(pty->claim, (struct sockaddr *)&address, sizeof address) == 0)
        return true;
    if (errno == EADDRINUSE)
        return fail("another fieldtap proxy is using the link %s. Stop it, or choose another --link", pty->link);
    return fail("cannot lock the link %s: %s", pty->link, g_strerror(errno));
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

bool pty_open(pty_t *pty, const char *link, int port, const struct termios2 *settings)
{
    char name[64];

    *pty = (pty_t){.slave = -1, .notices = -1, .claim = -1, .link = link};
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    /* Nobody can open it before unlockpt(). */
    if (pty->master >= 0 && ptsname_r(pty->master, name, sizeof name) == 0 && copy_access(name, port) &&
        unlockpt(pty->master) == 0)
        pty->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (pty->slave < 0 || !serial_set(pty->slave, settings, false))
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
    const int fds[] = {pty->master, pty->slave, pty->notices, pty->claim};

    if (current && g_str_equal(current, pty->target))
        unlink(pty->link);
    g_free(pty->target);
    for (size_t i = 0; i < G_N_ELEMENTS(fds); i++) {
        if (fds[i] >= 0)
            close(fds[i]);
    }
}
