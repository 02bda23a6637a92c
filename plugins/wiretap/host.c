/* A reader must write to libwiretap's `struct wtap`, which has no public header before 4.6. So its first members are
 * declared here, for each series, and checked at run time through the public functions that read them. That check does
 * not reach every member, so CMakeLists.txt lists the series for which this was compared with Wireshark's source.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "host.h"

#include <stddef.h>
#include <stdio.h>
#include <ws_version.h>

#define SINCE(major, minor) (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if SINCE(4, 4)
typedef bool host_bool;
#else
typedef gboolean host_bool;
#endif

/* Debian's wiretap/file_wrappers.h needs a header that it does not ship with 4.0. */
WS_DLL_PUBLIC int file_read(void *buffer, unsigned int count, FILE_T file);
WS_DLL_PUBLIC int64_t file_seek(FILE_T file, int64_t offset, int whence, int *err);
WS_DLL_PUBLIC int64_t file_tell(FILE_T file);
WS_DLL_PUBLIC int file_peekc(FILE_T file);
WS_DLL_PUBLIC int file_error(FILE_T file, char **err_info);
WS_DLL_PUBLIC host_bool file_iscompressed(FILE_T file);

/* From 4.6 on, a record holds its own bytes. */
#if SINCE(4, 6)
#define BUFFER_PARAMETER
#define BUFFER_OF(rec) (&(rec)->data)
#else
#define BUFFER_PARAMETER Buffer *buffer,
#define BUFFER_OF(rec) buffer
#endif

typedef struct {
    FILE_T fh;
    FILE_T random_fh;
    host_bool ispipe;
    int file_type_subtype;
    unsigned snapshot_length;
    GArray *shb_hdrs;
#if SINCE(4, 4)
    GArray *shb_iface_to_global;
#endif
    GArray *interface_data;
    unsigned next_interface_data;
    GArray *nrbs;
    GArray *dsbs;
#if SINCE(4, 2)
    GArray *meta_events;
#endif
#if SINCE(4, 6)
    GArray *dpibs;
    unsigned next_dpib_id;
#endif
    char *pathname;
    void *priv; /* libwiretap frees it. */
    void *wslua_data;
    host_bool (*subtype_read)(wtap *, wtap_rec *, BUFFER_PARAMETER int *, char **, int64_t *);
    host_bool (*subtype_seek_read)(wtap *, int64_t, wtap_rec *, BUFFER_PARAMETER int *, char **);
    void (*subtype_sequential_close)(wtap *);
    void (*subtype_close)(wtap *);
    int file_encap;
    int file_tsprec;
} private_t;

/* Where Wireshark installs its own declaration, as 4.6.9 does, each member that is used is held against that. */
#if __has_include(<wiretap/wtap_module.h>)
#include <wiretap/wtap_module.h>

#define SAME_MEMBER(name)                                                                                              \
    G_STATIC_ASSERT(offsetof(private_t, name) == offsetof(struct wtap, name) &&                                        \
                    __builtin_types_compatible_p(__typeof__(((private_t *)0)->name), __typeof__(((wtap *)0)->name)))

SAME_MEMBER(fh);
SAME_MEMBER(ispipe);
SAME_MEMBER(file_type_subtype);
SAME_MEMBER(snapshot_length);
SAME_MEMBER(interface_data);
SAME_MEMBER(pathname);
SAME_MEMBER(priv);
SAME_MEMBER(subtype_read);
SAME_MEMBER(subtype_seek_read);
SAME_MEMBER(subtype_sequential_close);
SAME_MEMBER(subtype_close);
SAME_MEMBER(file_encap);
SAME_MEMBER(file_tsprec);
#endif

static private_t *private_of(wtap *file)
{
    return (private_t *)file;
}

/* Compares five members with their getters. If they agree, writes a marker to the last and reads it back. The members
 * that the reader writes to lie between these. */
bool host_fits(wtap *file)
{
    private_t *inner = private_of(file);
    g_autofree wtapng_iface_descriptions_t *interfaces = wtap_file_get_idb_info(file);
    int precision = wtap_file_tsprec(file);
    const int marker = 0x7A9;

    if (inner->interface_data != interfaces->interface_data || inner->file_tsprec != precision ||
        inner->file_encap != wtap_file_encap(file) || inner->file_type_subtype != wtap_file_type_subtype(file) ||
        inner->snapshot_length != wtap_snapshot_length(file))
        return false;
    inner->file_tsprec = marker;

    bool fits = wtap_file_tsprec(file) == marker;

    inner->file_tsprec = precision;
    return fits;
}

const char *host_path(wtap *file)
{
    const private_t *inner = private_of(file);

    return inner->ispipe || g_strcmp0(inner->pathname, "-") == 0 ? NULL : inner->pathname;
}

bool host_is_packed(wtap *file)
{
    file_peekc(private_of(file)->fh);
    return file_iscompressed(private_of(file)->fh);
}

int host_read_bytes(wtap *file, void *buffer, unsigned size, int *err, char **err_info)
{
    int count = file_read(buffer, size, private_of(file)->fh);

    if (count < 0)
        *err = file_error(private_of(file)->fh, err_info);
    return count;
}

void host_rewind(wtap *file)
{
    int err;

    file_seek(private_of(file)->fh, 0, SEEK_SET, &err);
}

static bool deliver(wtap *file, wtap_rec *rec, Buffer *buffer, int64_t *offset, bool advance)
{
    const host_reader_t *reader = private_of(file)->priv;
    const uint8_t *bytes = reader->read(reader->state, rec, offset, advance);

    if (!bytes)
        return false;
    ws_buffer_clean(buffer);
    ws_buffer_append(buffer, (uint8_t *)bytes, rec->rec_header.packet_header.caplen);
    return true;
}

static host_bool read_next(wtap *file, wtap_rec *rec, BUFFER_PARAMETER int *err, char **err_info G_GNUC_UNUSED,
                           int64_t *offset)
{
    *err = 0;
    return deliver(file, rec, BUFFER_OF(rec), offset, true);
}

static host_bool read_at(wtap *file, int64_t offset, wtap_rec *rec, BUFFER_PARAMETER int *err,
                         char **err_info G_GNUC_UNUSED)
{
    bool found = deliver(file, rec, BUFFER_OF(rec), &offset, false);

    *err = found ? 0 : WTAP_ERR_SHORT_READ;
    return found;
}

static void close_file(wtap *file)
{
    const host_reader_t *reader = private_of(file)->priv;

    reader->close(reader->state);
}

void host_attach(wtap *file, const host_reader_t *reader)
{
    private_t *inner = private_of(file);
    host_reader_t *kept = g_new(host_reader_t, 1);

    *kept = *reader;
    inner->priv = kept;
    inner->file_type_subtype = reader->file_type;
    inner->snapshot_length = 0;
    inner->subtype_read = read_next;
    inner->subtype_seek_read = read_at;
    inner->subtype_sequential_close = NULL;
    inner->subtype_close = close_file;
    inner->file_encap = reader->encapsulation;
    inner->file_tsprec = WTAP_TSPREC_USEC;
}

void host_add_interface(wtap *file, wtap_block_t interface)
{
    g_array_append_val(private_of(file)->interface_data, interface);
}

void host_begin_packet(wtap_rec *rec, int encapsulation)
{
#if SINCE(4, 6)
    wtap_setup_packet_rec(rec, encapsulation);
#else
    rec->rec_type = REC_TYPE_PACKET;
    rec->rec_header.packet_header.pkt_encap = encapsulation;
#endif
    rec->block = wtap_block_create(WTAP_BLOCK_PACKET);
}

host_records_t host_read_records(wtap *file, unsigned most)
{
    g_autofree char *err_info = NULL;
    host_records_t records = {0};
    int64_t offset;
    wtap_rec rec;

#if SINCE(4, 6)
    wtap_rec_init(&rec, WTAP_MAX_PACKET_SIZE_STANDARD);
    for (; records.count < most && wtap_read(file, &rec, &records.err, &err_info, &offset); records.count++)
        wtap_rec_reset(&rec);
#else
    Buffer buffer;

    wtap_rec_init(&rec);
    ws_buffer_init(&buffer, WTAP_MAX_PACKET_SIZE_STANDARD);
    for (; records.count < most && wtap_read(file, &rec, &buffer, &records.err, &err_info, &offset); records.count++)
        wtap_rec_reset(&rec);
    ws_buffer_free(&buffer);
#endif
    wtap_rec_cleanup(&rec);
    records.bytes = file_tell(private_of(file)->fh);
    records.at_end = file_peekc(private_of(file)->fh) < 0;
    return records;
}
