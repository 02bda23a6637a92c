/* --baud auto: tries the usual rates on a port until frames hold.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_BAUD_SEARCH_H
#define FIELDTAP_LIVE_BAUD_SEARCH_H

#include "framing/weighing.h"
#include "live/port.h"

/* Start with zeros. */
typedef struct {
    port_t *port; /* NULL unless the search is on. */
    unsigned first_baud;
    bool has_gone_round;
    uint64_t garbled; /* Bytes, of all failed trials. */

    /* The trial of the present rate. */
    int64_t settled_us; /* Bytes before this time may have come at the rate before. */
    weighing_t sample;
    size_t clean; /* The sample begins with this many bytes of nothing but frames. */
    guint timer;
} baud_search_t;

/* Call it once the session has started. The port's rate is tried first. */
void baud_search_begin(baud_search_t *search, port_t *port);

/* These do nothing unless the search is on. The session must get the bytes too. */
void baud_search_feed(baud_search_t *search, const uint8_t *bytes, size_t length);
void baud_search_end(baud_search_t *search);

#endif
