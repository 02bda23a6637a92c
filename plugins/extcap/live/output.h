/* Writes a live capture from a thread of its own, so that nothing else ever waits for a disk or a reader.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_OUTPUT_H
#define FIELDTAP_LIVE_OUTPUT_H

#include "options.h"

typedef struct output output_t;

/* Called in the main loop when a pipe takes no more: because its reader has gone, or else because writing has failed.
 * A file is tried again for as long as the capture runs. */
typedef void (*output_ended_fn)(void *context, bool reader_gone);

/* NULL after a report. */
output_t *output_open(const options_t *options, link_type_t type, const char *interface, output_ended_fn ended,
                      void *context);

/* These three may be called from any thread. A record is dropped, and counted, while too much is waiting. */
void output_record(output_t *output, const record_t *record);
void output_count_dropped(output_t *output, uint64_t records);
/* Becomes a comment on the next record. */
void output_comment(output_t *output, const char *comment);

/* Ends the file, and reports what was dropped. False if writing has failed at any time. */
bool output_close(output_t *output);

#endif
