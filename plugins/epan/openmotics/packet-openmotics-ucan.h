/* uCAN: the CAN messages of OpenMotics' micro CAN modules, tunnelled in FM or on the bus itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_PACKET_UCAN_H
#define FIELDTAP_OPENMOTICS_PACKET_UCAN_H

#include "kit/layout.h"

/* The standard identifiers of the CAN frames. */
enum {
    UCAN_SID_PALLET = 0,
    UCAN_SID_BOOTLOADER = 1,
    UCAN_SID_TUNNELLED = 5,
    UCAN_SID_NORMAL = 6,
};

extern const value_string ucan_sids[];

typedef struct {
    uint32_t sid;
    uint32_t can_control; /* Its address; 0 for the built-in bus, and on CAN. */
    direction_t way;      /* Unknown on CAN. */
    bool echo;            /* The master's copy of a request, which teaches nothing. */
} ucan_message_t;

/* Dissects a tunnelled message under an item of its own. */
void ucan_dissect(frame_t *outer, tvbuff_t *tvb, const ucan_message_t *message);

/* The parts of a uCAN's configuration, which CD reports too. */
extern int hf_ucan_input_link;
extern int hf_ucan_sensor_link;
extern int hf_ucan_sensor_type;
extern int hf_ucan_bootloader;
extern int hf_ucan_known;
extern int hf_ucan_led_min;
extern int hf_ucan_led_max;
extern int hf_ucan_adc;
extern int hf_ucan_dc_input;

/* For layout_t.custom: adds `field` and names the input or sensor that it is for, which is `field->min`. */
void ucan_numbered(const cursor_t *at, const layout_t *field);

#define UCAN_NUMBERED(hf, bytes, number)                                                                               \
    {                                                                                                                  \
        &(hf), (bytes), .min = (number), .custom = ucan_numbered                                                       \
    }

#endif
