/* Opens and sets up serial ports. libserialport is not used, because it refuses pseudo-terminals.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/serial.h"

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
#include <unistd.h>

#define LINE_FLAGS (CSTOPB | CRTSCTS)

char *serial_other_user(const char *path)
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

    g_autofree char *user = serial_other_user(path);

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

int serial_open(const char *path, bool writable, struct termios2 *saved, char **problem)
{
    int fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

    if (fd >= 0 && serial_get(fd, saved) && !is_exclusive(fd) && flock(fd, LOCK_EX | LOCK_NB) == 0)
        return fd;

    int error = errno;

    if (fd >= 0)
        close(fd);
    *problem = explain(path, error);
    return -1;
}

/* The usual rates keep their constants, which are all that tcgetattr() can show to other programs. */
static void set_rate(struct termios2 *settings, unsigned baud)
{
    static const unsigned constants[][2] = {
        {1200, B1200},     {2400, B2400},     {4800, B4800},       {9600, B9600},     {19200, B19200},
        {38400, B38400},   {57600, B57600},   {115200, B115200},   {230400, B230400}, {460800, B460800},
        {500000, B500000}, {921600, B921600}, {1000000, B1000000},
    };
    unsigned code = BOTHER;

    for (size_t i = 0; i < G_N_ELEMENTS(constants); i++) {
        if (constants[i][0] == baud)
            code = constants[i][1];
    }
    settings->c_cflag = (settings->c_cflag & ~(CBAUD | CIBAUD)) | code;
    settings->c_ispeed = settings->c_ospeed = baud;
}

void serial_make_raw(struct termios2 *settings, unsigned baud)
{
    settings->c_iflag = settings->c_oflag = settings->c_lflag = 0;
    settings->c_cflag = (settings->c_cflag & HUPCL) | CS8 | CREAD | CLOCAL;
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
    set_rate(settings, baud);
}

bool serial_copy_line(struct termios2 *to, const struct termios2 *from)
{
    /* A rate of 0 asks to hang up. */
    unsigned baud = from->c_ospeed ? from->c_ospeed : to->c_ospeed;
    bool differed = baud != to->c_ospeed || ((to->c_cflag ^ from->c_cflag) & LINE_FLAGS);

    to->c_cflag = (to->c_cflag & ~LINE_FLAGS) | (from->c_cflag & LINE_FLAGS);
    set_rate(to, baud);
    return differed;
}

bool serial_get(int fd, struct termios2 *settings)
{
    return ioctl(fd, TCGETS2, settings) == 0;
}

bool serial_set(int fd, const struct termios2 *settings, bool drain)
{
    return ioctl(fd, drain ? TCSETSW2 : TCSETS2, settings) == 0;
}
