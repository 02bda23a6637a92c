/* All that differs between operating systems. win32/ implements it, and so does posix/ with linux/ or macos/.
 *
 * Names of files and ports are in GLib's encoding for file names, which is UTF-8 on Windows. Nothing is opened in text
 * mode. An error's message is the system's bare reason, such as "Permission denied", unless its function says more.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_OS_H
#define FIELDTAP_EXTCAP_OS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define OS_ERROR g_quark_from_static_string("fieldtap-os")
enum {
    OS_ERROR_OTHER,
    OS_ERROR_UNKNOWN_HOST, /* Of os_tcp_connect(). */
    OS_ERROR_EXISTS,       /* Of os_file_create() and os_lock(). */
    OS_ERROR_ABSENT,       /* Of os_status_of(). */
    OS_ERROR_FULL,         /* Of os_file_create(): the disk or the quota. */
    OS_ERROR_READER_GONE,  /* Of os_file_write(). */
};

/* The process */

/* Call it first. From then on a write that fails returns an error, and does not end the process. Returns the program's
 * arguments, to be freed with g_strfreev(). */
char **os_init(char **argv);

/* Ctrl-C, or whatever else asks the process to stop, calls `stop` in the main loop instead of ending the process. */
void os_watch_stop(GSourceFunc stop, void *context);

/* For a command without a main loop: such a request removes this file, and ends the process. NULL undoes it. */
void os_remove_on_stop(const char *path);

bool os_is_terminal(FILE *file);

/* Waits as long as it takes, but without holding the lock of `stderr`, for which exit() may wait. */
void os_write_stderr(const void *text, size_t length);

/* Runs `fieldtap proxy`. NULL but on Linux. */
struct options;
extern bool (*const os_proxy)(const struct options *options);

/* Streams: serial ports and TCP connections. They belong to the main loop's thread. */

typedef struct os_stream os_stream_t;

/* Has the main loop call `ready` while there are bytes to read, or the stream has ended. Returns the source's id, which
 * must be removed before the stream is closed. */
guint os_stream_watch(os_stream_t *stream, GSourceFunc ready, void *context);

/* Never waits. Returns the number of bytes, 0 if there are none, or -1 if the stream has ended: without an error if the
 * other end has closed it in good order. */
gssize os_stream_read(os_stream_t *stream, uint8_t *bytes, size_t size, GError **error);

/* Whether the port's driver has lost bytes, near the end of those that have been read. It says so once. */
bool os_port_has_overrun(os_stream_t *port);

/* For a short command to a port. */
bool os_stream_write(os_stream_t *stream, const void *bytes, size_t length, GError **error);

/* A port gets back the settings that it was found with. */
void os_stream_close(os_stream_t *stream);

/* Waits a few seconds for each address, and turns keep-alives on. Any thread may call it. */
os_stream_t *os_tcp_connect(const char *host, uint16_t port, GError **error);

typedef enum {
    OS_PARITY_NONE,
    OS_PARITY_EVEN,
    OS_PARITY_ODD,
} os_parity_t;

/* A line always has eight data bits, and no byte is changed, not even one with the wrong parity. */
typedef struct {
    unsigned baud;
    os_parity_t parity;
    bool two_stop_bits;
    bool flow_control; /* By RTS and CTS. */
} os_line_t;

/* Opens a port for this process alone. The error's message is a whole sentence, with the port, the cause and the cure.
 */
os_stream_t *os_port_open(const char *path, bool writable, GError **error);

/* What the port really runs at: a driver that cannot make a rate picks another, and calls that success. */
bool os_port_get_line(os_stream_t *port, os_line_t *line, GError **error);

/* Bytes that have been written still leave with the old settings. */
bool os_port_set_line(os_stream_t *port, const os_line_t *line, GError **error);

/* Another process that may read the same port, as "name (process 123)", to be freed; or NULL. */
char *os_port_other_user(os_stream_t *port);

/* Calls `found` for each serial port, once. `name` is what a person knows it by: with the maker and product that its
 * USB descriptors give, if it has any. */
typedef void (*os_port_fn)(void *context, const char *path, const char *name);
void os_list_ports(os_port_fn found, void *context);

/* The one name that a port has under all its names, to be freed. The port is not opened. */
char *os_port_device(const char *path);

/* Files that are read */

/* "-" is standard input. */
FILE *os_input_open(const char *path, GError **error);

typedef struct {
    enum {
        OS_INPUT_FILE,
        OS_INPUT_FOLDER,
        OS_INPUT_STREAM, /* A pipe, a device or "-": what may never end. */
    } kind;
    bool is_link;
    uint64_t size;
} os_input_t;

/* Says what `path` leads to, without reading it. Returns a text that is the same under all its names, to be freed; or
 * NULL. */
char *os_input_identify(const char *path, os_input_t *input, GError **error);

/* 0 if it is not known, as of a pipe. */
uint64_t os_input_size(FILE *input);

/* Whether `path` is the same file, under whatever name. */
bool os_input_is(FILE *input, const char *path);

/* A file without a name, for writing and then reading. */
FILE *os_temporary_file(GError **error);

/* Files that are written. Rename, remove and list them with GLib. */

typedef enum {
    OS_TARGET_NEW,
    OS_TARGET_FILE,
    OS_TARGET_FOLDER,
    OS_TARGET_PIPE, /* Or a device, or "-": what is written to as it is, and is never renamed. */
} os_target_t;

/* Says what `path` is. Returns it with a symbolic link resolved, to be freed; or NULL for a file that may not be
 * written, and for a link that is not safe to follow. */
char *os_find_target(const char *path, os_target_t *kind, GError **error);

/* For a path from os_find_target(). `changed` is in seconds since 1970. Fails with OS_ERROR_ABSENT if nothing has the
 * name. g_stat() will not do: on Windows its struct depends on the compiler that built GLib. */
typedef struct {
    uint64_t size;
    int64_t changed;
} os_status_t;
bool os_status_of(const char *path, os_status_t *status, GError **error);

/* A lock on a name, whether or not a file has it. It leaves nothing behind, however the process ends. Fails with
 * OS_ERROR_EXISTS while another process holds it. */
typedef struct os_lock os_lock_t;
os_lock_t *os_lock(const char *path, GError **error);
void os_unlock(os_lock_t *lock);

/* Those who may read every one of these files and ports, up to a NULL. Free it with g_free(). The result may be NULL.
 */
typedef struct os_readers os_readers_t;
os_readers_t *os_readers_of(const char *const paths[]);

/* Each of these may be used by any one thread at a time. */
typedef struct os_file os_file_t;

/* Makes a file that others can open while it grows. Only the user, who under sudo is the one who ran that, and
 * `readers` may read it. With NULL, only the user. On Windows its folder decides. Fails with OS_ERROR_EXISTS if
 * anything has the name. */
os_file_t *os_file_create(const char *path, const os_readers_t *readers, GError **error);

/* Opens an OS_TARGET_PIPE for a capture. Gives up waiting for a reader when the main loop has something to do. */
os_file_t *os_file_open_pipe(const char *path, GError **error);

/* Opens a pipe of Wireshark's toolbar, and waits for its other end as long as it takes. */
os_file_t *os_file_open_control(const char *path, bool for_writing, GError **error);

/* Whether it is a terminal or a serial port. */
bool os_file_is_terminal(os_file_t *file);

/* Has the main loop call `gone` when a pipe loses its reader. Returns the source's id, or 0 if only a write can tell.
 */
guint os_file_watch_reader(os_file_t *file, GSourceFunc gone, void *context);

/* Waits until some bytes have come. Returns their number, or 0 at the end and on an error. */
size_t os_file_read(os_file_t *file, uint8_t *bytes, size_t size);

/* Writes all, without a buffer, and waits as long as it takes. After a failure any part may have been written. */
bool os_file_write(os_file_t *file, const uint8_t *bytes, size_t length, GError **error);

/* Cuts a file from os_file_create() back to `size`. The next write goes there. */
bool os_file_truncate(os_file_t *file, uint64_t size, GError **error);

/* Frees it, also where it fails. */
bool os_file_close(os_file_t *file, GError **error);

#endif
