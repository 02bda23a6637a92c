/* The link to the proxy's pseudo-terminal. Once that is closed, its number goes to the next terminal that anyone opens,
 * and an application that followed the link would write into that. So the link must go first, even after SIGKILL: a
 * second process, the keeper, holds the pseudo-terminal until it has seen to that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "linux/link.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "report.h"

/* The detour in the target marks a link as ours. A stale link cannot be told by dangling. */
#define TARGET_PREFIX "/dev/pts/../pts/./"

/* All that the program has open is far below this. */
#define MAX_DESCRIPTOR 1024

/* The keeper calls this after fork(), so it allocates nothing. */
static void unlink_if_ours(const pty_link_t *link)
{
    char target[64];
    ssize_t length = readlink(link->path, target, sizeof target);

    if (length == (ssize_t)strlen(link->target) && memcmp(target, link->target, (size_t)length) == 0)
        unlink(link->path);
}

/* Its own name and session keep it clear of a kill that is meant for the proxy. */
static _Noreturn void run_keeper(const pty_link_t *link, int master, int lifeline)
{
    sigset_t all;
    char nothing;

    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "link-keeper");
    for (int fd = 0; fd < MAX_DESCRIPTOR; fd++) {
        if (fd != master && fd != lifeline)
            close(fd);
    }
    while (read(lifeline, &nothing, 1) > 0)
        continue;
    unlink_if_ours(link);
    _exit(0);
}

static bool start_keeper(pty_link_t *link, int master)
{
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;

    pid_t keeper = fork();

    if (keeper == 0) {
        close(ends[1]);
        run_keeper(link, master, ends[0]);
    }
    close(ends[0]);
    if (keeper < 0) {
        close(ends[1]);
        return false;
    }
    link->keeper = keeper;
    link->lifeline = ends[1];
    return true;
}

static bool lock_link(pty_link_t *link)
{
    g_autoptr(GError) error = NULL;

    link->lock = os_lock(link->path, &error);
    if (g_error_matches(error, OS_ERROR, OS_ERROR_EXISTS))
        return fail("another fieldtap proxy is using the link %s. Stop it, or choose another --link", link->path);
    return link->lock || fail("cannot make the link %s: %s", link->path, error->message);
}

bool link_make(pty_link_t *link, const char *path, int master, const char *slave_name)
{
    link->path = path;
    if (!lock_link(link))
        return false;

    g_autofree char *old = g_file_read_link(path, NULL);
    bool is_stale_link_of_ours = old && g_str_has_prefix(old, TARGET_PREFIX);

    if (is_stale_link_of_ours && unlink(path) != 0 && errno != ENOENT)
        return fail("cannot replace the stale link %s: %s", path, g_strerror(errno));
    link->target = g_strconcat(TARGET_PREFIX, strrchr(slave_name, '/') + 1, NULL);
    if (!start_keeper(link, master))
        return fail("cannot start the process that removes the link: %s", g_strerror(errno));
    if (symlink(link->target, path) == 0)
        return true;
    if (errno == EEXIST)
        return fail("%s exists, and is not a link that fieldtap has left. Remove it, or choose another --link", path);
    return fail("cannot make the link %s: %s. Choose a folder that you can write", path, g_strerror(errno));
}

void link_remove(pty_link_t *link)
{
    if (link->keeper) {
        unlink_if_ours(link);
        close(link->lifeline);
        waitpid(link->keeper, NULL, 0);
    }
    g_clear_pointer(&link->lock, os_unlock);
    g_clear_pointer(&link->target, g_free);
}
