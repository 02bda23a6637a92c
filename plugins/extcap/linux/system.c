/* Linux's part of posix.h: terminals, their users, and ACLs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <glob.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "posix/posix.h"

bool system_get_terminal(int fd, terminal_t *settings)
{
    return ioctl(fd, TCGETS2, settings) == 0;
}

bool system_set_terminal(int fd, const terminal_t *settings, bool drain)
{
    return ioctl(fd, drain ? TCSETSW2 : TCSETS2, settings) == 0;
}

/* The usual rates keep their constants, which are all that tcgetattr() can show to other programs. */
void system_set_rate(terminal_t *settings, unsigned baud)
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

bool system_is_exclusive(int fd)
{
    int exclusive = 0;

    if (ioctl(fd, TIOCGEXCL, &exclusive) != 0 || !exclusive)
        return false;
    errno = EBUSY;
    return true;
}

/* The count begins with the first read, which may bring news of an overrun while the port was closed. */
bool os_port_has_overrun(os_stream_t *port)
{
    struct serial_icounter_struct counts;

    if (ioctl(port->fd, TIOCGICOUNT, &counts) != 0)
        return false;

    unsigned overruns = (unsigned)counts.overrun + (unsigned)counts.buf_overrun;
    bool has_risen = port->has_counted && overruns != port->overruns;

    port->has_counted = true;
    port->overruns = overruns;
    return has_risen;
}

char *system_other_user(const char *path)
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
    return is_pseudo_terminal(port->fd) ? NULL : system_other_user(port->port_path);
}

/* With an ACL, the mode's group bits are its mask, and the group's own rights are in an entry:
 *
 *   | version (4) | tag (2) | rights (2) | id (4) | tag (2) | ...
 */
mode_t system_group_rights(const char *path, mode_t mode)
{
    enum {
        HEADER = 4,
        ENTRY = 8,
        RIGHTS = 2,
        TAG_OWNING_GROUP = 4
    };
    uint8_t acl[1024];
    ssize_t length = getxattr(path, "system.posix_acl_access", acl, sizeof acl);
    mode_t rights = length < 0 && errno == ERANGE ? 0 : mode >> 3 & 6;

    for (ssize_t at = HEADER; at + ENTRY <= length; at += ENTRY) {
        if (acl[at] == TAG_OWNING_GROUP)
            rights &= acl[at + RIGHTS];
    }
    return rights;
}
