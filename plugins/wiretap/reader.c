/* Imports the whole log when it is opened, and then serves its records from memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reader.h"

#include <string.h>

#include "devices/note.h"
#include "import/import.h"
#include "import/lines.h"
#include "store.h"

/* Any file that no other reader takes comes here, and should be given back within seconds. */
#define SEARCH_LIMIT_MB 64
#define MAX_INPUT_MB 1024

/* A file that is refused for what its first bytes are has not been read this far. One that met a limit has. */
#define LEAST_LIMIT_MB 1

#define HEADER_LENGTH 64

/* A read that meets the end of a cut packed file gives none of its bytes. */
#define READ_SIZE 256

typedef struct {
    store_t store;
    device_reader_t *devices;
    int64_t next_offset;
} log_t;

struct opening {
    wtap *file;
    log_t *log;
    uint64_t bytes_read;
    GPtrArray *interfaces; /* Of wtap_block_t. */
    int encapsulation;
    const char *source;
    int read_err;
    char *read_err_info;
    bool at_end;
    GString *summary;
    GError *error;
};

static void set_too_large(GError **error, const char *what, int megabytes)
{
    g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_TOO_LARGE,
                "this log is too large to open directly: %s %d MB. Convert it with fieldtap import", what, megabytes);
}

static size_t read_input(void *context, uint8_t *buffer, size_t size, GError **error)
{
    opening_t *opening = context;
    size_t length = 0;

    while (length < size && !opening->read_err) {
        unsigned wanted = (unsigned)MIN(size - length, READ_SIZE);
        int count =
            host_read_bytes(opening->file, buffer + length, wanted, &opening->read_err, &opening->read_err_info);

        if (count <= 0)
            break;
        length += (size_t)count;
    }
    opening->bytes_read += length;
    opening->at_end = length < size;
    /* A packed file that is cut short has been read as far as it goes. */
    if (opening->read_err && opening->read_err != WTAP_ERR_SHORT_READ)
        g_set_error_literal(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, wtap_strerror(opening->read_err));
    else if (opening->bytes_read >> 20 >= MAX_INPUT_MB)
        set_too_large(error, "it has more than", MAX_INPUT_MB);
    return length;
}

static void note_source(void *context, const char *source)
{
    ((opening_t *)context)->source = source;
}

static void add_text(wtap_block_t block, unsigned option, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, (gssize)MIN(strlen(text), 16000));

    wtap_block_add_string_option(block, option, valid, strlen(valid));
}

static void add_interface(void *context, link_type_t type, const char *name)
{
    opening_t *opening = context;
    wtap_block_t block = wtap_block_create(WTAP_BLOCK_IF_ID_AND_INFO);
    wtapng_if_descr_mandatory_t *description = wtap_block_get_mandatory_data(block);

    description->wtap_encap = type == LINK_SOCKETCAN ? WTAP_ENCAP_SOCKETCAN : WTAP_ENCAP_WIRESHARK_UPPER_PDU;
    if (opening->interfaces->len == 0)
        opening->encapsulation = description->wtap_encap;
    else if (opening->encapsulation != description->wtap_encap)
        opening->encapsulation = WTAP_ENCAP_PER_PACKET;
    description->time_units_per_second = G_USEC_PER_SEC;
    description->tsprecision = WTAP_TSPREC_USEC;
    description->snap_len = PCAPNG_MAX_RECORD;
    add_text(block, OPT_IDB_NAME, name);
    g_ptr_array_add(opening->interfaces, block);
}

static void add_record(void *context, const record_t *record, GError **error)
{
    store_t *store = &((opening_t *)context)->log->store;

    if (store_add(store, record))
        return;
    if (store->size >> 20 >= STORE_MAX_MB)
        set_too_large(error, "its frames take more than", STORE_MAX_MB);
    else
        set_too_large(error, "memory ran out after", (int)(store->used >> 20));
}

/* The log may name a device behind its frames, so that is noted only now. */
static void add_comment(wtap_block_t block, const log_t *log, const stored_t *stored)
{
    const uint8_t *end = (const uint8_t *)(stored + 1) + stored->length;
    g_autofree char *noted = device_note_add(device_reader_list(log->devices), end - stored->enocean_length,
                                             stored->enocean_length, stored->comment);

    if (noted || stored->comment)
        add_text(block, OPT_COMMENT, noted ? noted : stored->comment);
}

static const uint8_t *read_record(void *state, wtap_rec *rec, int64_t *offset, bool advance)
{
    log_t *log = state;

    if (advance)
        *offset = log->next_offset;

    const stored_t *stored = store_at(&log->store, *offset);
    wtap_packet_header *header = &rec->rec_header.packet_header;

    if (!stored)
        return NULL;
    if (advance)
        log->next_offset = store_next_offset(stored, *offset);
    host_begin_packet(rec, stored->is_can ? WTAP_ENCAP_SOCKETCAN : WTAP_ENCAP_WIRESHARK_UPPER_PDU);
    rec->presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN | WTAP_HAS_INTERFACE_ID;
    rec->ts = (nstime_t){.secs = stored->time_us / G_USEC_PER_SEC, .nsecs = stored->time_us % G_USEC_PER_SEC * 1000};
    rec->tsprec = WTAP_TSPREC_USEC;
    header->caplen = stored->length;
    header->len = stored->length;
    header->interface_id = stored->interface;
    add_comment(rec->block, log, stored);
    if (stored->direction != DIRECTION_UNKNOWN)
        wtap_block_add_uint32_option(rec->block, OPT_PKT_FLAGS,
                                     stored->direction == DIRECTION_TO_HOST ? PACK_FLAGS_DIRECTION_INBOUND
                                                                            : PACK_FLAGS_DIRECTION_OUTBOUND);
    if (stored->dropped_before)
        wtap_block_add_uint64_option(rec->block, OPT_PKT_DROPCOUNT, stored->dropped_before);
    return (const uint8_t *)(stored + 1);
}

static void free_log(void *state)
{
    log_t *log = state;

    store_clear(&log->store);
    device_reader_free(log->devices);
    g_free(log);
}

/* What `fieldtap import` would print becomes the capture's comment. */
static void attach(const opening_t *opening, int file_type)
{
    g_auto(GStrv) lines = g_strsplit(opening->summary->str, "\n", 0);
    g_autofree char *remarks = g_strjoinv(".\n", lines); /* capinfos puts them all on one line. */
    g_autofree char *comment = g_strconcat("Imported from ", opening->source, ":\n", remarks, NULL);
    wtap_block_t section = wtap_file_get_shb(opening->file, 0);

    host_attach(opening->file, &(host_reader_t){
                                   .file_type = file_type,
                                   .encapsulation = opening->encapsulation,
                                   .read = read_record,
                                   .close = free_log,
                                   .state = opening->log,
                               });
    for (guint i = 0; i < opening->interfaces->len; i++)
        host_add_interface(opening->file, wtap_block_ref(opening->interfaces->pdata[i]));
    if (section) {
        add_text(section, OPT_COMMENT, g_strchomp(comment));
        add_text(section, OPT_SHB_USERAPPL, "fieldtap " FIELDTAP_VERSION);
    }
}

bool reader_sees_text(wtap *file)
{
    g_autofree lines_t *lines = g_new(lines_t, 1);
    opening_t opening = {.file = file};

    host_rewind(file);
    lines_open(lines, (import_input_t){&opening, read_input});
    host_rewind(file);
    g_clear_error(&lines->error);
    g_free(opening.read_err_info);

    /* A capture of large packets of text has few other bytes, but some of them stand in its first header. */
    bool has_header = lines->unit == 1 && memchr(lines->buffer, 0, MIN(lines->length, HEADER_LENGTH));

    return lines_are_text(lines) && !has_header;
}

static reader_outcome_t outcome_of(const opening_t *opening)
{
    if (!opening->error)
        return READER_READY;
    if (opening->error->code == IMPORT_ERROR_TOO_LARGE) {
        /* Wireshark has readers for CAN logs, and a capture may pass for a dump. */
        bool may_be_theirs =
            opening->encapsulation == WTAP_ENCAP_SOCKETCAN || g_strcmp0(opening->source, IMPORT_RAW_SOURCE) == 0;

        return may_be_theirs ? READER_FAILED : READER_TOO_LARGE;
    }
    if (opening->error->code == IMPORT_ERROR_FAILED)
        return opening->log->store.used > 0 ? READER_FAILED : READER_DECLINED;
    return !opening->at_end && opening->bytes_read >> 20 >= LEAST_LIMIT_MB ? READER_GAVE_UP : READER_DECLINED;
}

opening_t *reader_read(wtap *file, reader_outcome_t *outcome)
{
    const char *path = host_path(file);
    g_autofree char *name = g_path_get_basename(path ? path : "the input");
    opening_t *opening = g_new(opening_t, 1);
    const import_settings_t settings = {
        .name = name, .search_limit_mb = SEARCH_LIMIT_MB, .devices = device_reader_new(true)};
    const import_callbacks_t callbacks = {
        .context = opening,
        .begin = note_source,
        .interface = add_interface,
        .record = add_record,
    };

    *opening = (opening_t){
        .file = file,
        .log = g_new0(log_t, 1),
        .interfaces = g_ptr_array_new_with_free_func((GDestroyNotify)wtap_block_unref),
        .summary = g_string_new(NULL),
    };
    store_init(&opening->log->store);
    opening->log->devices = settings.devices;
    import_run(&settings, (import_input_t){opening, read_input}, &callbacks, opening->summary, &opening->error);
    *outcome = outcome_of(opening);
    return opening;
}

static void free_opening(opening_t *opening)
{
    g_clear_pointer(&opening->log, free_log);
    g_ptr_array_unref(opening->interfaces);
    g_string_free(opening->summary, true);
    g_clear_error(&opening->error);
    g_free(opening->read_err_info);
    g_free(opening);
}

wtap_open_return_val reader_take(opening_t *opening, int file_type, int *err, char **err_info)
{
    reader_outcome_t outcome = outcome_of(opening);

    if (outcome == READER_READY) {
        if (opening->read_err == WTAP_ERR_SHORT_READ)
            g_string_append(opening->summary, "the packed file is cut short: its end is missing\n");
        attach(opening, file_type);
        opening->log = NULL;
    } else if (outcome == READER_DECLINED) {
        *err = WTAP_ERR_FILE_UNKNOWN_FORMAT;
    } else {
        const char *advice =
            outcome == READER_GAVE_UP ? ". If it is a log, cut off its start or try fieldtap import" : "";

        *err = WTAP_ERR_UNSUPPORTED;
        *err_info = g_strconcat("fieldtap: ", opening->error->message, advice, NULL);
    }
    free_opening(opening);
    return outcome == READER_READY ? WTAP_OPEN_MINE : WTAP_OPEN_ERROR;
}

wtap_open_return_val reader_leave(opening_t *opening)
{
    free_opening(opening);
    return WTAP_OPEN_NOT_MINE;
}
