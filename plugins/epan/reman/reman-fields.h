/* The fields of the functions' payloads.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REMAN_FIELDS_H
#define FIELDTAP_REMAN_FIELDS_H

typedef struct {
    int data;
    int flags;
    int code;
    int profile;
    int mask;
    int locked;
    int rssi;
    int supported_function;
    int supported_manufacturer;
    int end_of_list;
    int code_set;
    int last_sequence;
    int last_function;
    int return_code;
    int learn_flag;
    int learn_mode;
    int address;
    int size;
    int remote_outbound;
    int remote_inbound;
    int has_outbound;
    int has_inbound;
    int outbound_used;
    int outbound_size;
    int inbound_used;
    int inbound_size;
    int table;
    int first;
    int last;
    int link_index;
    int link_id;
    int channel;
    int reset_configuration;
    int reset_inbound;
    int reset_outbound;
    int test_enable;
    int test_count;
    int apply_links;
    int apply_configuration;
    int product_manufacturer;
    int product;
    int parameter_index;
    int parameter_length;
    int parameter_value;
    int repeater_mode;
    int repeater_level;
    int no_profile;
    int session;
    int long_address;
    int smart_ack_subject;
    int smart_ack_operation;
    int mailbox_count;
    int mailbox;
    int sensor;
    int controller;
    int key_index;
    int slf;
    int rlc;
    int key;
    int destination;
    int source;
    int selector;
    int remainder;
    int repeater_any;
    int filter_action;
    int filter_type;
    int filter_value;
} reman_fields_t;

extern reman_fields_t reman_hf;

void reman_fields_register(int proto);

#endif
