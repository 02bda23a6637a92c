/* Where a live capture goes: a pipe, a file, or a ring of files. It takes whole pcapng blocks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_CAPTURE_FILE_H
#define FIELDTAP_LIVE_CAPTURE_FILE_H

#include "options.h"
#include "os.h"

typedef struct capture_file capture_file_t;

/* Opens what -o and --ring-buffer ask for. NULL after a report. A full disk is left for the writes to find. */
capture_file_t *capture_file_open(const options_t *options, link_type_t type, const char *interface);

/* The open pipe; NULL if the capture goes to files. */
os_file_t *capture_file_pipe(const capture_file_t *capture);

/* Writes all the blocks, or none if it is a file: that can then be tried again. With no block, it writes just the
 * headers, if they are due. */
bool capture_file_write(capture_file_t *capture, const uint8_t *blocks, size_t length, GError **error);

/* After a write of `length` bytes has found the disk full, has a ring of files:N remove its oldest file, if need be the
 * current one. False if none was removed. */
bool capture_file_make_room(capture_file_t *capture, size_t length);

/* How many bytes make the current file of a ring full; SIZE_MAX without a ring. */
size_t capture_file_room(const capture_file_t *capture);

/* Ends the current file if it is full, or if somebody has removed or emptied it. The next write begins another. */
void capture_file_rotate_if_due(capture_file_t *capture);

bool capture_file_close(capture_file_t *capture, GError **error);

#endif
