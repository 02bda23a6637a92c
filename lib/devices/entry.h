/* What a source is: a function that sees every line, and fills in one entry after the other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_ENTRY_H
#define FIELDTAP_DEVICES_ENTRY_H

#include <string.h>

#include "devices/pairs.h"
#include "devices/reader.h"

typedef struct {
    device_reader_t *reader;
    uint64_t line; /* The present one. */

    /* entry_begin() clears the rest. */
    bool is_open;
    bool has_id;
    uint64_t id_line; /* 0 without an id, be it good or bad. */
    char id_text[DEVICE_MAX_ID_SHOWN + 1];
    known_device_t device;
    char name[DEVICE_NAME_SIZE];
    device_key_t key;
    device_profile_t maker; /* With the model, for the profiles that name none. It has no code. */
    char *fault;            /* The first. */

    bool has_sender;
    uint32_t sender; /* The id with which the program sends to the device. */

    /* For the source's own use. */
    unsigned state;
    uint32_t parts[3];
    char word[32];
} entry_t;

typedef struct {
    /* It sees each line of each log, so it must turn a foreign one down at once. */
    void (*read)(entry_t *entry, const char *line);
    void (*end)(entry_t *entry); /* Completes an entry before it is listed. May be NULL. */
    bool only_in_lists;
} device_source_t;

extern const device_source_t *const all_device_sources[];

/* Ends the one before. */
void entry_begin(entry_t *entry, device_kind_t kind);

/* Lists the device if it has an id, with all that was usable, and reports the rest. It need not be open. */
void entry_end(entry_t *entry);

/* An empty text is no fault, but for the id. The first name counts. */
void entry_set_id(entry_t *entry, const char *text);
void entry_set_sender(entry_t *entry, const char *text);
void entry_set_name(entry_t *entry, const char *text);
void entry_set_key(entry_t *entry, const char *text);
void entry_add_profiles(entry_t *entry, const char *text); /* One or several. */
void entry_add_profile_of(entry_t *entry, const uint32_t parts[3]);

/* Lists the sender, if one is set, without a name. */
void entry_list_sender(entry_t *entry, const device_profile_t *profile);

/* Takes over a parser's message, which may be NULL. Returns whether it was. */
bool entry_check(entry_t *entry, char *fault);

/* Says what is wrong with the file as a whole. */
void entry_report(const entry_t *entry, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For a list in which no source has found an id. */
void spreadsheet_read(entry_t *entry, const char *text);

#endif
