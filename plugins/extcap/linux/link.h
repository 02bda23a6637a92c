/* The symbolic link through which an application finds the proxy's pseudo-terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LINUX_LINK_H
#define FIELDTAP_LINUX_LINK_H

#include "posix/posix.h"

/* Start with zeros. */
typedef struct {
    const char *path;
    char *target;
    os_lock_t *lock; /* Shows other proxies that the link is alive. */
    pid_t keeper;    /* Removes the link if the proxy is killed. */
    int lifeline;    /* Closing it tells the keeper. */
} pty_link_t;

/* False after a report. Call link_remove() either way. */
bool link_make(pty_link_t *link, const char *path, int master, const char *slave_name);
void link_remove(pty_link_t *link);

#endif
