/* Which files stay with Wireshark's own readers:
 *
 *   the reader                    owns
 *   has a magic number            the file, however damaged it is
 *   decodes a text format         a file that it reads without an error; a CAN log to its very end
 *   guesses at a binary format    a file that it reads without an error, and that is not text
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rivals.h"

#include <limits.h>

#include "reader.h"

/* A reader that gets this far reads the file properly. */
#define TRIAL_RECORDS 10000

/* A file that ends inside a record after this many is a capture that was cut short. */
#define MIN_RECORDS_OF_CUT_CAPTURE 8

/* What a length of 16 bits is at least, where text is taken for one: two tabs. */
#define LEAST_LENGTH_IN_TEXT 0x0909

/* libwiretap does not say which formats are text. One that is missing here loses only files that hold our frames. */
static const char *const can_log_readers[] = {"candump", "busmaster", NULL};
static const char *const other_text_readers[] = {"ascend",        "cosine",          "daintree", "dct3trace",
                                                 "iseries_ascii", "iseries_unicode", "k12text",  "netscreen",
                                                 "tcpiptrace",    "toshiba",         NULL};

/* These show any file of their syntax as one blob or as lines, magic number or not. The PEAK reader of 4.6.9 gives
 * zeros for the data of version 3.0, a wrong date for 1.0, and is a second early for others. */
static const char *const unfit_readers[] = {"json", "jsonlog", "mime", "ber", "mp4", "peak-trc", NULL};

static bool are_trying;

bool rivals_are_trying(void)
{
    return are_trying;
}

/* `opener` is WTAP_TYPE_AUTO, or 1 more than an index of open_routines. */
static wtap *open_again(wtap *file, unsigned opener, int *err)
{
    g_autofree char *err_info = NULL;

    are_trying = true;

    wtap *other = wtap_open_offline(host_path(file), opener, err, &err_info, false);

    are_trying = false;
    return other;
}

/* The openers that go by a magic number come first. One that fails has seen its number, too. */
static bool has_magic_number(wtap *file)
{
    for (unsigned i = 0; open_routines[i].type == OPEN_INFO_MAGIC; i++) {
        int err;
        wtap *other = open_again(file, i + 1, &err);

        if (other)
            wtap_close(other);
        if (other || err != WTAP_ERR_FILE_UNKNOWN_FORMAT)
            return true;
    }
    return false;
}

static bool reads_properly(wtap *other, bool is_can_log)
{
    host_records_t records = host_read_records(other, is_can_log ? UINT_MAX : TRIAL_RECORDS);
    bool is_cut_capture = records.err == WTAP_ERR_SHORT_READ && records.count >= MIN_RECORDS_OF_CUT_CAPTURE;
    bool is_read = records.err == 0 && records.count > 0;

    /* The candump reader of 4.6 stops at a line that it does not know, and reports no error. */
    return is_can_log ? is_read && records.at_end : is_read || is_cut_capture;
}

/* A reader that is not listed may be one for text after all. One for a binary format takes long strides, and stumbles.
 */
static bool mistakes_text(wtap *other)
{
    host_records_t records = host_read_records(other, UINT_MAX);

    return records.err != 0 && records.bytes >= (int64_t)records.count * LEAST_LENGTH_IN_TEXT;
}

static rival_t judge(wtap *file, wtap *other, int own_type)
{
    int type = wtap_file_type_subtype(other);
    const char *name = wtap_file_type_subtype_name(type) ? wtap_file_type_subtype_name(type) : "";
    bool is_can_log = g_strv_contains(can_log_readers, name);
    bool is_added_by_user = type > own_type;
    bool decodes_text = is_can_log || is_added_by_user || g_strv_contains(other_text_readers, name);

    if (g_strv_contains(unfit_readers, name) || g_str_has_prefix(name, "logcat-"))
        return RIVAL_UNFIT;
    if (has_magic_number(file))
        return RIVAL_OWNS;
    if (!decodes_text && reader_sees_text(file))
        return mistakes_text(other) ? RIVAL_NONE : RIVAL_UNFIT;
    return reads_properly(other, is_can_log) ? RIVAL_OWNS : RIVAL_FAILS;
}

rival_t rivals_try(wtap *file, int own_type)
{
    int err;
    wtap *other = open_again(file, WTAP_TYPE_AUTO, &err);

    if (!other && err == WTAP_ERR_FILE_UNKNOWN_FORMAT)
        return RIVAL_NONE;
    /* Any opener fails on a packed file that is cut short or damaged. */
    if (!other && host_is_packed(file) && (err == WTAP_ERR_SHORT_READ || err == WTAP_ERR_DECOMPRESS))
        return RIVAL_FAILS;
    if (!other && has_magic_number(file))
        return RIVAL_OWNS;
    if (!other)
        return reader_sees_text(file) ? RIVAL_NONE : RIVAL_FAILS;

    rival_t rival = judge(file, other, own_type);

    wtap_close(other);
    return rival;
}
