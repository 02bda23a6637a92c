/* The fields and expert items that every protocol has under its own name, such as esp3.response_in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_SHARED_FIELDS_H
#define FIELDTAP_KIT_SHARED_FIELDS_H

#include "kit/first-pass.h"

typedef enum {
    FIELDS_PAYLOAD = 0,       /* Only those that a layout needs. */
    FIELDS_STREAM = 1 << 0,   /* The protocol is cut from a byte stream. */
    FIELDS_REQUESTS = 1 << 1, /* It has requests and responses. */
} fields_groups_t;

typedef struct {
    int proto;
    protocol_t *protocol;
    const char *short_name; /* For the Protocol column. */
    const char *filter_name;
    fields_groups_t groups;
    int tap;                  /* 0 for a payload protocol. */
    dissector_handle_t layer; /* For shared_fields_enter(). */
    int ett;
    int ett_fragments;

    int hf_undecoded;
    expert_field ei_short;   /* <proto>.length.bad; marks the packet as malformed */
    expert_field ei_surplus; /* <proto>.length.surplus */
    expert_field ei_unknown_code;
    expert_field ei_out_of_range;
    expert_field ei_fault; /* This and the next are added through warnings.h. */
    expert_field ei_key_exposed;

    int hf_direction;
    int hf_noise;
    int hf_filler;
    int hf_echo;
    int hf_echo_of;
    int hf_segment;
    int hf_reassembled_in;
    int hf_reassembled_length;
    int hf_fragment;
    expert_field ei_noise;
    expert_field ei_cut_off;
    expert_field ei_unfinished;

    int hf_request_in;
    int hf_response_in;
    int hf_response_time;
    int hf_unanswered;
    int response_time_tap;
    topic_t request_topic; /* A frame and its payload share a key, and each may be a request or a response. */
    topic_t response_topic;
    expert_field ei_no_response;
    expert_field ei_unanswered;
    expert_field ei_no_request;
    expert_field ei_error_reply;
    expert_field ei_too_many_pending;
} shared_fields_t;

/* Those of the protocol `fieldtap`, under which the bytes of an unknown protocol are shown. */
extern shared_fields_t fieldtap_fields;

/* Registers a protocol together with these fields, and returns its id. */
int shared_fields_register(shared_fields_t *fields, const char *name, const char *short_name, const char *filter_name,
                           fields_groups_t groups);

typedef void (*layer_fn)(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

/* Runs `dissect` as a dissector of this protocol, which puts it into frame.protocols. False if it is disabled. */
bool shared_fields_enter(const shared_fields_t *fields, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                         layer_fn dissect, void *data);

#endif
