/* Opens and sets up serial ports. libserialport is not used, because it refuses pseudo-terminals.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <glob.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "posix/posix.h"

static char *other_user(const char *path)
{
    g_autofree char *device = realpath(path, NULL);
    glob_t descriptors = {0};
    char *user = NULL;

    glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &descriptors);
    for (size_t i = 0; device && !user && i < descriptors.gl_pathc; i++) {
        long process = strtol(descriptors.gl_pathv[i] + strlen("/proc/"), NULL, 10);
        g_autofree char *target = g_file_read_link(descriptors.gl_pathv[i], NULL);

        if (process != getpid() && g_strcmp0(target, device) == 0) {
            g_autofree char *name_file = g_strdup_printf("/proc/%ld/comm", process);
            g_autofree char *name = NULL;

            g_file_get_contents(name_file, &name, NULL, NULL);
            user = g_strdup_printf(
                "%s (process %ld)",
                name ? g_strcanon(g_strchomp(name), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_. ", '?') : "a program",
                process);
        }
    }
    globfree(&descriptors);
    return user;
}

static bool is_pseudo_terminal(int fd)
{
    struct stat status;

    return fstat(fd, &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
}

/* Whoever has made a pseudo-terminal often keeps it open without reading. */
char *os_port_other_user(os_stream_t *port)
{
    return is_pseudo_terminal(port->fd) ? NULL : other_user(port->port_path);
}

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
            "%s does not exist. Check that the adapter is plugged in; /dev/serial/by-id lists those that are", path);
    if (error == EACCES || error == EPERM)
        return explain_forbidden(path);
    if (error == ENOTTY || error == EISDIR)
        return g_strdup_printf("%s is not a serial port. To read a file, use \"fieldtap import\"", path);
    if (error != EBUSY && error != EWOULDBLOCK)
        return g_strdup_printf("cannot open %s: %s", path, g_strerror(error));

    g_autofree char *user = other_user(path);

    return g_strdup_printf(
        "%s is busy: %s is using it. Stop that program, or have it open the link of \"fieldtap proxy\" instead", path,
        user ? user : "another program");
}

/* Root may open a port that another program has made exclusive, and should not. */
static bool is_exclusive(int fd)
{
    int exclusive = 0;

    if (ioctl(fd, TIOCGEXCL, &exclusive) != 0 || !exclusive)
        return false;
    errno = EBUSY;
    return true;
}

os_stream_t *os_port_open(const char *path, bool writable, GError **error)
{
    os_stream_t *port = g_new0(os_stream_t, 1);

    port->fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->fd >= 0 && ioctl(port->fd, TCGETS2, &port->found) == 0 && !is_exclusive(port->fd) &&
        flock(port->fd, LOCK_EX | LOCK_NB) == 0) {
        port->port_path = g_strdup(path);
        return port;
    }

    int reason = errno;

    posix_close(&port->fd);
    g_free(port);

    g_autofree char *problem = explain(path, reason);

    g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER, problem);
    return NULL;
}

/* The usual rates keep their constants, which are all that tcgetattr() can show to other programs. */
static void set_rate(struct termios2 *settings, unsigned baud)
{
    static const unsigned constants[][2] = {
        {300, B300},       {600, B600},       {1200, B1200},     {2400, B2400},     {4800, B4800},
        {9600, B9600},     {19200, B19200},   {38400, B38400},   {57600, B57600},   {115200, B115200},
        {230400, B230400}, {460800, B460800}, {500000, B500000}, {921600, B921600}, {1000000, B1000000},
    };
    unsigned code = BOTHER;

    for (size_t i = 0; i < G_N_ELEMENTS(constants); i++) {
        if (constants[i][0] == baud)
            code = constants[i][1];
    }
    settings->c_cflag = (settings->c_cflag & ~(CBAUD | CIBAUD)) | code;
    settings->c_ispeed = settings->c_ospeed = baud;
}

bool serial_get_line(int fd, os_line_t *line)
{
    struct termios2 settings;

    if (ioctl(fd, TCGETS2, &settings) != 0)
        return false;
    *line = (os_line_t){
        .baud = settings.c_ospeed,
        .two_stop_bits = settings.c_cflag & CSTOPB,
        .flow_control = settings.c_cflag & CRTSCTS,
    };
    if (settings.c_cflag & PARENB)
        line->parity = settings.c_cflag & PARODD ? OS_PARITY_ODD : OS_PARITY_EVEN;
    return true;
}

/* Waits for what has been written to leave, except under flow control, where that could take for ever. */
static bool drain_and_set(int fd, const struct termios2 *settings)
{
    os_line_t current;

    return serial_get_line(fd, &current) && ioctl(fd, current.flow_control ? TCSETS2 : TCSETSW2, settings) == 0;
}

bool serial_set_line(int fd, const os_line_t *line)
{
    static const tcflag_t parities[] = {[OS_PARITY_EVEN] = PARENB, [OS_PARITY_ODD] = PARENB | PARODD};
    struct termios2 settings;

    if (ioctl(fd, TCGETS2, &settings) != 0)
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
    set_rate(&settings, line->baud);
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
