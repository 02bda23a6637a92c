/* Finds the devices in a list, or in the lines of a log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_READER_H
#define FIELDTAP_DEVICES_READER_H

#include "devices/devices.h"

#define DEVICES_MAX_LISTED 500000
#define DEVICES_MAX_LOGGED 10000

typedef struct device_reader device_reader_t;

/* From a log it takes no key, and no meter. One reader may be given many files, whose devices add up. */
device_reader_t *device_reader_new(bool is_log);
void device_reader_free(device_reader_t *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(device_reader_t, device_reader_free)

/* The next line, without white space at its ends. */
void device_reader_line(device_reader_t *reader, uint64_t number, const char *line);

/* Ends a file. Appends a line to `problems` for each thing that the user should know. None holds a key. */
void device_reader_end(device_reader_t *reader, GString *problems);

/* Both of these for a whole list, in any encoding. It may also be a spreadsheet. */
void device_reader_file(device_reader_t *reader, const char *bytes, size_t length, GString *problems);

/* Whether there were more devices than the limit. */
bool device_reader_is_full(const device_reader_t *reader);

const device_list_t *device_reader_list(const device_reader_t *reader);

#endif
