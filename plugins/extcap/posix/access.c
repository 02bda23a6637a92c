/* Who may write and read a capture: links, locks, modes and owners.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "posix/posix.h"

struct os_lock {
    int folder;
};

struct os_readers {
    gid_t group; /* Unless it is everyone. */
    bool everyone;
};

bool posix_names_a_descriptor(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);

    return g_str_equal(path, "/dev/stdout") || g_str_equal(folder, "/dev/fd") || g_str_equal(folder, "/proc/self/fd");
}

static char *follow_link(const char *path, GError **error)
{
    if (geteuid() == 0) {
        g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER,
                            "it is a symbolic link, which root does not follow. Give -o the file itself");
        return NULL;
    }

    char *real = realpath(path, NULL);

    if (!real)
        posix_fail(error, errno);
    return real;
}

char *os_find_target(const char *path, os_target_t *kind, GError **error)
{
    struct stat status;

    *kind = OS_TARGET_PIPE;
    if (g_str_equal(path, "-") || posix_names_a_descriptor(path))
        return g_strdup(path);

    g_autofree char *real = g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? follow_link(path, error) : g_strdup(path);

    if (!real)
        return NULL;
    if (lstat(real, &status) != 0)
        *kind = OS_TARGET_NEW;
    else if (S_ISDIR(status.st_mode))
        *kind = OS_TARGET_FOLDER;
    else if (S_ISREG(status.st_mode))
        *kind = OS_TARGET_FILE;
    if (*kind == OS_TARGET_FILE && access(real, W_OK) != 0) {
        posix_fail(error, errno);
        return NULL;
    }
    return g_steal_pointer(&real);
}

/* The byte of a folder that stands for a name in it. */
static off_t place_of(const char *name)
{
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, name, -1);

    hash[15] = '\0';
    return (off_t)g_ascii_strtoull(hash, NULL, 16);
}

/* A lock on a byte of the folder leaves no file, and ends with its process. A folder can only be locked for reading,
 * which shuts nobody out. So each takes its lock, and then asks whether another has one too. A folder that cannot be
 * read or locked is no reason to lose the capture. */
os_lock_t *os_lock(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *base = g_path_get_basename(path);
    struct flock ours = {.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = place_of(base), .l_len = 1};
    struct flock other = ours;
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd < 0 && errno != EACCES) {
        posix_fail(error, errno);
        return NULL;
    }
    other.l_type = F_WRLCK;
    if (fd >= 0 && fcntl(fd, F_OFD_SETLK, &ours) == 0 && fcntl(fd, F_OFD_GETLK, &other) == 0 &&
        other.l_type != F_UNLCK) {
        close(fd);
        posix_fail(error, EEXIST);
        return NULL;
    }

    os_lock_t *lock = g_new(os_lock_t, 1);

    lock->folder = fd;
    return lock;
}

void os_unlock(os_lock_t *lock)
{
    posix_release(&lock->folder);
    g_free(lock);
}

os_readers_t *os_readers_of(const char *const paths[])
{
    os_readers_t readers = {.everyone = true};

    for (const char *const *path = paths; *path; path++) {
        struct stat status;

        if (stat(*path, &status) != 0 || !(system_group_rights(*path, status.st_mode) & 4))
            return NULL;
        if (status.st_mode & S_IROTH)
            continue;
        if (!readers.everyone && readers.group != status.st_gid)
            return NULL;
        readers = (os_readers_t){.group = status.st_gid};
    }

    os_readers_t *copy = g_new(os_readers_t, 1);

    *copy = readers;
    return copy;
}

static bool id_from_sudo(const char *variable, guint64 *id)
{
    const char *text = g_getenv(variable);

    return geteuid() == 0 && text && g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT32 - 1, id, NULL);
}

/* The file is born private, and opened up only once it has its group. Some file systems have neither owners nor modes,
 * which is no reason to lose the capture. */
void posix_grant(int fd, const os_readers_t *readers)
{
    mode_t shared = 0;
    guint64 user;
    guint64 group;

    if (id_from_sudo("SUDO_GID", &group) && fchown(fd, (uid_t)-1, (gid_t)group) != 0)
        g_debug("the capture keeps its group");
    if (readers && readers->everyone)
        shared = S_IRGRP | S_IROTH;
    else if (readers && fchown(fd, (uid_t)-1, readers->group) == 0)
        shared = S_IRGRP;
    fchmod(fd, S_IRUSR | S_IWUSR | (shared & ~posix_umask));
    if (id_from_sudo("SUDO_UID", &user) && fchown(fd, (uid_t)user, (gid_t)-1) != 0)
        g_debug("the capture keeps its owner");
}
