/* Lists the serial ports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "os.h"

/* The kernel makes ttyS0 and its like whether or not there is a UART behind them. */
static bool is_phantom(const char *name)
{
    g_autofree char *path = g_strdup_printf("/sys/class/tty/%s/type", name);
    g_autofree char *type = NULL;

    return g_file_get_contents(path, &type, NULL, NULL) && g_str_equal(type, "0\n");
}

/* udev makes these names of the USB descriptors. They survive unplugging the adapter. */
static void list_by_id(GHashTable *listed, os_port_fn found, void *context)
{
    glob_t links = {0};

    glob("/dev/serial/by-id/*", 0, NULL, &links);
    for (size_t i = 0; i < links.gl_pathc; i++) {
        char *device = realpath(links.gl_pathv[i], NULL);

        if (device) {
            g_hash_table_add(listed, device);
            found(context, links.gl_pathv[i], strrchr(links.gl_pathv[i], '/') + 1);
        }
    }
    globfree(&links);
}

void os_list_ports(os_port_fn found, void *context)
{
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL);
    glob_t devices = {0};

    list_by_id(listed, found, context);
    glob("/sys/class/tty/*/device", 0, NULL, &devices);
    for (size_t i = 0; i < devices.gl_pathc; i++) {
        g_autofree char *folder = g_path_get_dirname(devices.gl_pathv[i]);
        const char *name = strrchr(folder, '/') + 1;
        g_autofree char *path = g_strconcat("/dev/", name, NULL);

        if (!is_phantom(name) && !g_hash_table_contains(listed, path))
            found(context, path, path);
    }
    globfree(&devices);
}
