/* What users look for in any protocol. Each gets the protocol's own expert item, and a hidden field that holds for all,
 * as in `fieldtap.fault`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_WARNINGS_H
#define FIELDTAP_KIT_WARNINGS_H

#include "kit/frame.h"

void warnings_register(int proto);

/* The device reports a fault of its own: PROTOCOL.fault. */
void warn_fault(const frame_t *frame, proto_item *item, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The frame holds a secret, or part of one, in the clear: PROTOCOL.key_exposed. The earlier records of a frame that
 * came in pieces are flagged with it. */
void warn_key_exposed(const frame_t *frame, proto_item *item);

/* The same for bytes that may hold one, as a response whose request is unknown. */
void warn_key_possible(const frame_t *frame, proto_item *item);

/* A checksum has failed: marks the Info line, and from here on the frame is not intact, so it teaches nothing and
 * yields no reading. proto_tree_add_checksum() adds the expert item. The checksum that a framer tests needs no call. */
void warn_bad_checksum(frame_t *frame);

typedef enum {
    COMMON_BAD_CHECKSUM,
    COMMON_ERROR_REPLY,
    COMMON_NO_RESPONSE,
    COMMON_UNANSWERED,
    COMMON_FLAGS,
} common_flag_t;

/* For the profile's columns: fieldtap.response_time and fieldtap.rssi. */
void common_add_response_time(const frame_t *frame, const nstime_t *elapsed);
void common_add_rssi(const frame_t *frame, double dbm);

/* fieldtap.command, unless `command` is NULL. */
void common_add_command(const frame_t *frame, const char *command);

/* Adds only the hidden field. */
void warn_in_common(const frame_t *frame, common_flag_t flag);

#endif
