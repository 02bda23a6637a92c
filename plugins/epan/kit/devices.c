/* Opens the files of the list, and tells the user what is wrong with them. lib/devices reads their text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/devices.h"

#include <wiretap/wtap.h>
#include <wsutil/report_message.h>

#include "devices/note.h"
#include "devices/reader.h"

/* 100,000 meters with their names and keys take 6 MB. */
#define MAX_MB 32
#define MAX_REPORT 4000 /* It must fit into a message box. */

static const char *path;
static device_reader_t *reader; /* NULL until the list is needed. */

bool known_list_is_set(void)
{
    return path && path[0];
}

static int compare_paths(const void *first, const void *second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

/* The path itself, or the files of the folder but for hidden ones and editors' backups. */
static void list_files(GPtrArray *files)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);

    if (!folder) {
        g_ptr_array_add(files, g_strdup(path));
        return;
    }
    for (const char *name = g_dir_read_name(folder); name; name = g_dir_read_name(folder)) {
        g_autofree char *file = g_build_filename(path, name, NULL);

        if (name[0] != '.' && !g_str_has_suffix(name, "~") && !g_file_test(file, G_FILE_TEST_IS_DIR))
            g_ptr_array_add(files, g_steal_pointer(&file));
    }
    g_ptr_array_sort(files, compare_paths);
}

static bool is_too_large(const GPtrArray *files)
{
    uint64_t size = 0;

    /* Mapping a file reads nothing. g_stat() will not do: on Windows its struct depends on GLib's compiler. */
    for (guint i = 0; i < files->len; i++) {
        bool is_regular = g_file_test(files->pdata[i], G_FILE_TEST_IS_REGULAR);
        g_autoptr(GMappedFile) mapped = is_regular ? g_mapped_file_new(files->pdata[i], FALSE, NULL) : NULL;

        size += mapped ? g_mapped_file_get_length(mapped) : 0;
    }
    return size > (uint64_t)MAX_MB << 20;
}

static void read_file(const char *file, GString *report)
{
    g_autoptr(GString) problems = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    g_autofree char *bytes = NULL;
    gsize length = 0;

    /* A pipe or a device may never end, and could not be read again. */
    if (g_file_test(file, G_FILE_TEST_EXISTS) && !g_file_test(file, G_FILE_TEST_IS_REGULAR))
        g_string_append(problems, "It is no file that can be read\n");
    else if (g_file_get_contents(file, &bytes, &length, &error))
        device_reader_file(reader, bytes, length, problems);
    else
        g_string_append_printf(report, "\n%s", error->message);

    g_auto(GStrv) lines = g_strsplit(problems->str, "\n", 0);

    for (char **line = lines; *line && **line; line++)
        g_string_append_printf(report, "\n%s: %s", file, *line);
}

static void read_files(GString *report)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);

    list_files(files);

    bool is_refused = is_too_large(files);

    for (guint i = 0; i < files->len && !is_refused; i++) {
        read_file(files->pdata[i], report);
        is_refused = device_reader_is_full(reader);
    }
    if (is_refused) {
        device_reader_free(reader);
        reader = device_reader_new(false);
        g_string_printf(report, "\n%s is not used: a list may have %d MB and %d devices at most", path, MAX_MB,
                        DEVICES_MAX_LISTED);
    } else if (report->len == 0 && !device_list_nth(device_reader_list(reader), 0)) {
        g_string_printf(report, "\n%s names no device. A spreadsheet needs a column of ids, headed \"ID\"", path);
    }
}

static void load(void)
{
    if (reader || !known_list_is_set())
        return;

    g_autoptr(GString) report = g_string_new(NULL);

    reader = device_reader_new(false);
    read_files(report);

    const char *cut = report->len > MAX_REPORT ? strchr(report->str + MAX_REPORT, '\n') : NULL;

    if (cut)
        g_string_append(g_string_truncate(report, (gsize)(cut - report->str)), "\nand more");
    if (report->len > 0)
        report_warning("The list of devices (fieldtap.devices):%s", report->str);
}

static void forget(void)
{
    g_clear_pointer(&reader, device_reader_free);
}

const known_device_t *known_from_list(device_kind_t kind, uint32_t id)
{
    load();
    return reader ? device_list_find(device_reader_list(reader), kind, id) : NULL;
}

const known_device_t *known_nth_listed(unsigned index)
{
    load();
    return reader ? device_list_nth(device_reader_list(reader), index) : NULL;
}

const known_device_t *known_from_log(packet_info *pinfo, device_kind_t kind, uint32_t id)
{
    wtap_block_t block = kind == DEVICE_ENOCEAN ? pinfo->rec->block : NULL;
    unsigned count = block ? wtap_block_count_option(block, OPT_COMMENT) : 0;

    for (unsigned i = 0; i < count; i++) {
        known_device_t device;
        char name[DEVICE_NAME_SIZE];
        char *comment;
        bool is_there = wtap_block_get_nth_string_option_value(block, OPT_COMMENT, i, &comment) == WTAP_OPTTYPE_SUCCESS;

        if (is_there && comment && device_note_read(comment, id, &device, name)) {
            device.name = device.name ? wmem_strdup(pinfo->pool, name) : NULL;
            return wmem_memdup(pinfo->pool, &device, sizeof device);
        }
    }
    return NULL;
}

const char *known_name(packet_info *pinfo, device_kind_t kind, uint32_t id)
{
    const known_device_t *device = known_from_list(kind, id);

    if (!device || !device->name)
        device = known_from_log(pinfo, kind, id);
    return device ? device->name : NULL;
}

void known_devices_register(module_t *preferences)
{
    prefs_register_filename_preference(preferences, "devices", "List of devices",
                                       "A file or a folder with the ids, names, profiles and keys of your devices: a "
                                       "CSV file, or the configuration of openHAB, FHEM, enocean-mqtt, the Eltako "
                                       "integration or wmbusmeters. It is read again when the capture is reloaded.",
                                       &path, false);
    register_init_routine(load);
    register_cleanup_routine(forget);
}
