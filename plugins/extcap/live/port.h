/* A serial port in the main loop: reads it, and opens it again when its adapter has been unplugged.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_PORT_H
#define FIELDTAP_LIVE_PORT_H

#include "live/session.h"
#include "os.h"

typedef struct port port_t;

struct port {
    /* Set these before port_open(). */
    session_t *session;
    const char *path;
    bool writable;
    unsigned baud; /* 0 to go by the options. */
    void (*on_bytes)(port_t *port, const uint8_t *bytes, size_t length);
    void (*on_change)(port_t *port); /* Optional: `stream` has become NULL, or valid again. */
    void *context;

    os_stream_t *stream; /* NULL while the adapter is unplugged. */
    bool paused;
    guint source;
    os_line_t line;
};

/* False after a report. Only a port that has opened is closed. */
bool port_open(port_t *port);
void port_close(port_t *port);

/* Starts reading, or stops for a while. */
void port_pause(port_t *port, bool paused);

/* Reads what has already arrived, as is due before the capture ends. */
void port_drain(port_t *port);

/* Such as "2400 baud, even parity", to be freed. */
char *port_describe_line(const port_t *port);

/* Unless the options say otherwise, the parity is that of the protocol whose usual rate this is. */
void port_set_rate(port_t *port, unsigned baud);

/* Whether an application's settings on its pseudo-terminal ask for a change of the line. */
bool port_differs(const port_t *port, const os_line_t *wanted);

/* Changes the line to what an application has set on its pseudo-terminal. */
void port_follow(port_t *port, const os_line_t *wanted);

#endif
