/* What the files of this folder share, beyond os.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_POSIX_POSIX_H
#define FIELDTAP_POSIX_POSIX_H

#include <asm/termbits.h>
#include <sys/types.h>

#include "os.h"

struct os_stream {
    int fd;
    char *port_path;       /* NULL for a socket. */
    struct termios2 found; /* The port's settings before it was opened. */
};

/* Reading the umask changes it for a moment, so that is done before there is a second thread. */
extern mode_t posix_umask;

/* Sets `error` from an errno, and is false. */
bool posix_fail(GError **error, int number);

/* Closes a descriptor unless it is -1, and leaves it so. */
void posix_close(int *fd);

/* As g_unix_fd_add(), for a function that needs only its context. */
guint posix_watch(int fd, GIOCondition condition, GSourceFunc ready, void *context);

/* The bits for reading (4) and writing (2) that a file's group has. */
mode_t posix_group_rights(const char *path, mode_t mode);

/* /dev/stdout and /dev/fd/3 are links that nobody can have planted. */
bool posix_names_a_descriptor(const char *path);

/* Gives a new file its owner, group and mode: see os_file_create(). */
void posix_grant(int fd, const os_readers_t *readers);

/* As os_port_get_line() and os_port_set_line(), for any terminal. They set errno. */
bool serial_get_line(int fd, os_line_t *line);
bool serial_set_line(int fd, const os_line_t *line);

/* Puts back the settings that the port was found with. */
void serial_restore(os_stream_t *port);

#endif
