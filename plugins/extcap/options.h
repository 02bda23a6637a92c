/* The subcommands and their options: one table serves the command line and Wireshark's options dialog.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_OPTIONS_H
#define FIELDTAP_EXTCAP_OPTIONS_H

#include "records/pcapng.h"

typedef enum {
    OPTION_PORT,
    OPTION_OTHER_PORT,
    OPTION_HOST_PORT,
    OPTION_OTHER_HOST_PORT,
    OPTION_LINK,
    OPTION_CONNECT,
    OPTION_RECONNECT,
    OPTION_BITRATE,
    OPTION_DATA_BITRATE,
    OPTION_LISTEN_ONLY,
    OPTION_PROTOCOL,
    OPTION_BAUD,
    OPTION_PARITY,
    OPTION_SENDER,
    OPTION_FORMAT,
    OPTION_SWAP,
    OPTION_OUTPUT,
    OPTION_RING,
    OPTION_COUNT,
} option_id_t;

typedef enum {
    KIND_TEXT,
    KIND_FLAG,
    KIND_PORT,
    KIND_CHOICE,
    KIND_LIST,   /* May be given several times. Its values are joined by commas. */
    KIND_LEGACY, /* Overrides a port. It is there for the settings that version 0.1 has saved. */
} option_kind_t;

typedef struct {
    const char *name;
    char letter; /* 0 if it has no short form. */
    option_kind_t kind;
    bool required;
    const char *placeholder;
    const char *label; /* In Wireshark's dialog; NULL for one that is not. */
    const char *help;
    const char *choices; /* Separated by spaces; the first is the default. */
} option_t;

/* The options as given, and what they have been checked to mean. */
typedef struct options {
    char *values[OPTION_COUNT]; /* NULL if not given. */
    char **inputs;              /* Of the import: at least one. */
    const framer_t *framer;     /* NULL for auto. */
    const char *line_dissector; /* For a protocol without a framer, of which each imported line is one message. */
    unsigned baud;              /* 0 if not given. */
    bool search_baud;           /* --baud auto */
    uint64_t ring_size;         /* In bytes; 0 without a ring. */
    unsigned ring_files;        /* 0 to keep all. */
} options_t;

typedef struct {
    const char *name;
    const char *title; /* Of the capture interface. */
    const char *summary;
    unsigned options; /* Bit n: it takes option n. */
    link_type_t link_type;
    bool live;
    bool (*run)(const options_t *options);
} command_t;

extern const option_t all_options[OPTION_COUNT];
extern const command_t all_commands[]; /* Ends with {0}. */

const command_t *command_find(const char *name);

/* False for one that this system cannot run. */
bool command_is_available(const command_t *command);

/* Whether it takes --baud auto. */
bool command_searches_baud(const command_t *command);

/* The values that an option of KIND_CHOICE takes. Free with g_strfreev(). */
char **option_choices(option_id_t id, const command_t *command);

/* Reports what is wrong. With `extcap`, unknown arguments are ignored, and --fifo names the output. */
bool options_parse(options_t *options, const command_t *command, char **arguments, bool extcap);
void options_clear(options_t *options);

#endif
