/* What a capture has shown of each MyTooliT node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_NODE_H
#define FIELDTAP_MYTOOLIT_NODE_H

#include "framing/mytoolit.h"
#include "kit/history.h"
#include "kit/layout.h"
#include "mytoolit/mytoolit-clock.h"

#define MYTOOLIT_CHANNELS 3

typedef struct {
    wmem_array_t *runs;   /* One for each time that the stream has begun. */
    history_t run;        /* Which of them. */
    history_t index_base; /* A frame's index less its counter. It changes once in 256 frames. */
    wmem_array_t *pauses; /* Of all its runs. */
    history_t pause;      /* The run's latest, counted from 1. */
    /* The rest is for the first pass. */
    bool running;
    bool may_end; /* It has been told to, or has been reported dead. */
    uint8_t format;
    uint8_t counter;
    uint8_t borrowed;         /* Counter values since then that have gone to single readings. */
    uint8_t requested_format; /* The next frame of this format may begin a new stream; 0 for none. */
    int64_t may_restart_until_ns;
    uint32_t settings_changes; /* The node's, when the stream began. */
    mytoolit_clock_t clock;
    bool in_doubt;                 /* The latest pause may yet turn out to be a stall of the logger. */
    mytoolit_clock_t before_pause; /* While in doubt. */
} mytoolit_stream_t;

typedef struct {
    history_t adc;                        /* Bytes 1 to 4 of its ADC Configuration, little-endian. */
    history_t offsets[MYTOOLIT_CHANNELS]; /* The bits of each acceleration offset in its EEPROM. */
    history_t sensors[MYTOOLIT_CHANNELS]; /* The number of each channel's sensor. */
    uint32_t settings_changes;            /* Counts the changes of these three in the first pass. */
    mytoolit_stream_t data;
    mytoolit_stream_t voltage;
    wmem_map_t *assemblies; /* See mytoolit_join(). */
    uint32_t proven_in;     /* The packet since which it is certain that this node speaks MyTooliT; 0 before. */
    /* For the first pass. */
    bool connected;              /* By a transceiver's latest Check Connection. */
    uint32_t assumed_battery_uv; /* A reading that waits for its reference, or 0. */
} mytoolit_node_t;

typedef struct {
    mytoolit_node_t *nodes[MYTOOLIT_NODES]; /* NULL until needed. */
    history_t fd;                           /* Whether the bus has carried a CAN FD frame. */
    int64_t next_check_ns;                  /* No stream can be dead before this. */
} mytoolit_bus_t;

mytoolit_bus_t *mytoolit_bus(link_t *link);
mytoolit_node_t *mytoolit_node(mytoolit_bus_t *bus, uint8_t number);

/* First pass only: sets one of the node's `adc`, `offsets` and `sensors`. */
void mytoolit_node_configure(mytoolit_node_t *node, history_t *setting, const frame_t *frame, uint32_t value);

/* First pass only: the node has been reset, or another device has taken its number. */
void mytoolit_node_reset(mytoolit_node_t *node, const frame_t *frame);
void mytoolit_node_replace(mytoolit_node_t *node, const frame_t *frame);

/* One part of a value that spans frames. */
typedef struct {
    uint32_t value;  /* Tells the node's values apart. Its top byte is the block. */
    unsigned size;   /* Of the whole value. */
    unsigned offset; /* Of this part within it. */
    unsigned length;
    int source; /* Where the part lies in the message. */
} mytoolit_part_t;

/* Call in every pass. If this part completes the value, sets `whole` over it and returns true. The part at offset 0
 * begins a value anew. Only one part of a message may have another offset. */
bool mytoolit_join(mytoolit_node_t *node, const cursor_t *payload, const mytoolit_part_t *part, cursor_t *whole);

#endif
