/* Turns a dump or a log into records. It opens no file and prints nothing: the program and the wiretap reader do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_IMPORT_H
#define FIELDTAP_IMPORT_IMPORT_H

#include "devices/reader.h"
#include "records/pcapng.h"

#define IMPORT_ERROR g_quark_from_static_string("fieldtap-import")

/* The `source` of an input that is not text. */
#define IMPORT_RAW_SOURCE "raw bytes"

typedef enum {
    IMPORT_ERROR_FAILED,
    IMPORT_ERROR_NO_FRAMES, /* The input is something else than a log or a dump of a known protocol. */
    IMPORT_ERROR_TOO_LARGE,
} import_error_t;

typedef struct {
    const char *name;           /* Of the input, for messages and as the name of the interface. */
    const char *format;         /* NULL to detect it. */
    const framer_t *framer;     /* NULL to detect the protocol. */
    const char *line_dissector; /* For a protocol without a framer, of which each line is one message. */
    bool swap;                  /* Exchanges the two directions. */
    unsigned search_limit_mb;   /* Gives up when this much input has shown no frame. 0 for the default. */
    device_reader_t *devices; /* Is shown each line, for the caller to note its devices in the records. May be NULL. */
} import_settings_t;

/* A callback that fails sets its `error`, and the import ends with that. */
typedef struct {
    void *context;
    /* Fills the buffer, except at the end of the input. Returns how many bytes it has read. */
    size_t (*read)(void *context, uint8_t *buffer, size_t size, GError **error);
} import_input_t;

typedef struct {
    void *context;
    /* Comes once, before the first interface. `source` says what the input has been taken for. */
    void (*begin)(void *context, const char *source);
    /* Comes before the interface's first record. They are numbered from 0. */
    void (*interface)(void *context, link_type_t type, const char *name);
    void (*record)(void *context, const record_t *record, GError **error);
} import_callbacks_t;

/* Reads the input to its end. Appends to `summary` a line for each thing that the user should know, also where it
 * fails. False, with the reason in `error`, if the records are not worth keeping. */
bool import_run(const import_settings_t *settings, import_input_t input, const import_callbacks_t *callbacks,
                GString *summary, GError **error);

/* Appends a space and a name for each value of `format`. */
void import_list_formats(GString *names);

#endif
