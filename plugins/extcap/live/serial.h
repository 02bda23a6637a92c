/* Opens and sets up serial ports, with termios2 for rates that have no constant.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SERIAL_H
#define FIELDTAP_LIVE_SERIAL_H

#include <asm/termbits.h>
#include <stdbool.h>

/* Opens a port for this process alone, and stores its settings in `saved`. On failure returns -1, and in `problem` the
 * cause and the cure, to be freed. */
int serial_open(const char *path, bool writable, struct termios2 *saved, char **problem);

/* Eight data bits, no parity, no flow control, and no byte changed or echoed. */
void serial_make_raw(struct termios2 *settings, unsigned baud);

/* Takes over the rate, stop bits and flow control. Returns whether any differed. */
bool serial_copy_line(struct termios2 *to, const struct termios2 *from);

bool serial_get(int fd, struct termios2 *settings);
/* With `drain`, after what has been written has left. */
bool serial_set(int fd, const struct termios2 *settings, bool drain);

/* Another process that has the same device open, as "name (process 123)", to be freed; or NULL. */
char *serial_other_user(const char *path);

#endif
