/* What users look for in any protocol. Each gets the protocol's own expert item, and a hidden field that holds for all,
 * as in `fieldtap.fault`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_WARNINGS_H
#define FIELDTAP_KIT_WARNINGS_H

#include "kit/frame.h"

void warnings_register(int proto);

/* Which of a device's warnings of one kind make one finding. */
typedef enum {
    GROUP_BY_ITEM, /* Those of one expert item, whose texts only vary one trouble. */
    GROUP_BY_TEXT, /* Those with one text too: two alarms are two troubles. */
    GROUP_BY_KIND, /* All, as where an event and a refusal say the same. The filter shows whichever came first. */
} grouping_t;

/* What a warning means for the findings. */
typedef struct {
    /* A constant from the list in docs/findings.md: "alarm", "wrong_key", "no_key", "no_profile", "rolling_code",
     * "duty_cycle", "lost", "silent", ... NULL gives no finding, as where another item stands for the same trouble. */
    const char *kind;
    grouping_t grouping;
    const char *advice; /* What to do, as a constant whole sentence, or NULL. */
    /* A further sentence, for the finding alone, as "The key listed for 74200450 fits." It may differ from packet to
     * packet: the first one counts. */
    const char *detail;
    /* For the kind "lost": how many frames. The finding gives their sum, in place of the text. */
    uint32_t lost;
    /* Only where the trouble is not that of the frame's own device: as in sighting_t, or GATEWAY. */
    const char *device;
    const char *protocol;
} trouble_t;

/* The module or adapter at the other end of the line. It has the troubles of frames that name no device. */
#define GATEWAY "gateway"

/* As expert_add_info_format(), with the frame's device before the text. A NULL `format` takes the item's summary. A
 * warning or an error reaches the findings, with no advice. */
void warn_expert(const frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Adds an expert item and a finding, which has the item's severity. Call it in every pass, after frame_name_device():
 *
 *     warn_trouble(frame, item, &ei_wrong_key, &(trouble_t){.kind = "wrong_key", .advice = "Check the key."},
 *                  "The key does not fit");
 *
 * gives the item "71234568: The key does not fit". The text has no full stop, and holds nothing that differs from
 * packet to packet. A NULL `format` takes the item's summary.
 *
 * Call this for what a user can act on, and for notes that belong in the findings, as "no_key" and "no_profile". A
 * device that is silent, weak, repeated, unlisted, never heard or never confirms needs no call: report/ finds those
 * from sightings.h. It also adds to a "duty_cycle" which device got the most commands. */
void warn_trouble(const frame_t *frame, proto_item *item, expert_field *expert, const trouble_t *trouble,
                  const char *format, ...) G_GNUC_PRINTF(5, 6);

/* The device reports a present fault of its own: PROTOCOL.fault, and a finding of the kind "alarm". */
void warn_fault(const frame_t *frame, proto_item *item, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same, for a fault that is another kind of finding. */
void warn_fault_as(const frame_t *frame, proto_item *item, const trouble_t *trouble, const char *text);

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
