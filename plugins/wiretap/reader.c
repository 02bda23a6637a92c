/* Imports the whole log when it is opened, and then serves its records from memory.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reader.h"

#include <string.h>

#include "import/import.h"
#include "store.h"

/* Any file that no other reader takes comes here, and should be given back within seconds. */
#define SEARCH_LIMIT_MB 64
#define MAX_INPUT_MB 1024

/* A read that meets the end of a cut packed file gives none of its bytes. */
#define READ_SIZE 256

typedef struct {
    store_t store;
    int64_t next_offset;
} log_t;

typedef struct {
    wtap *file;
    log_t *log;
    uint64_t bytes_read;
    GPtrArray *interfaces; /* Of wtap_block_t. */
    int encapsulation;
    const char *source;
    int read_err;
    char *read_err_info;
} opening_t;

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

    /* One log has one type of link. */
    opening->encapsulation = type == LINK_SOCKETCAN ? WTAP_ENCAP_SOCKETCAN : WTAP_ENCAP_WIRESHARK_UPPER_PDU;
    description->wtap_encap = opening->encapsulation;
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
    if (stored->comment)
        add_text(rec->block, OPT_COMMENT, stored->comment);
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
    g_free(log);
}

/* What `fieldtap import` would print becomes the capture's comment. */
static void attach(const opening_t *opening, int file_type, const GString *summary)
{
    g_auto(GStrv) lines = g_strsplit(summary->str, "\n", 0);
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

/* Some of Wireshark's readers search a file to its end. So they are not asked about a log that is too large, unless it
 * can be theirs: a CAN log, or a capture that passes for a dump. */
static bool is_surely_ours(const opening_t *opening, const GError *error)
{
    return error && error->code == IMPORT_ERROR_TOO_LARGE && opening->encapsulation != WTAP_ENCAP_SOCKETCAN &&
           g_strcmp0(opening->source, IMPORT_RAW_SOURCE) != 0;
}

wtap_open_return_val reader_open(wtap *file, int file_type, rival_fn rival, int *err, char **err_info)
{
    const char *path = host_path(file);
    g_autofree char *name = g_path_get_basename(path ? path : "the input");
    g_autoptr(GPtrArray) interfaces = g_ptr_array_new_with_free_func((GDestroyNotify)wtap_block_unref);
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    opening_t opening = {.file = file, .log = g_new0(log_t, 1), .interfaces = interfaces};
    const import_settings_t settings = {.name = name, .search_limit_mb = SEARCH_LIMIT_MB};
    const import_callbacks_t callbacks = {
        .context = &opening,
        .read = read_input,
        .begin = note_source,
        .interface = add_interface,
        .record = add_record,
    };

    store_init(&opening.log->store);

    bool done = import_run_unpacked(&settings, &callbacks, summary, &error);
    bool is_log = done || error->code == IMPORT_ERROR_TOO_LARGE ||
                  (error->code == IMPORT_ERROR_FAILED && opening.log->store.used > 0);
    bool is_ours = is_log && (!rival || is_surely_ours(&opening, error) || !rival(file));

    g_free(opening.read_err_info);
    if (is_ours && done) {
        if (opening.read_err == WTAP_ERR_SHORT_READ)
            g_string_append(summary, "the packed file is cut short: its end is missing\n");
        attach(&opening, file_type, summary);
        return WTAP_OPEN_MINE;
    }
    free_log(opening.log);
    if (!is_ours)
        return WTAP_OPEN_NOT_MINE;
    *err = WTAP_ERR_UNSUPPORTED;
    *err_info = g_strconcat("fieldtap: ", error->message, NULL);
    return WTAP_OPEN_ERROR;
}
