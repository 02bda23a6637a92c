/* Random and ordinary files give no import. One process reads them all, as starting 10,000 would take minutes.
 * Given folders, it reads the files in those instead, and prints each that imports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>
#include <string.h>

#include "import/import.h"
#include "memory-input.h"

#define RANDOM_FILES 10000
#define FILES_PER_FOLDER 150
#define BYTES_PER_FILE (48 << 10)

static void ignore_source(void *context G_GNUC_UNUSED, const char *source G_GNUC_UNUSED)
{
}

static void ignore_interface(void *context G_GNUC_UNUSED, link_type_t type G_GNUC_UNUSED,
                             const char *name G_GNUC_UNUSED)
{
}

static void ignore_record(void *context G_GNUC_UNUSED, const record_t *record G_GNUC_UNUSED,
                          GError **error G_GNUC_UNUSED)
{
}

static bool imports(const char *name, const void *bytes, size_t length)
{
    input_t input = {.bytes = bytes, .left = length};
    const import_callbacks_t callbacks = {
        .begin = ignore_source,
        .interface = ignore_interface,
        .record = ignore_record,
    };
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    bool done = import_run(&(import_settings_t){.name = name}, (import_input_t){&input, read_input}, &callbacks,
                           summary, &error);

    if (done)
        printf("# %s: %s", name, g_strrstr(summary->str, "read "));
    return done;
}

/* Noise, a table of small numbers, and either of them as lines of hex. */
static void make_random_file(GRand *random, unsigned number, GString *file)
{
    bool is_table = number % 4 == 1;
    bool is_hex = number % 8 == 2 || number % 16 == 5;
    int length = g_rand_int_range(random, 1, number % 100 == 0 ? 1 << 16 : 1 << g_rand_int_range(random, 5, 12));
    int width = g_rand_int_range(random, 6, 40);

    g_string_truncate(file, 0);
    for (int i = 0; i < length; i++) {
        unsigned byte = g_rand_int(random) & 0xFF;

        if (is_table && i % 4 >= 2)
            byte = 0;
        if (!is_hex)
            g_string_append_c(file, (char)byte);
        else
            g_string_append_printf(file, "%02x%s%s", byte, width % 2 ? " " : "", i % width == width - 1 ? "\n" : "");
    }
}

static void test_random_files(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) file = g_string_new(NULL);
    unsigned imported = 0;

    for (unsigned number = 0; number < RANDOM_FILES; number++) {
        g_autofree char *name = g_strdup_printf("random file %u", number);

        make_random_file(random, number, file);
        imported += imports(name, file->str, file->len);
    }
    g_assert_cmpuint(imported, ==, 0);
}

typedef struct {
    unsigned most, tried, imported;
} count_t;

static void try_file(const char *path, count_t *count)
{
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);

    if (file && g_mapped_file_get_length(file) > 0) {
        count->tried++;
        count->imported +=
            imports(path, g_mapped_file_get_contents(file), MIN(g_mapped_file_get_length(file), BYTES_PER_FILE));
    }
}

static void try_folder(const char *path, count_t *count)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);

    while (folder && count->tried < count->most) {
        const char *name = g_dir_read_name(folder);

        if (!name)
            break;

        g_autofree char *inner = g_build_filename(path, name, NULL);

        if (g_file_test(inner, G_FILE_TEST_IS_SYMLINK))
            continue;
        if (g_file_test(inner, G_FILE_TEST_IS_DIR))
            try_folder(inner, count);
        else if (g_file_test(inner, G_FILE_TEST_IS_REGULAR))
            try_file(inner, count);
    }
}

/* Programs, headers, tables of time zones and characters, lists of hashes, and manuals. */
static void test_system_files(void)
{
    static const char *const folders[] = {"/usr/bin",        "/usr/include",       "/usr/share/zoneinfo",
                                          "/usr/lib/locale", "/var/lib/dpkg/info", "/usr/share/doc"};
    count_t count = {0};

    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        count.most = count.tried + FILES_PER_FOLDER;
        try_folder(folders[i], &count);
    }
    g_assert_cmpuint(count.tried, >=, FILES_PER_FOLDER);
    g_assert_cmpuint(count.imported, ==, 0);
}

/* Without this, the other two would pass if nothing ever imported. */
static void test_one_frame_is_enough(void)
{
    g_assert_true(imports("one frame", "\x55\x00\x01\x00\x05\x70\x08\x38", 8));
}

int main(int argc, char **argv)
{
    if (argc > 1 && argv[1][0] != '-') {
        count_t count = {.most = G_MAXUINT};

        for (int i = 1; i < argc; i++)
            try_folder(argv[i], &count);
        printf("%u of %u files import\n", count.imported, count.tried);
        return count.imported > 0;
    }
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/import/one-frame", test_one_frame_is_enough);
    g_test_add_func("/import/random-files", test_random_files);
    g_test_add_func("/import/system-files", test_system_files);
    return g_test_run();
}
