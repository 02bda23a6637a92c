/* What a protocol is given to dissect one frame, and what it reports back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_FRAME_H
#define FIELDTAP_KIT_FRAME_H

#include "kit/first-pass.h"
#include "kit/info-line.h"
#include "kit/items.h"
#include "kit/link.h"
#include "kit/shared-fields.h"

/* What the statistics count. The tap named after the protocol receives one for each frame or run of noise. */
typedef struct {
    /* A constant name, the same for a request and its response. The protocol sets it, and the kit shows it as the
     * field fieldtap.command. */
    const char *command;
    bool bad_checksum;
    bool response; /* requests.h sets these five. */
    bool timed_out;
    bool unpaired;
    bool error;
    int64_t response_ns; /* Negative without a request. */
    const char *device;  /* For a time-out: who was to answer. NULL for the gateway. */
    unsigned noise;
    const void *detail; /* For a protocol's own statistics, in packet scope. */
} outcome_t;

/* The captured bytes of a tvb, for reading without a call into Wireshark. */
typedef struct {
    const uint8_t *bytes;
    int length;
} captured_t;

captured_t captured_of(tvbuff_t *tvb);

typedef struct frame {
    packet_info *pinfo;
    shared_fields_t *fields;
    proto_tree *root; /* Where a payload protocol puts its own item. */
    proto_item *item; /* The protocol's item, and its subtree. */
    proto_tree *tree;
    tvbuff_t *tvb; /* The one that is being dissected. */
    captured_t captured;
    info_line_t *info; /* Goes into the Info column afterwards. */
    link_t *link;
    direction_t direction;
    message_key_t key;
    bool intact; /* The frame is whole, and its checksum holds. */
    bool learn;  /* It is intact and this is the first pass: the only time that state may change. */
    outcome_t outcome;

    /* A payload protocol has a copy of the frame around it. The members below count only in the outermost one. */
    struct frame *outermost;
    const char *source; /* See frame_name_ends(). */
    const char *destination;
    const char *source_id; /* See ends_identify(). */
    const char *destination_id;
    const char *device;          /* See frame_name_device(). */
    const char *further_command; /* See frame_name_command(). */
    bool carrier_has_addresses;
    bool shares_record; /* With other frames. */
    bool holds_key;
    bool says_unanswered;          /* The Info line has its own words for a request that got no response. */
    struct unanswered *unanswered; /* For requests.c. */
    struct news *news;             /* For news.c. */
} frame_t;

/* Adds the protocol's item over all of `tvb`, and fills in `frame`. */
void frame_begin(frame_t *frame, shared_fields_t *fields, tvbuff_t *tvb, packet_info *pinfo, proto_tree *root,
                 const link_origin_t *origin, info_line_t *info, bool intact);

typedef void (*payload_fn)(tvbuff_t *tvb, frame_t *frame, void *context);

/* Runs `dissect`, and shows any exception, so that it hides neither what was found before it nor the frames behind. */
void frame_dissect(frame_t *frame, payload_fn dissect, void *context);

/* Has a payload protocol dissect `tvb` under its own item, in a frame that shares the outer one's link, key and Info
 * line. If the user has disabled that protocol, the bytes are shown as undecoded. */
void frame_nest(frame_t *outer, shared_fields_t *fields, tvbuff_t *tvb, payload_fn dissect, void *context);

/* Says who sent a frame whose carrier does not. */
void frame_infer_direction(frame_t *frame, direction_t direction);

/* Names the frame's ends for the Source and Destination columns and the table of conversations. Without this they are
 * "host" and "device". The strings must outlive the packet's dissection. */
void frame_name_ends(const frame_t *frame, const char *source, const char *destination);

/* Names the device that the frame is from or about. The Info line then begins with it, as in "0181B2C4: ", unless the
 * Source or Destination column shows it. They cannot on USB and TCP, nor where a record has several frames. */
void frame_name_device(const frame_t *frame, const char *device);

/* Gives fieldtap.command a constant name that the statistics do not count, as for the frames of a stream. A payload
 * protocol need not call this: its `outcome.command` is taken. */
void frame_name_command(const frame_t *frame, const char *command);

/* Keeps `value` in the first pass, unless it is NULL, and returns it. Later passes ignore `value`, and get that one
 * back. */
void *frame_remember(const frame_t *frame, const topic_t *topic, const void *value);

/* Moves the finished line into the Info column. */
void frame_write_info(frame_t *frame);

/* Moves the line so far into the Info column for good, as is needed before calling one of Wireshark's dissectors. */
void frame_flush_info(frame_t *frame);

/* For the checksum that the framer tests. If that holds and its fields are not wanted, there is nothing to show, and no
 * need to compute it again. By callgrind, that saves 4 % of listing ESP3. */
static inline bool frame_shows_checksum(const frame_t *frame, int hf, int hf_status)
{
    return !frame->intact || field_is_wanted(frame->tree, hf) || field_is_wanted(frame->tree, hf_status);
}

#endif
