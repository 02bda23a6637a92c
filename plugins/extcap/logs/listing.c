/* Walks folders. Only one is open at a time, however deep they are nested.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/listing.h"

#include <string.h>

#include "os.h"

typedef struct {
    GPtrArray *files;
    GHashTable *seen; /* The identities of files and folders. */
    GQueue waiting;   /* The paths that were found in folders, the next one first. */
} walk_t;

static void free_listed(void *data)
{
    listed_t *file = data;

    g_free(file->path);
    g_free(file->shown);
    g_free(file);
}

/* A file's name may hold line ends and a terminal's escape sequences. */
static char *printable(const char *path)
{
    g_autofree char *text = g_filename_display_name(g_str_equal(path, "-") ? "the input" : path);
    GString *shown = g_string_new(NULL);

    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        g_string_append_unichar(shown, g_unichar_iscntrl(character) ? '?' : character);
    }
    return g_string_free(shown, FALSE);
}

static listed_t *add_file(walk_t *walk, const char *path, const char *refusal)
{
    listed_t *file = g_new(listed_t, 1);

    *file = (listed_t){.path = g_strdup(path), .shown = printable(path), .refusal = g_intern_string(refusal)};
    g_ptr_array_add(walk->files, file);
    return file;
}

static int compare_paths(const void *first, const void *second)
{
    return strcmp(first, second);
}

static void enter_folder(walk_t *walk, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &error);
    GSList *paths = NULL;

    if (!folder) {
        add_file(walk, path, error->code == G_FILE_ERROR_ACCES ? "Permission denied" : "it cannot be listed");
        return;
    }
    for (const char *name = g_dir_read_name(folder); name; name = g_dir_read_name(folder))
        paths = g_slist_prepend(paths, g_build_filename(path, name, NULL));
    paths = g_slist_reverse(g_slist_sort(paths, compare_paths));
    for (GSList *each = paths; each; each = each->next)
        g_queue_push_head(&walk->waiting, each->data);
    g_slist_free(paths);
}

/* What the user names is read, whatever it is. But a pipe in a folder may never end, and a link in it may lead to the
 * whole disk. */
static const char *refusal_in_folder(const os_input_t *input)
{
    if (input->kind == OS_INPUT_STREAM)
        return "a pipe or a device is read only if it is given as an argument";
    if (input->kind == OS_INPUT_FOLDER && input->is_link)
        return "a link to a folder is followed only if it is given as an argument";
    return NULL;
}

static void visit(walk_t *walk, const char *path, bool is_argument)
{
    g_autoptr(GError) error = NULL;
    os_input_t input;
    g_autofree char *identity = os_input_identify(path, &input, &error);

    if (!identity) {
        add_file(walk, path, error->message);
        return;
    }
    if (g_hash_table_contains(walk->seen, identity))
        return;
    if (!is_argument && refusal_in_folder(&input)) {
        add_file(walk, path, refusal_in_folder(&input));
        return;
    }
    g_hash_table_add(walk->seen, g_steal_pointer(&identity));
    if (input.kind == OS_INPUT_FOLDER) {
        enter_folder(walk, path);
        return;
    }

    listed_t *file = add_file(walk, path, NULL);

    file->size = input.size;
    file->is_argument = is_argument;
}

/* The length of the folder that two paths begin with, if that is below `limit`. */
static size_t common_folder(const char *first, const char *second, size_t limit)
{
    size_t length = 0;

    for (size_t at = 0; at < limit && first[at] && first[at] == second[at]; at++) {
        if (G_IS_DIR_SEPARATOR(first[at]) && first[at + 1] && second[at + 1])
            length = at + 1;
    }
    return length;
}

static void shorten_names(const GPtrArray *files)
{
    listed_t **all = (listed_t **)files->pdata;
    size_t common = SIZE_MAX;

    for (guint i = 0; i < files->len; i++)
        common = common_folder(all[0]->shown, all[i]->shown, common);
    for (guint i = 0; i < files->len; i++)
        all[i]->name = all[i]->shown + common;
}

GPtrArray *listing_new(char *const arguments[])
{
    walk_t walk = {
        .files = g_ptr_array_new_with_free_func(free_listed),
        .seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };

    for (char *const *argument = arguments; *argument; argument++) {
        visit(&walk, *argument, true);
        while (!g_queue_is_empty(&walk.waiting)) {
            g_autofree char *path = g_queue_pop_head(&walk.waiting);

            visit(&walk, path, false);
        }
    }
    g_hash_table_unref(walk.seen);
    shorten_names(walk.files);
    return walk.files;
}
