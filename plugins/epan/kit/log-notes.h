/* Reads what an import has noted in a packet's comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_LOG_NOTES_H
#define FIELDTAP_KIT_LOG_NOTES_H

#include "framing/log-notes.h"
#include "kit/frame.h"

void log_notes_register(int proto);

/* Whether a comment of the packet has these words, one of the LOG_NOTE_*, anywhere. */
bool log_notes_say(const packet_info *pinfo, const char *note);

/* For the end of each outermost frame: warns, once in a packet, of lines that the import has skipped. */
void log_notes_show(const frame_t *frame);

#endif
