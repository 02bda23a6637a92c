/* All that the reader needs of libwiretap beyond its public headers, and all that differs between its versions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIRETAP_HOST_H
#define FIELDTAP_WIRETAP_HOST_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <wiretap/wtap.h>
#include <wiretap/wtap_opttypes.h>

/* Fills `rec`, but for the packet's bytes, which it returns. `*offset` is where a record is; with `advance` the reader
 * sets it to that of the next. NULL at the end. */
typedef const uint8_t *(*host_read_fn)(void *state, wtap_rec *rec, int64_t *offset, bool advance);

typedef struct {
    int file_type;
    int encapsulation;
    host_read_fn read;
    GDestroyNotify close;
    void *state;
} host_reader_t;

/* Whether this libwiretap has the layout that the plugin was built for. Nothing else here may be called unless it has.
 */
bool host_fits(wtap *file);

/* NULL for a pipe, which cannot be opened again. */
const char *host_path(wtap *file);

/* Whether it is compressed. This reads its first byte, and leaves it unread. */
bool host_is_packed(wtap *file);

/* Reads and unpacks. Returns the count, or -1 with the error set. */
int host_read_bytes(wtap *file, void *buffer, unsigned size, int *err, char **err_info);

/* Not for a pipe. */
void host_rewind(wtap *file);

/* From here on, the reader serves the file. */
void host_attach(wtap *file, const host_reader_t *reader);
void host_add_interface(wtap *file, wtap_block_t interface);

/* Makes `rec` a packet, with a new block for its options. */
void host_begin_packet(wtap_rec *rec, int encapsulation);

typedef struct {
    unsigned count;
    int64_t bytes; /* Of the unpacked file, that the reader has passed. */
    int err;       /* 0, or why there were no more. */
    bool at_end;   /* No byte is left. */
} host_records_t;

/* Reads up to `most` records of a file that another reader has opened. */
host_records_t host_read_records(wtap *file, unsigned most);

#endif
