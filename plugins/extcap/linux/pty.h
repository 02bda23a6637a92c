/* The pseudo-terminal that an application opens instead of its port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LINUX_PTY_H
#define FIELDTAP_LINUX_PTY_H

#include "linux/link.h"
#include "linux/order.h"

typedef struct {
    int master;
    int slave;    /* Kept open, so that the settings last and the application's closing is no hang-up. */
    int openings; /* Readable when pty_count_users() has news; -1 if the kernel will not tell. */
    int watch;
    int users;
    bool has_parity; /* The port has. */
    order_t order;
    pty_link_t link;
} pty_t;

/* False after a report. Call pty_close() either way. */
bool pty_open(pty_t *pty, const char *link, const char *port, const os_line_t *line);
void pty_close(pty_t *pty);

/* Catches up with opens and closes. Returns whether the last user has closed since the last call. */
bool pty_count_users(pty_t *pty);

#endif
