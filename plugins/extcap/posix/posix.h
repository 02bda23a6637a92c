/* What the files of this folder share beyond os.h, and what they need from linux/ or macos/.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_POSIX_POSIX_H
#define FIELDTAP_POSIX_POSIX_H

#include <sys/types.h>

#include "os.h"

/* A terminal's settings, whose c_ospeed is the rate as a plain number. */
#ifdef __linux__
#include <asm/ioctls.h>
#include <asm/termbits.h>
typedef struct termios2 terminal_t;
#define SYSTEM_PORT_LIST "/dev/serial/by-id"
#else
#include <termios.h>
typedef struct termios terminal_t;
#define SYSTEM_PORT_LIST "\"ls /dev/cu.*\""
#define TCP_KEEPIDLE TCP_KEEPALIVE
#endif

struct os_stream {
    int fd;
    char *port_path;  /* NULL for a socket. */
    terminal_t found; /* The port's settings before it was opened. */
    bool has_counted;
    unsigned overruns; /* The driver's count, at the latest read. */
};

/* Reading the umask changes it for a moment, so that is done before there is a second thread. */
extern mode_t posix_umask;

/* Sets `error` from an errno, and is false. */
bool posix_fail(GError **error, int number);

/* Closes a descriptor unless it is -1, and leaves it so. */
void posix_release(int *fd);

/* As g_unix_fd_add(), for a function that needs only its context. */
guint posix_watch(int fd, GIOCondition condition, GSourceFunc ready, void *context);

/* /dev/stdout and /dev/fd/3 are links that nobody can have planted. */
bool posix_names_a_descriptor(const char *path);

/* Gives a new file its owner, group and mode: see os_file_create(). */
void posix_grant(int fd, const os_readers_t *readers);

/* As os_port_get_line() and os_port_set_line(), for any terminal. They set errno. */
bool serial_get_line(int fd, os_line_t *line);
bool serial_set_line(int fd, const os_line_t *line);

/* Puts back the settings that the port was found with. */
void serial_restore(os_stream_t *port);

/* Each system's own. With `drain`, what has been written leaves first. The first three set errno. */
bool system_get_terminal(int fd, terminal_t *settings);
bool system_set_terminal(int fd, const terminal_t *settings, bool drain);

/* Root may open a port that another program has made exclusive, and should not. */
bool system_is_exclusive(int fd);

void system_set_rate(terminal_t *settings, unsigned baud);

/* As os_port_other_user(), for a port that need not be open. */
char *system_other_user(const char *path);

/* The bits for reading (4) and writing (2) that a file's group has. */
mode_t system_group_rights(const char *path, mode_t mode);

#endif
