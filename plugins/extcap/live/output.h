/* Writes a live capture from a thread of its own, so that nothing else ever waits for its reader.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_OUTPUT_H
#define FIELDTAP_LIVE_OUTPUT_H

#include "os.h"
#include "records/pcapng.h"

typedef struct output output_t;

/* Opens a file, a FIFO or "-", and writes the headers. NULL after a report. `broken` is called in the main loop when
 * the reader goes away or writing fails. */
output_t *output_open(const char *path, const os_readers_t *readers, link_type_t type, const char *interface,
                      GSourceFunc broken, void *context);

/* These three may be called from any thread. A record is dropped, and counted, while too much is waiting. */
void output_record(output_t *output, const record_t *record);
void output_count_dropped(output_t *output, uint64_t records);
/* Becomes a comment on the next record. */
void output_comment(output_t *output, const char *comment);

/* Ends the file, and reports what was dropped. False if writing has failed. */
bool output_close(output_t *output);

#endif
