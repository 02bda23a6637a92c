/* Finds out what kind a serial CAN adapter is, and has it open the bus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SLCAN_SETUP_H
#define FIELDTAP_LIVE_SLCAN_SETUP_H

#include "live/port.h"

typedef enum {
    SETUP_PROBING,
    SETUP_COMMANDING,
    SETUP_OPEN,
    SETUP_FAILED, /* It has been reported, and the session is stopped. */
} setup_state_t;

typedef enum {
    STEP_BITRATE,
    STEP_DATA_BITRATE,
    STEP_STAMPS,
    STEP_MODE,
    STEP_OPEN,
} setup_step_t;

typedef struct {
    port_t *port;
    setup_state_t state;
    setup_step_t step; /* Whose reply is due. */
    guint timer;
    unsigned probes;
    bool replies;   /* It answers each command, as a Lawicel does. */
    bool canable;   /* Its version says so. */
    bool canable_1; /* Which has no S9 and no FD. */
    bool stamps;    /* It has agreed to send time stamps. */
} slcan_setup_t;

/* Starts over, as is due when the port has been opened. */
void slcan_setup_begin(slcan_setup_t *setup, port_t *port);

/* A carriage return by itself (accepted) or a bell (refused). */
void slcan_setup_take_reply(slcan_setup_t *setup, bool accepted);

/* Takes a line that is no frame. False if it is not the adapter's version either. */
bool slcan_setup_take_line(slcan_setup_t *setup, const char *text, size_t length);

/* Closes the bus, if the port is still there. */
void slcan_setup_end(slcan_setup_t *setup);

#endif
