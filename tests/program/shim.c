/* Preloaded into the program, this stands in for what a test machine lacks. Each variable turns one part on:
 *
 *   SHIM_CLOCK    a file that holds the seconds by which the time of day is off, as a 64-bit number
 *   SHIM_READ     a file that holds how many bytes have been read from terminals, likewise
 *   SHIM_OVERRUNS a file that holds a port's count of overruns, likewise
 *   SHIM_DISK     a pattern for the files that lie on a disk of 100,000 bytes
 *   SHIM_CFLAGS   a file that gets the c_cflag of each setting of a port: a pseudo-terminal forgets parity
 *   SHIM_RATES    a file that gets the rate at which each write to a port leaves
 *   SHIM_ACL      a file whose ACL every other is taken to have: a pseudo-terminal cannot have one
 *   SHIM_BY_ID    a pattern for the links to list in place of those in /dev/serial/by-id
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <asm/termbits.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/xattr.h>
#include <unistd.h>

#define DISK_SIZE 100000

static volatile int64_t *clock_error;
static volatile int64_t *bytes_read;
static volatile int64_t *overruns;

static int64_t *map_number(const char *variable)
{
    const char *path = getenv(variable);
    int fd = path ? open(path, O_RDWR) : -1;

    if (fd < 0)
        return NULL;

    int64_t *number = mmap(NULL, sizeof *number, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

    close(fd);
    return number;
}

__attribute__((constructor)) static void map_numbers(void)
{
    clock_error = map_number("SHIM_CLOCK");
    bytes_read = map_number("SHIM_READ");
    overruns = map_number("SHIM_OVERRUNS");
}

ssize_t read(int fd, void *bytes, size_t size)
{
    ssize_t (*real)(int, void *, size_t) = dlsym(RTLD_NEXT, "read");
    ssize_t count = real(fd, bytes, size);

    if (bytes_read && count > 0 && isatty(fd))
        *bytes_read += count;
    return count;
}

int gettimeofday(struct timeval *restrict time, void *restrict zone)
{
    int (*real)(struct timeval *, void *) = dlsym(RTLD_NEXT, "gettimeofday");
    int result = real(time, zone);

    if (clock_error)
        time->tv_sec += *clock_error;
    return result;
}

static void log_number(const char *variable, unsigned number)
{
    const char *path = getenv(variable);
    FILE *log = path ? fopen(path, "a") : NULL;

    if (log) {
        fprintf(log, "%u\n", number);
        fclose(log);
    }
}

int ioctl(int fd, unsigned long request, ...)
{
    int (*real)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    va_list arguments;

    va_start(arguments, request);

    void *argument = va_arg(arguments, void *);

    va_end(arguments);
    if (request == TCSETS2 || request == TCSETSW2)
        log_number("SHIM_CFLAGS", ((struct termios2 *)argument)->c_cflag);
    if (request == TIOCGICOUNT && overruns) {
        *(struct serial_icounter_struct *)argument = (struct serial_icounter_struct){.overrun = (int)*overruns};
        return 0;
    }
    return real(fd, request, argument);
}

static bool fills_disk(int fd, size_t length)
{
    const char *pattern = getenv("SHIM_DISK");
    struct stat status;
    glob_t files = {0};

    if (!pattern || fstat(fd, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    glob(pattern, 0, NULL, &files);
    for (size_t i = 0; i < files.gl_pathc; i++)
        length += stat(files.gl_pathv[i], &status) == 0 ? (size_t)status.st_size : 0;
    globfree(&files);
    return length > DISK_SIZE;
}

/* Of the two ends of a pseudo-terminal, only the master has a number. */
ssize_t write(int fd, const void *bytes, size_t length)
{
    ssize_t (*real)(int, const void *, size_t) = dlsym(RTLD_NEXT, "write");
    struct termios2 settings;
    unsigned number;

    if (getenv("SHIM_RATES") && ioctl(fd, TCGETS2, &settings) == 0 && ioctl(fd, TIOCGPTN, &number) != 0)
        log_number("SHIM_RATES", settings.c_ospeed);
    if (fills_disk(fd, length)) {
        errno = ENOSPC;
        return -1;
    }
    return real(fd, bytes, length);
}

ssize_t getxattr(const char *path, const char *name, void *value, size_t size)
{
    ssize_t (*real)(const char *, const char *, void *, size_t) = dlsym(RTLD_NEXT, "getxattr");
    const char *model = getenv("SHIM_ACL");

    return real(model ? model : path, name, value, size);
}

int glob64(const char *restrict pattern, int flags, int (*on_error)(const char *, int), glob64_t *restrict found)
{
    int (*real)(const char *, int, int (*)(const char *, int), glob64_t *) = dlsym(RTLD_NEXT, "glob64");
    const char *links = getenv("SHIM_BY_ID");

    return real(links && strcmp(pattern, "/dev/serial/by-id/*") == 0 ? links : pattern, flags, on_error, found);
}
