/* Adds up the lines that differ only in their numbers:
 *
 *   a.log   skipped 2 lines with a slip in its digits: lines 4, 9
 *   b.log   skipped 1 line with a slip in its digits: line 7
 *   gives   skipped 3 lines with a slip in its digits: in a.log (lines 4, 9) and b.log (line 7)
 *
 * A line of a shape that is not known here is passed on as it is, so none is lost.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/digest.h"

#include <inttypes.h>
#include <string.h>

#include "import/import.h"
#include "report.h"

/* A remark names this many files, and counts the others. A file that is passed over is always named. */
#define MAX_NAMED 3

/* They are reported in this order. */
typedef enum {
    REMARK_SKIPPED,
    REMARK_COUNT,
    REMARK_OTHER,
    REMARK_FRAMES,
    REMARK_FAILURE,
    REMARK_KINDS,
} remark_kind_t;

typedef struct {
    char *key;  /* What is the same for all its files. */
    char *text; /* Of a failure: the whole message for the first file. */
    uint64_t sum;
    unsigned file_count;
    GPtrArray *names;
} remark_t;

struct digest {
    GPtrArray *remarks[REMARK_KINDS];
    GPtrArray *without_frames; /* Their names. */
    unsigned file_count;
    unsigned read_count;
    GRegex *skipped;
    GRegex *frames;
    GRegex *count;
};

static void free_remark(void *data)
{
    remark_t *remark = data;

    g_ptr_array_unref(remark->names);
    g_free(remark->key);
    g_free(remark->text);
    g_free(remark);
}

digest_t *digest_new(void)
{
    digest_t *digest = g_new0(digest_t, 1);

    for (remark_kind_t kind = 0; kind < REMARK_KINDS; kind++)
        digest->remarks[kind] = g_ptr_array_new_with_free_func(free_remark);
    digest->without_frames = g_ptr_array_new();
    digest->skipped = g_regex_new("^skipped (\\d+) lines? with (.+): (lines? \\d.*)$", G_REGEX_RAW, 0, NULL);
    digest->frames = g_regex_new("^read (\\d+) frames? ([^;]+)(?:; (.+))?$", G_REGEX_RAW, 0, NULL);
    digest->count = g_regex_new("^(.+): (\\d+)$", G_REGEX_RAW, 0, NULL);
    return digest;
}

void digest_free(digest_t *digest)
{
    for (remark_kind_t kind = 0; kind < REMARK_KINDS; kind++)
        g_ptr_array_unref(digest->remarks[kind]);
    g_ptr_array_unref(digest->without_frames);
    g_regex_unref(digest->skipped);
    g_regex_unref(digest->frames);
    g_regex_unref(digest->count);
    g_free(digest);
}

static gboolean has_key(const void *remark, const void *key)
{
    return g_str_equal(((const remark_t *)remark)->key, key);
}

static remark_t *add(digest_t *digest, remark_kind_t kind, const char *key, const char *name, const char *number)
{
    GPtrArray *remarks = digest->remarks[kind];
    guint index = remarks->len;

    if (!g_ptr_array_find_with_equal_func(remarks, key, has_key, &index)) {
        remark_t *first = g_new(remark_t, 1);

        *first = (remark_t){.key = g_strdup(key), .names = g_ptr_array_new_with_free_func(g_free)};
        g_ptr_array_add(remarks, first);
    }

    remark_t *remark = remarks->pdata[index];

    remark->sum += number ? g_ascii_strtoull(number, NULL, 10) : 0;
    remark->file_count++;
    if (remark->file_count <= MAX_NAMED || kind == REMARK_FAILURE)
        g_ptr_array_add(remark->names, g_strdup(name));
    return remark;
}

/* The whole match and its groups, for g_strfreev(); or NULL. */
static char **match(const GRegex *regex, const char *text)
{
    g_autoptr(GMatchInfo) info = NULL;

    return g_regex_match(regex, text, 0, &info) ? g_match_info_fetch_all(info) : NULL;
}

void digest_add_remark(digest_t *digest, const listed_t *file, const char *text)
{
    g_auto(GStrv) count = match(digest->count, text);

    if (count)
        add(digest, REMARK_COUNT, count[1], file->name, count[2]);
    else
        add(digest, REMARK_OTHER, text, file->name, NULL);
}

/* What follows the frames is as in "with a bad checksum: 2; bytes outside any frame: 7". */
static void add_frames(digest_t *digest, const listed_t *file, char **groups)
{
    g_auto(GStrv) parts = g_strsplit(groups[3] ? groups[3] : "", "; ", 0);

    add(digest, REMARK_FRAMES, groups[2], file->name, groups[1]);
    for (char **part = parts; *part; part++) {
        g_autofree char *text = g_strconcat(g_str_has_prefix(*part, "with ") ? "frames " : "", *part, NULL);

        digest_add_remark(digest, file, text);
    }
}

static void add_line(digest_t *digest, const listed_t *file, const char *line)
{
    g_auto(GStrv) skipped = match(digest->skipped, line);
    g_auto(GStrv) frames = match(digest->frames, line);

    if (skipped) {
        g_autofree char *place = g_strdup_printf("%s (%s)", file->name, skipped[3]);

        add(digest, REMARK_SKIPPED, skipped[2], place, skipped[1]);
    } else if (frames) {
        add_frames(digest, file, frames);
    } else {
        digest_add_remark(digest, file, line);
    }
}

/* "No frame" would be untrue of a file that was not searched to its end, such as one that is packed with xz. */
static void add_failure(digest_t *digest, const listed_t *file, const GError *error)
{
    const char *name = strstr(error->message, file->shown);
    const char *reason = name ? name + strlen(file->shown) : error->message;
    bool was_searched = g_str_has_prefix(reason, " has no ") || g_str_equal(reason, " is empty");

    if (g_error_matches(error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES) && was_searched) {
        g_ptr_array_add(digest->without_frames, (char *)file->name);
        return;
    }

    remark_t *remark = add(digest, REMARK_FAILURE, reason, file->name, NULL);

    if (!remark->text)
        remark->text = g_strdup(error->message);
}

void digest_add_file(digest_t *digest, const listed_t *file, const char *summary, const GError *error)
{
    g_auto(GStrv) lines = g_strsplit(summary, "\n", 0);

    for (char **line = lines; *line && **line; line++)
        add_line(digest, file, *line);
    digest->file_count++;
    if (error)
        add_failure(digest, file, error);
    else
        digest->read_count++;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* As in "a, b and c", or "a, b, c and 5 more files". */
static char *enumerate(const GPtrArray *names, guint from, unsigned unnamed)
{
    GString *text = g_string_new(NULL);

    for (guint i = from; i < names->len; i++) {
        bool is_last = i + 1 == names->len && unnamed == 0;

        if (i > from)
            g_string_append(text, is_last ? " and " : ", ");
        g_string_append(text, names->pdata[i]);
    }
    if (unnamed > 0)
        g_string_append_printf(text, " and %u more file%s", unnamed, plural(unnamed));
    return g_string_free(text, FALSE);
}

static void report_remark(remark_kind_t kind, const remark_t *remark)
{
    /* A failure's text has the first name. */
    guint from = kind == REMARK_FAILURE ? 1 : 0;
    g_autofree char *files = enumerate(remark->names, from, remark->file_count - remark->names->len);

    if (kind == REMARK_SKIPPED)
        report("skipped %" PRIu64 " line%s with %s: in %s", remark->sum, plural(remark->sum), remark->key, files);
    else if (kind == REMARK_COUNT)
        report("%s: %" PRIu64 ", in %s", remark->key, remark->sum, files);
    else if (kind == REMARK_OTHER)
        report("%s: %s", files, remark->key);
    else if (kind == REMARK_FRAMES)
        report("read %" PRIu64 " frame%s %s, in %s", remark->sum, plural(remark->sum), remark->key, files);
    else if (*files)
        report("%s (likewise %s)", remark->text, files);
    else
        report("%s", remark->text);
}

void digest_report(const digest_t *digest, unsigned link_count)
{
    g_autofree char *without_frames = enumerate(digest->without_frames, 0, 0);

    for (remark_kind_t kind = 0; kind < REMARK_KINDS; kind++) {
        for (guint i = 0; i < digest->remarks[kind]->len; i++)
            report_remark(kind, digest->remarks[kind]->pdata[i]);
    }
    if (link_count > 0)
        report("the capture has %u link%s", link_count, plural(link_count));
    report("read %u of %u file%s%s%s", digest->read_count, digest->file_count, plural(digest->file_count),
           *without_frames ? "; no frame in " : "", without_frames);
}
