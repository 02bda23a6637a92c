/* What macOS needs beside posix/. It is kept to the least, because the tests cannot run it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glob.h>
#include <sys/ioctl.h>

#include "posix/posix.h"

/* As in IOKit/serial/ioss.h, which only Apple's SDK has. */
#define IOSSIOSPEED _IOW('T', 2, speed_t)

bool (*const os_proxy)(const struct options *options) = NULL;

bool system_get_terminal(int fd, terminal_t *settings)
{
    return tcgetattr(fd, settings) == 0;
}

/* tcsetattr() refuses all but the traditional rates. Another is set afterwards. */
bool system_set_terminal(int fd, const terminal_t *settings, bool drain)
{
    int when = drain ? TCSADRAIN : TCSANOW;
    speed_t baud = settings->c_ospeed;
    terminal_t traditional = *settings;

    if (tcsetattr(fd, when, settings) == 0)
        return true;
    cfsetspeed(&traditional, B9600);
    return tcsetattr(fd, when, &traditional) == 0 && ioctl(fd, IOSSIOSPEED, &baud) == 0;
}

void system_set_rate(terminal_t *settings, unsigned baud)
{
    cfsetspeed(settings, baud);
}

/* Only open() tells, and not to root. */
bool system_is_exclusive(int fd G_GNUC_UNUSED)
{
    return false;
}

bool os_port_has_overrun(os_stream_t *port G_GNUC_UNUSED)
{
    return false;
}

char *system_other_user(const char *path G_GNUC_UNUSED)
{
    return NULL;
}

char *os_port_other_user(os_stream_t *port G_GNUC_UNUSED)
{
    return NULL;
}

/* An ACL leaves the mode's bits as they are. */
mode_t system_group_rights(const char *path G_GNUC_UNUSED, mode_t mode)
{
    return mode >> 3 & 6;
}

/* Each port is also there as /dev/tty.*, which is for answering a modem. Neither name says what the product is. */
void os_list_ports(os_port_fn found, void *context)
{
    glob_t ports = {0};

    glob("/dev/cu.*", 0, NULL, &ports);
    for (size_t i = 0; i < ports.gl_pathc; i++)
        found(context, ports.gl_pathv[i], ports.gl_pathv[i]);
    globfree(&ports);
}
