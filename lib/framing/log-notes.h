/* What a log says of a frame besides its bytes. The import writes it into the packet's comment, so that it stays with
 * the packet in every copy of the capture, and the dissectors look for these words there. They are part of the format.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_LOG_NOTES_H
#define FIELDTAP_FRAMING_LOG_NOTES_H

#define LOG_NOTE_SKIPPED "Skipped in the log: "

/* For a log that prints no responses, but says what became of each request. */
#define LOG_NOTE_ANSWERED "The log says that this request was answered"
#define LOG_NOTE_UNANSWERED "The log says that this request got no response"

/* Stands for every EnOcean ID that the log's writer has masked. */
#define ENOCEAN_MASKED_ID 0xEEEEEEEEU

#endif
