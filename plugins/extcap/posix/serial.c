/* Opens and sets up serial ports. libserialport is not used, because it refuses pseudo-terminals.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "posix/posix.h"

static char *explain_forbidden(const char *path)
{
    struct stat status;
    const struct group *group =
        stat(path, &status) == 0 && status.st_gid != 0 && (status.st_mode & S_IRGRP) ? getgrgid(status.st_gid) : NULL;

    if (!group)
        return g_strdup_printf("permission to use %s is denied. Ask its owner for access; serial ports usually belong "
                               "to the group dialout",
                               path);
    return g_strdup_printf(
        "permission to use %s is denied. Join its group with \"sudo usermod -aG %s $USER\", and log in again", path,
        group->gr_name);
}

static char *explain(const char *path, int error)
{
    if (error == ENOENT || error == ENODEV || error == ENXIO)
        return g_strdup_printf(
            "%s does not exist. Check that the adapter is plugged in; " SYSTEM_PORT_LIST " lists those that are", path);
    if (error == EACCES || error == EPERM)
        return explain_forbidden(path);
    if (error == ENOTTY || error == EISDIR)
        return g_strdup_printf("%s is not a serial port. To read a file, use \"fieldtap import\"", path);
    if (error != EBUSY && error != EWOULDBLOCK)
        return g_strdup_printf("cannot open %s: %s", path, g_strerror(error));

    g_autofree char *user = system_other_user(path);

    return g_strdup_printf("%s is busy: %s is using it. Stop that program%s", path, user ? user : "another program",
                           os_proxy ? ", or have it open the link of \"fieldtap proxy\" instead" : "");
}

os_stream_t *os_port_open(const char *path, bool writable, GError **error)
{
    os_stream_t *port = g_new0(os_stream_t, 1);

    port->fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->fd >= 0 && system_get_terminal(port->fd, &port->found) && !system_is_exclusive(port->fd) &&
        flock(port->fd, LOCK_EX | LOCK_NB) == 0) {
        port->port_path = g_strdup(path);
        return port;
    }

    int reason = errno;

    posix_release(&port->fd);
    g_free(port);
    /* Finding the cause may take long, and the main loop tries an unplugged port over and over. */
    if (!error)
        return NULL;

    g_autofree char *problem = explain(path, reason);

    g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER, problem);
    return NULL;
}

bool serial_get_line(int fd, os_line_t *line)
{
    terminal_t settings;

    if (!system_get_terminal(fd, &settings))
        return false;
    *line = (os_line_t){
        .baud = (unsigned)settings.c_ospeed,
        .two_stop_bits = settings.c_cflag & CSTOPB,
        .flow_control = settings.c_cflag & CRTSCTS,
    };
    if (settings.c_cflag & PARENB)
        line->parity = settings.c_cflag & PARODD ? OS_PARITY_ODD : OS_PARITY_EVEN;
    return true;
}

/* Waits for what has been written to leave, except under flow control, where that could take for ever. */
static bool drain_and_set(int fd, const terminal_t *settings)
{
    os_line_t current;

    return serial_get_line(fd, &current) && system_set_terminal(fd, settings, !current.flow_control);
}

bool serial_set_line(int fd, const os_line_t *line)
{
    static const tcflag_t parities[] = {[OS_PARITY_EVEN] = PARENB, [OS_PARITY_ODD] = PARENB | PARODD};
    terminal_t settings;

    if (!system_get_terminal(fd, &settings))
        return false;
    settings.c_iflag = 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag = (settings.c_cflag & HUPCL) | CS8 | CREAD | CLOCAL | parities[line->parity];
    if (line->two_stop_bits)
        settings.c_cflag |= CSTOPB;
    if (line->flow_control)
        settings.c_cflag |= CRTSCTS;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    system_set_rate(&settings, line->baud);
    return drain_and_set(fd, &settings);
}

void serial_restore(os_stream_t *port)
{
    drain_and_set(port->fd, &port->found);
}

bool os_port_get_line(os_stream_t *port, os_line_t *line, GError **error)
{
    return serial_get_line(port->fd, line) || posix_fail(error, errno);
}

bool os_port_set_line(os_stream_t *port, const os_line_t *line, GError **error)
{
    return serial_set_line(port->fd, line) || posix_fail(error, errno);
}

/* Follows one link, such as those under /dev/serial/by-id. */
char *os_port_device(const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    g_autofree char *target = g_file_read_link(path, NULL);

    return g_canonicalize_filename(target ? target : absolute, folder);
}
